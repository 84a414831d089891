// As much of CUDA as the generated programs use, for g++. device.cpp has the bodies.
#pragma once
#include <stddef.h>
#include <stdio.h>
#include <string.h>

// Both passes define what the host and the device share, and the loader takes the device's.
#define ON_DEVICE __attribute__((visibility("default")))
#define __global__ ON_DEVICE
#define __managed__ ON_DEVICE
#define __constant__ ON_DEVICE
#define __device__
#define __host__
#define __forceinline__ inline
#define __launch_bounds__(...)
// Its addresses are then told from all others by their segment.
#define __shared__ static __thread

#pragma GCC visibility push(default)
struct uint3 { unsigned x, y, z; };
struct alignas(8) int2 { int x, y; };
struct dim3 {
  unsigned x, y, z;
  constexpr dim3(unsigned x = 1, unsigned y = 1, unsigned z = 1) : x(x), y(y), z(z) {}
  constexpr dim3(uint3 v) : x(v.x), y(v.y), z(v.z) {}
};
// The sanitizer does not report the store of a struct that a call returns.
#define make_int2(x, y) int2{x, y}
inline uint3 make_uint3(unsigned x, unsigned y, unsigned z) { return {x, y, z}; }
inline int min(int a, int b) { return a < b ? a : b; }
inline int max(int a, int b) { return a < b ? b : a; }
inline int __popc(unsigned x) { return __builtin_popcount(x); }
inline int __ffs(int x) { return __builtin_ffs(x); }

extern struct Position { uint3 thread, block; dim3 threads, blocks; } position;
#define threadIdx position.thread
#define blockIdx position.block
#define blockDim position.threads
#define gridDim position.blocks
const int warpSize = 32;

void __syncthreads();
int __syncthreads_count(int vote);
inline int __syncthreads_or(int vote) { return __syncthreads_count(vote) > 0; }
void __syncwarp(unsigned mask = ~0u);
void synchronise_grid();
int __shfl_sync(unsigned mask, int value, int lane, int width = 32);
int __shfl_xor_sync(unsigned mask, int value, int flip, int width = 32);
int __shfl_up_sync(unsigned mask, int value, unsigned by, int width = 32);
int __shfl_down_sync(unsigned mask, int value, unsigned by, int width = 32);
unsigned __ballot_sync(unsigned mask, int vote);
inline int __any_sync(unsigned mask, int vote) { return __ballot_sync(mask, vote) != 0; }
inline int __all_sync(unsigned mask, int vote) { return __ballot_sync(mask, !vote) == 0; }
int atomicAdd(int *cell, int value);
int atomicAdd_block(int *cell, int value);
int atomicExch(int *cell, int value);
int atomicCAS(int *cell, int expected, int value);

namespace cooperative_groups {
struct grid_group { void sync() const { synchronise_grid(); } };
struct thread_block {
  void sync() const { __syncthreads(); }
  unsigned thread_rank() const {
    return (threadIdx.z * blockDim.y + threadIdx.y) * blockDim.x + threadIdx.x;
  }
};
template <unsigned N> struct thread_block_tile {
  unsigned mask() const { return ~0u >> (32 - N) << (thread_block().thread_rank() % 32 / N * N); }
  unsigned thread_rank() const { return thread_block().thread_rank() % N; }
  void sync() const { __syncwarp(mask()); }
  int shfl(int value, int lane) const { return __shfl_sync(mask(), value, lane, N); }
};
inline grid_group this_grid() { return {}; }
inline thread_block this_thread_block() { return {}; }
template <unsigned N> thread_block_tile<N> tiled_partition(thread_block) { return {}; }
}

void *allocate();
template <class T> int cudaMalloc(T **pointer, size_t) { *pointer = (T *)allocate(); return 0; }
template <class T> int cudaMallocManaged(T **pointer, size_t) { return cudaMalloc(pointer, 0); }
template <class T> int cudaGetSymbolAddress(void **to, T &symbol) { *to = &symbol; return 0; }
template <class T> int cudaMemcpyToSymbol(T &symbol, const void *from, size_t bytes) {
  memcpy(&symbol, from, bytes);
  return 0;
}
enum cudaMemcpyKind { cudaMemcpyHostToDevice = 1, cudaMemcpyDeviceToHost };
inline int cudaMemcpy(void *to, const void *from, size_t bytes, cudaMemcpyKind) {
  memcpy(to, from, bytes);
  return 0;
}
inline int cudaDeviceSynchronize() { return 0; }

struct Launch { dim3 blocks, threads; size_t bytes; void *stream; };
inline Launch configure(dim3 blocks, dim3 threads, size_t bytes = 0, void *stream = 0) {
  return {blocks, threads, bytes, stream};
}
void run_grid(Launch launch, void (*thread)(void *), void *closure);
#pragma GCC visibility pop

template <class F> void run_grid(Launch launch, F thread) {
  run_grid(launch, [](void *closure) { (*(F *)closure)(); }, &thread);
}
// What `kernel<<<...>>>(...)` is rewritten to.
template <class F, class... A> void launch_with(Launch launch, F kernel, A... arguments) {
  run_grid(launch, [&] { kernel(arguments...); });
}
template <class A, class B, class C, class D>
int cudaLaunchKernel(void (*kernel)(A, B, C, D), dim3 blocks, dim3 threads, void **arguments,
                     size_t bytes = 0, void *stream = 0) {
  launch_with({blocks, threads, bytes, stream}, kernel, *(A *)arguments[0], *(B *)arguments[1],
              *(C *)arguments[2], *(D *)arguments[3]);
  return 0;
}
#define cudaLaunchCooperativeKernel cudaLaunchKernel
