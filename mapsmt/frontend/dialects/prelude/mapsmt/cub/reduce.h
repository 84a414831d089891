// CUB's reductions. None ends in a barrier of the block, so its storage is not yet free.
#pragma once
#include "basics.h"
__MAPSMT_BEGIN
namespace cub {
// A warp whose width is a power of two only shuffles. Any other goes through storage.
template <class T, int Width, bool = PowerOfTwo<Width>::VALUE> struct __warp_reduction {
  void run() {}
};
template <class T, int Width> struct __warp_reduction<T, Width, false> {
  static constexpr int size = Width + (1 << Log2<Width>::VALUE) / 2;
  T items[size];
  char flags[size];
  void run() {
    int lane = LaneId() % Width;
    __scramble(items[lane]);
    __syncwarp(WarpMask<Width>(0));
    if (lane + 1 < Width) __read(items[lane + 1]);
    __syncwarp(WarpMask<Width>(0));
  }
};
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

enum BlockReduceAlgorithm {
  BLOCK_REDUCE_RAKING_COMMUTATIVE_ONLY,
  BLOCK_REDUCE_RAKING,
  BLOCK_REDUCE_WARP_REDUCTIONS,
};
// In each, the first `valid` threads have an item.
template <class T, int Threads, BlockReduceAlgorithm> struct __reduction {
  static constexpr int warps = (Threads + (warpSize - 1)) / warpSize;
  __warp_reduction<T, (Threads < warpSize ? Threads : warpSize)> within[warps];
  T totals[warps], unused;
  void run(int rank, int valid) {
    int warp = warps == 1 ? 0 : rank / warpSize;
    within[warp].run();
    if (rank % warpSize == 0) __scramble(totals[warp]);
    __syncthreads();
    for (int n = 1; rank == 0 && n < warps; ++n)
      if (n * warpSize < valid) __read(totals[n]);
  }
};
template <class T, int Threads> struct __reduction<T, Threads, BLOCK_REDUCE_RAKING> {
  typedef __raking<T, Threads> Grid;
  union {
    __warp_reduction<T, Grid::rakers> last;
    Grid grid;
  };
  void run(int rank, int valid) {
    if constexpr (Threads <= warpSize) return last.run();
    __scramble(grid.place(rank));
    __syncthreads();
    if (rank >= Grid::rakers) return;
    for (int n = 0; n < Grid::length; ++n)
      if (n == 0 || rank * Grid::length + n < min(valid, Threads)) __read(grid.segment(rank)[n]);
    __syncwarp(WarpMask<Grid::rakers>(0));
    last.run();
  }
};
// The first warp keeps its own items, where the block is full and has several whole warps.
template <class T, int Threads>
struct __reduction<T, Threads, BLOCK_REDUCE_RAKING_COMMUTATIVE_ONLY> {
  typedef __raking<T, (Threads > warpSize ? Threads - warpSize : 1)> Grid;
  struct Shorter {
    char unused;
    Grid grid;
  };
  union {
    Shorter shorter;
    __reduction<T, Threads, BLOCK_REDUCE_RAKING> general;
  };
  void run(int rank, int valid) {
    if (Threads % warpSize || Threads <= warpSize || valid < Threads)
      return general.run(rank, valid);
    if (rank >= warpSize) __scramble(shorter.grid.place(rank - warpSize));
    __syncthreads();
    if (rank < warpSize) __read(shorter.grid.segment(rank), Grid::length);
  }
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
