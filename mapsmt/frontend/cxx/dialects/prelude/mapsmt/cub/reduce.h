// CUB's reductions. None ends in a barrier of the block, so its storage is not yet free.
#pragma once
#ifdef __HIPCC__
#include "../hip/algorithms.h"
#else
#include "algorithms.h"
#endif
__MAPSMT_BEGIN
namespace cub {
template <class T, int Width = warpSize, int = 0> struct WarpReduce
    : __collective<WarpReduce<T, Width>, __warp_reduction<T, Width>> {
  using WarpReduce::__collective::__collective;
  template <class F> T Reduce(T, F op, int = 0) {
    this->__storage.run();
    __apply<T>(op);
    return __partial<T>();
  }
  T Sum(T x, int = 0) { return Reduce(x, cub::Sum()); }
  template <class G, class F> T HeadSegmentedReduce(T x, G, F op) { return Reduce(x, op); }
  template <class G, class F> T TailSegmentedReduce(T x, G, F op) { return Reduce(x, op); }
  template <class G> T HeadSegmentedSum(T x, G) { return Sum(x); }
  template <class G> T TailSegmentedSum(T x, G) { return Sum(x); }
};

template <class T, int X, BlockReduceAlgorithm How = BLOCK_REDUCE_WARP_REDUCTIONS, int Y = 1,
          int Z = 1, int = 0>
struct BlockReduce : __collective<BlockReduce<T, X, How, Y, Z>, __reduction<T, X * Y * Z, How>> {
  __MAPSMT_BLOCK_COLLECTIVE(BlockReduce);
  template <class F> T Reduce(T, F op, int valid = __threads) {
    __apply<T>(op);
    this->__storage.run(__rank(), valid);
    if (__rank() == 0) __apply<T>(op);
    return __partial<T>();
  }
  template <int N, class F> T Reduce(T (&items)[N], F op) {
    __read(items);
    return Reduce(items[0], op);
  }
  T Sum(T x, int valid = __threads) { return Reduce(x, cub::Sum(), valid); }
  template <int N> T Sum(T (&items)[N]) { return Reduce(items, cub::Sum()); }
};
}  // namespace cub
__MAPSMT_END
