// CUB's exchanges of a tile's items between threads. No barrier follows the last read.
#pragma once
#include "basics.h"
__MAPSMT_BEGIN
namespace cub {
enum __arrangement { __blocked, __striped, __warp_striped };

// Where in the tile a thread's `item` lies.
template <int Threads, int Items> int __position(__arrangement how, int rank, int item) {
  constexpr int warp = Threads < warpSize ? Threads : warpSize;
  if (how == __blocked) return rank * Items + item;
  if (how == __striped) return item * Threads + rank;
  bool is_short = __is_rocm && Threads % warp && rank / warp == Threads / warp;
  return rank / warp * warp * Items + item * (is_short ? Threads % warp : warp) + rank % warp;
}

// Holds the items of `Held` threads: all of them, or a warp's while the warps take turns.
template <class T, int Threads, int Items, int Held = Threads, bool OfBlock = true> struct __tile {
  static constexpr bool padded =
      PowerOfTwo<Items>::VALUE && (__is_rocm ? OfBlock && Items > 1 : Items > 4);
  static constexpr int size = Held * Items + !(OfBlock || __is_rocm);
  alignas(OfBlock ? 16 : 0) alignas(T) T items[size + (padded ? size / 32 : 0)];
  T &at(int position) { return items[padded && OfBlock ? position + position / 32 : position]; }
  T &at(__arrangement how, int rank, int item) {
    return at(__position<Threads, Items>(how, rank, item));
  }
  template <class U> void put(__arrangement how, int rank, const U *in) {
    for (int n = 0; n < Items; ++n) at(how, rank, n) = in[n];
  }
  template <class U> void get(__arrangement how, int rank, U *out) {
    for (int n = 0; n < Items; ++n) out[n] = at(how, rank, n);
  }
  template <__arrangement From, __arrangement To, class U>
  void move(int rank, const T *in, U *out) {
    if constexpr (From == __striped || To == __striped) {
      if (Held < Threads) __mapsmt_unmodelled("a striped exchange in which warps take turns");
      put(From, rank, in);
      __syncthreads();
      get(To, rank, out);
    } else {
      auto pass = [&](int place) {
        put(From, place, in);
        WARP_SYNC(-1);
        get(To, place, out);
      };
      if constexpr (Held == Threads) return pass(rank);
      if (To == __blocked) __syncthreads();
      if (rank < Held) pass(rank);
      for (int turn = 1; turn * Held < Threads; ++turn) {
        __syncthreads();
        if (rank / Held == turn) pass(rank % Held);
      }
    }
  }
};
template <class T, int Threads, int Items, bool Turns> using __block_tile =
    __tile<T, Threads, Items, (Turns && !__is_rocm && Threads > warpSize ? warpSize : Threads)>;

// The tile of a logical warp, which has padding that only a scatter uses.
template <class T, int Width, int Items> struct __warp_tile
    : __tile<T, Width, Items, Width, false> {
  template <__arrangement From, __arrangement To, class U>
  void move(int lane, const T *in, U *out) {
    this->put(From, lane, in);
    WARP_SYNC(WarpMask<Width>(LaneId() / Width));
    this->get(To, lane, out);
  }
};

#define __MAPSMT_EXCHANGE(name, from, to) \
  template <class U> void name(const T(&in)[Items], U(&out)[Items]) { \
    this->__storage.template move<from, to>(__rank(), in, out); \
  } \
  void name(T(&items)[Items]) { name(items, items); }
template <class T, int X, int Items, bool Turns = false, int Y = 1, int Z = 1, int = 0>
struct BlockExchange : __collective<BlockExchange<T, X, Items, Turns, Y, Z>,
                                    __block_tile<T, X * Y * Z, Items, Turns>> {
  __MAPSMT_BLOCK_COLLECTIVE(BlockExchange);
  __MAPSMT_EXCHANGE(StripedToBlocked, __striped, __blocked);
  __MAPSMT_EXCHANGE(BlockedToStriped, __blocked, __striped);
  __MAPSMT_EXCHANGE(WarpStripedToBlocked, __warp_striped, __blocked);
  __MAPSMT_EXCHANGE(BlockedToWarpStriped, __blocked, __warp_striped);
#define __MAPSMT_SCATTER(name, to, wanted) \
  template <class U, class R> void name(const T(&in)[Items], U(&out)[Items], R(&ranks)[Items]) { \
    if (Turns && !__is_rocm) __mapsmt_unmodelled("a scatter in which warps take turns"); \
    auto at = [&](int position) -> T & { /* rocPRIM does not pad a scatter to stripes */ \
                                         auto &tile = this->__storage; \
                                         return __is_rocm && to == __striped \
                                                    ? tile.items[position] \
                                                    : tile.at(position); \
    }; \
    for (int n = 0; n < Items; ++n) \
      if (wanted) at(ranks[n]) = in[n]; \
    __syncthreads(); \
    for (int n = 0; n < Items; ++n) out[n] = at(__position<__threads, Items>(to, __rank(), n)); \
  } \
  template <class R> void name(T(&items)[Items], R(&ranks)[Items]) { name(items, items, ranks); }
  __MAPSMT_SCATTER(ScatterToBlocked, __blocked, true);
  __MAPSMT_SCATTER(ScatterToStriped, __striped, true);
  __MAPSMT_SCATTER(ScatterToStripedGuarded, __striped, ranks[n] >= 0);
};

template <class T, int Items, int Width = warpSize, int = 0> struct WarpExchange
    : __collective<WarpExchange<T, Items, Width>, __warp_tile<T, Width, Items>> {
  using WarpExchange::__collective::__collective;
  static int __rank() { return LaneId() % Width; }
  __MAPSMT_EXCHANGE(StripedToBlocked, __striped, __blocked);
  __MAPSMT_EXCHANGE(BlockedToStriped, __blocked, __striped);
};
}  // namespace cub
__MAPSMT_END
