#include <hip/hip_runtime.h>
#include <hipcub/hipcub.hpp>

// race-free
__global__ void one_lane_stores(const float *in, float *out) {
  __shared__ float sums[8];
  float sum = in[hipThreadIdx_x];
  for (int gap = warpSize / 2; gap; gap /= 2) sum += __shfl_down(sum, gap);
  if (__lane_id() == 0) sums[threadIdx.x / warpSize] = sum;
  __syncthreads();
  out[hipBlockIdx_x * hipBlockDim_x + hipThreadIdx_x] = sums[0];
}

// race-free
template <class T, int N> __global__ void reduced(const T *in, T *out) {
  using Reduce = hipcub::BlockReduce<T, N>;
  __shared__ typename Reduce::TempStorage storage;
  T sum = Reduce(storage).Sum(in[blockIdx.x * N + threadIdx.x]);
  if (threadIdx.x == 0) out[blockIdx.x] = sum;
}

// race-free
__global__ void within_a_wave(int *out) {
  HIP_DYNAMIC_SHARED(int, tile)
  tile[threadIdx.x] = 1;
  __builtin_amdgcn_fence(__ATOMIC_RELEASE, "wavefront");
  __builtin_amdgcn_wave_barrier();
  __builtin_amdgcn_fence(__ATOMIC_ACQUIRE, "wavefront");
  out[threadIdx.x] = tile[threadIdx.x ^ (warpSize - 1)];
}

// racy
__global__ void rows_too_short(int *out, int pitch) { out[blockIdx.x * pitch + threadIdx.x] = blockIdx.x; }

int main() {
  float *in, *out;
  int *numbers;
  hipDeviceProp_t device;
  hipGetDeviceProperties(&device, 0);
  if (hipMalloc(&in, 4096) != hipSuccess) return 1;
  hipMalloc(&out, 4096), hipMalloc(&numbers, 4096);
  hipLaunchKernelGGL(one_lane_stores, dim3(4), dim3(256), 0, 0, in, out);
  hipLaunchKernelGGL(HIP_KERNEL_NAME(reduced<float, 256>), 4, 256, 0, 0, in, out);
  within_a_wave<<<1, 128, 512>>>(numbers);
  hipLaunchKernelGGL(rows_too_short, 2, 64, 0, 0, numbers, 32);
}
