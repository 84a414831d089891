// hipRAND, by way of CUDA's stand-ins.
#pragma once
#include "../random.h"
#include "../toolkit/curand.h"
