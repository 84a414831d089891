// CUB's operators and small tools, and what the stand-ins for its collectives share.
//
// A collective touches its storage where the real one does, and has its barriers and no others.
// The numbers that a reduction, a scan or a sort gives are not modelled.
#pragma once
#include "../thrust/iterators.h"
#define CUB_PTX_WARP_THREADS __MAPSMT_WARP
#define CUB_PTX_LOG_WARP_THREADS 5
#define CUB_RUNTIME_FUNCTION
#define CUB_NS_QUALIFIER ::cub
#define CUB_MIN(a, b) ((b) < (a) ? (b) : (a))
#define CUB_MAX(a, b) ((b) > (a) ? (b) : (a))
__MAPSMT_BEGIN
namespace cub {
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
inline unsigned LaneMaskLt() { return (1u << LaneId()) - 1; }
inline int RowMajorTid(int x, int y, int z) {
  return threadIdx.x + (y > 1 ? threadIdx.y * x : 0) + (z > 1 ? threadIdx.z * x * y : 0);
}
inline void CTA_SYNC() { __syncthreads(); }
inline void WARP_SYNC(unsigned lanes) { __syncwarp(lanes); }
template <int Width> unsigned WarpMask(unsigned warp) {
  __mapsmt_mask lanes = ~0ull >> (64 - Width);
  return PowerOfTwo<Width>::VALUE && Width < warpSize ? lanes << warp * Width : lanes;
}
template <int Width, class T> T ShuffleIndex(T x, int lane, unsigned lanes) {
  return __shfl_sync(lanes, x, lane, Width);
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

// How the first warp's threads each take a segment of a block's items, with padding between.
template <class T, int Threads> struct __raking {
  static constexpr int length = (Threads + (warpSize - 1)) / warpSize,
                       rakers = (Threads + length - 1) / length;
  static constexpr int pitch = length + (length % 2 == 0 && length > 2);
  alignas(16) alignas(T) T items[rakers * pitch];
  T &place(int rank) { return items[pitch == length ? rank : rank + rank / length]; }
  T *segment(int raker) { return items + raker * pitch; }
};
}  // namespace cub
__MAPSMT_END
