// The host's side of the runtime: enough for the code around a launch to compile.
#pragma once
#include "system.h"
extern "C++" {
enum cudaMemcpyKind {
  cudaMemcpyHostToHost,
  cudaMemcpyHostToDevice,
  cudaMemcpyDeviceToHost,
  cudaMemcpyDeviceToDevice,
  cudaMemcpyDefault,
};
enum cudaComputeMode { cudaComputeModeDefault, cudaComputeModeProhibited = 2 };
enum cudaFuncAttribute {
  cudaFuncAttributeMaxDynamicSharedMemorySize = 8,
  cudaFuncAttributePreferredSharedMemoryCarveout,
};
enum cudaFuncCache {
  cudaFuncCachePreferNone,
  cudaFuncCachePreferShared,
  cudaFuncCachePreferL1,
  cudaFuncCachePreferEqual,
};
enum cudaDeviceAttr {
  cudaDevAttrMaxThreadsPerBlock = 1,
  cudaDevAttrWarpSize = 10,
  cudaDevAttrClockRate = 13,
  cudaDevAttrMultiProcessorCount = 16,
  cudaDevAttrIntegrated = 18,
  cudaDevAttrComputeMode = 20,
  cudaDevAttrComputeCapabilityMajor = 75,
  cudaDevAttrComputeCapabilityMinor,
};
enum {
  cudaStreamDefault = 0,
  cudaStreamNonBlocking = 1,
  cudaEventDefault = 0,
  cudaEventBlockingSync = 1,
  cudaEventDisableTiming = 2,
  cudaHostAllocDefault = 0,
  cudaHostAllocPortable = 1,
  cudaHostAllocMapped = 2,
  cudaMemAttachGlobal = 1,
  cudaMemAttachHost = 2,
  cudaCpuDeviceId = -1,
};
struct cudaDeviceProp {
  char name[256];
  size_t totalGlobalMem, totalConstMem, sharedMemPerBlock, sharedMemPerMultiprocessor;
  size_t sharedMemPerBlockOptin;
  int major, minor, multiProcessorCount, warpSize, regsPerBlock, maxThreadsPerBlock;
  int maxThreadsPerMultiProcessor, maxThreadsDim[3], maxGridSize[3], clockRate, memoryClockRate;
  int memoryBusWidth, l2CacheSize, computeMode, integrated, canMapHostMemory, managedMemory;
  int concurrentKernels, concurrentManagedAccess, cooperativeLaunch, asyncEngineCount,
      deviceOverlap;
};
struct cudaFuncAttributes {
  size_t sharedSizeBytes, localSizeBytes;
  int maxThreadsPerBlock, numRegs;
};
enum cudaChannelFormatKind {
  cudaChannelFormatKindSigned,
  cudaChannelFormatKindUnsigned,
  cudaChannelFormatKindFloat,
};
enum cudaTextureAddressMode {
  cudaAddressModeWrap,
  cudaAddressModeClamp,
  cudaAddressModeMirror,
  cudaAddressModeBorder,
};
enum cudaTextureFilterMode { cudaFilterModePoint, cudaFilterModeLinear };
enum cudaResourceType {
  cudaResourceTypeArray,
  cudaResourceTypeMipmappedArray,
  cudaResourceTypeLinear,
  cudaResourceTypePitch2D,
};
struct cudaChannelFormatDesc {
  int x, y, z, w;
  cudaChannelFormatKind f;
};
struct cudaTextureDesc {
  cudaTextureAddressMode addressMode[3];
  cudaTextureFilterMode filterMode, mipmapFilterMode;
  cudaTextureReadMode readMode;
  int normalizedCoords;
};
struct cudaResourceDesc {
  cudaResourceType resType;
  union {
    struct {
      cudaArray_t array;
    } array;
    struct {
      void *devPtr;
      cudaChannelFormatDesc desc;
      size_t sizeInBytes, width, height, pitchInBytes;
    } linear, pitch2D;
  } res;
};
struct cudaMemcpy3DParms {
  cudaArray_t srcArray, dstArray;
  cudaPos srcPos, dstPos;
  cudaPitchedPtr srcPtr, dstPtr;
  cudaExtent extent;
  cudaMemcpyKind kind;
};
template <class = void> cudaChannelFormatDesc cudaCreateChannelDesc(...);
__MAPSMT_HOST(cudaExtent, make_cudaExtent);
__MAPSMT_HOST(cudaPos, make_cudaPos);
__MAPSMT_HOST(cudaPitchedPtr, make_cudaPitchedPtr);
#define __MAPSMT_API(name) __MAPSMT_HOST(cudaError_t, cuda##name)
__MAPSMT_EACH4(__MAPSMT_API, Malloc, MallocHost, MallocManaged, MallocPitch);
__MAPSMT_EACH4(__MAPSMT_API, MallocAsync, HostAlloc, HostRegister, HostUnregister);
__MAPSMT_EACH4(__MAPSMT_API, Free, FreeHost, FreeAsync, FreeArray);
__MAPSMT_EACH4(__MAPSMT_API, Memcpy, MemcpyAsync, Memcpy2D, Memcpy3D);
__MAPSMT_EACH4(__MAPSMT_API, MemcpyToSymbol, MemcpyFromSymbol, MemcpyToSymbolAsync,
               GetSymbolAddress);
__MAPSMT_EACH4(__MAPSMT_API, Memset, MemsetAsync, MemGetInfo, MemPrefetchAsync);
__MAPSMT_EACH4(__MAPSMT_API, GetDevice, SetDevice, GetDeviceCount, GetDeviceProperties);
__MAPSMT_EACH4(__MAPSMT_API, DeviceSynchronize, ThreadSynchronize, DeviceReset, DeviceGetAttribute);
__MAPSMT_EACH4(__MAPSMT_API, GetLastError, PeekAtLastError, ProfilerStart, ProfilerStop);
__MAPSMT_EACH4(__MAPSMT_API, StreamCreate, StreamCreateWithFlags, StreamDestroy, StreamSynchronize);
__MAPSMT_EACH4(__MAPSMT_API, EventCreate, EventCreateWithFlags, EventDestroy, EventSynchronize);
__MAPSMT_EACH4(__MAPSMT_API, EventRecord, EventElapsedTime, EventQuery, StreamWaitEvent);
__MAPSMT_EACH4(__MAPSMT_API, FuncSetAttribute, FuncSetCacheConfig, FuncGetAttributes,
               SetDeviceFlags);
__MAPSMT_EACH4(__MAPSMT_API, MallocArray, Malloc3D, Malloc3DArray, HostGetDevicePointer);
__MAPSMT_EACH4(__MAPSMT_API, MemcpyToArray, Memcpy2DToArray, BindTexture, UnbindTexture);
__MAPSMT_EACH4(__MAPSMT_API, CreateTextureObject, DestroyTextureObject, CreateSurfaceObject,
               DestroySurfaceObject);
__MAPSMT_API(OccupancyMaxActiveBlocksPerMultiprocessor);
__MAPSMT_API(OccupancyMaxPotentialBlockSize);
__MAPSMT_HOST(const char *, cudaGetErrorString);
__MAPSMT_HOST(const char *, cudaGetErrorName);
template <class F>
cudaError_t cudaLaunchKernel(F, dim3 grid, dim3 block, void **, size_t = 0, cudaStream_t = 0);
template <class F> cudaError_t cudaLaunchCooperativeKernel(F, dim3 grid, dim3 block, void **,
                                                           size_t = 0, cudaStream_t = 0);
}
