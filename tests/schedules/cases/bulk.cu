//--gridDim=4 --blockDim=32
// Bulk and tensor copies, and clusters.
#include <cooperative_groups.h>
#include <cuda.h>
#include <cuda/barrier>
#include <cuda/ptx>
namespace cg = cooperative_groups;
namespace ptx = cuda::ptx;
namespace bulk = cuda::device::experimental;
#define T threadIdx.x
#define G (blockIdx.x * blockDim.x + threadIdx.x)

template <bool Drains, int Expected = 512> __device__ void through_a_box(const CUtensorMap *map) {
  __shared__ alignas(128) int tile[4][32];
  __shared__ cuda::barrier<cuda::thread_scope_block> gate;
  if (T == 0) init(&gate, 32);
  __syncthreads();
  cuda::barrier<cuda::thread_scope_block>::arrival_token token;
  if (T == 0) {
    bulk::cp_async_bulk_tensor_2d_global_to_shared(&tile, map, 0, 4 * blockIdx.x, gate);
    token = cuda::device::barrier_arrive_tx(gate, 1, Expected);
  } else {
    token = gate.arrive();
  }
  gate.wait(static_cast<decltype(token) &&>(token));
  tile[3][T] += 1;
  bulk::fence_proxy_async_shared_cta();
  __syncthreads();
  if (T == 0) {
    bulk::cp_async_bulk_tensor_2d_shared_to_global(map, 0, 4 * blockIdx.x, &tile);
    bulk::cp_async_bulk_commit_group();
    if (Drains) bulk::cp_async_bulk_wait_group_read<0>();
  }
  __syncthreads();
  tile[0][T] = 0;
}
// race-free
__global__ void box(const __grid_constant__ CUtensorMap map) { through_a_box<true>(&map); }
// racy
__global__ void box_reused_too_soon(const __grid_constant__ CUtensorMap map) { through_a_box<false>(&map); }
// The box is smaller than its array, so nothing tells where it ends.
// unknown (long)
__global__ void box_of_another_size(const __grid_constant__ CUtensorMap map) { through_a_box<true, 256>(&map); }

template <bool Closes> __device__ void ring_of_boxes(const CUtensorMap *map, int *out, int turns) {
  __shared__ alignas(128) int ring[2][32];
  __shared__ unsigned long full[2];
  if (T == 0) { ptx::mbarrier_init(&full[0], 1); ptx::mbarrier_init(&full[1], 1); }
  __syncthreads();
  for (int k = 0; k < turns; ++k) {
    int at[] = {32 * k};
    if (T == 0) {
      ptx::mbarrier_arrive_expect_tx(ptx::sem_release, ptx::scope_cta, ptx::space_shared, &full[k % 2], 128);
      ptx::cp_async_bulk_tensor(ptx::space_cluster, ptx::space_global, ring[k % 2], map, at, &full[k % 2]);
    }
    if (Closes || T == 0) while (!ptx::mbarrier_try_wait_parity(&full[k % 2], k / 2 % 2));
    out[G] += ring[k % 2][T];
    __syncthreads();
  }
}
// race-free
__global__ void boxes(const CUtensorMap *map, int *out, int turns) { ring_of_boxes<true>(map, out, turns); }
// racy (long)
__global__ void boxes_that_one_waits_for(const CUtensorMap *map, int *out, int turns) { ring_of_boxes<false>(map, out, turns); }

template <bool Whole> __device__ void swap_tiles(int *out) {
  __shared__ int tile[32];
  auto cluster = cg::this_cluster();
  tile[T] = G;
  if (Whole) cluster.sync(); else __syncthreads();
  out[G] = cluster.map_shared_rank(tile, cluster.block_rank() ^ 1)[31 - T];
  cluster.sync();
  tile[T] = 0;
}
// race-free
__global__ void __cluster_dims__(2, 1, 1) neighbours(int *out) { swap_tiles<true>(out); }
// racy
__global__ void __cluster_dims__(2, 1, 1) neighbours_with_a_block_barrier(int *out) { swap_tiles<false>(out); }
// unknown
__global__ void neighbours_of_any_size(int *out) { swap_tiles<true>(out); }

template <int Other> __device__ void through_global(int *cells, int *out) {
  cells[G] = 1;
  asm volatile("barrier.cluster.arrive;");
  asm volatile("barrier.cluster.wait;");
  out[G] = cells[G ^ 32 * Other];
}
// race-free
__global__ void __cluster_dims__(2) within_a_cluster(int *cells, int *out) { through_global<1>(cells, out); }
// racy
__global__ void __cluster_dims__(2) across_clusters(int *cells, int *out) { through_global<2>(cells, out); }

// divergent
__global__ void __cluster_dims__(2) one_block_stays_away(int *out) {
  if (cg::this_cluster().block_rank()) cg::this_cluster().sync();
  out[G] = 1;
}

// What a thread did before it returned precedes the barrier.
// race-free
__global__ void __cluster_dims__(2) returns_early(int *cells) {
  if (blockIdx.x % 2) { cells[G] = 1; return; }
  cg::this_cluster().sync();
  cells[G + 32] = 2;
}
