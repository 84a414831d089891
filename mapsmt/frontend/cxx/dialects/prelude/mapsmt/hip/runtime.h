// HIP's runtime. Each name of CUDA's has its twin by a macro; these are the ones that differ.
#pragma once
#include "../base.h"
#include "../api.h"
#include "../vector_math.h"
#include "../system.h"
#include "../assertion.h"
#include "atomics.h"
#include "device.h"
#include "macros.h"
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
#define hipDeviceAttributeMultiprocessorCount cudaDevAttrMultiProcessorCount
#define hipHostFree cudaFreeHost
#define hipHostMallocDefault 0
#define hipHostMallocPortable 1
#define hipHostMallocMapped 2
#define hipHostMallocWriteCombined 4
#define hipHostMallocCoherent 0x40000000
#define hipHostMallocNonCoherent 0x80000000
#define hipDeviceMallocDefault 0
#define hipDeviceMallocFinegrained 1
#define hipDeviceMallocUncached 3
#define hipErrorOutOfMemory cudaErrorMemoryAllocation
#define hipErrorNotInitialized cudaErrorInitializationError
#define hipFuncCache_t cudaFuncCache
#define hipLimit_t cudaLimit
#define hipPointerAttribute_t cudaPointerAttributes
typedef int hipDevice_t;
typedef void *hipDeviceptr_t;
template <class T> cudaError_t hipHostMalloc(T **, size_t, unsigned flags = 0);
__mapsmt_api hipInit, hipDeviceGet, hipDeviceGetName, hipDeviceTotalMem, hipDeviceComputeCapability,
    hipExtMallocWithFlags, hipMemcpyWithStream, hipMemcpyHtoD, hipMemcpyHtoDAsync, hipMemcpyDtoH,
    hipMemcpyDtoHAsync, hipMemcpyDtoD, hipMemcpyDtoDAsync, hipMemsetD8, hipMemsetD8Async,
    hipMemsetD16, hipMemsetD16Async, hipMemsetD32, hipMemsetD32Async;
