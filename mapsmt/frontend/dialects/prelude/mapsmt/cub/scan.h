// CUB's scans. None ends in a barrier of the block, so its storage is not yet free.
#pragma once
#include "basics.h"
__MAPSMT_BEGIN
namespace cub {
// What a scan's last argument may be: nothing, where the total goes, or a function that the first
// warp calls with the total.
template <class T, class L> constexpr bool __is_total = __is_same(T, L);
template <class T, class L> constexpr bool __is_callback =
    !__is_same(T, L) && !__is_same(L, NullType);
template <class T, class L> void __finish(L &last, T total) {
  if constexpr (__is_total<T, L>) last = total;
  if constexpr (__is_callback<T, L>) last(total);
}

// A warp whose width is a power of two only shuffles. Any other goes through storage, and an
// exclusive scan then ends by reading its neighbour's item, unless it can subtract.
template <class T, int Width, bool = PowerOfTwo<Width>::VALUE> struct __warp_scan {
  template <bool Shifts, class L> void run(int, L &last) {
    __finish(last, __shfl_sync(Width == warpSize ? ~0ull : 0, __partial<T>(), Width - 1, Width));
  }
};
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
};

// The many forms of a scan, each as a call of `run` on its storage.
template <class Self, class T, class S> struct __scans : __collective<Self, S> {
  using __scans::__collective::__collective;
  template <class F> using __operator =
      decltype(std::declval<F &>()(std::declval<T &>(), std::declval<T &>()));
  template <bool Exclusive, class I, class O, class F, class L>
  void __scan(const I &in, O &out, F &op, L &last) {
    constexpr bool subtracts = __is_integral(T) && __is_same(F, Sum);

    __read(in);
    __apply<T>(op);
    this->__storage.template run<Exclusive && !subtracts>(Self::__rank(), last);
    __apply<T>(op);
    __scramble(out);
  }
#define __MAPSMT_SCANS(kind, exclusive) \
  template <class I, class O, class F, class L = NullType, class = __operator<F>> \
  void kind##Scan(const I &in, O &out, F op, L &&last = {}) { \
    __scan<exclusive>(in, out, op, last); \
  } \
  template <class I, class O, class F, class L = NullType, class = __operator<F>> \
  void kind##Scan(const I &in, O &out, T, F op, L &&last = {}) { \
    __scan<exclusive>(in, out, op, last); \
  } \
  template <class I, class O, class L = NullType> \
  void kind##Sum(const I &in, O &out, L &&last = {}) { \
    kind##Scan(in, out, Sum(), last); \
  }
  __MAPSMT_SCANS(Inclusive, false);
  __MAPSMT_SCANS(Exclusive, true);
};

template <class T, int Width = warpSize, int = 0> struct WarpScan
    : __scans<WarpScan<T, Width>, T, __warp_scan<T, Width>> {
  using WarpScan::__scans::__scans;
  static int __rank() { return 0; }
  template <class F> void Scan(T x, T &inclusive, T &exclusive, F op) {
    this->ExclusiveScan(x, exclusive, op);
    __scramble(inclusive);
  }
  template <class F> void Scan(T x, T &inclusive, T &exclusive, T, F op) {
    Scan(x, inclusive, exclusive, op);
  }
  T Broadcast(T x, unsigned lane) {
    if constexpr (!PowerOfTwo<Width>::VALUE) __mapsmt_unmodelled("a broadcast through storage");
    return __shfl_sync(Width == warpSize ? ~0ull : 0, x, lane, Width);
  }
};

enum BlockScanAlgorithm { BLOCK_SCAN_RAKING, BLOCK_SCAN_RAKING_MEMOIZE, BLOCK_SCAN_WARP_SCANS };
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

template <class T, int X, BlockScanAlgorithm How = BLOCK_SCAN_RAKING, int Y = 1, int Z = 1, int = 0>
struct BlockScan : __scans<BlockScan<T, X, How, Y, Z>, T, __block_scan<T, X * Y * Z, How>> {
  using BlockScan::__scans::__scans;
  static int __rank() { return RowMajorTid(X, Y, Z); }
};
}  // namespace cub
__MAPSMT_END
