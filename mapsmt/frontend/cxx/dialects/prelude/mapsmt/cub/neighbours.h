// CUB's collectives that hand an item to the next thread: one store, a barrier, and one load.
#pragma once
#include "basics.h"
__MAPSMT_BEGIN
namespace cub {
template <class T, int Threads> struct __ends {
#ifdef __HIPCC__
  T last[Threads], first[Threads];
#else
  T first[Threads], last[Threads];
#endif
  // Calls `visit(n, neighbour)` for each item that has a neighbour on that side, within the tile
  // or in `outside`. An item is visited before the one that it looks at.
  template <int Items, class F, class... O>
  void left(int rank, T (&in)[Items], F visit, O... outside) {
    last[rank] = in[Items - 1];
    __syncthreads();
    for (int n = Items - 1; n > 0; --n) visit(n, in[n - 1]);
    if (rank > 0)
      visit(0, last[rank - 1]);
    else
      (visit(0, outside), ...);
  }
  template <int Items, class F, class... O>
  void right(int rank, T (&in)[Items], F visit, O... outside) {
    first[rank] = in[0];
    __syncthreads();
    for (int n = 0; n < Items - 1; ++n) visit(n, in[n + 1]);
    if (rank < Threads - 1)
      visit(Items - 1, first[rank + 1]);
    else
      (visit(Items - 1, outside), ...);
  }
};

template <class T, int X, int Y = 1, int Z = 1, int = 0> struct BlockDiscontinuity
    : __collective<BlockDiscontinuity<T, X, Y, Z>, __ends<T, X * Y * Z>> {
  __MAPSMT_BLOCK_COLLECTIVE(BlockDiscontinuity);
  template <class G, int N, class F, class... O>
  void FlagHeads(G (&flags)[N], T (&in)[N], F differ, O... outside) {
    flags[0] = 1;
    this->__storage.left(
        __rank(), in, [&](int n, T other) { flags[n] = differ(other, in[n]); }, outside...);
  }
  template <class G, int N, class F, class... O>
  void FlagTails(G (&flags)[N], T (&in)[N], F differ, O... outside) {
    flags[N - 1] = 1;
    this->__storage.right(
        __rank(), in, [&](int n, T other) { flags[n] = differ(in[n], other); }, outside...);
  }
};

template <class T, int X, int Y = 1, int Z = 1, int = 0> struct BlockAdjacentDifference
    : __collective<BlockAdjacentDifference<T, X, Y, Z>, __ends<T, X * Y * Z>> {
  __MAPSMT_BLOCK_COLLECTIVE(BlockAdjacentDifference);
#define __MAPSMT_SUBTRACT(name, side, edge) \
  template <int N, class U, class F, class... O> \
  void name(T(&in)[N], U(&out)[N], F minus, O... outside) { \
    out[edge] = in[edge]; \
    this->__storage.side( \
        __rank(), in, [&](int n, T other) { out[n] = minus(in[n], other); }, outside...); \
  }
  __MAPSMT_SUBTRACT(SubtractLeft, left, 0);
  __MAPSMT_SUBTRACT(SubtractRight, right, N - 1);
};

template <class T, int X, int Y = 1, int Z = 1, int = 0> struct BlockShuffle
    : __collective<BlockShuffle<T, X, Y, Z>, std::array<T, X * Y * Z>> {
  __MAPSMT_BLOCK_COLLECTIVE(BlockShuffle);
  // Each of hipCUB's methods has storage of its own, whatever the object was given.
  template <bool Wraps> void __shift(T x, T &out, int by) {
    auto *items = &this->__storage;
    if constexpr (__is_rocm) {
      __shared__ typename BlockShuffle::TempStorage private_storage;
      items = &private_storage.Alias();
    }
    (*items)[__rank()] = x;
    __syncthreads();
    int from = __rank() + by;
    if (Wraps) from += from >= __threads ? -__threads : from < 0 ? __threads : 0;
    if (from >= 0 && from < __threads) out = (*items)[from];
  }
  void Offset(T x, T &out, int by = 1) { __shift<false>(x, out, by); }
  void Rotate(T x, T &out, int by = 1) { __shift<true>(x, out, by); }
};
}  // namespace cub
__MAPSMT_END
