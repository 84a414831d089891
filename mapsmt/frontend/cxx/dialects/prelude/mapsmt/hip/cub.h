// hipCUB, by way of CUDA's stand-ins.
#pragma once
#include "../cub/all.h"
namespace hipcub = cub;
#define HIPCUB_DEVICE_WARP_THREADS __MAPSMT_WARP
#define HIPCUB_WARP_THREADS __MAPSMT_WARP
#define HIPCUB_HOST_WARP_THREADS __MAPSMT_WARP
#define HIPCUB_WARP_SIZE_32 32u
#define HIPCUB_WARP_SIZE_64 64u
#define HIPCUB_VERSION 300400
#define HIPCUB_ROCPRIM_API 1
#define HIPCUB_HOST __host__
#define HIPCUB_DEVICE __device__
#define HIPCUB_HOST_DEVICE __host__ __device__
