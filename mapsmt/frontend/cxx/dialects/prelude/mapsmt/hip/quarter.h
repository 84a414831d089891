// HIP's floats of 8 bits, by way of CUDA's stand-ins.
#pragma once
#include "../quarter.h"
#include "half.h"
__MAPSMT_BEGIN
__MAPSMT_TINY_FORMAT(fp8, e4m3_fnuz);
__MAPSMT_TINY_FORMAT(fp8, e5m2_fnuz);
#define __MAPSMT_TINY_TWINS(name) \
  typedef __nv_fp8_##name __hip_fp8_##name; \
  typedef __nv_fp8x2_##name __hip_fp8x2_##name; \
  typedef __nv_fp8x4_##name __hip_fp8x4_##name
__MAPSMT_EACH4(__MAPSMT_TINY_TWINS, e4m3, e5m2, e4m3_fnuz, e5m2_fnuz);
__MAPSMT_TINY_TWINS(storage_t);
__MAPSMT_END
