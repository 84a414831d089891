// CUB's operators and small tools, and what the stand-ins for its collectives share.
//
// A collective touches its storage where the real one does, and has its barriers and no others.
// The numbers that a reduction, a scan or a sort gives are not modelled.
#pragma once
#include "../thrust/iterators.h"
#ifndef __HIPCC__
#define CUB_PTX_WARP_THREADS 32
#define CUB_PTX_LOG_WARP_THREADS 5
#define CUB_RUNTIME_FUNCTION
#define CUB_NS_QUALIFIER ::cub
#define CUB_MIN(a, b) ((b) < (a) ? (b) : (a))
#define CUB_MAX(a, b) ((b) > (a) ? (b) : (a))
#endif
__MAPSMT_BEGIN
namespace cub {
// hipCUB has CUB's names, and rocPRIM's algorithms behind them.
#ifdef __HIPCC__
constexpr bool __is_rocm = true;
#else
constexpr bool __is_rocm = false;
#endif
struct NullType {};
template <int N> struct Int2Type {
  enum { VALUE = N };
};
template <int N> struct PowerOfTwo : Int2Type<(N & (N - 1)) == 0> {};
template <int N> struct Log2 : Int2Type<N <= 1 ? 0 : 32 - __builtin_clz(N - 1)> {};
template <class T> struct Uninitialized {
  alignas(T) char __bytes[sizeof(T)];
  T &Alias() { return *(T *)__bytes; }
};
template <class T> struct Traits {
  static T Max() { return std::numeric_limits<T>::max(); }
  static T Lowest() { return std::numeric_limits<T>::lowest(); }
  typedef std::conditional_t<sizeof(T) < 4, std::conditional_t<sizeof(T) == 1, uint8_t, uint16_t>,
                             std::conditional_t<sizeof(T) == 4, unsigned, unsigned long long>>
      UnsignedBits;
  // These order keys as unsigned numbers: a sign is flipped, and all of a negative float.
  static constexpr UnsignedBits __flipped(bool is_negative) {
    if (std::is_unsigned_v<T>) return 0;
    return is_negative && !std::is_integral_v<T> ? ~0ull : 1ull << (8 * sizeof(UnsignedBits) - 1);
  }
  static constexpr UnsignedBits TwiddleIn(UnsignedBits key) {
    return key ^ __flipped(key & __flipped(false));
  }
  static constexpr UnsignedBits TwiddleOut(UnsignedBits key) {
    return key ^ __flipped(!(key & __flipped(false)));
  }
};
template <class T> using FpLimits = Traits<T>;
template <class T> using NumericTraits = Traits<T>;
template <class A, class B> constexpr A DivideAndRoundUp(A a, B b) { return (a + b - 1) / b; }

template <class K, class V> struct KeyValuePair {
  typedef K Key;
  typedef V Value;
  K key;
  V value;
  KeyValuePair() = default;
  KeyValuePair(const K &key, const V &value) : key(key), value(value) {}
};
typedef std::plus<> Sum;
typedef std::minus<> Difference;
typedef std::equal_to<> Equality;
typedef std::not_equal_to<> Inequality;
typedef cuda::minimum<> Min;
typedef cuda::maximum<> Max;
#define __MAPSMT_ARG(name, beats) \
  struct name { \
    template <class P> P operator()(const P &a, const P &b) const { \
      return b.value beats a.value || (a.value == b.value && b.key < a.key) ? b : a; \
    } \
  }
__MAPSMT_ARG(ArgMin, <);
__MAPSMT_ARG(ArgMax, >);

template <class T, class = void> using CountingInputIterator = thrust::counting_iterator<T>;
template <class T, class = void> using ConstantInputIterator = thrust::constant_iterator<T>;
template <class, class F, class I, class = void> using TransformInputIterator =
    thrust::transform_iterator<F, I>;
template <class = void> using DiscardOutputIterator = thrust::discard_iterator<>;
enum CacheLoadModifier {
  LOAD_DEFAULT,
  LOAD_CA,
  LOAD_CG,
  LOAD_CS,
  LOAD_CV,
  LOAD_LDG,
  LOAD_VOLATILE
};
enum CacheStoreModifier { STORE_DEFAULT, STORE_WB, STORE_CG, STORE_CS, STORE_WT, STORE_VOLATILE };
template <CacheLoadModifier, class I> auto ThreadLoad(I at) { return *at; }
template <CacheStoreModifier, class I, class T> void ThreadStore(I at, T x) { *at = x; }

inline int __rank() { return __mapsmt_rank_thread(); }
inline unsigned LaneId() { return __rank() % warpSize; }
inline unsigned WarpId() {
  return __is_rocm ? __rank() / warpSize : __mapsmt_opaque<unsigned>("the place of a warp");
}
inline __mapsmt_mask LaneMaskLt() { return (__mapsmt_mask(1) << LaneId()) - 1; }
inline __mapsmt_mask LaneMaskLe() { return 2 * LaneMaskLt() + 1; }
inline __mapsmt_mask LaneMaskGt() { return ~LaneMaskLe(); }
inline __mapsmt_mask LaneMaskGe() { return ~LaneMaskLt(); }
inline int RowMajorTid(int x, int y, int z) {
  return threadIdx.x + (y > 1 ? threadIdx.y * x : 0) + (z > 1 ? threadIdx.z * x * y : 0);
}
inline void CTA_SYNC() { __syncthreads(); }
template <int Width, int = 0> __mapsmt_mask WarpMask(unsigned warp) {
  __mapsmt_mask lanes = ~0ull >> (64 - Width);
  return PowerOfTwo<Width>::VALUE && Width < warpSize ? lanes << warp * Width : lanes;
}
#ifdef __HIPCC__  // It ignores the masks, and takes the lanes that are there.
inline void WARP_SYNC(__mapsmt_mask) { __mapsmt_wave_sync(); }
#else
inline void WARP_SYNC(unsigned lanes) { __syncwarp(lanes); }
#endif
inline int WARP_ANY(int holds, __mapsmt_mask lanes) { return __MAPSMT_AMONG(__any, lanes, holds); }
inline int WARP_ALL(int holds, __mapsmt_mask lanes) { return __MAPSMT_AMONG(__all, lanes, holds); }
inline auto WARP_BALLOT(int holds, __mapsmt_mask lanes) {
  return __MAPSMT_AMONG(__ballot, lanes, holds);
}
template <int Width, class T> T ShuffleIndex(T x, int lane, __mapsmt_mask lanes) {
  return __MAPSMT_AMONG(__shfl, lanes, x, lane, Width);
}
template <int Width, class T> T ShuffleUp(T x, int by, int first, __mapsmt_mask lanes) {
  T other = __MAPSMT_AMONG(__shfl_up, lanes, x, by, Width);
  return __is_rocm || int(LaneId() % Width) - by >= first % Width ? other : x;
}
template <int Width, class T> T ShuffleDown(T x, int by, int last, __mapsmt_mask lanes) {
  T other = __MAPSMT_AMONG(__shfl_down, lanes, x, by, Width);
  return __is_rocm || int(LaneId() % Width) + by <= last % Width ? other : x;
}

template <class T> T __partial() { return __mapsmt_opaque<T>("a result of CUB"); }
template <class T> void __read(const T *items, int count) {
  for (int n = 0; n < count; ++n) T item = items[n];
}
template <class T> void __scramble(T *items, int count) {
  for (int n = 0; n < count; ++n) items[n] = __partial<T>();
}
// A thread has one item, or an array of them.
template <class T> void __read(const T &item) { T copy = item; }
template <class T, int N> void __read(const T (&items)[N]) { __read(+items, N); }
template <class T> void __scramble(T &item) { item = __partial<T>(); }
template <class T, int N> void __scramble(T (&items)[N]) { __scramble(+items, N); }
// The operator is run once, for any memory that it touches.
template <class T, class F> void __apply(F &op) {
  T a = __partial<T>(), b = __partial<T>();
  op(a, b);
}

// A collective with storage laid out as `S`. With none given, each class has its own.
template <class Self, class S> struct __collective {
  struct TempStorage : Uninitialized<S> {};
  S &__storage;
  static TempStorage &__own() {
    __shared__ TempStorage private_storage;
    return private_storage;
  }
  __collective() : __storage(__own().Alias()) {}
  __collective(TempStorage &storage) : __storage(storage.Alias()) {}
};
// A class of CUB's names the sizes of its block, and reads only the axes that are more than 1.
#define __MAPSMT_BLOCK_COLLECTIVE(Name) \
  using Name::__collective::__collective; \
  static constexpr int __threads = X * Y * Z; \
  static int __rank() { return RowMajorTid(X, Y, Z); }

enum BlockReduceAlgorithm {
  BLOCK_REDUCE_RAKING_COMMUTATIVE_ONLY,
  BLOCK_REDUCE_RAKING,
  BLOCK_REDUCE_WARP_REDUCTIONS,
};
enum BlockScanAlgorithm { BLOCK_SCAN_RAKING, BLOCK_SCAN_RAKING_MEMOIZE, BLOCK_SCAN_WARP_SCANS };
// What a scan's last argument may be: nothing, where the total goes, or a function that the first
// warp calls with the total.
template <class T, class L> constexpr bool __is_total = __is_same(T, L);
template <class T, class L> constexpr bool __is_callback =
    !__is_same(T, L) && !__is_same(L, NullType);
template <class T, class L> void __finish(L &last, T total) {
  if constexpr (__is_total<T, L>) last = total;
  if constexpr (__is_callback<T, L>) last(total);
}
// A warp whose width is a power of two only shuffles. Any other goes through storage.
template <class T, int Width, bool = PowerOfTwo<Width>::VALUE> struct __warp_reduction {
  void run() {}
};
template <class T, int Width, bool = PowerOfTwo<Width>::VALUE> struct __warp_scan {
  template <bool Shifts, class L> void run(int, L &last) {
    __finish(last, broadcast(__partial<T>(), Width - 1));
  }
  T broadcast(T x, int lane) { return __shfl_sync(Width == warpSize ? ~0ull : 0, x, lane, Width); }
};
}  // namespace cub
__MAPSMT_END
