// HIP's cooperative groups, by way of CUDA's stand-ins.
#pragma once
#include "../groups.h"
