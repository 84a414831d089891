// HIP's floats of 16 bits, by way of CUDA's stand-ins.
#pragma once
#include "../half.h"
typedef __nv_bfloat16 __hip_bfloat16;
typedef __nv_bfloat162 __hip_bfloat162;
typedef __nv_bfloat16_raw __hip_bfloat16_raw;
typedef __nv_bfloat162_raw __hip_bfloat162_raw;
__MAPSMT_BEGIN
// The older type, whose arithmetic goes through `float`.
struct hip_bfloat16 {
  unsigned short data;
  hip_bfloat16() = default;
  hip_bfloat16(float x) : data(__hip_bfloat16(x).__x) {}
  operator float() const { return __ushort_as_bfloat16(data); }
  static hip_bfloat16 round_to_bfloat16(float x) { return x; }
};
#define __MAPSMT_OLDER_OPERATOR(op) \
  template <class H, typename __mapsmt_when<__is_same(H, hip_bfloat16), int>::type = 0> \
  H operator op(H a, H b) { \
    return float(a) op float(b); \
  } \
  inline hip_bfloat16 &operator op## = (hip_bfloat16 & a, hip_bfloat16 b) { return a = a op b; }
__MAPSMT_EACH4(__MAPSMT_OLDER_OPERATOR, +, -, *, /);
__MAPSMT_END
