// Floats of eight bits and fewer. Their layout is modelled, and their values are not.
#pragma once
#include "half.h"
#ifndef __HIPCC__
#define __CUDA_FP8_H__
#define __CUDA_FP8_TYPES_EXIST__
#endif
__MAPSMT_BEGIN
typedef unsigned char __nv_fp8_storage_t, __nv_fp6_storage_t, __nv_fp4_storage_t,
    __nv_fp4x2_storage_t;
typedef unsigned short __nv_fp8x2_storage_t, __nv_fp6x2_storage_t, __nv_fp4x4_storage_t;
typedef unsigned __nv_fp8x4_storage_t, __nv_fp6x4_storage_t;
template <class T, class... A> T __mapsmt_tiny(A...) {
  return __mapsmt_opaque<T>("a float of at most eight bits");
}
#define __MAPSMT_TINY(width, format) \
  struct __nv_##width##_##format { \
    __nv_##width##_storage_t __x; \
    __nv_##width##_##format() = default; \
    template <class T, class... U> explicit __nv_##width##_##format(T, U...) \
        : __x(__mapsmt_tiny<decltype(__x)>()) {} \
    template <class T> explicit operator T() const { return __mapsmt_tiny<T>(__x); } \
  }
#define __MAPSMT_TINY_FORMAT(width, format) \
  __MAPSMT_TINY(width, format); \
  __MAPSMT_TINY(width##x2, format); \
  __MAPSMT_TINY(width##x4, format)
__MAPSMT_TINY_FORMAT(fp8, e4m3);
__MAPSMT_TINY_FORMAT(fp8, e5m2);
__MAPSMT_TINY_FORMAT(fp8, e8m0);
__MAPSMT_TINY_FORMAT(fp6, e2m3);
__MAPSMT_TINY_FORMAT(fp6, e3m2);
__MAPSMT_TINY_FORMAT(fp4, e2m1);

enum __nv_saturation_t { __NV_NOSAT, __NV_SATFINITE };
enum __nv_fp8_interpretation_t { __NV_E4M3, __NV_E5M2 };
enum __nv_fp6_interpretation_t { __NV_E2M3, __NV_E3M2 };
enum __nv_fp4_interpretation_t { __NV_E2M1 };
enum cudaRoundMode { cudaRoundNearest, cudaRoundZero, cudaRoundPosInf, cudaRoundMinInf };
#define __MAPSMT_CONVERT(from, From, to, To) \
  __MAPSMT_WEAK To __nv_cvt_##from##_to_##to(From, int = 0, int = 0) { return __mapsmt_tiny<To>(); }
#define __MAPSMT_TINY_CONVERSIONS(name, width) \
  __MAPSMT_CONVERT(float, float, name, __nv_##width##_storage_t); \
  __MAPSMT_CONVERT(double, double, name, __nv_##width##_storage_t); \
  __MAPSMT_CONVERT(halfraw, __half_raw, name, __nv_##width##_storage_t); \
  __MAPSMT_CONVERT(bfloat16raw, __nv_bfloat16_raw, name, __nv_##width##_storage_t); \
  __MAPSMT_CONVERT(float2, float2, name##x2, __nv_##width##x2_storage_t); \
  __MAPSMT_CONVERT(double2, double2, name##x2, __nv_##width##x2_storage_t); \
  __MAPSMT_CONVERT(halfraw2, __half2_raw, name##x2, __nv_##width##x2_storage_t); \
  __MAPSMT_CONVERT(bfloat16raw2, __nv_bfloat162_raw, name##x2, __nv_##width##x2_storage_t); \
  __MAPSMT_CONVERT(name, __nv_##width##_storage_t, halfraw, __half_raw); \
  __MAPSMT_CONVERT(name##x2, __nv_##width##x2_storage_t, halfraw2, __half2_raw)
__MAPSMT_TINY_CONVERSIONS(fp8, fp8);
__MAPSMT_TINY_CONVERSIONS(fp6, fp6);
__MAPSMT_TINY_CONVERSIONS(fp4, fp4);
__MAPSMT_TINY_CONVERSIONS(e8m0, fp8);
__MAPSMT_CONVERT(bfloat162raw, __nv_bfloat162_raw, e8m0x2, __nv_fp8x2_storage_t);
__MAPSMT_CONVERT(e8m0, __nv_fp8_storage_t, bf16raw, __nv_bfloat16_raw);
__MAPSMT_CONVERT(e8m0x2, __nv_fp8x2_storage_t, bf162raw, __nv_bfloat162_raw);
__MAPSMT_END
