// Arithmetic and conversions that name a rounding mode. The suffix of the nearest is empty.
#pragma once
__MAPSMT_BEGIN
#define __MAPSMT_ROUNDED(T, p, format, mode, suffix, whole) \
  __MAPSMT_WEAK T __##p##add_##mode(T a, T b) { \
    return __mapsmt_call<T>("add_" format suffix, a, b); \
  } \
  __MAPSMT_WEAK T __##p##sub_##mode(T a, T b) { \
    return __mapsmt_call<T>("sub_" format suffix, a, b); \
  } \
  __MAPSMT_WEAK T __##p##mul_##mode(T a, T b) { \
    return __mapsmt_call<T>("mul_" format suffix, a, b); \
  } \
  __MAPSMT_WEAK T __##p##div_##mode(T a, T b) { \
    return __mapsmt_call<T>("div_" format suffix, a, b); \
  } \
  __MAPSMT_WEAK T __##p##rcp_##mode(T a) { \
    return __mapsmt_call<T>("div_" format suffix, T(1), a); \
  } \
  __MAPSMT_WEAK T __##p##sqrt_##mode(T a) { return __mapsmt_call<T>("sqrt_" format suffix, a); } \
  __MAPSMT_WEAK int __##T##2int_##mode(T a) { return whole(a); } \
  __MAPSMT_WEAK unsigned __##T##2uint_##mode(T a) { return whole(a); } \
  __MAPSMT_WEAK long long __##T##2ll_##mode(T a) { return whole(a); } \
  __MAPSMT_WEAK unsigned long long __##T##2ull_##mode(T a) { return whole(a); } \
  __MAPSMT_FROM(T, __int2##T##_##mode, int, "int_to_" format suffix); \
  __MAPSMT_FROM(T, __uint2##T##_##mode, unsigned, "int_to_" format suffix); \
  __MAPSMT_FROM(T, __ll2##T##_##mode, long long, "int_to_" format suffix); \
  __MAPSMT_FROM(T, __ull2##T##_##mode, unsigned long long, "int_to_" format suffix)
#define __MAPSMT_FROM(T, name, Source, function) \
  __MAPSMT_WEAK T name(Source a) { return __mapsmt_call<T>(function, a); }
#define __MAPSMT_FUSED(T, name, function) \
  __MAPSMT_WEAK T name(T a, T b, T c) { return __mapsmt_call<T>(function, a, b, c); }
#define __MAPSMT_MODE(mode, suffix, whole) \
  __MAPSMT_ROUNDED(float, f, "f32", mode, suffix, whole); \
  __MAPSMT_ROUNDED(double, d, "f64", mode, suffix, whole); \
  __MAPSMT_FUSED(float, __fmaf_##mode, "fma_f32" suffix); \
  __MAPSMT_FUSED(float, __fmaf_ieee_##mode, "fma_f32" suffix); \
  __MAPSMT_FUSED(double, __fma_##mode, "fma_f64" suffix); \
  __MAPSMT_FROM(float, __double2float_##mode, double, "f64_to_f32" suffix)
__MAPSMT_MODE(rn, "", rint);
__MAPSMT_MODE(rz, "_rz", trunc);
__MAPSMT_MODE(ru, "_ru", ceil);
__MAPSMT_MODE(rd, "_rd", floor);
__MAPSMT_WEAK float __frsqrt_rn(float a) { return rsqrtf(a); }
__MAPSMT_END
