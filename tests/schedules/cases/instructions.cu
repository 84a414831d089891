//--gridDim=1 --blockDim=64
// Registers, predicates and fences of inline PTX.
#include <cuda/ptx>
#include <cuda_awbarrier.h>
#define PTX asm volatile
#define T threadIdx.x
// Each thread writes at the index that the text leaves in %0. %1 is the thread's number.
#define WRITE_AT(text) { unsigned i; PTX(text : "=r"(i) : "r"(T)); o[i] = T; }

// racy
__global__ void inner_register(int *o) {
  WRITE_AT("{ .reg .u32 t; mov.u32 t, 0; { .reg .u32 t; mov.u32 t, %1; } mov.u32 %0, t; }")
}
// race-free
__global__ void outer_register(int *o) {
  WRITE_AT("{ .reg .u32 t; { mov.u32 t, %1; .reg .u32 t; mov.u32 t, 0; } mov.u32 %0, t; }")
}
// race-free
__global__ void numbered_registers(int *o) {
  WRITE_AT("{ .reg .u32 %%t<4>; mov.u32 %%t1, %1; { .reg .u32 %%t<2>; mov.u32 %%t1, 0; mov.u32 %%t3, %%t1; } add.u32 %0, %%t1, %%t3; }")
}
// racy
__global__ void percent_is_part_of_a_name(int *o) {
  WRITE_AT("{ .reg .u32 t, %%t; mov.u32 t, 0; mov.u32 %%t, %1; mov.u32 %0, t; }")
}
// racy
__global__ void special_register_is_not_hidden(int *o) {
  WRITE_AT("{ .reg .u32 laneid; mov.u32 laneid, %1; mov.u32 %0, %%laneid; }")
}
// race-free
__global__ void vector_register(int *o) {
  WRITE_AT("{ .reg .v2 .u32 v; mov.v2.u32 v, {0, %1}; mov.v2.u32 v, {v.y, v.x}; mov.u32 %0, v.r; }")
}
// racy
__global__ void packed_register(int *o) {
  WRITE_AT("{ .reg .b64 w; .reg .b32 x; mov.b64 w, {%1, 7}; mov.b64 {x, %0}, w; }")
}
// racy
__global__ void vector_register_is_stored_whole(int2 *o) {
  PTX("{ .reg .v2 .u32 v; mov.v2.u32 v, {1, 2}; st.global.v2.u32 [%0], v; }" ::"l"(o + T));
  o[T ^ 1].y = 0;
}
// racy
__global__ void inner_label(int *o) {
  WRITE_AT("{ mov.u32 %0, %1; { bra L; L: } mov.u32 %0, 0; L: }")
}
// race-free
__global__ void outer_label(int *o) {
  WRITE_AT("{ mov.u32 %0, %1; { bra L; } { L: } mov.u32 %0, 0; L: }")
}

__device__ __forceinline__ void scratch(unsigned value) {
  PTX("{ .reg .u32 kept;");
  PTX("mov.u32 kept, %0;" ::"r"(value));
  PTX("}");
}
template <bool Own> __device__ void across_statements(int *o) {
  PTX(".reg .u32 kept;");
  PTX("mov.u32 kept, %0;" ::"r"(Own ? T : 0));
  scratch(Own ? 0 : T);
  scratch(Own ? 1 : T);
  for (int k = 0; k < 3; ++k) PTX("add.u32 kept, kept, 64;");
  WRITE_AT("mov.u32 %0, kept;")
}
// race-free
__global__ void register_outlives_its_statement(int *o) { across_statements<true>(o); }
// racy
__global__ void register_outlives_its_namesakes(int *o) { across_statements<false>(o); }

#define TRUE_P "{ .reg .pred p, q, c; setp.lt.u32 p, %1, 64;"
// race-free
__global__ void negated_selector(int *o) {
  WRITE_AT(TRUE_P "selp.u32 %0, 0, %1, !p; @!p mov.u32 %0, 0; }")
}
// race-free
__global__ void negated_combination(int *o) {
  WRITE_AT(TRUE_P "setp.eq.or.u32 c|q, %1, 99, !p; and.pred q, q, !c; selp.u32 %0, %1, 0, q; }")
}
// racy
__global__ void both_results_are_combined(int *o) {
  WRITE_AT(TRUE_P "setp.eq.and.u32 _|q, %1, 99, !p; selp.u32 %0, %1, 0, q; }")
}
// racy
__global__ void negated_vote(int *o) {
  WRITE_AT(TRUE_P "vote.sync.any.pred q, !p, 0xffffffff; selp.u32 %0, %1, 0, q; }")
}
// race-free
__global__ void unanimous_vote(int *o) {
  WRITE_AT(TRUE_P "vote.sync.all.pred q, !p, -1; selp.u32 %0, 0, %1, q; }")
}

template <bool Reads> __device__ void ignore_source(int4 *g) {
  __shared__ int4 s[64];
  PTX(".reg .pred reads; setp.ne.s32 reads, %0, 0;" ::"r"(+Reads));
  PTX("cp.async.shared.global.cg [%0], [%1], 16, !reads;" ::"r"((unsigned)__cvta_generic_to_shared(s + T)), "l"(g + T));
  g[T ^ 1].w = 1;
  PTX("cp.async.wait_all;");
}
// racy
__global__ void source_is_read(int4 *g) { ignore_source<true>(g); }
// race-free
__global__ void source_is_ignored(int4 *g) { ignore_source<false>(g); }

__device__ int in_global[2];
__shared__ int in_shared[2];
// The first cell is the data, and the second the flag.
#define PUBLISH(cells, release, acquire) { \
  int seen; \
  if (T == 0) cells[1] = 0; \
  __syncthreads(); \
  if (T == 0) { \
    cells[0] = 1; \
    release; \
    PTX("st.relaxed.gpu.s32 [%0], 1;" ::"l"(cells + 1)); \
  } else if (T == 32) { \
    do PTX("ld.relaxed.gpu.s32 %0, [%1];" : "=r"(seen) : "l"(cells + 1)); while (!seen); \
    acquire; \
    *o = cells[0]; \
  } }
#define FENCE PTX("membar.gl;")
#define RELEASE_SHARED PTX("fence.release.sync_restrict::shared::cta.cluster;")
#define ACQUIRE_SHARED PTX("fence.acquire.sync_restrict::shared::cluster.cluster;")
// race-free
__global__ void one_way_fences(int *o) {
  PUBLISH(in_global, PTX("fence.release.cta;"), PTX("fence.gpu.acquire;"))
}
// racy
__global__ void acquire_does_not_release(int *o) {
  PUBLISH(in_global, PTX("fence.acquire.gpu;"), FENCE)
}
// racy
__global__ void proxy_does_not_release(int *o) {
  PUBLISH(in_global, PTX("membar.proxy.alias; fence.proxy.tensormap::generic.release.gpu;"), FENCE)
}
// racy
__global__ void proxy_does_not_acquire(int *o) {
  PUBLISH(in_global, FENCE, cuda::ptx::fence_proxy_alias())
}
// racy
__global__ void fence_of_initialisations(int *o) {
  PUBLISH(in_global, PTX("fence.release.mbarrier_init.cluster;"), FENCE)
}
// race-free
__global__ void restricted_to_shared(int *o) {
  PUBLISH(in_shared, RELEASE_SHARED, ACQUIRE_SHARED)
}
// racy
__global__ void restricted_misses_global(int *o) {
  PUBLISH(in_global, RELEASE_SHARED, FENCE)
}

// racy
__global__ void invalidated_while_in_use() {
  __shared__ __mbarrier_t b;
  if (T == 0) __mbarrier_init(&b, 64);
  __syncthreads();
  for (auto token = __mbarrier_arrive(&b); !__mbarrier_test_wait(&b, token);) {}
  if (T == 0) __mbarrier_inval(&b);
}

// Neither has a race, and what is not followed proves none.
// suspect
__global__ void branch_to_another_statement(int *o) {
  PTX("bra END;");
  *o = T;
  PTX("END:");
}
// suspect
__global__ void register_after_unread_text(int *o) {
  PTX(".reg .u32 kept; mov.u32 kept, 0;");
  PTX("{ .shared .b8 spare; mov.u32 kept, %tid.x; }");
  WRITE_AT("mov.u32 %0, kept;")
}
