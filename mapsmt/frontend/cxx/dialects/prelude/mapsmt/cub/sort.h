// CUB's sorts of a block's tile. Of their many passes, only what comes before the first barrier and
// after the last can meet other code, so one pass stands for all.
#pragma once
#include "../api.h"
#include "exchange.h"
#include "scan.h"
__MAPSMT_BEGIN
namespace cub {
template <class K, class V, int Threads, int Items, int Bits, BlockScanAlgorithm Scan,
          class Counter>
union __radix_sort {
  static constexpr int shared = sizeof(Counter) / 4,
                       rows = (Bits > shared ? 1 << (Bits - shared) : 1) + !__is_rocm;
  struct {
    alignas(16) Counter counters[rows][Threads];
    __block_scan<Counter, Threads, Scan> scan;
  } ranking;
  __tile<K, Threads, Items> keys;
  __tile<V, Threads, Items> values;

  void rank_keys(int rank) {
    for (int row = 0; row < rows; ++row) __scramble(ranking.counters[row][rank]);
    for (int row = 0; row < rows - !__is_rocm; ++row) __read(ranking.counters[row][rank]);
    __syncthreads();
    NullType nothing;
    ranking.scan.template run<false>(rank, nothing);
  }
  template <class Tile, class T>
  static void scatter(Tile &tile, __arrangement to, int rank, T (&items)[Items]) {
    __read(items);
    __syncthreads();
    for (int n = 0; n < Items; ++n) __scramble(tile.at(to, rank, n));
    __syncthreads();
    for (int n = 0; n < Items; ++n) __read(tile.at(to, rank, n));
    __scramble(items);
  }
};
// hipCUB ignores the choices.
template <class K, class V, int Threads, int Items, int Bits, BlockScanAlgorithm Scan, bool Wide>
using __radix_storage = std::conditional_t<
    __is_rocm, __radix_sort<K, V, Threads, Items, 4, BLOCK_SCAN_WARP_SCANS, unsigned>,
    __radix_sort<K, V, Threads, Items, Bits, Scan, std::conditional_t<Wide, uint64_t, unsigned>>>;
template <class K, int X, int Items, class V = NullType, int Bits = 4, bool Memoizes = true,
          BlockScanAlgorithm Scan = BLOCK_SCAN_WARP_SCANS,
          cudaSharedMemConfig Banks = cudaSharedMemBankSizeFourByte, int Y = 1, int Z = 1, int = 0>
struct BlockRadixSort
    : __collective<BlockRadixSort<K, X, Items, V, Bits, Memoizes, Scan, Banks, Y, Z>,
                   __radix_storage<K, V, X * Y * Z, Items, Bits, Scan,
                                   Banks == cudaSharedMemBankSizeEightByte>> {
  __MAPSMT_BLOCK_COLLECTIVE(BlockRadixSort);
#define __MAPSMT_SORT(name, to) \
  void name(K(&keys)[Items], int = 0, int = 0) { \
    this->__storage.rank_keys(__rank()); \
    this->__storage.scatter(this->__storage.keys, to, __rank(), keys); \
  } \
  void name(K(&keys)[Items], V(&values)[Items], int = 0, int = 0) { \
    name(keys); \
    if constexpr (!__is_same(V, NullType)) \
      this->__storage.scatter(this->__storage.values, to, __rank(), values); \
  }
  __MAPSMT_SORT(Sort, __blocked);
  __MAPSMT_SORT(SortDescending, __blocked);
  __MAPSMT_SORT(SortBlockedToStriped, __striped);
  __MAPSMT_SORT(SortDescendingBlockedToStriped, __striped);
};

template <class K, class V, int Size> union __merge_sort {
  K keys[Size + 1];
  V values[Size + 1];
};
template <class K, int X, int Items, class V = NullType, int Y = 1, int Z = 1> struct BlockMergeSort
    : __collective<BlockMergeSort<K, X, Items, V, Y, Z>, __merge_sort<K, V, X * Y * Z * Items>> {
  __MAPSMT_BLOCK_COLLECTIVE(BlockMergeSort);
  // The last merge may take any item to any thread.
  template <class T> static void __merge(T *tile, T (&items)[Items]) {
    __read(items);
    if constexpr (__threads > 1) {
      __syncthreads();
      __scramble(tile + __rank() * Items, Items);
      __syncthreads();
      __read(tile, __threads * Items);
    }
    __scramble(items);
  }
  template <class F> void Sort(K (&keys)[Items], F before, int = 0, K = K()) {
    __apply<K>(before);
    __merge(this->__storage.keys, keys);
    __apply<K>(before);
  }
  template <class F> void Sort(K (&keys)[Items], V (&values)[Items], F before, int = 0, K = K()) {
    Sort(keys, before);
    __merge(this->__storage.values, values);
  }
  template <class... A> void StableSort(A &&...a) { Sort(a...); }
};
}  // namespace cub
__MAPSMT_END
