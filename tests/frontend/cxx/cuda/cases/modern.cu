// A whole program: warp-level code, and launches that only the host code states.
#include <cooperative_groups.h>
#include <cstdio>
#include <vector>
namespace cg = cooperative_groups;
#define T threadIdx.x
#define G (blockIdx.x * blockDim.x + threadIdx.x)
#define KERNEL(name) __global__ void name(int *out, const int *in, int n)

// race-free
KERNEL(exchange_inside_warp) {
  __shared__ int s[64];
  s[T] = T;
  __syncwarp();
  out[G] = s[T ^ 1];
}
// racy
KERNEL(exchange_across_warps) {
  __shared__ int s[64];
  s[T] = T;
  __syncwarp();
  out[G] = s[T ^ 32];
}
// racy
KERNEL(shuffle_orders_nothing) {
  __shared__ int s[64];
  s[T] = T;
  int v = __shfl_xor_sync(0xffffffff, n, 1);
  out[G] = s[T ^ 1] + v;
}
__device__ int block_sum(int v) {
  __shared__ int partial[2];
  for (int d = 16; d > 0; d /= 2) v += __shfl_down_sync(0xffffffff, v, d);
  if (T % 32 == 0) partial[T / 32] = v;
  __syncthreads();
  return partial[0] + partial[1];
}
// race-free
KERNEL(block_sum_once) { out[G] = block_sum(in[G]); }
// racy
KERNEL(block_sum_twice) { int a = block_sum(in[G]); out[G] = block_sum(a * a); }
// race-free
KERNEL(group_sync) {
  __shared__ int s[64];
  cg::thread_block block = cg::this_thread_block();
  s[block.thread_rank()] = in[G];
  block.sync();
  out[G] = s[63 - T];
}
// race-free
KERNEL(ticket_from_counter) { int slot = atomicAdd(&out[0], 1); out[256 + 128 * slot + G] = n; }
// racy
KERNEL(lambda_stores) { auto put = [&](int i) { out[i / 2] = i; }; put(G); }
// race-free
KERNEL(single_block) { out[T] = in[T] + T; }

void launch_all(int *out, const int *in, int n) {
  const int threads = 64;
  dim3 grid(2), block(threads);
  exchange_inside_warp<<<grid, block>>>(out, in, n);
  exchange_across_warps<<<grid, block>>>(out, in, n);
  shuffle_orders_nothing<<<grid, block>>>(out, in, n);
  block_sum_once<<<(n + threads - 1) / threads, threads>>>(out, in, n);
  block_sum_twice<<<grid, block>>>(out, in, n);
  group_sync<<<grid, block>>>(out, in, n);
  ticket_from_counter<<<grid, block>>>(out, in, n);
  lambda_stores<<<grid, block>>>(out, in, n);
  single_block<<<1, threads>>>(out, in, n);
}
