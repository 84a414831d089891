// The headers of PyTorch that include its atomics along with the rest.
#pragma once
#include "atomics.h"
#include "context.h"
