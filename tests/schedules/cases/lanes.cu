//--gridDim=2 --blockDim=64
// What the lanes of a warp work out together.
#include <cooperative_groups.h>
#define T threadIdx.x
#define G (blockIdx.x * blockDim.x + threadIdx.x)
constexpr unsigned All = 0xffffffff;

template <int Short, bool Leads> __device__ void filter(int *out, unsigned *count, const int *in) {
  int lane = T % 32;
  bool keep = in[G] > 0;
  unsigned kept = __ballot_sync(All, keep), base = 0;
  int leader = Leads ? __ffs(kept) - 1 : 0;
  if (!Leads || keep) {
    if (lane == leader) base = atomicAdd(count, __popc(kept) - Short);
    base = __shfl_sync(Leads ? kept : All, base, leader);
  }
  if (keep) out[base + __popc(kept & ((1u << lane) - 1))] = G;
}
// race-free
__global__ void compaction(int *out, unsigned *count, const int *in) { filter<0, false>(out, count, in); }
// race-free (long)
__global__ void compaction_by_a_leader(int *out, unsigned *count, const int *in) { filter<0, true>(out, count, in); }
// racy
__global__ void compaction_that_reserves_too_few(int *out, unsigned *count, const int *in) { filter<1, false>(out, count, in); }

// A lane that does not vote has the rank of the next that does.
// racy (long)
__global__ void rank_with_no_vote(int *out, const int *in) {
  unsigned kept = __ballot_sync(All, in[G] > 0);
  out[G / 32 * 32 + __popc(kept & ((1u << T % 32) - 1))] = T;
}

// race-free
__global__ void tickets_for_a_block(int *out, int *next) {
  __shared__ int base;
  if (T == 0) base = atomicAdd(next, blockDim.x);
  __syncthreads();
  out[base + T] = T;
}

// race-free
__global__ void tickets_in_a_header(int *out, int *next, int n) {
  for (int i = atomicAdd(next, 1); i < n; i = atomicAdd(next, 1)) out[i] = T;
}

template <int Last, class F> __device__ void butterfly(int *out, const float *in, F combine) {
  __shared__ int s[64];
  float v = in[G];
  for (int offset = 16; offset >= Last; offset /= 2) v = combine(v, __shfl_xor_sync(All, v, offset));
  s[T] = T;
  if (v > 0) { __syncwarp(); out[G] = s[T ^ 31]; }
}
// race-free
__global__ void butterfly_maximum(int *out, const float *in) { butterfly<1>(out, in, [](float a, float b) { return fmaxf(a, b); }); }
// divergent (long)
__global__ void butterfly_cut_short(int *out, const float *in) { butterfly<2>(out, in, [](float a, float b) { return a + b; }); }
// divergent
__global__ void butterfly_difference(int *out, const float *in) { butterfly<1>(out, in, [](float a, float b) { return a - b; }); }

template <bool Always> __device__ void flip(int *out, const int *used, int n) {
  __shared__ int s[2][64];
  for (int k = 0, side = 0; k < n; k++) {
    if (!used[k]) { side ^= Always; continue; }
    s[side][T] = k;
    __syncthreads();
    out[G] += s[side][63 - T];
    side ^= 1;
  }
}
// race-free
__global__ void buffer_flips_at_barriers(int *out, const int *used, int n) { flip<false>(out, used, n); }
// racy
__global__ void buffer_flips_in_skipped_turns(int *out, const int *used, int n) { flip<true>(out, used, n); }

// racy
__global__ void leader_of_each_warp(int *count) {
  auto lanes = cooperative_groups::coalesced_threads();
  if (lanes.thread_rank() == 0) count[blockIdx.x] += lanes.size();
}

template <int Short> __device__ void append(int *out, int *count, const int *in) {
  if (in[G] > 0) {
    auto lanes = cooperative_groups::coalesced_threads();
    int base = 0;
    if (lanes.thread_rank() == 0) base = atomicAdd(count, lanes.size() - Short);
    out[lanes.shfl(base, 0) + lanes.thread_rank()] = G;
  }
}
// race-free (long)
__global__ void active_lanes_append(int *out, int *count, const int *in) { append<0>(out, count, in); }
// racy (long)
__global__ void active_lanes_reserve_too_few(int *out, int *count, const int *in) { append<1>(out, count, in); }

template <int Short> __device__ void filter_by_block(int *out, int *count, const int *in) {
  __shared__ int kept, base;
  if (T == 0) kept = 0;
  __syncthreads();
  int place = in[G] > 0 ? atomicAdd(&kept, 1) : -1;
  __syncthreads();
  if (T == 0) base = atomicAdd(count, Short ? max(kept - 1, 0) : kept);
  __syncthreads();
  if (place >= 0) out[base + place] = G;
}
// race-free
__global__ void block_reserves_its_count(int *out, int *count, const int *in) { filter_by_block<0>(out, count, in); }
// racy (long)
__global__ void block_reserves_too_few(int *out, int *count, const int *in) { filter_by_block<1>(out, count, in); }

// racy
__global__ void counter_is_put_back(unsigned *count, int *out) {
  if (G == 0) {
    unsigned first = atomicAdd(count, 1);
    *count = first;
    unsigned second = atomicAdd(count, 1);
    if (first >= second && first <= second) *out = 1;
  }
  if (G == 1) *out = 2;
}

// racy
__global__ void counter_is_put_back_in_each_turn(unsigned *count, int *out, int n) {
  unsigned last = 0;
  if (G == 0)
    for (int i = 0; i < n; i++) {
      *count = 5;
      unsigned ticket = atomicAdd(count, 1);
      if (i == 1 && ticket == last) *out = 1;
      last = ticket;
    }
  if (G == 1) *out = 2;
}
