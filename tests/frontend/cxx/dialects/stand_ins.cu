// Each kernel has 128 threads in one block. The labels are model-labelled.
#include <cooperative_groups.h>
#include <mma.h>
using namespace nvcuda::wmma;
namespace cg = cooperative_groups;
#define KERNEL(name) __global__ void name(float *o)
#define t threadIdx.x
typedef fragment<accumulator, 16, 16, 16, float> Sum;
__shared__ float s[128];

// racy
KERNEL(fill_reads_its_value) { s[t] = t; Sum f; fill_fragment(f, s[0]); }
// race-free
KERNEL(fill_after_a_barrier) { s[t] = t; __syncthreads(); Sum f; fill_fragment(f, s[0]); }
// racy
KERNEL(store_reads_its_fragment) { __shared__ Sum f; if (t == 127) f.x[0] = 1; if (t < 32) store_matrix_sync(o, f, 16, mem_row_major); }
// racy
KERNEL(product_reads_its_fragments) {
  __shared__ fragment<matrix_a, 16, 16, 16, half, row_major> a;
  fragment<matrix_b, 16, 16, 16, half, row_major> b;
  Sum f;
  if (t == 0) a.x[0] = 1;
  mma_sync(f, a, b, f);
}
// race-free
KERNEL(no_payload) { o[t] = nanf(""); }

// racy
KERNEL(alone) { o[cg::this_thread().meta_group_rank()] = t; }
// race-free
KERNEL(alone_of_one) { o[t * cg::this_thread().meta_group_size() % 128] = t; }
// race-free
KERNEL(one_coalesced_group) { auto g = cg::coalesced_threads(); o[t * g.meta_group_size() + g.meta_group_rank()] = t; }
// racy: a tile is no wider than the one that it is cut from.
KERNEL(tile_of_a_tile) { cg::thread_group g = cg::tiled_partition(cg::tiled_partition(cg::this_thread_block(), 8), 32); o[t / 32 * 32 + g.thread_rank()] = t; }
// race-free: the toolkit sets up a wide tile behind a barrier of its parent.
KERNEL(wide_tile) { s[t] = t; cg::tiled_partition<64>(cg::this_thread_block()); o[t] = s[127 - t]; }
