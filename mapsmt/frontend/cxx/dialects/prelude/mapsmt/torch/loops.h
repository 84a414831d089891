// PyTorch's grid-stride loop, and the launch that goes with it.
#pragma once
#include "macros.h"
#define CUDA_KERNEL_LOOP_TYPE(i, n, I) \
  for (long __at = (long)blockIdx.x * blockDim.x + threadIdx.x, __step = blockDim.x * gridDim.x; \
       __at < (n); __at += __step) \
    if (I i = __at; true)
#define CUDA_KERNEL_LOOP(i, n) CUDA_KERNEL_LOOP_TYPE(i, n, int)
extern "C++" {
namespace at::cuda::detail {
constexpr int CUDA_NUM_THREADS = 1024;
inline int GET_BLOCKS(const int64_t count, const int64_t threads = CUDA_NUM_THREADS) {
  TORCH_CHECK(count > 0);
  return (count + threads - 1) / threads;
}
}  // namespace at::cuda::detail
}
