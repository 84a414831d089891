// What any header of PyTorch brings. Names outside its namespaces come only with their own headers.
#pragma once
#include "generators.h"
#include "indexing.h"
#include "operations.h"
#include "streams.h"
