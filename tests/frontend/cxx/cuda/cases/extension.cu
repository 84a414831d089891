// In the manner of a PyTorch extension.
#include <ATen/cuda/CUDAContext.h>
#include <ATen/cuda/detail/KernelUtils.h>
#include <c10/cuda/CUDAGuard.h>
#include <torch/extension.h>
#include <vector>
#define CUDA_1D_LOOP(i, n) \
  for (int i = blockIdx.x * blockDim.x + threadIdx.x; i < (n); i += blockDim.x * gridDim.x)

namespace {
template <typename scalar_t> __device__ __forceinline__ scalar_t sigmoid(scalar_t z) {
  return 1.0 / (1.0 + exp(-z));
}

// race-free
template <typename scalar_t>
__global__ void gate(const torch::PackedTensorAccessor32<scalar_t, 3, torch::RestrictPtrTraits> gates,
                     torch::PackedTensorAccessor32<scalar_t, 2, torch::RestrictPtrTraits> cell) {
  const int n = blockIdx.y, c = blockIdx.x * blockDim.x + threadIdx.x;
  if (c < cell.size(1)) cell[n][c] = sigmoid(gates[n][0][c]) * ::tanh(gates[n][1][c]);
}

// race-free
template <typename T> __global__ void scale(const int count, T *data, T factor) {
  CUDA_1D_LOOP(i, count) data[i] = std::max(data[i] * factor, static_cast<T>(0));
}

// racy
__global__ void pool_backward(int count, float *in, const float *out) {
  CUDA_1D_LOOP(i, count) in[i / 2] += out[i];
}
}  // namespace

std::vector<torch::Tensor> forward(torch::Tensor gates, torch::Tensor old) {
  TORCH_CHECK(gates.is_cuda(), "gates must be on the GPU");
  const at::cuda::OptionalCUDAGuard guard(device_of(gates));
  auto cell = torch::zeros_like(old);
  const int threads = 256, count = old.numel();
  const dim3 blocks((old.size(1) + threads - 1) / threads, old.size(0));
  AT_DISPATCH_FLOATING_TYPES(gates.type(), "forward", ([&] {
    gate<scalar_t><<<blocks, threads>>>(gates.packed_accessor32<scalar_t, 3, torch::RestrictPtrTraits>(),
                                        cell.packed_accessor32<scalar_t, 2, torch::RestrictPtrTraits>());
    scale<scalar_t><<<std::min(4096, (count + threads - 1) / threads), threads, 0, at::cuda::getCurrentCUDAStream()>>>(
        count, cell.data_ptr<scalar_t>(), 2);
  }));
  pool_backward<<<64, threads>>>(count, cell.data_ptr<float>(), old.data_ptr<float>());
  return {cell};
}
PYBIND11_MODULE(TORCH_EXTENSION_NAME, m) { m.def("forward", &forward, "forward"); }

// race-free
__global__ void C10_LAUNCH_BOUNDS_1(256) scatter(int count, float *sums, float *seen, const int *at) {
  CUDA_KERNEL_LOOP(i, count) seen[i] = gpuAtomicAdd(sums + at[i], 1.0f);
}
