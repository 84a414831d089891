// In the manner of small language-model trainers: packed loads, warp reductions, bfloat16.
#include <assert.h>
#include <cooperative_groups.h>
#include <cooperative_groups/reduce.h>
#include <cublas_v2.h>
#include <cuda_bf16.h>
#include <cuda_runtime.h>
#include <float.h>
#include <stdint.h>
#include <stdio.h>
#include <type_traits>
namespace cg = cooperative_groups;
typedef __nv_bfloat16 floatX;
#define WARP_SIZE 32U
#define CEIL_DIV(M, N) (((M) + (N) - 1) / (N))
static cublasHandle_t handle;

template <class Element> struct alignas(16) Packed {
  static constexpr const size_t size = sizeof(int4) / sizeof(Element);
  Element payload[size];
  Packed() = default;
  __device__ explicit Packed(int4 bits) { memcpy(&payload, &bits, sizeof(bits)); }
  __device__ Element &operator[](int index) { return payload[index]; }
  __device__ const Element &operator[](int index) const { return payload[index]; }
  __device__ int4 bits() const { int4 all; memcpy(&all, &payload, sizeof(all)); return all; }
};
template <class E> __device__ Packed<E> load_packed(const E *at) {
  return Packed<E>{__ldcs(reinterpret_cast<const int4 *>(at))};
}
template <class E> __device__ void store_packed(E *at, Packed<E> value) {
  *reinterpret_cast<int4 *>(at) = value.bits();
}

// race-free
__global__ void gelu(floatX *out, const floatX *in) {
  int index = (blockIdx.x * blockDim.x + threadIdx.x) * Packed<floatX>::size;
  Packed<floatX> result, source = load_packed(in + index);
  for (int k = 0; k < source.size; ++k) {
    float x = (float)source[k];
    result[k] = (floatX)(0.5f * x * (1.0f + tanhf(sqrtf(2.0f / M_PI) * x)));
  }
  store_packed(out + index, result);
}

// racy
__global__ void packed_with_the_wrong_stride(floatX *out, const floatX *in) {
  int index = (blockIdx.x * blockDim.x + threadIdx.x) * 4;
  store_packed(out + index, load_packed(in + index));
}

__device__ inline float warp_sum(float x) {
  for (int offset = 16; offset > 0; offset /= 2) x += __shfl_xor_sync(0xFFFFFFFF, x, offset);
  return x;
}
using Reduction = float (*)(float);
template <Reduction across_warp> __device__ float block_reduce(float x, bool final_sync = false) {
  __shared__ float partial[WARP_SIZE];
  const int lane = threadIdx.x % WARP_SIZE, warp = threadIdx.x / WARP_SIZE;
  float own = across_warp(x);
  if (lane == 0) partial[warp] = own;
  __syncthreads();
  float all = across_warp(lane < blockDim.x / WARP_SIZE ? partial[lane] : 0.0f);
  if (final_sync) __syncthreads();
  return all;
}

// race-free
__global__ void __launch_bounds__(1024, 2) variance(float *__restrict__ out, const float *in) {
  float mean = block_reduce<warp_sum>(in[blockIdx.x * blockDim.x + threadIdx.x], true);
  float spread = block_reduce<warp_sum>(mean * mean);
  if (threadIdx.x == 0) __stcs(out + blockIdx.x, spread);
}

// racy
__global__ void variance_reusing_too_soon(float *out, const float *in) {
  float spread = block_reduce<warp_sum>(block_reduce<warp_sum>(in[threadIdx.x]));
  if (threadIdx.x == 0) out[blockIdx.x] = spread;
}

// race-free
__global__ void row_per_warp(float *out, const float *in, int rows, int C) {
  cg::thread_block block = cg::this_thread_block();
  cg::thread_block_tile<32> warp = cg::tiled_partition<32>(block);
  int row = blockIdx.x * warp.meta_group_size() + warp.meta_group_rank();
  if (row >= rows) return;
  float top = -FLT_MAX;
  for (int i = warp.thread_rank(); i < C; i += warp.size()) top = fmaxf(top, in[row * C + i]);
  top = cg::reduce(warp, top, cg::greater<float>{});
  for (int i = warp.thread_rank(); i < C; i += warp.size()) out[row * C + i] = in[row * C + i] - top;
}

// race-free
template <bool Accumulate>
__global__ void bias(floatX *out, const int *token, int n, std::bool_constant<Accumulate>) {
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i >= n) return;
  if constexpr (Accumulate) atomicAdd((__nv_bfloat162 *)out + token[i], __float2bfloat162_rn(1.f));
  else out[i] += __float2bfloat16(1.f);
}

void forward(floatX *out, const floatX *in, float *stats, float *x, int *tokens, int N, int C, cudaStream_t stream) {
  const int block_size = 512;
  assert(N % block_size == 0);
  cublasSetStream(handle, stream);
  gelu<<<CEIL_DIV(N, block_size * 8), block_size, 0, stream>>>(out, in);
  packed_with_the_wrong_stride<<<CEIL_DIV(N, block_size * 4), block_size>>>(out, in);
  variance<<<N, 128>>>(stats, x);
  variance_reusing_too_soon<<<N, 128>>>(stats, x);
  row_per_warp<<<CEIL_DIV(N * 32, block_size), block_size>>>(stats, x, N, C);
  bias<<<CEIL_DIV(N, 256), 256>>>(out, tokens, N, std::true_type{});
  bias<<<CEIL_DIV(N, 256), 256>>>(out, tokens, N, std::false_type{});
}
