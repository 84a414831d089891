// hipBLAS, by way of CUDA's stand-ins.
#pragma once
#include "../toolkit/cublas.h"
