// Each kernel has 128 threads in one block, on waves of 64. The labels are model-labelled.
#include <hip/hip_runtime.h>
#define RELEASE(...) __builtin_amdgcn_fence(__ATOMIC_RELEASE, __VA_ARGS__)
#define ACQUIRE(...) __builtin_amdgcn_fence(__ATOMIC_ACQUIRE, __VA_ARGS__)
#define WAIT() __builtin_amdgcn_s_barrier()
#define KERNEL(name) __global__ void name(int *o, int *g, const int *in, int n)
#define t threadIdx.x
__shared__ int s[128];
__device__ void block_sync() { RELEASE("workgroup"); WAIT(); ACQUIRE("workgroup"); }
__device__ void wave_sync() { RELEASE("wavefront"); __builtin_amdgcn_wave_barrier(); ACQUIRE("wavefront"); }

// racy
KERNEL(bare) { s[t] = t; WAIT(); o[t] = s[127 - t]; }
// race-free
KERNEL(bare_and_not_needed) { s[t] = t; WAIT(); o[t] = s[t]; }
// divergent
KERNEL(bare_and_skipped) { if (t < 64) WAIT(); o[t] = 1; }
// race-free
KERNEL(fenced) { s[t] = t; g[t] = t; block_sync(); o[t] = s[127 - t] + g[127 - t]; }
// race-free
KERNEL(fenced_from_afar) { s[t] = t; __threadfence(); int x = in[t]; WAIT(); if (n) x += in[0]; __threadfence_block(); o[t] = s[127 - t] + x; }
// racy
KERNEL(no_acquire) { s[t] = t; RELEASE("workgroup"); WAIT(); o[t] = s[127 - t]; }
// racy
KERNEL(no_release) { s[t] = t; WAIT(); ACQUIRE("workgroup"); o[t] = s[127 - t]; }
// racy
KERNEL(fences_swapped) { s[t] = t; ACQUIRE("agent"); WAIT(); RELEASE("agent"); o[t] = s[127 - t]; }
// racy
KERNEL(released_too_soon) { RELEASE("workgroup"); s[t] = t; WAIT(); ACQUIRE("workgroup"); o[t] = s[127 - t]; }
// racy
KERNEL(fences_of_a_wave) { s[t] = t; RELEASE("wavefront"); WAIT(); ACQUIRE("wavefront"); o[t] = s[127 - t]; }
// race-free
KERNEL(fences_of_a_wave_within_it) { s[t] = t; RELEASE("wavefront"); WAIT(); ACQUIRE("wavefront"); o[t] = s[t ^ 63]; }
// racy
KERNEL(fences_of_a_thread) { s[t] = t; RELEASE("singlethread"); WAIT(); ACQUIRE("singlethread"); o[t] = s[t ^ 1]; }
// race-free
KERNEL(local_for_local) { s[t] = t; RELEASE("workgroup", "local"); WAIT(); ACQUIRE("workgroup", "local"); o[t] = s[127 - t]; }
// racy
KERNEL(local_for_global) { g[t] = t; RELEASE("workgroup", "local"); WAIT(); ACQUIRE("workgroup", "global", "local"); o[t] = g[127 - t]; }
// race-free
KERNEL(in_a_loop) { for (int *p = o + t; n > 0; --n, p += 128) { s[t] = n; block_sync(); *p = s[127 - t]; block_sync(); } }
// racy
KERNEL(in_a_loop_half_bare) { for (; n > 0; --n) { s[t] = n; block_sync(); o[t] = s[127 - t]; WAIT(); } }
// unknown
KERNEL(released_on_one_path) { s[t] = t; if (n) RELEASE("workgroup"); WAIT(); ACQUIRE("workgroup"); o[t] = s[127 - t]; }
// unknown
KERNEL(released_in_part) { s[t] = t; RELEASE("workgroup"); s[t] += 1; WAIT(); ACQUIRE("workgroup"); o[t] = s[127 - t]; }

// race-free
KERNEL(counted) { s[t] = t; __builtin_amdgcn_s_waitcnt(0xc07f); WAIT(); o[t] = s[127 - t]; }
// race-free
KERNEL(counted_in_assembly) { s[t] = t; asm volatile("s_waitcnt lgkmcnt(%0) ; LDS\n\t s_barrier" ::"n"(0) : "memory"); o[t] = s[127 - t]; }
// racy
KERNEL(bare_in_assembly) { s[t] = t; asm volatile("s_barrier" ::: "memory"); o[t] = s[127 - t]; }
// racy
KERNEL(wrong_counter) { s[t] = t; asm volatile("s_waitcnt vmcnt(0)"); WAIT(); o[t] = s[127 - t]; }
// unknown
KERNEL(some_left) { s[t] = t; asm volatile("s_waitcnt lgkmcnt(1)"); WAIT(); o[t] = s[127 - t]; }
// unknown
KERNEL(counted_for_global) { g[t] = t; __builtin_amdgcn_s_waitcnt(0); WAIT(); o[t] = g[127 - t]; }
// unknown
KERNEL(other_assembly) { asm volatile("ds_write_b32 %0, %1" ::"v"(t), "v"(n)); }

// racy
KERNEL(bare_wave) { s[t] = t; __builtin_amdgcn_wave_barrier(); o[t] = s[t ^ 1]; }
// race-free
KERNEL(fenced_wave) { s[t] = t; wave_sync(); o[t] = s[t ^ 63]; }
// racy
KERNEL(fenced_wave_across_waves) { s[t] = t; __threadfence(); __builtin_amdgcn_wave_barrier(); __threadfence(); o[t] = s[t ^ 64]; }
// race-free
KERNEL(half_a_wave) { if (t < 32) { s[t] = t; wave_sync(); o[t] = s[t ^ 31]; } }
// racy
KERNEL(half_a_wave_and_the_rest) { s[t] = t; if (t < 32) { wave_sync(); o[t] = s[t + 32]; } }

#define AGENT __HIP_MEMORY_SCOPE_AGENT
// race-free
KERNEL(atomics) { __hip_atomic_fetch_add(o, 1, __ATOMIC_RELAXED, __HIP_MEMORY_SCOPE_WORKGROUP); __atomic_fetch_or(o, 2, __ATOMIC_SEQ_CST); }
// racy
KERNEL(atomics_of_a_thread) { __hip_atomic_fetch_add(o, 1, __ATOMIC_RELAXED, __HIP_MEMORY_SCOPE_SINGLETHREAD); }
// unknown
KERNEL(atomics_of_a_wave) { __hip_atomic_fetch_add(o, 1, __ATOMIC_RELAXED, __HIP_MEMORY_SCOPE_WAVEFRONT); }
template <int Store, int Load> __device__ void hand_over(int *o, int *g) {
  if (t == 0) *o = 1, __hip_atomic_store(g, 1, Store, AGENT);
  if (t == 64) { while (!__hip_atomic_load(g, Load, AGENT)) {} *o = 2; }
}
// race-free
KERNEL(flag) { hand_over<__ATOMIC_RELEASE, __ATOMIC_ACQUIRE>(o, g); }
// racy
KERNEL(relaxed_flag) { hand_over<__ATOMIC_RELEASE, __ATOMIC_RELAXED>(o, g); }
// racy
KERNEL(shared_expectation) { __hip_atomic_compare_exchange_strong(o, g, t, __ATOMIC_RELAXED, __ATOMIC_RELAXED, AGENT); }
// racy
KERNEL(past_the_cache) { __builtin_nontemporal_store(__builtin_nontemporal_load(o + t + 1), o + t); }
// racy
KERNEL(small_floats) { _Float16 *h = (_Float16 *)o, x = h[200 + t]; if (x * x < 2) h[t / 2] = x + t; }
// race-free
KERNEL(on_registers) {
  typedef float four __attribute__((ext_vector_type(4)));
  four sum = __builtin_nontemporal_load((const four *)in + t);
  sum = __builtin_amdgcn_mfma_f32_16x16x4f32(__builtin_amdgcn_rcpf(n), 1.0f, sum, 0, 0, 0);
  __builtin_amdgcn_sched_barrier(0);
  __builtin_nontemporal_store(sum, (four *)o + __builtin_amdgcn_workitem_id_x());
}
