// Warp matrix operations. A tile is moved by the whole warp at once; which lane moves which element
// is not specified, so here a lane moves a row, between two barriers of the warp.
#pragma once
#include "half.h"
__MAPSMT_BEGIN
namespace nvcuda {
namespace wmma {
struct matrix_a;
struct matrix_b;
struct accumulator;
struct row_major;
struct col_major;
namespace precision {
struct tf32;
}
enum layout_t { mem_row_major, mem_col_major };
inline float __float_to_tf32(float) { return __mapsmt_opaque<float>("a value in tf32"); }
template <class T> struct __stored {
  typedef T type;
};
template <> struct __stored<precision::tf32> {
  typedef float type;
};

template <class Use, int M, int N, int K, class T, class Layout = void> struct fragment {
  typedef typename __stored<T>::type element_type, storage_element_type;
  static constexpr int __rows = __is_same(Use, matrix_b) ? K : M;
  static constexpr int __columns = __is_same(Use, matrix_a) ? K : N;
  static constexpr bool __by_rows = __is_same(Layout, row_major);
  static constexpr bool __doubled = __is_same(T, __half) && !__is_same(Use, accumulator);
  enum {
    num_elements = __doubled ? 16 : __rows * __columns / 32,
    num_storage_elements = num_elements
  };
  element_type x[num_elements];
};

template <class F> void __scramble(F &f) { f = __mapsmt_opaque<F>("a matrix fragment"); }
template <class T> void __read(const T &x) { T copy = x; }
template <bool Store, class F, class T> void __move(T *tile, unsigned stride, bool by_rows) {
  __mapsmt_note("a matrix load or store orders the memory accesses of its warp");
  unsigned lane = __mapsmt_rank_thread() % 32;
  size_t bytes = (by_rows ? F::__columns : F::__rows) * sizeof(T);
  char row[32 * sizeof(T)];
  __syncwarp();
  if (lane < (by_rows ? F::__rows : F::__columns)) {
    if constexpr (Store)
      memcpy(tile + lane * stride, row, bytes);
    else
      memcpy(row, tile + lane * stride, bytes);
  }
  __syncwarp();
}
template <class F, class T> void load_matrix_sync(F &f, const T *tile, unsigned stride) {
  __move<false, F>(tile, stride, F::__by_rows);
  __scramble(f);
}
template <class F, class T>
void load_matrix_sync(F &f, const T *tile, unsigned stride, layout_t layout) {
  __move<false, F>(tile, stride, layout == mem_row_major);
  __scramble(f);
}
template <class F, class T>
void store_matrix_sync(T *tile, const F &f, unsigned stride, layout_t layout) {
  __read(f);
  __move<true, F>(tile, stride, layout == mem_row_major);
}
template <class F> void fill_fragment(F &f, const typename F::element_type &value) {
  __read(value);
  __scramble(f);
}
template <class D, class A, class B, class C>
void mma_sync(D &d, const A &a, const B &b, const C &c, bool = false) {
  __read(a), __read(b), __read(c);
  __scramble(d);
}
}  // namespace wmma
}  // namespace nvcuda
__MAPSMT_END
