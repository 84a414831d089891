// What CUB, cooperative groups, cuRAND and the atomics really do to memory.
#include <cooperative_groups.h>
#include <cub/cub.cuh>
#include <curand_kernel.h>
namespace cg = cooperative_groups;

// racy
__global__ void odd_warps_share_storage(const int *in, int *out) {
  using Reduce = cub::WarpReduce<int, 24>;
  __shared__ Reduce::TempStorage storage;
  if (threadIdx.x % 32 < 24) out[threadIdx.x] = Reduce(storage).Sum(in[threadIdx.x]);
}

// race-free
__global__ void odd_warps_have_their_own(const int *in, int *out) {
  using Reduce = cub::WarpReduce<int, 24>;
  __shared__ Reduce::TempStorage storage[2];
  if (threadIdx.x % 32 < 24) out[threadIdx.x] = Reduce(storage[threadIdx.x / 32]).Sum(in[0]);
}

// racy
__global__ void scan_of_one_warp_is_no_barrier(int *out) {
  __shared__ int staged[32];
  int sum;
  staged[threadIdx.x] = 1;
  cub::BlockScan<int, 32>().InclusiveSum(1, sum);
  out[threadIdx.x] = staged[31 - threadIdx.x] + sum;
}

template <cub::BlockScanAlgorithm How> __device__ void scan_twice(int *out) {
  using Scan = cub::BlockScan<int, 64, How>;
  __shared__ typename Scan::TempStorage storage;
  Scan(storage).ExclusiveSum(1, out[threadIdx.x]);
  Scan(storage).ExclusiveSum(2, out[threadIdx.x]);
}
// race-free
__global__ void raking_scan_ends_in_own_cell(int *out) { scan_twice<cub::BLOCK_SCAN_RAKING>(out); }
// racy
__global__ void scan_of_warps_ends_in_all(int *out) { scan_twice<cub::BLOCK_SCAN_WARP_SCANS>(out); }

// race-free
__global__ void total_is_the_same_in_all(int *out) {
  int before, total;
  cub::BlockScan<int, 64>().ExclusiveSum(out[threadIdx.x], before, total);
  if (total > 3) __syncthreads();
}

// racy
__global__ void reduce_twice(float *out) {
  using Reduce = cub::BlockReduce<float, 32, cub::BLOCK_REDUCE_WARP_REDUCTIONS, 2>;
  __shared__ Reduce::TempStorage storage;
  float sum = Reduce(storage).Sum(1.0f), most = Reduce(storage).Reduce(2.0f, cub::Max());
  if (threadIdx.x + threadIdx.y == 0) *out = sum + most;
}

struct Carry {
  int *sum;
  __device__ int operator()(int more) { return *sum += more; }
};
// racy
__global__ void whole_first_warp_calls_back(int *out) {
  Carry carry{out + 64};
  cub::BlockScan<int, 64>().InclusiveSum(1, out[threadIdx.x], carry);
}

// race-free
__global__ void stages_share_a_union(float *data, int valid) {
  using Load = cub::BlockLoad<float, 64, 8, cub::BLOCK_LOAD_WARP_TRANSPOSE>;
  using Sort = cub::BlockRadixSort<float, 64, 8, cub::NullType, 4, true, cub::BLOCK_SCAN_RAKING>;
  using Store = cub::BlockStore<float, 64, 8, cub::BLOCK_STORE_WARP_TRANSPOSE>;
  __shared__ union {
    Load::TempStorage load;
    Sort::TempStorage sort;
    Store::TempStorage store;
  } storage;
  float items[8];
  Load(storage.load).Load(data, items, valid, 0);
  __syncthreads();
  Sort(storage.sort).Sort(items);
  __syncthreads();
  Store(storage.store).Store(data, items, valid);
}

// race-free
__global__ void one_thread_is_chosen(int *count) {
  cg::invoke_one(cg::this_thread_block(), [&] { *count += 1; });
}

__device__ void rotate(int *out, int sequence) {
  curandState state;
  curand_init(1234, sequence, 0, &state);
  curand_normal(&state);
  out[(threadIdx.x + curand(&state) % 64) % 64] = 1;
}
// race-free
__global__ void equal_states_draw_alike(int *out) { rotate(out, blockIdx.x); }
// racy
__global__ void other_sequences_may_differ(int *out) { rotate(out, threadIdx.x); }

// racy
__global__ void state_is_shared(float *out, curandState *state) {
  out[threadIdx.x] = curand_uniform(state);
}

__device__ void atomicAdd(short *p, int v) { *p += v; }
template <class T> __device__ void atomicMax(T *p, T v) { *p = max(*p, v); }
// racy
__global__ void own_overload_wins(short *sum) { atomicAdd(sum, *(sum + 1)); }
// racy
__global__ void own_template_fills_a_gap(float *most) { atomicMax(most, 1.0f); }
// race-free
__global__ void toolkit_wins_over_own_template(int *most) { atomicMax(most, 1); }

void run(int *ints, float *floats, short *shorts, curandState *state, int n) {
  odd_warps_share_storage<<<1, 64>>>(ints, ints + 64);
  odd_warps_have_their_own<<<1, 64>>>(ints, ints + 64);
  scan_of_one_warp_is_no_barrier<<<1, 32>>>(ints);
  raking_scan_ends_in_own_cell<<<1, 64>>>(ints);
  scan_of_warps_ends_in_all<<<1, 64>>>(ints);
  total_is_the_same_in_all<<<1, 64>>>(ints);
  reduce_twice<<<1, dim3(32, 2)>>>(floats);
  whole_first_warp_calls_back<<<1, 64>>>(ints);
  stages_share_a_union<<<1, 64>>>(floats, n);
  one_thread_is_chosen<<<1, 64>>>(ints);
  equal_states_draw_alike<<<1, 64>>>(ints);
  other_sequences_may_differ<<<1, 64>>>(ints);
  state_is_shared<<<1, 64>>>(floats, state);
  own_overload_wins<<<1, 64>>>(shorts);
  own_template_fills_a_gap<<<1, 64>>>(floats);
  toolkit_wins_over_own_template<<<1, 64>>>(ints);
}

// race-free
__global__ void private_storage(const int *in, int *out) {
  int sum = cub::BlockReduce<int, 128>().Sum(in[blockIdx.x * 128 + threadIdx.x]);
  if (threadIdx.x == 0) out[blockIdx.x] = sum;
}
void run_private_storage(int *in, int *out, int n) { private_storage<<<n, 128>>>(in, out); }
