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
  template <class T> explicit __mapsmt_fp8(T) : __x(__mapsmt_opaque<Storage>("an eight-bit float")) {}
  template <class T> explicit operator T() const {
    Storage bits = __x;
    return __mapsmt_opaque<T>("an eight-bit float");
  }
};
#define __MAPSMT_FP8(width) \
  typedef __mapsmt_fp8<__nv_##width##_storage_t, 43> __nv_##width##_e4m3; \
  typedef __mapsmt_fp8<__nv_##width##_storage_t, 52> __nv_##width##_e5m2;
__MAPSMT_FP8(fp8) __MAPSMT_FP8(fp8x2) __MAPSMT_FP8(fp8x4)
__MAPSMT_END
