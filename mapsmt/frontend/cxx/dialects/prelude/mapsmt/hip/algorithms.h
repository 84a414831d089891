// The storage of rocPRIM's reductions and scans, and what each does to it. cub/algorithms.h has the
// same for CUB.
#pragma once
#include "../cub/basics.h"
__MAPSMT_BEGIN
namespace cub {
template <int Threads> constexpr int __waves = (Threads + (warpSize - 1)) / warpSize;
// The lanes of a block's first wave: a small block takes the next power of two.
template <int Threads> constexpr int __lanes =
    Threads < warpSize ? 1 << Log2<Threads>::VALUE : warpSize;

template <class T, int Width> struct __warp_reduction<T, Width, false> {
  T items[Width];
  void run() {
    int lane = LaneId() % Width;
    __scramble(items[lane]);
    __mapsmt_wave_sync();
    if (lane + 1 < Width) __read(items[lane + 1]);
    __mapsmt_wave_sync();
  }
};
// In each, the first `valid` threads have an item. This one rakes, and keeps a long item word by
// word. Where the operator commutes, the first wave keeps its own items.
template <class T, int Threads, BlockReduceAlgorithm How> struct __reduction {
  static constexpr bool commutes = How == BLOCK_REDUCE_RAKING_COMMUTATIVE_ONLY;
  static constexpr int words = (sizeof(T) + 3) / 4, lanes = __lanes<Threads>;
  std::conditional_t<words == 1, T, int> items[words][Threads];
  void run(int rank, int valid) {
    for (int word = 0; word < words; ++word)
      if (rank < valid && (!commutes || rank >= lanes)) __scramble(items[word][rank]);
    __syncthreads();
    for (int n = commutes; n < __waves<Threads>; ++n) {
      int at = commutes ? n * lanes + rank : rank * __waves<Threads> + n;
      for (int word = 0; word < words; ++word)
        if (rank < lanes && at < valid && at < Threads) __read(items[word][at]);
    }
  }
};
// A block of one wave has no barrier here.
template <class T, int Threads> struct __reduction<T, Threads, BLOCK_REDUCE_WARP_REDUCTIONS> {
  T totals[__waves<Threads>];
  void run(int rank, int) {
    if constexpr (__waves<Threads> == 1) return;
    if (rank % warpSize == 0) __scramble(totals[rank / warpSize]);
    __syncthreads();
    if (rank < __waves<Threads>) __read(totals[rank]);
  }
};

template <class T, int Width> struct __warp_scan<T, Width, false> {
  T items[Width];
  template <bool Shifts, class L> void run(int, L &last) {
    int lane = LaneId() % Width;
    __scramble(items[lane]);
    __mapsmt_wave_sync();
    if (Shifts && lane > 0) __read(items[lane - 1]);
    if constexpr (__is_total<T, L>) last = items[Width - 1];
  }
  T broadcast(T x, int from) {
    if (LaneId() % Width == from) items[from] = x;
    __mapsmt_wave_sync();
    return items[from];
  }
};
// How a block's scan ends. With a callback, its result is handed round in `prefix`, behind one more
// barrier. Without, each thread reads its own result.
template <class T, class L, class F>
void __end_scan(int rank, L &last, const T &total, T &prefix, F read_own) {
  if constexpr (__is_callback<T, L>) {
    if (rank < warpSize) last(__partial<T>());
    if (rank == 0) __scramble(prefix);
    __syncthreads();
    __read(prefix);
  } else {
    read_own();
    if constexpr (__is_total<T, L>) last = total;
  }
}
template <class T, int Threads> struct __raking_scan {
  static constexpr int length = __waves<Threads>, size = warpSize * length;
  static constexpr bool padded = length > 1 && PowerOfTwo<length>::VALUE;
  T items[size + (padded ? size / 32 : 0)];
  T &place(int rank) { return items[padded ? rank + rank / 32 : rank]; }
  template <bool Shifts, class L> void run(int rank, L &last) {
    __scramble(place(rank));
    __syncthreads();
    if (rank < warpSize) __scramble(&place(rank * length), length);
    __syncthreads();
    __end_scan(rank, last, place(Threads - 1), items[0], [&] {
      if (rank >= Shifts) __read(place(rank - Shifts));
    });
  }
};
template <class T, int Threads> struct __scan_of_waves {
  static constexpr int waves = __waves<Threads>;
  T totals[waves];
  template <bool, class L> void run(int rank, L &last) {
    if (rank % warpSize == warpSize - 1 || rank == Threads - 1) __scramble(totals[rank / warpSize]);
    __syncthreads();
    if constexpr (waves > 1) {
      if (rank < waves) __scramble(totals[rank]);
      __syncthreads();
    }
    __end_scan(rank, last, totals[waves - 1], totals[waves - 1], [&] {
      if (waves > 1 && rank >= warpSize) __read(totals[rank / warpSize - 1]);
    });
  }
};
template <class T, int Threads, BlockScanAlgorithm How> using __block_scan =
    std::conditional_t<How == BLOCK_SCAN_WARP_SCANS || Threads <= warpSize,
                       __scan_of_waves<T, Threads>, __raking_scan<T, Threads>>;
}  // namespace cub
__MAPSMT_END
