// CUB's reductions and scans. Those of a block pass through the storage that they are given, with
// a barrier inside, so that storage cannot be used again until after another barrier.
#pragma once
#include "tiles.h"
__MAPSMT_BEGIN
namespace cub {
#define __MAPSMT_OPERATOR(name, result) \
  struct name { \
    template <class T> T operator()(const T &a, const T &b) const { return result; } \
  };
__MAPSMT_OPERATOR(Sum, a + b);
__MAPSMT_OPERATOR(Min, b < a ? b : a);
__MAPSMT_OPERATOR(Max, a < b ? b : a);
template <class K, class V> struct KeyValuePair {
  K key;
  V value;
  KeyValuePair() = default;
  KeyValuePair(const K &key, const V &value) : key(key), value(value) {}
};
__MAPSMT_OPERATOR(ArgMin, b.value < a.value || (a.value == b.value && b.key < a.key) ? b : a);
__MAPSMT_OPERATOR(ArgMax, b.value > a.value || (a.value == b.value && b.key < a.key) ? b : a);
enum BlockReduceAlgorithm {
  BLOCK_REDUCE_RAKING_COMMUTATIVE_ONLY,
  BLOCK_REDUCE_RAKING,
  BLOCK_REDUCE_WARP_REDUCTIONS,
};
enum BlockScanAlgorithm { BLOCK_SCAN_RAKING, BLOCK_SCAN_RAKING_MEMOIZE, BLOCK_SCAN_WARP_SCANS };

// The operator is run once, for any memory that it touches. A shuffle among no lanes has no value.
template <class T, class F> T __combine(T x, F op) {
  return __shfl_xor_sync(0, T(op(__shfl_xor_sync(0, x, 1), __shfl_xor_sync(0, x, 1))), 1);
}

// One word for each warp: its first lane writes it before the barrier, and the first thread (in a
// scan, every thread) reads them all after it.
template <int Threads> struct __exchange {
  struct TempStorage {
    int __words[(Threads + 31) / 32];
  };
  TempStorage &__storage;
  void __pass(bool to_all) {
    __mapsmt_note("CUB's block collectives use their storage as its warp-based algorithms do");
    if (__mapsmt_rank_thread() % 32 == 0)
      __storage.__words[__mapsmt_rank_thread() / 32] = __mapsmt_opaque<int>("a partial result");
    __syncthreads();
    if (to_all || __mapsmt_rank_thread() == 0) TempStorage all = __storage;
  }
};

template <class T, int X, BlockReduceAlgorithm = BLOCK_REDUCE_WARP_REDUCTIONS, int Y = 1, int Z = 1>
struct BlockReduce : __exchange<X * Y * Z> {
  typedef typename __exchange<X * Y * Z>::TempStorage TempStorage;
  BlockReduce(TempStorage &storage) : __exchange<X * Y * Z>{storage} {}
  template <class F> T Reduce(T x, F op, int = 0) {
    this->__pass(false);
    return __combine(x, op);
  }
  template <int N, class F> T Reduce(T (&x)[N], F op) {
    for (int n = 1; n < N; ++n) T item = x[n];
    return Reduce(x[0], op);
  }
  T Sum(T x, int = 0) { return Reduce(x, cub::Sum()); }
  template <int N> T Sum(T (&x)[N]) { return Reduce(x, cub::Sum()); }
};

template <class T, int X, BlockScanAlgorithm = BLOCK_SCAN_RAKING, int Y = 1, int Z = 1>
struct BlockScan : __exchange<X * Y * Z> {
  typedef typename __exchange<X * Y * Z>::TempStorage TempStorage;
  BlockScan(TempStorage &storage) : __exchange<X * Y * Z>{storage} {}
  template <class F> void InclusiveScan(T x, T &out, F op) {
    this->__pass(true);
    out = __combine(x, op);
  }
  template <class F> void ExclusiveScan(T x, T &out, T, F op) { InclusiveScan(x, out, op); }
  void InclusiveSum(T x, T &out) { InclusiveScan(x, out, Sum()); }
  void InclusiveSum(T x, T &out, T &total) {
    InclusiveSum(x, out);
    total = __combine(x, Sum());
  }
  template <int N> void InclusiveSum(T (&x)[N], T (&out)[N]) {
    this->__pass(true);
    for (int n = 0; n < N; ++n) out[n] = __combine(x[n], Sum());
  }
  template <class... A> void ExclusiveSum(A &&...a) { InclusiveSum(a...); }
};

template <class T, int = 32> struct WarpReduce {
  struct TempStorage {};
  WarpReduce(TempStorage &) {}
  template <class F> T Reduce(T x, F op, int = 0) { return __combine(x, op); }
  T Sum(T x, int = 0) { return __combine(x, cub::Sum()); }
};
template <class T, int = 32> struct WarpScan {
  struct TempStorage {};
  WarpScan(TempStorage &) {}
  void InclusiveSum(T x, T &out) { out = __combine(x, Sum()); }
  void ExclusiveSum(T x, T &out) { out = __combine(x, Sum()); }
};
}  // namespace cub
__MAPSMT_END
