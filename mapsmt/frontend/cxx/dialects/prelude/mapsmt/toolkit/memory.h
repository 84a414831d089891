// The runtime's allocations and copies.
#pragma once
extern "C++" {
enum cudaMemcpyKind {
  cudaMemcpyHostToHost,
  cudaMemcpyHostToDevice,
  cudaMemcpyDeviceToHost,
  cudaMemcpyDeviceToDevice,
  cudaMemcpyDefault
};
enum cudaMemoryType {
  cudaMemoryTypeUnregistered,
  cudaMemoryTypeHost,
  cudaMemoryTypeDevice,
  cudaMemoryTypeManaged
};
enum cudaMemoryAdvise {
  cudaMemAdviseSetReadMostly = 1,
  cudaMemAdviseUnsetReadMostly,
  cudaMemAdviseSetPreferredLocation,
  cudaMemAdviseUnsetPreferredLocation,
  cudaMemAdviseSetAccessedBy,
  cudaMemAdviseUnsetAccessedBy
};
enum cudaMemLocationType {
  cudaMemLocationTypeInvalid,
  cudaMemLocationTypeNone = 0,
  cudaMemLocationTypeDevice,
  cudaMemLocationTypeHost,
  cudaMemLocationTypeHostNuma,
  cudaMemLocationTypeHostNumaCurrent
};
enum cudaMemPoolAttr {
  cudaMemPoolReuseFollowEventDependencies = 1,
  cudaMemPoolReuseAllowOpportunistic,
  cudaMemPoolReuseAllowInternalDependencies,
  cudaMemPoolAttrReleaseThreshold,
  cudaMemPoolAttrReservedMemCurrent,
  cudaMemPoolAttrReservedMemHigh,
  cudaMemPoolAttrUsedMemCurrent,
  cudaMemPoolAttrUsedMemHigh
};
enum {
  cudaHostAllocDefault,
  cudaHostAllocPortable,
  cudaHostAllocMapped,
  cudaHostAllocWriteCombined = 4,
  cudaHostRegisterDefault = 0,
  cudaHostRegisterPortable,
  cudaHostRegisterMapped,
  cudaHostRegisterReadOnly = 8,
  cudaMemAttachGlobal = 1,
  cudaMemAttachHost,
  cudaMemAttachSingle = 4,
  cudaIpcMemLazyEnablePeerAccess = 1
};
#define CUDA_IPC_HANDLE_SIZE 64
__MAPSMT_HANDLE(cudaMemPool_t);
struct cudaIpcMemHandle_t {
  char reserved[CUDA_IPC_HANDLE_SIZE];
};
struct cudaIpcEventHandle_t {
  char reserved[CUDA_IPC_HANDLE_SIZE];
};
struct cudaMemLocation {
  cudaMemLocationType type;
  int id;
};
struct cudaPointerAttributes {
  cudaMemoryType type;
  int device;
  void *devicePointer, *hostPointer;
};
struct cudaMemcpy3DParms {
  cudaArray_t srcArray, dstArray;
  cudaPos srcPos, dstPos;
  cudaPitchedPtr srcPtr, dstPtr;
  cudaExtent extent;
  cudaMemcpyKind kind;
};
__MAPSMT_HOST(cudaExtent, make_cudaExtent);
__MAPSMT_HOST(cudaPos, make_cudaPos);
__MAPSMT_HOST(cudaPitchedPtr, make_cudaPitchedPtr);
// These are templates, and some callers name the argument.
template <class T> cudaError_t cudaGetSymbolAddress(void **, const T &);
template <class T> cudaError_t cudaMemcpyToSymbol(const T &, ...);
template <class T> cudaError_t cudaMemcpyToSymbolAsync(const T &, ...);
template <class T> cudaError_t cudaMemcpyFromSymbol(void *, const T &, ...);
template <class T> cudaError_t cudaMemcpyFromSymbolAsync(void *, const T &, ...);
template <class = void> cudaError_t cudaMalloc(...);
template <class = void> cudaError_t cudaMallocManaged(...);
template <class = void> cudaError_t cudaMallocHost(...);
__mapsmt_api cudaMallocPitch, cudaMallocAsync, cudaMallocFromPoolAsync, cudaMalloc3D, cudaHostAlloc,
    cudaHostRegister, cudaHostUnregister, cudaHostGetDevicePointer, cudaFree, cudaFreeHost,
    cudaFreeAsync, cudaGetSymbolSize, cudaPointerGetAttributes;
__mapsmt_api cudaMemcpy, cudaMemcpyAsync, cudaMemcpy2D, cudaMemcpy2DAsync, cudaMemcpy3D,
    cudaMemcpy3DAsync, cudaMemcpyPeer, cudaMemcpyPeerAsync, cudaMemset, cudaMemsetAsync,
    cudaMemset2D, cudaMemset2DAsync, cudaMemset3D, cudaMemGetInfo, cudaMemPrefetchAsync,
    cudaMemAdvise, cudaMemPoolCreate, cudaMemPoolDestroy, cudaMemPoolSetAttribute,
    cudaMemPoolGetAttribute, cudaMemPoolTrimTo;
__mapsmt_api cudaIpcGetMemHandle, cudaIpcOpenMemHandle, cudaIpcCloseMemHandle,
    cudaIpcGetEventHandle, cudaIpcOpenEventHandle;
}
