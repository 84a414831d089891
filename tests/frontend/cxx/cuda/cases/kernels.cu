//--gridDim=2 --blockDim=64
// Small kernels that a race checker easily gets wrong.
#define T threadIdx.x
#define G (blockIdx.x * blockDim.x + threadIdx.x)
#define KERNEL(name) __global__ void name(int *out, const int *in, int n)

// racy
KERNEL(barrier_loop_may_be_empty) {
  __shared__ int s[64];
  s[T] = T;
  for (int i = 0; i < n; i++) __syncthreads();
  out[G] = s[63 - T];
}
// race-free
KERNEL(barrier_loop_runs_once) {
  __shared__ int s[64];
  s[T] = T;
  int i = 0;
  do __syncthreads(); while (++i < n);
  out[G] = s[63 - T];
}
// racy
KERNEL(tile_reloaded_early) {
  __shared__ int s[64];
  for (int k = 0; k < n; k++) { s[T] = in[k * 64 + T]; __syncthreads(); out[G] += s[63 - T]; }
}
// race-free
KERNEL(double_buffer) {
  __shared__ int s[2][64];
  for (int k = 0; k < n; k++) { s[k & 1][T] = in[k * 64 + T]; __syncthreads(); out[G] += s[k & 1][63 - T]; }
}
// racy
KERNEL(barrier_every_other_turn) {
  __shared__ int s[64];
  for (int k = 0; k < n; k++) { if (k % 2 == 0) __syncthreads(); s[(T + k) % 64] = k; }
}
// racy
KERNEL(bytes_overlap_words) {
  __shared__ int s[64];
  ((char *)s)[T] = T;
  out[G] = s[T];
}
// racy
KERNEL(vector_store_overlaps) {
  int4 v = {n, n, n, n};
  reinterpret_cast<int4 *>(out)[G] = v;
  out[G] = G;
}
// race-free
KERNEL(different_fields) {
  int2 *p = (int2 *)out;
  p[G].x = p[G + 1].y;
}
// racy
KERNEL(dynamic_shared_arrays_alias) {
  extern __shared__ int first[];
  extern __shared__ int second[];
  first[T] = T;
  out[G] = second[T + 1];
}
// racy
KERNEL(flat_view_of_tile) {
  __shared__ int s[8][8];
  int *flat = &s[0][0];
  flat[T] = T;
  out[G] = s[T % 8][T / 8];
}
// racy
KERNEL(blocks_share_output) { out[T] = blockIdx.x; }
// racy
KERNEL(barrier_stops_at_block) {
  out[G] = G;
  __syncthreads();
  out[128 + G] = out[(G + 64) % 128];
}
// race-free
KERNEL(atomic_histogram) { atomicAdd(&out[in[G] & 15], 1); }
// racy
KERNEL(atomic_beside_plain_store) {
  __shared__ int total;
  if (T == 0) total = 0;
  atomicAdd(&total, 1);
}
// racy
KERNEL(scatter) { out[in[G]] = G; }
// race-free
KERNEL(offset_from_memory) { out[in[0] + G] = G; }
// race-free
KERNEL(pointer_chosen_by_parity) {
  __shared__ int a[32], b[32];
  int *p = (T & 1) ? a : b;
  p[T / 2] = T;
}
// racy
KERNEL(pointer_chosen_by_second_bit) {
  __shared__ int a[32], b[32];
  int *p = (T & 2) ? a : b;
  p[T / 2] = T;
}
__device__ void bump(int &cell) { cell++; }
// racy
KERNEL(reference_argument) { bump(out[G / 2]); }
// race-free
KERNEL(short_circuit) { if (G == 0 && out[0]++ > n) out[1] = n; }
// race-free
KERNEL(unsigned_difference_selects_one) { if (G - 1u < 1u) out[0] = G; }
// racy
KERNEL(unsigned_difference_wraps) {
  __shared__ int s;
  if (T - 1u > 62u || T == 5) s = T;
}
// racy
KERNEL(narrow_index) { out[(unsigned char)(G * 4)] = G; }
// race-free
KERNEL(early_return) {
  __shared__ int s[64];
  if ((int)G >= n) return;
  s[T] = in[G];
  __syncthreads();
  out[G] = s[0];
}
// divergent
KERNEL(barrier_in_half_the_block) { if (T < 32) __syncthreads(); out[G] = n; }
// racy
KERNEL(break_on_data) {
  __shared__ int s[8];
  for (int i = 0; i < 8; i++) { if (in[G] > i) break; s[i] = T; }
}
// racy
KERNEL(switch_falls_through) {
  __shared__ int s;
  switch (T) { case 0: out[G] = n; case 1: s = T; break; default: break; }
}
// race-free
KERNEL(pointer_walks) {
  int *p = out + G;
  for (int i = 0; i < n; i++) { *p = i; p += 128; }
}
// racy
KERNEL(value_after_loop) {
  __shared__ int s[64];
  int j = T;
  while (j >= 32) j -= 32;
  s[j] = T;
}
// race-free
KERNEL(bitonic_step) {
  __shared__ int s[64];
  for (unsigned j = 32; j > 0; j >>= 1) {
    unsigned partner = T ^ j;
    if (partner > T && s[T] > s[partner]) { int x = s[T]; s[T] = s[partner]; s[partner] = x; }
    __syncthreads();
  }
}
// race-free
KERNEL(trip_count_broadcast) {
  __shared__ int count, s[64];
  if (T == 0) count = in[blockIdx.x];
  __syncthreads();
  for (int i = 0; i < count; i++) { s[T] = i; __syncthreads(); out[G] += s[63 - T]; __syncthreads(); }
}
// racy
KERNEL(store_in_assembly) { asm volatile("st.global.u32 [%0], %1;" ::"l"(out), "r"(T)); }
