// CUB's algorithms over a whole device, for host code. Their kernels are not checked.
#pragma once
#include "../api.h"
#include "basics.h"
#define CubDebug(...) (__VA_ARGS__)
#define CubDebugExit(...) (__VA_ARGS__)
extern "C++" {
namespace cub {
template <class T> struct DoubleBuffer {
  T *d_buffers[2];
  int selector;
  DoubleBuffer(T * = nullptr, T * = nullptr);
  T *Current(), *Alternate();
};
struct CachingDeviceAllocator {
  CachingDeviceAllocator(...);
  __mapsmt_api DeviceAllocate, DeviceFree, FreeAllCached;
};
typedef cudaError_t __algorithm(void *storage, size_t &bytes, ...);
struct DeviceReduce {
  static __algorithm Reduce, Sum, Min, Max, ArgMin, ArgMax, ReduceByKey, TransformReduce;
};
struct DeviceSegmentedReduce {
  static __algorithm Reduce, Sum, Min, Max, ArgMin, ArgMax;
};
struct DeviceScan {
  static __algorithm InclusiveSum, ExclusiveSum, InclusiveScan, ExclusiveScan, InclusiveSumByKey,
      ExclusiveSumByKey, InclusiveScanByKey, ExclusiveScanByKey;
};
struct DeviceRadixSort {
  static __algorithm SortKeys, SortPairs, SortKeysDescending, SortPairsDescending;
};
struct DeviceSegmentedRadixSort {
  static __algorithm SortKeys, SortPairs, SortKeysDescending, SortPairsDescending;
};
struct DeviceSegmentedSort {
  static __algorithm SortKeys, SortPairs, SortKeysDescending, SortPairsDescending, StableSortKeys,
      StableSortPairs, StableSortKeysDescending, StableSortPairsDescending;
};
struct DeviceMergeSort {
  static __algorithm SortKeys, SortPairs, SortKeysCopy, SortPairsCopy, StableSortKeys,
      StableSortPairs;
};
struct DeviceSelect {
  static __algorithm If, Flagged, FlaggedIf, Unique, UniqueByKey;
};
struct DevicePartition {
  static __algorithm If, Flagged;
};
struct DeviceRunLengthEncode {
  static __algorithm Encode, NonTrivialRuns;
};
struct DeviceHistogram {
  static __algorithm HistogramEven, HistogramRange;
};
struct DeviceAdjacentDifference {
  static __algorithm SubtractLeft, SubtractRight, SubtractLeftCopy, SubtractRightCopy;
};
}  // namespace cub
}
