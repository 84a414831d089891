// Devices, streams and memory of `at::cuda`, for host code.
#pragma once
#include "tensor.h"
extern "C++" {
typedef struct cublasContext *cublasHandle_t;
typedef struct cublasLtContext *cublasLtHandle_t;
typedef struct cusparseContext *cusparseHandle_t;
namespace c10 {
struct DeviceGuard {
  template <class... A> DeviceGuard(const A &...);
  void set_device(Device), set_index(DeviceIndex), reset_device(Device);
};
typedef DeviceGuard OptionalDeviceGuard;
struct DataPtr {
  void *get() const, *mutable_get();
};
struct Allocator {
  DataPtr allocate(size_t) const;
  void *raw_allocate(size_t), raw_deallocate(void *);
};
namespace cuda {
typedef DeviceGuard CUDAGuard, OptionalCUDAGuard, CUDAStreamGuard, OptionalCUDAStreamGuard;
struct CUDAStream {
  operator cudaStream_t() const;
  cudaStream_t stream() const;
  DeviceIndex device_index() const;
  Device device() const;
  int64_t id() const;
  void synchronize() const;
};
CUDAStream getCurrentCUDAStream(DeviceIndex = -1), getDefaultCUDAStream(DeviceIndex = -1),
    getStreamFromPool(bool = false, DeviceIndex = -1), getStreamFromExternal(cudaStream_t, int);
void setCurrentCUDAStream(CUDAStream), set_device(DeviceIndex), device_synchronize(),
    stream_synchronize(cudaStream_t);
DeviceIndex current_device(), device_count();
enum class CaptureStatus { None, Active, Invalidated };
CaptureStatus currentStreamCaptureStatusMayInitCtx(), currentStreamCaptureStatus();
namespace CUDACachingAllocator {
Allocator *get();
void *raw_alloc(size_t), *raw_alloc_with_stream(size_t, cudaStream_t);
void raw_delete(void *), emptyCache(), recordStream(__mapsmt_ignored, CUDAStream);
}  // namespace CUDACachingAllocator
}  // namespace cuda
}  // namespace c10
namespace at::cuda {
struct CUDAEvent {
  CUDAEvent(unsigned = 0);
  void record(), record(const CUDAStream &), block(const CUDAStream &), synchronize() const;
};
cudaDeviceProp *getCurrentDeviceProperties(), *getDeviceProperties(DeviceIndex);
cublasHandle_t getCurrentCUDABlasHandle();
cublasLtHandle_t getCurrentCUDABlasLtHandle();
cusparseHandle_t getCurrentCUDASparseHandle();
Allocator *getCUDADeviceAllocator();
int64_t getNumGPUs();
bool is_available();
constexpr int warp_size() { return __MAPSMT_WARP; }
namespace blas {
template <class T = void> void gemm(...);
template <class T = void> void bgemm(...);
}  // namespace blas
}  // namespace at::cuda
namespace torch::cuda {
using namespace at::cuda;
void synchronize(int64_t = -1);
}  // namespace torch::cuda

cudaStream_t THCState_getCurrentStream(struct THCState *);
void *THCudaMalloc(THCState *, size_t), THCudaFree(THCState *, void *);
}
