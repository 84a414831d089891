// CUB's loads, stores, exchanges and sorts of a block's tile. Items pass between threads through
// the storage that is given, with no barrier at the end, so it is not yet free for another use.
#pragma once
#include "standard.h"
__MAPSMT_BEGIN
namespace cub {
enum __arrangement { __blocked, __striped, __warp_striped };

// Where in the tile this thread's `item` lies.
template <int Threads, int Items> int __position(__arrangement how, int item) {
  constexpr int warp = Threads < 32 ? Threads : 32;
  int rank = __mapsmt_rank_thread();
  if (how == __blocked) return rank * Items + item;
  if (how == __striped) return item * Threads + rank;
  return rank / warp * warp * Items + item * warp + rank % warp;
}

template <class T, int X, int Items, bool TimeSliced = false, int Y = 1, int Z = 1>
struct BlockExchange {
  struct TempStorage {
    alignas(T) char __bytes[sizeof(T) * X * Y * Z * Items];
  };
  TempStorage &__storage;
  BlockExchange(TempStorage &storage) : __storage(storage) {}
  template <__arrangement From, __arrangement To, class U> void __move(const T *in, U *out) {
    __mapsmt_note("CUB's block collectives use their storage as its warp-based algorithms do");
    if (TimeSliced) __mapsmt_unmodelled("an exchange in which warps take turns");
    T *tile = (T *)__storage.__bytes;
    for (int n = 0; n < Items; ++n) tile[__position<X * Y * Z, Items>(From, n)] = in[n];
    if (From == __striped || To == __striped)
      __syncthreads();
    else
      __syncwarp();
    for (int n = 0; n < Items; ++n) out[n] = tile[__position<X * Y * Z, Items>(To, n)];
  }
#define __MAPSMT_EXCHANGE(name, from, to) \
  template <class U> void name(const T(&in)[Items], U(&out)[Items]) { __move<from, to>(in, out); } \
  void name(T(&items)[Items]) { __move<from, to>(items, items); }
  __MAPSMT_EXCHANGE(StripedToBlocked, __striped, __blocked);
  __MAPSMT_EXCHANGE(BlockedToStriped, __blocked, __striped);
  __MAPSMT_EXCHANGE(WarpStripedToBlocked, __warp_striped, __blocked);
  __MAPSMT_EXCHANGE(BlockedToWarpStriped, __blocked, __warp_striped);
};

#define __MAPSMT_ALGORITHMS(name, p) \
  enum name { \
    p##DIRECT, \
    p##VECTORIZE, \
    p##STRIPED, \
    p##TRANSPOSE, \
    p##WARP_TRANSPOSE, \
    p##WARP_TRANSPOSE_TIMESLICED \
  };
__MAPSMT_ALGORITHMS(BlockLoadAlgorithm, BLOCK_LOAD_);
__MAPSMT_ALGORITHMS(BlockStoreAlgorithm, BLOCK_STORE_);

// What a load and a store share. Their algorithms are numbered alike.
template <class T, int Threads, int Items, int Algorithm> struct __transfer {
  static constexpr bool __exchanges = Algorithm >= BLOCK_LOAD_TRANSPOSE;
  static constexpr __arrangement __in_memory = Algorithm < BLOCK_LOAD_STRIPED ? __blocked
                                               : Algorithm < BLOCK_LOAD_WARP_TRANSPOSE
                                                   ? __striped
                                                   : __warp_striped;
  typedef BlockExchange<T, Threads, Items, Algorithm == BLOCK_LOAD_WARP_TRANSPOSE_TIMESLICED>
      __exchange;
  struct __nothing {};
  typedef std::conditional_t<__exchanges, typename __exchange::TempStorage, __nothing> TempStorage;
  TempStorage &__storage;
  static int __at(int item) { return __position<Threads, Items>(__in_memory, item); }
  template <__arrangement From, __arrangement To> void __move(T *items) {
    if constexpr (__exchanges) __exchange(__storage).template __move<From, To>(items, items);
  }
};

template <class T, int X, int Items, BlockLoadAlgorithm Algorithm = BLOCK_LOAD_DIRECT, int Y = 1,
          int Z = 1>
struct BlockLoad : __transfer<T, X * Y * Z, Items, Algorithm> {
  typedef __transfer<T, X * Y * Z, Items, Algorithm> __base;
  BlockLoad(typename __base::TempStorage &storage) : __base{storage} {}
  template <class P> void Load(P tile, T (&items)[Items], int valid = X * Y * Z * Items) {
    for (int n = 0; n < Items; ++n)
      if (__base::__at(n) < valid) items[n] = tile[__base::__at(n)];
    this->template __move<__base::__in_memory, __blocked>(items);
  }
  template <class P, class D> void Load(P tile, T (&items)[Items], int valid, D otherwise) {
    for (int n = 0; n < Items; ++n) items[n] = otherwise;
    Load(tile, items, valid);
  }
};

template <class T, int X, int Items, BlockStoreAlgorithm Algorithm = BLOCK_STORE_DIRECT, int Y = 1,
          int Z = 1>
struct BlockStore : __transfer<T, X * Y * Z, Items, Algorithm> {
  typedef __transfer<T, X * Y * Z, Items, Algorithm> __base;
  BlockStore(typename __base::TempStorage &storage) : __base{storage} {}
  template <class P> void Store(P tile, T (&items)[Items], int valid = X * Y * Z * Items) {
    this->template __move<__blocked, __base::__in_memory>(items);
    for (int n = 0; n < Items; ++n)
      if (__base::__at(n) < valid) tile[__base::__at(n)] = items[n];
  }
};

// A sort is taken for its last step, an exchange across the block. What it gives is not modelled.
struct NullType {};
template <class K, int X, int Items, class V = NullType, int = 4> struct BlockRadixSort {
  typedef typename BlockExchange<K, X, Items>::TempStorage TempStorage;
  TempStorage &__storage;
  BlockRadixSort(TempStorage &storage) : __storage(storage) {}
  template <class T> static void __scramble(T *items) {
    for (int n = 0; n < Items; ++n) items[n] = __mapsmt_opaque<T>("a sorted item");
  }
#define __MAPSMT_SORT(name) \
  void name(K(&keys)[Items], int = 0, int = 0) { \
    BlockExchange<K, X, Items>(__storage).StripedToBlocked(keys); \
    __scramble(keys); \
  } \
  void name(K(&keys)[Items], V(&values)[Items], int = 0, int = 0) { \
    name(keys); \
    for (int n = 0; n < Items; ++n) V item = values[n]; \
    __scramble(values); \
  }
  __MAPSMT_EACH4(__MAPSMT_SORT, Sort, SortDescending, SortBlockedToStriped,
                 SortDescendingBlockedToStriped);
};
}  // namespace cub
__MAPSMT_END
