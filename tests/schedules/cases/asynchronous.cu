//--gridDim=1 --blockDim=128
// Asynchronous copies, matrix loads and split barriers.
#include <cooperative_groups.h>
#include <cooperative_groups/memcpy_async.h>
#include <cuda/barrier>
#include <cuda/pipeline>
#include <cuda_pipeline.h>
namespace cg = cooperative_groups;

__device__ unsigned address(const void *p) { return (unsigned)__cvta_generic_to_shared(p); }
__device__ void copy16(void *to, const void *from) {
  asm volatile("cp.async.cg.shared.global [%0], [%1], 16;" ::"r"(address(to)), "l"(from));
}
__device__ void commit() { asm volatile("cp.async.commit_group;"); }
template <int Pending> __device__ void await() { asm volatile("cp.async.wait_group %0;" ::"n"(Pending)); }

// race-free
__global__ void copy_wait_barrier(const float4 *in, float4 *out) {
  __shared__ float4 tile[128];
  copy16(&tile[threadIdx.x], &in[threadIdx.x]);
  commit();
  await<0>();
  __syncthreads();
  out[threadIdx.x] = tile[127 - threadIdx.x];
}

// A barrier does not wait for a copy.
// racy
__global__ void copy_no_wait(const float4 *in, float4 *out) {
  __shared__ float4 tile[128];
  copy16(&tile[threadIdx.x], &in[threadIdx.x]);
  commit();
  __syncthreads();
  out[threadIdx.x] = tile[127 - threadIdx.x];
}

// A thread waits for its own copies only.
// racy
__global__ void copy_barrier_then_wait(const float4 *in, float4 *out) {
  __shared__ float4 tile[128];
  copy16(&tile[threadIdx.x], &in[threadIdx.x]);
  commit();
  __syncthreads();
  await<0>();
  out[threadIdx.x] = tile[127 - threadIdx.x];
}

// Each thread reads what it copied.
// race-free
__global__ void copy_own_cell(const float4 *in, float4 *out) {
  __shared__ float4 tile[128];
  copy16(&tile[threadIdx.x], &in[threadIdx.x]);
  commit();
  await<0>();
  out[threadIdx.x] = tile[threadIdx.x];
}

// The copy is in no group, so the wait does not cover it. The thread races with its own copy.
// racy
__global__ void copy_not_committed(const float4 *in, float4 *out) {
  __shared__ float4 tile[128];
  copy16(&tile[threadIdx.x], &in[threadIdx.x]);
  await<0>();
  out[threadIdx.x] = tile[threadIdx.x];
}

template <int Pending, bool CommitAlways>
__device__ void three_stages(const float4 *in, float *out, int turns) {
  __shared__ float4 ring[3][128];
  int t = threadIdx.x;
  float sum = 0;
  for (int k = 0; k < 2; ++k) {
    if (k < turns) copy16(&ring[k][t], &in[k * 128 + t]);
    commit();
  }
  for (int k = 0; k < turns; ++k) {
    await<Pending>();
    __syncthreads();
    if (k + 2 < turns) copy16(&ring[(k + 2) % 3][t], &in[(k + 2) * 128 + t]);
    if (CommitAlways || k + 2 < turns) commit();
    sum += ring[k % 3][t ^ 33].x;
  }
  out[t] = sum;
}

// For any number of turns.
// race-free
__global__ void ring(const float4 *in, float *out, int turns) { three_stages<1, true>(in, out, turns); }

// Two groups may be pending, and one of them is the stage that is read.
// racy (long)
__global__ void ring_waits_too_little(const float4 *in, float *out, int turns) { three_stages<2, true>(in, out, turns); }

// Only in the last turn, where no empty group pushes the last copy out.
// racy
__global__ void ring_tail(const float4 *in, float *out, int turns) { three_stages<1, false>(in, out, turns); }

template <bool Closing> __device__ void two_stages(const float *in, float *out, int turns) {
  __shared__ float pair[2][128];
  int t = threadIdx.x;
  float sum = 0;
  __pipeline_memcpy_async(&pair[0][t], &in[t], 4);
  __pipeline_commit();
  for (int k = 0; k < turns; ++k) {
    __pipeline_memcpy_async(&pair[(k + 1) & 1][t], &in[(k + 1) * 128 + t], 4);
    __pipeline_commit();
    __pipeline_wait_prior(1);
    __syncthreads();
    sum += pair[k & 1][127 - t];
    if (Closing) __syncthreads();
  }
  out[t] = sum;
}

// race-free
__global__ void double_buffer(const float *in, float *out, int turns) { two_stages<true>(in, out, turns); }

// The next copy starts while another thread still reads that buffer.
// racy
__global__ void double_buffer_refilled_early(const float *in, float *out, int turns) { two_stages<false>(in, out, turns); }

template <bool Barrier> __device__ void fragments(const uint4 *in, unsigned *out, int shift) {
  __shared__ uint4 rows[128];
  int t = threadIdx.x;
  rows[t ^ ((t >> 3) & 7)] = in[t];
  if (Barrier) __syncthreads(); else __syncwarp();
  unsigned a, b, c, d;
  asm volatile("ldmatrix.sync.aligned.m8n8.x4.shared.b16 {%0, %1, %2, %3}, [%4];"
               : "=r"(a), "=r"(b), "=r"(c), "=r"(d) : "r"(address(&rows[(t + shift) % 128])));
  out[t] = a + b + c + d;
}

// race-free
__global__ void matrix_load(const uint4 *in, unsigned *out) { fragments<true>(in, out, 32); }

// The swizzle keeps each warp within its own rows.
// race-free
__global__ void matrix_load_own_warp(const uint4 *in, unsigned *out) { fragments<false>(in, out, 0); }

// It reads the next warp's rows.
// racy
__global__ void matrix_load_other_warp(const uint4 *in, unsigned *out) { fragments<false>(in, out, 32); }

// race-free
__global__ void ptx_load_store(const float *in, float *out) {
  float v;
  asm("ld.global.nc.f32 %0, [%1];" : "=f"(v) : "l"(in + threadIdx.x));
  asm volatile("st.global.v2.f32 [%0], {%1, %1};" ::"l"(out + 2 * threadIdx.x), "f"(v));
}

// Two threads store each 16 bytes.
// racy
__global__ void ptx_wide_store(float *out) {
  asm volatile("st.global.v4.f32 [%0], {%1, %1, %1, %1};" ::"l"(out + 4 * (threadIdx.x / 2)), "f"((float)threadIdx.x));
}

template <bool Wait> __device__ void group_copy(const int *in, int *out) {
  __shared__ int tile[256];
  auto block = cg::this_thread_block();
  cg::memcpy_async(block, tile, in, sizeof(tile));
  if (Wait) cg::wait(block); else block.sync();
  out[threadIdx.x] = tile[255 - threadIdx.x];
}

// race-free
__global__ void group_copy_waited(const int *in, int *out) { group_copy<true>(in, out); }

// racy
__global__ void group_copy_not_waited(const int *in, int *out) { group_copy<false>(in, out); }

// race-free
__global__ void block_pipeline(const int *in, int *out, int turns) {
  __shared__ int tile[128];
  __shared__ cuda::pipeline_shared_state<cuda::thread_scope_block, 1> state;
  auto block = cg::this_thread_block();
  auto pipe = cuda::make_pipeline(block, &state);
  for (int k = 0; k < turns; ++k) {
    pipe.producer_acquire();
    cuda::memcpy_async(block, tile, in + k * 128, sizeof(tile), pipe);
    pipe.producer_commit();
    pipe.consumer_wait();
    out[k * 128 + threadIdx.x] = tile[127 - threadIdx.x];
    pipe.consumer_release();
  }
}

template <bool Late> __device__ void split(int *out) {
  __shared__ cuda::barrier<cuda::thread_scope_block> gate;
  __shared__ int cells[128];
  if (threadIdx.x == 0) init(&gate, 128);
  __syncthreads();
  if (!Late) cells[threadIdx.x] = threadIdx.x;
  auto token = gate.arrive();
  if (Late) cells[threadIdx.x] = threadIdx.x;
  gate.wait(static_cast<decltype(token) &&>(token));
  out[threadIdx.x] = cells[127 - threadIdx.x];
}

// race-free
__global__ void arrive_then_wait(int *out) { split<false>(out); }

// What a thread does after it arrives is not ordered.
// racy
__global__ void write_after_arrival(int *out) { split<true>(out); }

__device__ void meet(int name) { asm volatile("bar.sync %0, 128;" ::"r"(name) : "memory"); }
__device__ void pass(int name) { asm volatile("bar.arrive %0, 128;" ::"r"(name) : "memory"); }
template <bool ReleaseEarly> __device__ void hand_over(const int *in, int *out, int turns) {
  __shared__ int box[64];
  int lane = threadIdx.x % 64;
  for (int k = 0; k < turns; ++k) {
    if (threadIdx.x < 64) {
      meet(1);
      box[lane] = in[k * 64 + lane];
      pass(2);
    } else {
      if (k == 0 || !ReleaseEarly) pass(1);
      meet(2);
      if (ReleaseEarly && k + 1 < turns) pass(1);
      out[k * 64 + lane] = box[lane];
    }
  }
}

// Two warps produce and two consume, through named barriers.
// race-free
__global__ void producer_consumer(const int *in, int *out, int turns) { hand_over<false>(in, out, turns); }

// The consumers release the box before they read it.
// racy
__global__ void consumer_releases_early(const int *in, int *out, int turns) { hand_over<true>(in, out, turns); }

// Each half waits for the other at another barrier.
// divergent
__global__ void crossed_barriers() {
  if (threadIdx.x < 64) { meet(1); pass(2); } else { meet(2); pass(1); }
}

// The programming guide's loop, whose fetches run ahead of its turns.
template <int Ahead> __device__ void fetch_ahead(const int *in, int *out, int turns) {
  __shared__ int ring[2][128];
  auto pipe = cuda::make_pipeline();
  for (int k = 0, fetched = 0; k < turns; ++k) {
    for (; fetched < turns && fetched < k + Ahead; ++fetched) {
      pipe.producer_acquire();
      cuda::memcpy_async(&ring[fetched % 2][threadIdx.x], in + fetched, sizeof(int), pipe);
      pipe.producer_commit();
    }
    pipe.consumer_wait();
    __syncthreads();
    out[threadIdx.x] += ring[k % 2][127 - threadIdx.x];
    __syncthreads();
    pipe.consumer_release();
  }
}
// race-free
__global__ void fetches_fill_the_ring(const int *in, int *out, int turns) { fetch_ahead<2>(in, out, turns); }
// racy (long)
__global__ void fetches_overrun_the_ring(const int *in, int *out, int turns) { fetch_ahead<3>(in, out, turns); }

// race-free (long)
__global__ void fetches_of_a_block(const int *in, int *out, size_t turns) {
  __shared__ int ring[2][128];
  __shared__ cuda::pipeline_shared_state<cuda::thread_scope_block, 2> state;
  auto block = cg::this_thread_block();
  auto pipe = cuda::make_pipeline(block, &state);
  for (size_t k = 0, fetched = 0; k < turns; ++k) {
    for (; fetched < turns && fetched < k + 2; ++fetched) {
      pipe.producer_acquire();
      cuda::memcpy_async(block, ring[fetched % 2], in + fetched * 128, sizeof(ring[0]), pipe);
      pipe.producer_commit();
    }
    pipe.consumer_wait();
    out[threadIdx.x] += ring[k % 2][127 - threadIdx.x];
    pipe.consumer_release();
  }
}
