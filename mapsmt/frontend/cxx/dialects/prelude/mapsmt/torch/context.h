// <ATen/cuda/CUDAContext.h>, which includes the headers of the toolkit's libraries.
#pragma once
#include "../toolkit/cublas.h"
#include "../toolkit/cusparse.h"
#include "core.h"
