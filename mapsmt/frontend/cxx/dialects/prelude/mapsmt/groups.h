// Cooperative groups. Only `sync` orders memory; the collectives give values that are not modelled.
#pragma once
#include "cccl.h"
#ifndef __HIPCC__
#define _COOPERATIVE_GROUPS_H_
#endif
__MAPSMT_BEGIN
unsigned short __mapsmt_any_rank();
// The toolkit spares eight groups at most.
inline void __mapsmt_wait_prior(long groups) {
  __mapsmt_ptx("cp.async.wait_group %0;", groups < 8 ? groups : 8);
}
namespace cooperative_groups {
// The block when `__width` is 0, the grid when it is 1 << 31, and else a tile of the block.
struct thread_group {
  unsigned __width;
  bool __ends_with_block;  // A tile whose size is given at run time has no more threads than exist.
  void sync() const {
    if (__width == 0)
      __syncthreads();
    else if (__width == 1u << 31)
      __mapsmt_grid_sync();
    else
      __mapsmt_tile_sync(__width);
  }
  unsigned long long size() const {
    if (__width == 1u << 31) return __mapsmt_count_block() * __mapsmt_count_thread();
    unsigned all = __mapsmt_count_thread();
    if (__width == 0) return all;
    if (!__ends_with_block || all % __width == 0) return __width;
    return __mapsmt_rank_thread() / __width < all / __width ? __width : all % __width;
  }
  unsigned long long num_threads() const { return size(); }
  unsigned long long thread_rank() const {
    if (__width == 1u << 31)
      return __mapsmt_rank_block() * __mapsmt_count_thread() + __mapsmt_rank_thread();
    return __width ? __mapsmt_rank_thread() % __width : __mapsmt_rank_thread();
  }
};

struct __in_halves {
  struct arrival_token {};
  static arrival_token barrier_arrive() {
    return __mapsmt_unmodelled<arrival_token>("a barrier in two halves");
  }
  static void barrier_wait(arrival_token = {}) { __mapsmt_unmodelled("a barrier in two halves"); }
};

struct thread_block : thread_group, __in_halves {
  static void sync() { __syncthreads(); }
  static arrival_token barrier_arrive() { return {}; }
  static void barrier_wait(arrival_token) {
    __mapsmt_note("a block's `barrier_wait` is its whole barrier, as it is in the toolkit");
    sync();
  }
  static unsigned size() { return __mapsmt_count_thread(); }
  static unsigned num_threads() { return size(); }
  static unsigned thread_rank() { return __mapsmt_rank_thread(); }
  static dim3 thread_index() { return threadIdx; }
  static dim3 group_index() { return blockIdx; }
  static dim3 group_dim() { return blockDim; }
  static dim3 dim_threads() { return blockDim; }
};
inline thread_block this_thread_block() { return {{0}, {}}; }
template <size_t = 0, unsigned = 0> struct block_tile_memory {};
template <size_t A, unsigned B> thread_block this_thread_block(block_tile_memory<A, B> &) {
#if __CUDA_ARCH__ < 800
  __syncthreads();  // It sets up the barriers of wide tiles.
#endif
  return {{0}, {}};
}

struct grid_group : thread_group, __in_halves {
  static bool is_valid() { return true; }
  static void sync() { __mapsmt_grid_sync(); }
  static unsigned long long num_blocks() { return __mapsmt_count_block(); }
  static unsigned long long block_rank() { return __mapsmt_rank_block(); }
  static unsigned long long size() { return num_blocks() * __mapsmt_count_thread(); }
  static unsigned long long num_threads() { return size(); }
  static unsigned long long thread_rank() {
    return block_rank() * __mapsmt_count_thread() + __mapsmt_rank_thread();
  }
  static dim3 block_index() { return blockIdx; }
#ifndef __HIPCC__  // ROCm has given it the block's sizes.
  static dim3 group_dim() { return gridDim; }
#endif
  static dim3 dim_threads() {
    return {gridDim.x * blockDim.x, gridDim.y * blockDim.y, gridDim.z * blockDim.z};
  }
  static dim3 thread_index() {
    return {blockIdx.x * blockDim.x + threadIdx.x, blockIdx.y * blockDim.y + threadIdx.y,
            blockIdx.z * blockDim.z + threadIdx.z};
  }
  static dim3 dim_blocks() { return gridDim; }
};
inline grid_group this_grid() { return {{1u << 31}, {}}; }

struct cluster_group : __in_halves {
  static arrival_token barrier_arrive() {
    __cluster_barrier_arrive();
    return {};
  }
  static void barrier_wait(arrival_token = {}) { __cluster_barrier_wait(); }
  static void sync() {
    __cluster_barrier_arrive();
    __cluster_barrier_wait();
  }
  static unsigned block_rank() { return __clusterRelativeBlockRank(); }
  static unsigned num_blocks() { return __clusterSizeInBlocks(); }
  static unsigned num_threads() { return num_blocks() * __mapsmt_count_thread(); }
  static unsigned size() { return num_threads(); }
  static unsigned thread_rank() {
    return block_rank() * __mapsmt_count_thread() + __mapsmt_rank_thread();
  }
  static dim3 dim_blocks() {
    return {__mapsmt_clusterDim_x(), __mapsmt_clusterDim_y(), __mapsmt_clusterDim_z()};
  }
  static dim3 block_index() {
    dim3 size = dim_blocks();
    return {block_rank() % size.x, block_rank() / size.x % size.y, block_rank() / size.x / size.y};
  }
  static dim3 thread_index() {
    dim3 block = block_index();
    return {block.x * blockDim.x + threadIdx.x, block.y * blockDim.y + threadIdx.y,
            block.z * blockDim.z + threadIdx.z};
  }
  static dim3 dim_threads() {
    dim3 size = dim_blocks();
    return {size.x * blockDim.x, size.y * blockDim.y, size.z * blockDim.z};
  }
  template <class T> static T *map_shared_rank(T *own, int rank) {
    return (T *)__cluster_map_shared_rank((const void *)own, rank);
  }
};
inline cluster_group this_cluster() { return {}; }

template <__mapsmt_mask Mask, int Width> struct __lanes {
  template <class T> static T shfl(T x, int lane) { return __shfl_sync(Mask, x, lane, Width); }
  template <class T> static T shfl_up(T x, int by) { return __shfl_up_sync(Mask, x, by, Width); }
  template <class T> static T shfl_down(T x, int by) {
    return __shfl_down_sync(Mask, x, by, Width);
  }
  template <class T> static T shfl_xor(T x, int by) { return __shfl_xor_sync(Mask, x, by, Width); }
  static int any(int holds) { return __any_sync(Mask, holds); }
  static int all(int holds) { return __all_sync(Mask, holds); }
  static __mapsmt_mask ballot(int holds) { return __ballot_sync(Mask, holds); }
  template <class T> static __mapsmt_mask match_any(T x) { return __match_any_sync(Mask, x); }
  template <class T> static __mapsmt_mask match_all(T x, int &all) {
    return __match_all_sync(Mask, x, &all);
  }
};

template <unsigned Size, class Parent = void>
struct thread_block_tile : thread_group, __lanes<Size == warpSize ? ~__mapsmt_mask() : 0, Size> {
  unsigned __parent;
  thread_block_tile(unsigned parent) : thread_group{Size}, __parent(parent) {}
  template <class Other> thread_block_tile(const thread_block_tile<Size, Other> &tile)
      : thread_block_tile(tile.__parent) {}
  static void sync() { __mapsmt_tile_sync(Size); }
  static constexpr unsigned size() { return Size; }
  static constexpr unsigned num_threads() { return Size; }
  static unsigned thread_rank() { return __mapsmt_rank_thread() % Size; }
  unsigned meta_group_rank() const { return thread_group{__parent}.thread_rank() / Size; }
  unsigned meta_group_size() const { return (thread_group{__parent}.size() + Size - 1) / Size; }
};
template <unsigned Size, class Parent>
thread_block_tile<Size, Parent> tiled_partition(const Parent &parent) {
#if __CUDA_ARCH__ >= 800
  if constexpr (Size > 32) parent.sync();  // It sets up the tile's barrier.
#endif
  return parent.__width;
}
inline thread_group tiled_partition(const thread_group &parent, unsigned size) {
  if (parent.__width && parent.__width <= size) return parent;
  return {size, parent.__width == 0 || parent.__width > warpSize || parent.__ends_with_block};
}
inline thread_block_tile<1> this_thread() { return 1; }

inline unsigned __count_lanes(__mapsmt_mask lanes) {
  return sizeof(lanes) > 4 ? __popcll(lanes) : __popc(lanes);
}
// Which threads are in it is up to the scheduler, so its barrier may order accesses and may not.
struct coalesced_group : __lanes<0, warpSize> {
  unsigned __rank = __mapsmt_opaque<unsigned char>("the rank in a coalesced group") % warpSize;
  unsigned __size = __mapsmt_opaque<unsigned char>("the size of a coalesced group") % warpSize + 1;
  __mapsmt_mask __mask = 0;  // none, where the lanes are not known
  unsigned __place = __mapsmt_opaque<unsigned>("the rank of a coalesced group");
  unsigned __groups = __mapsmt_opaque<unsigned>("a count of coalesced groups");
  template <class T> T shfl(T x, int rank) const {
    int first = (sizeof(__mask) > 4 ? __ffsll(__mask) : __ffs(__mask)) - 1;
    return __shfl_sync(rank ? 0 : __mask, x, first);
  }
  static void sync() { __mapsmt_unmodelled("the barrier of a coalesced group"); }
  unsigned size() const { return __size; }
  unsigned num_threads() const { return __size; }
  unsigned thread_rank() const { return __rank; }
  unsigned meta_group_rank() const { return __place; }
  unsigned meta_group_size() const { return __groups; }
};
inline coalesced_group coalesced_threads() {
  __mapsmt_mask lanes = __activemask();
  __mapsmt_mask below = (__mapsmt_mask(1) << __mapsmt_rank_thread() % warpSize) - 1;
  unsigned rank = __count_lanes(lanes & below), size = __count_lanes(lanes);
  return {{}, rank % warpSize, (size + (warpSize - 1)) % warpSize + 1, lanes, 0, 1};
}
template <class G> coalesced_group binary_partition(const G &, bool) { return {}; }
template <class G, class T> coalesced_group labeled_partition(const G &, T) { return {}; }

template <class G> void sync(const G &group) { group.sync(); }
template <class G> void synchronize(const G &group) { group.sync(); }
template <class G> auto thread_rank(const G &group) { return group.thread_rank(); }
template <class G> auto group_size(const G &group) { return group.size(); }

template <class G, class F, class... A> void invoke_one(const G &group, F &&f, A &&...a) {
  if constexpr (!__is_base_of(__in_halves, G))
    __mapsmt_note("`invoke_one` picks the first thread of a tile");
  if (group.thread_rank() == 0) f((A &&)a...);
}
template <class G, class F, class... A> auto invoke_one_broadcast(const G &group, F &&f, A &&...a) {
  __remove_cvref(decltype(f((A &&)a...))) result{};
  invoke_one(group, [&] { result = f((A &&)a...); });
  return group.shfl(result, 0);
}

#define __MAPSMT_COMBINER(name, result) \
  template <class T> struct name { \
    T operator()(T a, T b) const { return result; } \
  };
__MAPSMT_COMBINER(plus, a + b);
__MAPSMT_COMBINER(less, b < a ? b : a);
__MAPSMT_COMBINER(greater, a < b ? b : a);
__MAPSMT_COMBINER(bit_and, a &b);
__MAPSMT_COMBINER(bit_or, a | b);
__MAPSMT_COMBINER(bit_xor, a ^ b);
// The operator is run once, for any memory that it touches. A shuffle among no lanes has no value.
template <class G, class T, class F> T reduce(const G &group, T x, F &&op) {
  return group.shfl(T(op(__shfl_xor_sync(0, x, 1), __shfl_xor_sync(0, x, 1))), 0);
}
template <class G, class T, class F = plus<T>> T inclusive_scan(const G &group, T x, F &&op = F()) {
  return group.shfl_up(reduce(group, x, op), 1);
}
template <class G, class T, class F = plus<T>> T exclusive_scan(const G &group, T x, F &&op = F()) {
  return inclusive_scan(group, x, op);
}

// Which thread moves which bytes is not specified, so any one of them moves all.
template <class G> void __copy_together(const G &group, void *to, const void *from, size_t size) {
  unsigned long rank = __mapsmt_any_rank(), last = group.size() - 1;
  if (group.thread_rank() == (rank < last ? rank : last))
    __mapsmt_ptx("cp.async.ca [%0], [%1], %2;", to, from, size);
}
template <class G, class T, class Size>
void memcpy_async(const G &group, T *to, const T *from, const Size &size) {
  __copy_together(group, to, from, size);
  __mapsmt_ptx("cp.async.commit_group;");
}
template <class G, class T, class Room, class Count>
void memcpy_async(const G &group, T *to, const Room &room, const T *from, const Count &count) {
  memcpy_async(group, to, from,
               sizeof(T) * (size_t(room) < size_t(count) ? size_t(room) : size_t(count)));
}
template <unsigned Groups, class G> void wait_prior(const G &group) {
  __mapsmt_wait_prior(Groups);
  group.sync();
}
template <class G> void wait(const G &group) { wait_prior<0>(group); }
}  // namespace cooperative_groups
__MAPSMT_END
