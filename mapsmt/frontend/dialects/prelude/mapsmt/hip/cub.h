// hipCUB, by way of CUDA's stand-ins.
#pragma once
#include "../cub/all.h"
namespace hipcub = cub;
#define HIPCUB_DEVICE_WARP_THREADS __MAPSMT_WARP
#define HIPCUB_WARP_THREADS __MAPSMT_WARP
