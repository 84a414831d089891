// Eight-bit floats. Their layout is modelled, and their values are not.
#pragma once
#include "half.h"
__MAPSMT_BEGIN
typedef unsigned char __nv_fp8_storage_t;
typedef unsigned short __nv_fp8x2_storage_t;
typedef unsigned __nv_fp8x4_storage_t;
template <class Storage, int Format> struct __mapsmt_fp8 {
  Storage __x;
  __mapsmt_fp8() = default;
  template <class T> explicit __mapsmt_fp8(T)
      : __x(__mapsmt_opaque<Storage>("an eight-bit float")) {}
  template <class T> explicit operator T() const {
    Storage bits = __x;
    return __mapsmt_opaque<T>("an eight-bit float");
  }
};
#define __MAPSMT_FP8(width) \
  typedef __mapsmt_fp8<__nv_##width##_storage_t, 43> __nv_##width##_e4m3; \
  typedef __mapsmt_fp8<__nv_##width##_storage_t, 52> __nv_##width##_e5m2;
__MAPSMT_FP8(fp8);
__MAPSMT_FP8(fp8x2);
__MAPSMT_FP8(fp8x4);

enum __nv_saturation_t { __NV_NOSAT, __NV_SATFINITE };
enum __nv_fp8_interpretation_t { __NV_E4M3, __NV_E5M2 };
#define __MAPSMT_TO_FP8(name, T, width) \
  inline __nv_##width##_storage_t __nv_cvt_##name##_to_##width(T, __nv_saturation_t, \
                                                               __nv_fp8_interpretation_t) { \
    return __mapsmt_opaque<__nv_##width##_storage_t>("an eight-bit float"); \
  }
#define __MAPSMT_FROM_FP8(width, name, T) \
  inline T __nv_cvt_##width##_to_##name(__nv_##width##_storage_t, __nv_fp8_interpretation_t) { \
    return __mapsmt_opaque<T>("an eight-bit float"); \
  }
__MAPSMT_TO_FP8(float, float, fp8);
__MAPSMT_TO_FP8(float2, float2, fp8x2);
__MAPSMT_TO_FP8(double, double, fp8);
__MAPSMT_TO_FP8(double2, double2, fp8x2);
__MAPSMT_TO_FP8(halfraw, __half_raw, fp8);
__MAPSMT_TO_FP8(halfraw2, __half2_raw, fp8x2);
__MAPSMT_TO_FP8(bfloat16raw, __nv_bfloat16_raw, fp8);
__MAPSMT_TO_FP8(bfloat16raw2, __nv_bfloat162_raw, fp8x2);
__MAPSMT_FROM_FP8(fp8, halfraw, __half_raw);
__MAPSMT_FROM_FP8(fp8x2, halfraw2, __half2_raw);
__MAPSMT_END
