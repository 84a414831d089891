// The core of the C++ library, which nearly every one of its headers brings along. Device code may
// use all of it, also as `cuda::std`.
#pragma once
#include "std/c_names.h"
#include "traits.h"
#include "std/utility.h"
#include "std/iterators.h"
#include "std/extremes.h"
#include "std/limits.h"
#include "std/functors.h"
#include "std/array.h"
#include "std/tuple.h"
#include "std/loops.h"
#if __cplusplus >= 202002L
#include "std/ordering.h"
#endif
extern "C++" {
namespace cuda {
namespace std {
using namespace ::std;
}
}  // namespace cuda
}
