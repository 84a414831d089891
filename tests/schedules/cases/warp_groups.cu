//--gridDim=1 --blockDim=128
// PTX's numbered barriers, for a part of the block.
#define PTX asm volatile
#define T threadIdx.x
__shared__ int s[128];

__device__ void swap_within_half(int *o, int number) {
  s[T] = 1;
  PTX("bar.sync %0, 64;" ::"r"(number));
  o[T] = s[T ^ 32];
}
// race-free
__global__ void each_half_has_a_number(int *o) { swap_within_half(o, T / 64); }
// Any two warps may meet.
// racy
__global__ void both_halves_share_a_number(int *o) { swap_within_half(o, 0); }

// race-free
__global__ void half_after_the_block(int *o) {
  o[127 - T] = 0;
  PTX("barrier.sync 0;");
  if (T < 64) swap_within_half(o, 0);
}
// The other half is at barrier 0 too.
// divergent
__global__ void half_before_the_block(int *o) {
  if (T < 64) swap_within_half(o, 0);
  __syncthreads();
}
// race-free
__global__ void half_before_the_block_on_another_number(int *o) {
  if (T < 64) swap_within_half(o, 1);
  __syncthreads();
}
// racy
__global__ void half_orders_only_itself(int *o) {
  s[T] = 1;
  if (T < 64) { PTX("bar.sync 0, 64;"); o[T] = s[T + 64]; }
}

// race-free
__global__ void a_warp_returns_between_phases(int *o) {
  s[T] = 1;
  if (T < 32) PTX("barrier.sync 0;"); else PTX("barrier.sync 0;");
  o[T] = s[127 - T];
  if (T >= 96) return;
  PTX("barrier.sync 0;");
  s[T] = 2;
}
// The second half may come while the first is at barrier 1 with another count.
// divergent
__global__ void number_changes_its_count(int *o) {
  if (T < 64) swap_within_half(o, 1); else swap_within_half(o, 2);
  PTX("barrier.sync 1;");
}
