// CUB's loads and stores of a tile. Those that transpose pass its items through their storage.
#pragma once
#include "exchange.h"
__MAPSMT_BEGIN
namespace cub {
template <int Threads, __arrangement How, class P, class T, int Items>
void __load(int rank, P tile, T (&items)[Items], int valid) {
  for (int n = 0; n < Items; ++n)
    if (int at = __position<Threads, Items>(How, rank, n); at < valid) items[n] = tile[at];
}
template <int Threads, __arrangement How, class P, class T, int Items>
void __store(int rank, P tile, const T (&items)[Items], int valid) {
  for (int n = 0; n < Items; ++n)
    if (int at = __position<Threads, Items>(How, rank, n); at < valid) tile[at] = items[n];
}
template <class T, int Items, class D> void __fill(T (&items)[Items], D value) {
  for (int n = 0; n < Items; ++n) items[n] = value;
}
#define __MAPSMT_DIRECT(name, how) \
  template <int Threads = warpSize, class P, class T, int Items> \
  void LoadDirect##name(int rank, P tile, T(&items)[Items], int valid = INT_MAX) { \
    __load<Threads, how>(rank, tile, items, valid); \
  } \
  template <int Threads = warpSize, class P, class T, int Items, class D> \
  void LoadDirect##name(int rank, P tile, T(&items)[Items], int valid, D otherwise) { \
    __fill(items, otherwise); \
    __load<Threads, how>(rank, tile, items, valid); \
  } \
  template <int Threads = warpSize, class P, class T, int Items> \
  void StoreDirect##name(int rank, P tile, T(&items)[Items], int valid = INT_MAX) { \
    __store<Threads, how>(rank, tile, items, valid); \
  }
__MAPSMT_DIRECT(Blocked, __blocked);
__MAPSMT_DIRECT(BlockedVectorized, __blocked);
__MAPSMT_DIRECT(Striped, __striped);
__MAPSMT_DIRECT(WarpStriped, __warp_striped);

// The algorithms of all four classes are numbered alike.
#define __MAPSMT_FOUR_WAYS(p) p##DIRECT, p##STRIPED, p##VECTORIZE, p##TRANSPOSE
#define __MAPSMT_SIX_WAYS(p) __MAPSMT_FOUR_WAYS(p), p##WARP_TRANSPOSE, p##WARP_TRANSPOSE_TIMESLICED
enum BlockLoadAlgorithm { __MAPSMT_SIX_WAYS(BLOCK_LOAD_) };
enum BlockStoreAlgorithm { __MAPSMT_SIX_WAYS(BLOCK_STORE_) };
enum WarpLoadAlgorithm { __MAPSMT_FOUR_WAYS(WARP_LOAD_) };
enum WarpStoreAlgorithm { __MAPSMT_FOUR_WAYS(WARP_STORE_) };
template <int How> constexpr __arrangement __in_memory = How >= BLOCK_LOAD_WARP_TRANSPOSE
                                                             ? __warp_striped
                                                         : How % 2 ? __striped
                                                                   : __blocked;
template <int How> constexpr bool __transposes = How >= BLOCK_LOAD_TRANSPOSE;
template <int How, class Tile> using __passage =
    std::conditional_t<__transposes<How>, Tile, NullType>;
template <class T, int Threads, int Items, int How> using __turned_tile =
    __block_tile<T, Threads, Items, How == BLOCK_LOAD_WARP_TRANSPOSE_TIMESLICED>;
// A block's store of part of a tile hands the count round, behind a barrier of its own. rocPRIM's
// does not.
template <class Tile> struct __with_count : Tile {
  int valid;
};
template <class Tile> using __counted = std::conditional_t<__is_rocm, Tile, __with_count<Tile>>;

#define __MAPSMT_LOADS \
  template <class P> void Load(P tile, T(&items)[Items], int valid = __threads * Items) { \
    __load<__threads, __in_memory<How>>(__rank(), tile, items, valid); \
    if constexpr (__transposes<How>) \
      this->__storage.template move<__in_memory<How>, __blocked>(__rank(), items, items); \
  } \
  template <class P, class D> void Load(P tile, T(&items)[Items], int valid, D otherwise) { \
    __fill(items, otherwise); \
    Load(tile, items, valid); \
  }
#define __MAPSMT_STORES(counts) \
  template <class P, class... N> void Store(P tile, T(&items)[Items], N... valid) { \
    if constexpr (__transposes<How>) \
      this->__storage.template move<__blocked, __in_memory<How>>(__rank(), items, items); \
    if constexpr (__transposes<How> && counts && sizeof...(N)) { \
      if (__rank() == 0) this->__storage.valid = int(valid...); \
      __syncthreads(); \
      __read(this->__storage.valid); \
    } \
    __store<__threads, __in_memory<How>>(__rank(), tile, items, \
                                         ((__threads * Items), ..., valid)); \
  }
#define __MAPSMT_WARP_COLLECTIVE(Name) \
  using Name::__collective::__collective; \
  static constexpr int __threads = Width; \
  static int __rank() { return LaneId() % Width; }

template <class T, int X, int Items, BlockLoadAlgorithm How = BLOCK_LOAD_DIRECT, int Y = 1,
          int Z = 1, int = 0>
struct BlockLoad : __collective<BlockLoad<T, X, Items, How, Y, Z>,
                                __passage<How, __turned_tile<T, X * Y * Z, Items, How>>> {
  __MAPSMT_BLOCK_COLLECTIVE(BlockLoad);
  __MAPSMT_LOADS;
};
template <class T, int X, int Items, BlockStoreAlgorithm How = BLOCK_STORE_DIRECT, int Y = 1,
          int Z = 1, int = 0>
struct BlockStore
    : __collective<BlockStore<T, X, Items, How, Y, Z>,
                   __passage<How, __counted<__turned_tile<T, X * Y * Z, Items, How>>>> {
  __MAPSMT_BLOCK_COLLECTIVE(BlockStore);
  __MAPSMT_STORES(!__is_rocm);
};
template <class T, int Items, WarpLoadAlgorithm How = WARP_LOAD_DIRECT, int Width = warpSize,
          int = 0>
struct WarpLoad
    : __collective<WarpLoad<T, Items, How, Width>, __passage<How, __warp_tile<T, Width, Items>>> {
  __MAPSMT_WARP_COLLECTIVE(WarpLoad);
  __MAPSMT_LOADS;
};
template <class T, int Items, WarpStoreAlgorithm How = WARP_STORE_DIRECT, int Width = warpSize,
          int = 0>
struct WarpStore
    : __collective<WarpStore<T, Items, How, Width>, __passage<How, __warp_tile<T, Width, Items>>> {
  __MAPSMT_WARP_COLLECTIVE(WarpStore);
  __MAPSMT_STORES(false);
};
}  // namespace cub
__MAPSMT_END
