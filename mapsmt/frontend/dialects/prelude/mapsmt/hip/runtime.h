// HIP's runtime. Each name of CUDA's has its twin by a macro; these are the ones that differ.
#pragma once
#include "../base.h"
#include "../api.h"
#include "../vector_math.h"
#include "../system.h"
#include "../assertion.h"
#define HIP_VERSION_MAJOR 6
#define HIP_VERSION_MINOR 4
#define HIP_VERSION 60400000
#define HIP_KERNEL_NAME(...) __VA_ARGS__
#define HIP_SYMBOL(name) name
#define HIP_DYNAMIC_SHARED(T, name) extern __shared__ T name[];
#define hipLaunchKernelGGL(kernel, grid, block, bytes, stream, ...) \
  (kernel)<<<(grid), (block), (bytes), (stream)>>>(__VA_ARGS__)
#define hipExtLaunchKernelGGL(kernel, grid, block, bytes, stream, start, stop, flags, ...) \
  hipLaunchKernelGGL((kernel), grid, block, bytes, stream, __VA_ARGS__)
#define hipThreadIdx_x threadIdx.x
#define hipThreadIdx_y threadIdx.y
#define hipThreadIdx_z threadIdx.z
#define hipBlockIdx_x blockIdx.x
#define hipBlockIdx_y blockIdx.y
#define hipBlockIdx_z blockIdx.z
#define hipBlockDim_x blockDim.x
#define hipBlockDim_y blockDim.y
#define hipBlockDim_z blockDim.z
#define hipGridDim_x gridDim.x
#define hipGridDim_y gridDim.y
#define hipGridDim_z gridDim.z
#define hipDeviceProp_t cudaDeviceProp
#define hipDeviceAttribute_t cudaDeviceAttr
#define hipDeviceAttributeWarpSize cudaDevAttrWarpSize
#define hipDeviceAttributeMaxThreadsPerBlock cudaDevAttrMaxThreadsPerBlock
#define hipDeviceAttributeMultiprocessorCount cudaDevAttrMultiProcessorCount
#define hipHostFree cudaFreeHost
#define hipHostMallocDefault 0
#define hipHostMallocPortable 1
#define hipHostMallocMapped 2
template <class T> cudaError_t hipHostMalloc(T **, size_t, unsigned flags = 0);

__MAPSMT_BEGIN
inline unsigned __lane_id() { return __mapsmt_rank_thread() % warpSize; }
inline __mapsmt_mask __ballot64(int holds) { return __ballot(holds); }
inline __mapsmt_mask __lanemask_eq() { return 1ull << __lane_id(); }
inline __mapsmt_mask __lanemask_lt() { return __lanemask_eq() - 1; }
inline __mapsmt_mask __lanemask_gt() { return ~1ull << __lane_id() & __ballot(1); }
template <class T> T unsafeAtomicAdd(T *p, __mapsmt_plain<T> v) { return atomicAdd(p, v); }
template <class T> void atomicAddNoRet(T *p, __mapsmt_plain<T> v) { atomicAdd(p, v); }
inline void __builtin_amdgcn_s_barrier() { __syncthreads(); }
inline void __builtin_amdgcn_wave_barrier() { __syncwarp(); }
inline void __builtin_amdgcn_fence(int order, const char *scope) {
  int ordering = order == __ATOMIC_ACQUIRE ? 1 : order == __ATOMIC_RELEASE ? 2 : 3;
  if (scope[0] == 0 || scope[0] == 'a')  // the system, or "agent"
    __mapsmt_fence(ordering);
  else if (scope[0] == 'w' && scope[1] == 'o')
    __mapsmt_fence_block(ordering);
  else
    __mapsmt_unmodelled("a fence whose scope is less than a block");
}
inline void __builtin_amdgcn_s_sleep(int) {}
inline void __builtin_amdgcn_s_waitcnt(int) {}
inline void __builtin_amdgcn_s_setprio(int) {}
inline void __builtin_amdgcn_sched_barrier(int) {}
constexpr unsigned __builtin_amdgcn_wavefrontsize() { return warpSize; }
inline unsigned __builtin_amdgcn_ballot_w32(bool holds) { return __ballot(holds); }
inline __mapsmt_mask __builtin_amdgcn_ballot_w64(bool holds) { return __ballot(holds); }
inline __mapsmt_mask __builtin_amdgcn_read_exec() { return __activemask(); }
template <class T> T __builtin_amdgcn_readlane(T x, int lane) { return __shfl(x, lane); }
template <class T> T __builtin_amdgcn_readfirstlane(T x) {
  return __shfl(x, __ffsll(__activemask()) - 1);
}
inline int __builtin_amdgcn_ds_bpermute(int at, int x) { return __shfl(x, at >> 2); }
// They count the bits of one half of a mask that lie below the lane's own.
inline unsigned __builtin_amdgcn_mbcnt_lo(unsigned mask, unsigned base) {
  unsigned lane = __lane_id();
  return base + (mask == ~0u ? (lane < 32 ? lane : 32) : __popc(mask & __lanemask_lt()));
}
inline unsigned __builtin_amdgcn_mbcnt_hi(unsigned mask, unsigned base) {
  unsigned lane = __lane_id();
  return base + (mask == ~0u ? (lane < 32 ? 0 : lane - 32) : __popc(mask & __lanemask_lt() >> 32));
}
__MAPSMT_END
