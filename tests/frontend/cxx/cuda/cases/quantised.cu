// In the manner of inference engines: blocks of quantised weights, half precision, functors.
#include <cstdint>
#include <cuda_fp16.h>
#include <cuda/atomic>
#include <cub/cub.cuh>
#include <mma.h>
#include <utility>
#define QK 32
struct Block { union { struct { half scale, offset; }; half2 both; }; uint8_t nibbles[QK / 2]; };
static_assert(sizeof(Block) == 20, "packed");
typedef void (*Dequantise)(const void *, int64_t, int, float2 &);

static __device__ __forceinline__ void unpack(const void *raw, int64_t block, int at, float2 &v) {
  const Block *x = (const Block *)raw;
  const float2 scale = __half22float2(x[block].both);
  v.x = (x[block].nibbles[at] & 0xF) * scale.x + scale.y;
  v.y = __dp4a(x[block].nibbles[at] >> 4, 1, 0) * __low2float(x[block].both);
}

// race-free
template <int Width, Dequantise dequantise, typename Out>
static __global__ void expand(const void *__restrict__ raw, Out *__restrict__ y, const int64_t k) {
  const int64_t i = (int64_t)2 * (blockDim.x * blockIdx.x + threadIdx.x);
  if (i >= k) return;
  float2 v;
  dequantise(raw, i / Width, (i % Width) / 2, v);
  y[i - i % Width + (i % Width) / 2] = v.x;
  y[i - i % Width + (i % Width) / 2 + Width / 2] = v.y;
}

// racy
__global__ void neighbours_share_a_byte(Block *y, const float *x) {
  y[blockIdx.x].nibbles[threadIdx.x / 2] |= min(15, (int8_t)roundf(x[threadIdx.x])) << 4 * (threadIdx.x % 2);
}

// race-free
template <class F> __global__ void for_each(int n, F f) {
  if (int i = blockIdx.x * blockDim.x + threadIdx.x; i < n) f(i);
}

// racy
template <class F> __global__ void for_each_shifted(F f) { f(threadIdx.x); }

// race-free
__global__ void halves(half2 *y, half *z, half s) {
  y[threadIdx.x] = __hfma2(y[threadIdx.x], __half2half2(s), make_half2(1, 0.5f)) * y[threadIdx.x];
  z[threadIdx.x] = s > z[threadIdx.x] ? hexp(s) : __hmul(s, __float2half(2)) - s;
  z[threadIdx.x] *= 2.0f;
}

// race-free
__global__ void counts(int *bins, const int *keys) {
  cuda::atomic_ref<int, cuda::thread_scope_device> bin(bins[keys[threadIdx.x]]);
  bin.fetch_add(1, cuda::memory_order_relaxed);
}

// racy
__global__ void counts_in_too_small_a_scope(int *total) { atomicAdd_block(total, 1); }

// race-free
__global__ void block_sums(int *out) {
  using Reduce = cub::BlockReduce<int, 128>;
  __shared__ typename Reduce::TempStorage storage;
  int sum = Reduce(storage).Sum(threadIdx.x);
  __syncthreads();
  int top = Reduce(storage).Reduce(sum, cub::Max());
  if (threadIdx.x == 0) out[blockIdx.x] = top;
}

// racy
__global__ void block_sums_with_no_barrier(int *out) {
  using Reduce = cub::BlockReduce<int, 128>;
  __shared__ typename Reduce::TempStorage storage;
  int sum = Reduce(storage).Sum(Reduce(storage).Sum(threadIdx.x));
  if (threadIdx.x == 0) out[blockIdx.x] = sum;
}

template <int Step> __device__ void multiply(float *c, const half *a) {
  using namespace nvcuda;
  wmma::fragment<wmma::matrix_a, 16, 16, 16, half, wmma::row_major> left;
  wmma::fragment<wmma::matrix_b, 16, 16, 16, half, wmma::col_major> right;
  wmma::fragment<wmma::accumulator, 16, 16, 16, float> sum;
  wmma::fill_fragment(sum, 0.0f);
  wmma::load_matrix_sync(left, a, 16);
  wmma::load_matrix_sync(right, a, 16);
  wmma::mma_sync(sum, left, right, sum);
  for (int i = 0; i < sum.num_elements; i++) sum.x[i] *= 2;
  wmma::store_matrix_sync(c + threadIdx.x / 32 * Step, sum, 64, wmma::mem_row_major);
}
// race-free
__global__ void tiles_side_by_side(float *c, const half *a) { multiply<16>(c, a); }
// racy
__global__ void tiles_that_overlap(float *c, const half *a) { multiply<8>(c, a); }

// race-free
__global__ void lanes(unsigned *out) {
  unsigned lane;
  asm("mov.u32 %0, %laneid;" : "=r"(lane));
  asm volatile("{ .reg .pred p; setp.ne.u32 p, %1, 0; selp.u32 %0, 1, 0, p; }" : "=r"(out[lane]) : "r"(lane));
}

void run(const void *raw, half *y, float *x, int *bins, int *keys, Block *blocks, half2 *pairs, int64_t k) {
  expand<QK, unpack><<<(k + 511) / 512, 256>>>(raw, y, k);
  neighbours_share_a_byte<<<4, QK>>>(blocks, x);
  int n = k;
  for_each<<<(n + 63) / 64, 64>>>(n, [=] __device__(int i) { x[i] += n; });
  for_each_shifted<<<1, 64>>>([x] __device__(int i) { x[i] = x[i + 1]; });
  halves<<<1, 64>>>(pairs, y, half(1.0f));
  counts<<<2, 64>>>(bins, keys);
  counts_in_too_small_a_scope<<<2, 64>>>(bins);
  block_sums<<<8, 128>>>(bins);
  block_sums_with_no_barrier<<<8, 128>>>(bins);
  tiles_side_by_side<<<1, 128>>>(x, y);
  tiles_that_overlap<<<1, 128>>>(x, y);
  lanes<<<1, 32>>>((unsigned *)bins);
}
