// What every CUDA file can name with no #include. Each file is parsed with this, so it stays lean.
//
// A function with no body has its meaning in primitives.py. Most functions are templates
// with an idle parameter, so that a file may define its own function of the same name.
#pragma once
#ifndef __HIPCC__
#define __MAPSMT_WARP 32
typedef unsigned __mapsmt_mask;
#define CUDART_VERSION 13000
#define __CUDART_API_VERSION CUDART_VERSION
#define __CUDA_RUNTIME_API_H__
#define __VECTOR_TYPES_H__
#define __CUDA_RUNTIME_H__
#define __DRIVER_TYPES_H__
#else
typedef unsigned long long __mapsmt_mask;
#endif

#define __global__ __attribute__((global))
#define __device__ __attribute__((device))
#define __host__ __attribute__((host))
#define __shared__ __attribute__((shared))
#define __constant__ __attribute__((constant))
#define __managed__ __attribute__((device))
#define __forceinline__ __inline__
#define __align__(n) __attribute__((aligned(n)))
#define __builtin_align__(n) __attribute__((aligned(n)))
#define __MAPSMT_TEXT(...) #__VA_ARGS__
#define __launch_bounds__(...) \
  __attribute__((annotate("__launch_bounds__ " __MAPSMT_TEXT(__VA_ARGS__))))
#define __maxnreg__(...)
#define __local_maxnreg__(...)
#define __cluster_dims__(...) \
  __attribute__((annotate("__cluster_dims__ " __MAPSMT_TEXT(__VA_ARGS__))))
#define __device_builtin__
#define __nv_pure__
#define __grid_constant__
#define __inline_hint__
#define CUDART_CB
#define CUDARTAPI

#define __MAPSMT_WEAK template <int = 0>
#define __MAPSMT_BEGIN \
  extern "C++" { \
  _Pragma("clang force_cuda_host_device begin")
#define __MAPSMT_END \
  _Pragma("clang force_cuda_host_device end") \
  }

__MAPSMT_BEGIN
typedef unsigned long size_t;
typedef long ptrdiff_t;

// The primitives that the rest is written in. Each string is a noun phrase for the report.
template <class T, class... A> T __mapsmt_call(const char *function, A...);
template <class T = void, class... A> T __mapsmt_ptx(const char *instructions, A...);
template <class T> T __mapsmt_opaque(const char *what);
template <class T> T __mapsmt_input(const char *what);
template <class T = void> T __mapsmt_unmodelled(const char *what);
void __mapsmt_note(const char *assumption);
void __mapsmt_assert(bool);
void __mapsmt_tile_sync(unsigned width);
void __mapsmt_grid_sync();
unsigned __mapsmt_rank_thread(), __mapsmt_count_thread();
unsigned long long __mapsmt_rank_block(), __mapsmt_count_block();

template <class T> struct __mapsmt_same {
  typedef T type;
};
template <class T> using __mapsmt_plain = typename __mapsmt_same<__remove_cv(T)>::type;
template <bool, class T> struct __mapsmt_when {};
template <class T> struct __mapsmt_when<true, T> {
  typedef T type;
};

#include "vectors.h"
#include "libc.h"
#include "maths.h"
#include "device.h"
#include "images.h"
#include "annotations.h"
__MAPSMT_END

extern "C++" {
#include "runtime.h"
}
