// What every header of CCCL brings: its version, and the narrow floats.
#pragma once
#include "quarter.h"
#ifndef __HIPCC__
#define CCCL_VERSION 3000001
#define CCCL_MAJOR_VERSION 3
#define CCCL_MINOR_VERSION 0
#define CCCL_PATCH_VERSION 1
#endif
