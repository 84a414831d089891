// HIP's floats of 16 bits, by way of CUDA's stand-ins.
#pragma once
#include "../half.h"
typedef __nv_bfloat16 __hip_bfloat16, hip_bfloat16;
typedef __nv_bfloat162 __hip_bfloat162;
