//--gridDim=1 --blockDim=64
// PTX's numbered barriers, in a block of two warps.
#define PTX asm volatile
#define T threadIdx.x
__shared__ int s[64];

template <int Full, int Empty> __device__ void hand_over(int *o, int turns) {
  for (int k = 0; k < turns; ++k)
    if (T < 32) {
      s[T] = k;
      PTX("bar.arrive %0, 64;" ::"n"(Full));
      if (Empty >= 0) PTX("bar.sync %0, 64;" ::"r"(Empty));
    } else {
      PTX("bar.sync %0, 64;" ::"n"(Full));
      o[T] += s[T - 32];
      if (Empty >= 0) PTX("bar.arrive %0, 64;" ::"r"(Empty));
    }
}
// race-free
__global__ void producer_and_consumer(int *o, int turns) { hand_over<0, 1>(o, turns); }
// racy
__global__ void producer_runs_ahead(int *o, int turns) { hand_over<0, -1>(o, turns); }

// race-free
__global__ void between_barriers_of_the_block(int *o) {
  s[T] = 0;
  __syncthreads();
  hand_over<0, 1>(o, 1);
  __syncthreads();
  s[63 - T] = 1;
}

// The producer comes to barrier 0 again, and may end the phase alone.
// divergent
__global__ void arrival_then_barrier_of_the_block(int *o) {
  hand_over<0, -1>(o, 1);
  __syncthreads();
}

// race-free
__global__ void arrival_meets_barrier_of_the_block(int *o) {
  if (T < 32) {
    s[T] = 1;
    PTX("bar.arrive 0, 64;");
    return;
  }
  __syncthreads();
  o[T] = s[T - 32];
}

// divergent
__global__ void counts_differ() {
  if (T < 32) PTX("bar.arrive 0, 64;"); else PTX("bar.sync 0, 32;");
}
// Each warp has a phase to itself.
// racy
__global__ void count_too_small(int *o) {
  if (T < 32) { s[T] = 1; PTX("bar.arrive 0, 32;"); } else { PTX("bar.sync 0, 32;"); o[T] = s[T - 32]; }
}
// divergent
__global__ void count_too_large() { PTX("bar.sync 0, 96;"); }

// race-free
__global__ void unaligned_at_two_places(int *o) {
  s[T] = 1;
  if (T % 2) { PTX("barrier.cta.sync 0;"); o[T] = s[63 - T]; } else PTX("barrier.sync 0, 64;");
}
// race-free
__global__ void unaligned_then_return(int *o) {
  if (T < 32) { s[T] = 1; __barrier_sync(0); return; }
  __barrier_sync_count(0, 64);
  o[T] = s[T - 32];
}
// divergent
__global__ void aligned_at_two_places() { if (T < 32) PTX("bar.sync 0;"); else PTX("barrier.aligned.sync 0;"); }
// divergent
__global__ void aligned_at_two_places_of_another_number() { if (T < 32) PTX("bar.sync 3;"); else PTX("bar.sync 3;"); }
// divergent
__global__ void aligned_parts_a_warp() { if (T % 2) PTX("bar.sync 0, 64;"); else PTX("bar.sync 0, 64;"); }
// divergent
__global__ void each_warp_at_its_own_number() { PTX("barrier.sync %0;" ::"r"(T / 32)); }

// race-free
__global__ void number_in_a_register(int *o, int turns) {
  for (int k = 0; k < turns; ++k) {
    s[T] = k;
    PTX("bar.sync %0;" ::"r"(turns % 16));
    o[T] = s[63 - T];
    __barrier_sync(k % 2);
  }
}

// race-free
__global__ void a_warp_has_finished(int *o) {
  if (T < 32) { s[T] = 1; PTX("barrier.sync 0;"); o[T] = s[31 - T]; }
}
// An exit releases a barrier, but orders nothing.
// racy
__global__ void finishing_is_no_arrival(int *o) {
  if (T < 32) s[T] = 1; else { PTX("barrier.sync 0;"); o[T] = s[T - 32]; }
}
// race-free
__global__ void lanes_have_returned(int *o) {
  if (T >= 48) return;
  s[T] = 1;
  PTX("bar.sync 1, 64;");
  o[T] = s[47 - T];
}
// divergent
__global__ void lanes_go_past() { if (T < 48) PTX("bar.sync 1, 64;"); }

__device__ int without(bool holds) {
  int count;
  PTX("{ .reg .pred p; setp.ne.s32 p, %1, 0; bar.red.popc.u32 %0, 2, 64, !p; }" : "=r"(count) : "r"(+holds));
  return count;
}
// race-free
__global__ void reduction_orders(int *o) { s[T] = 1; int n = without(T < 3); o[T] = n + s[63 - T]; }
// racy
__global__ void reduction_counts(int *o) { if (without(T < 3) == 61) o[0] = T; }
// racy
__global__ void reduction_of_the_block(int *o) {
  int none;
  PTX("{ .reg .pred p, q; setp.gt.u32 p, %1, 64; barrier.red.and.pred q, 5, !p; selp.s32 %0, 1, 0, q; }"
      : "=r"(none) : "r"(T));
  if (none) o[0] = T;
}
// race-free
__global__ void reduction_is_unanimous(int *o) {
  int some;
  PTX("{ .reg .pred p, q; setp.lt.u32 p, %1, 64; bar.red.or.pred q, 0, !p; selp.s32 %0, 1, 0, q; }"
      : "=r"(some) : "r"(T));
  if (some) o[0] = T;
}
// race-free
__global__ void reduction_ends_a_loop(int *o) {
  for (int k = 0; without(k > o[T]); ++k) {
    s[T] = k;
    __barrier_sync(2);
    o[T] -= s[63 - T];
  }
}
// unknown (long)
__global__ void reduction_meets_plain_wait() { if (T < 32) without(true); else PTX("bar.sync 2, 64;"); }
