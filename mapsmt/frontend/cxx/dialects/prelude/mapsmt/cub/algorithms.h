// The storage of CUB's reductions and scans, and what each does to it. hip/algorithms.h has the
// same for rocPRIM.
#pragma once
#include "basics.h"
__MAPSMT_BEGIN
namespace cub {
// How the first warp's threads each take a segment of a block's items, with padding between.
template <class T, int Threads> struct __raking {
  static constexpr int length = (Threads + (warpSize - 1)) / warpSize,
                       rakers = (Threads + length - 1) / length;
  static constexpr int pitch = length + (length % 2 == 0 && length > 2);
  alignas(16) alignas(T) T items[rakers * pitch];
  T &place(int rank) { return items[pitch == length ? rank : rank + rank / length]; }
  T *segment(int raker) { return items + raker * pitch; }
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

// An exclusive scan ends by reading its neighbour's item, unless it can subtract.
template <class T, int Width> struct __warp_scan<T, Width, false> {
  T before[(1 << Log2<Width>::VALUE) / 2], items[Width];
  void step(int lane) {
    __scramble(items[lane]);
    __syncwarp(WarpMask<Width>(0));
    if (lane > 0) __read(items[lane - 1]);
  }
  template <bool Shifts, class L> void run(int, L &last) {
    step(LaneId() % Width);
    __syncwarp(WarpMask<Width>(0));
    if (Shifts) step(LaneId() % Width);
    __finish(last, __partial<T>());
  }
  T broadcast(T, int) { return __mapsmt_unmodelled<T>("a broadcast through storage"); }
};
template <class T, int Threads> struct __raking_scan {
  typedef __raking<T, Threads> Grid;
  __warp_scan<T, Grid::rakers> rakers;
  Grid grid;
  T total;
  template <bool Shifts, class L> void run(int rank, L &last) {
    if constexpr (Threads <= warpSize) return rakers.template run<Shifts>(rank, last);
    __scramble(grid.place(rank));
    __syncthreads();
    if (rank < Grid::rakers) {
      NullType nothing;
      rakers.template run<false>(rank, nothing);
      if constexpr (__is_callback<T, L>) last(__partial<T>());
      __scramble(grid.segment(rank), Grid::length);
      if (__is_total<T, L> && rank == Grid::rakers - 1) __scramble(total);
    }
    __syncthreads();
    __read(grid.place(rank));
    if constexpr (__is_total<T, L>) last = total;
  }
};
template <class T, int Threads> struct alignas(32) __scan_of_warps {
  T totals[Threads / warpSize];
  char unused[Threads / warpSize];
  T prefix;
  template <bool, class L> void run(int rank, L &last) {
    if (rank % warpSize == (warpSize - 1)) __scramble(totals[rank / warpSize]);
    __syncthreads();
    __read(totals);
    // Each word is unknown, and all threads see the same, as they do the total.
    if constexpr (__is_total<T, L>) last = totals[0];
    if constexpr (__is_callback<T, L>) {
      if (rank < warpSize) last(__partial<T>());
      if (rank == 0) __scramble(prefix);
      __syncthreads();
      __read(prefix);
    }
  }
};
template <class T, int Threads, BlockScanAlgorithm How> using __block_scan =
    std::conditional_t<How == BLOCK_SCAN_WARP_SCANS && Threads % warpSize == 0,
                       __scan_of_warps<T, Threads>, __raking_scan<T, Threads>>;
}  // namespace cub
__MAPSMT_END
