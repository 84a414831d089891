// CUB's scans. None ends in a barrier of the block, so its storage is not yet free.
#pragma once
#ifdef __HIPCC__
#include "../hip/algorithms.h"
#else
#include "algorithms.h"
#endif
__MAPSMT_BEGIN
namespace cub {
// The many forms of a scan, each as a call of `run` on its storage.
template <class Self, class T, class S> struct __scans : __collective<Self, S> {
  using __scans::__collective::__collective;
  template <class F> using __operator =
      decltype(std::declval<F &>()(std::declval<T &>(), std::declval<T &>()));
  template <bool Exclusive, class I, class O, class F, class L>
  void __scan(const I &in, O &out, F &op, L &last) {
    // Whether a thread ends by reading what the one before it has.
    constexpr bool shifts = __is_rocm ? Exclusive || __is_array(I)
                                      : Exclusive && !(__is_integral(T) && __is_same(F, Sum));
    __read(in);
    __apply<T>(op);
    this->__storage.template run<shifts>(Self::__rank(), last);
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
  T Broadcast(T x, unsigned lane) { return this->__storage.broadcast(x, lane); }
};

template <class T, int X, BlockScanAlgorithm How = BLOCK_SCAN_RAKING, int Y = 1, int Z = 1, int = 0>
struct BlockScan : __scans<BlockScan<T, X, How, Y, Z>, T, __block_scan<T, X * Y * Z, How>> {
  using BlockScan::__scans::__scans;
  static int __rank() { return RowMajorTid(X, Y, Z); }
};
}  // namespace cub
__MAPSMT_END
