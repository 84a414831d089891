// Who counts as arrived at the barriers of a warp, a tile, a block and the grid.
#include <cassert>
#include <cooperative_groups.h>
namespace cg = cooperative_groups;
#define T threadIdx.x

// divergent
__global__ void blocks_return_before_the_grid(int *a) {
  if (blockIdx.x >= 2) return;
  cg::this_grid().sync();
}

// divergent
__global__ void block_returns_in_an_earlier_turn(int *a, int n) {
  for (int i = 0; i < n; i++) {
    cg::this_grid().sync();
    if (a[blockIdx.x] == i) return;
  }
}

// race-free
__global__ void all_return_together(int *a, int n) {
  for (int i = 0; i < n; i++) {
    assert(a[T] >= 0);
    cg::this_grid().sync();
    if (a[0] == i) return;
    if (i == n - 1 && T > 5) return;
  }
}

// divergent
__global__ void lanes_skip_to_the_block(int *a) {
  if (T < 16) __syncwarp();
  __syncthreads();
}

// divergent
__global__ void mask_names_too_many(int *a) {
  if (T % 32 < 8) __syncwarp(0xffff);
  a[blockIdx.x * 64 + T] = 1;
}

// divergent
__global__ void lanes_leave_a_loop(int *a) {
  for (int i = T; i < 80; i += 64) __syncwarp();
  __syncthreads();
}

// divergent
__global__ void tile_skipped_by_some(int *a) {
  auto tile = cg::tiled_partition<8>(cg::this_thread_block());
  if (tile.thread_rank() < 4) tile.sync();
  __syncthreads();
}

// race-free
__global__ void whole_tiles_and_masks(int *a) {
  auto tile = cg::tiled_partition<8>(cg::this_thread_block());
  if (T < 24) tile.sync();
  if (T % 32 < 16) __syncwarp(0xffff);
  if (a[T]) __syncwarp(__activemask());
  if (T >= 40) return;
  __syncwarp();
  __syncthreads();
}

// race-free
__global__ void one_in_each_branch(int *a) {
  __shared__ int s[64];
  if (T & 1) {
    s[T] = 1;
    __syncwarp();
  } else {
    s[T] = 2;
    __syncwarp();
  }
  a[blockIdx.x * 64 + T] = s[T ^ 1];
}

// racy
__global__ void one_in_each_branch_too_early(int *a) {
  __shared__ int s[64];
  if (T & 1) {
    __syncwarp();
    s[T] = 1;
  } else {
    s[T] = 2;
    __syncwarp();
  }
  a[blockIdx.x * 64 + T] = s[T ^ 1];
}

__device__ void body(int *a, int n) {
  if (T >= n) return;
  __syncthreads();
}
__device__ void outer(int *a, int n) {
  if (n < 0) return;
  [&] { body(a, n); }();
}

// race-free
__global__ void returns_from_its_last_helper(int *a, int n) {
  if (n % 2) {
    outer(a, n);
    return;
  }
  body(a, n);
}

// divergent
__global__ void goes_on_after_its_helper(int *a, int n) {
  body(a, n);
  a[blockIdx.x * 64 + T] = 1;
}

// divergent
__global__ void calls_its_helper_again(int *a, int n) {
  for (int i = 0; i < n; i++) body(a, 50);
}

// racy
__global__ void shuffle_in_different_turns(int *a, int n) {
  for (int k = 0; k < 32 + n; k++)
    if (k >= T % 32) {
      a[(blockIdx.x * 2 + T / 32) * (32 + n) + __shfl_sync(~0u, k, 0)] = 1;
      break;
    }
}

// race-free
__global__ void shuffle_in_the_same_turn(int *a, int n) {
  for (int i = T; i < n; i += 64)
    a[blockIdx.x * n + __shfl_sync(~0u, i / 32, 0) * 32 + T % 32] = 1;
}

void launch(int *a, int n) {
  void *arguments[] = {&a, &n};
  cudaLaunchCooperativeKernel((void *)blocks_return_before_the_grid, 4, 64, arguments);
  cudaLaunchCooperativeKernel((void *)block_returns_in_an_earlier_turn, 4, 64, arguments);
  cudaLaunchCooperativeKernel((void *)all_return_together, 4, 64, arguments);
  lanes_skip_to_the_block<<<2, 64>>>(a);
  mask_names_too_many<<<2, 64>>>(a);
  lanes_leave_a_loop<<<2, 64>>>(a);
  tile_skipped_by_some<<<2, 64>>>(a);
  whole_tiles_and_masks<<<2, 64>>>(a);
  one_in_each_branch<<<2, 64>>>(a);
  one_in_each_branch_too_early<<<2, 64>>>(a);
  returns_from_its_last_helper<<<2, 64>>>(a, n);
  goes_on_after_its_helper<<<2, 64>>>(a, n);
  calls_its_helper_again<<<2, 64>>>(a, n);
  shuffle_in_different_turns<<<2, 64>>>(a, n);
  shuffle_in_the_same_turn<<<2, 64>>>(a, n);
}

// divergent
__global__ void waits_for_the_other_half(int *out) {
  if (threadIdx.x % 32 >= 16) __syncwarp(0xffff);
  out[threadIdx.x] = 1;
}
void run_waits_for_the_other_half(int *out) { waits_for_the_other_half<<<1, 64>>>(out); }
