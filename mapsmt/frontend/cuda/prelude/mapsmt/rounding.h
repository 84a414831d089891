// Arithmetic and conversions that name a rounding mode. Conversions to integers honour it.
#pragma once
__MAPSMT_BEGIN
#define __MAPSMT_ROUNDED(T, p, mode, whole) \
  __MAPSMT_WEAK T __##p##add_##mode(T a, T b) { return a + b; } \
  __MAPSMT_WEAK T __##p##sub_##mode(T a, T b) { return a - b; } \
  __MAPSMT_WEAK T __##p##mul_##mode(T a, T b) { return a * b; } \
  __MAPSMT_WEAK T __##p##div_##mode(T a, T b) { return a / b; } \
  __MAPSMT_WEAK T __##p##rcp_##mode(T a) { return 1 / a; } \
  __MAPSMT_WEAK T __##p##sqrt_##mode(T a) { return sqrt(a); } \
  __MAPSMT_WEAK int __##T##2int_##mode(T a) { return whole(a); } \
  __MAPSMT_WEAK unsigned __##T##2uint_##mode(T a) { return whole(a); } \
  __MAPSMT_WEAK long long __##T##2ll_##mode(T a) { return whole(a); } \
  __MAPSMT_WEAK unsigned long long __##T##2ull_##mode(T a) { return whole(a); } \
  __MAPSMT_WEAK T __int2##T##_##mode(int a) { return a; } \
  __MAPSMT_WEAK T __uint2##T##_##mode(unsigned a) { return a; } \
  __MAPSMT_WEAK T __ll2##T##_##mode(long long a) { return a; } \
  __MAPSMT_WEAK T __ull2##T##_##mode(unsigned long long a) { return a; }
#define __MAPSMT_MODE(mode, whole) \
  __MAPSMT_ROUNDED(float, f, mode, whole) __MAPSMT_ROUNDED(double, d, mode, whole) \
  __MAPSMT_WEAK float __fmaf_##mode(float a, float b, float c) { return fmaf(a, b, c); } \
  __MAPSMT_WEAK float __fmaf_ieee_##mode(float a, float b, float c) { return fmaf(a, b, c); } \
  __MAPSMT_WEAK double __fma_##mode(double a, double b, double c) { return fma(a, b, c); } \
  __MAPSMT_WEAK float __double2float_##mode(double a) { return a; }
__MAPSMT_MODE(rn, rint) __MAPSMT_MODE(rz, trunc) __MAPSMT_MODE(ru, ceil) __MAPSMT_MODE(rd, floor)
__MAPSMT_WEAK float __frsqrt_rn(float a) { return rsqrtf(a); }
__MAPSMT_END
