// glm's matrices, which are arrays of columns. What takes an inverse or builds a transform reads
// its arguments, and its result is not modelled.
#pragma once
#include "functions.h"
__MAPSMT_BEGIN
namespace glm {
template <length_t C, length_t R, class T, qualifier Q = defaultp> struct mat {
  typedef T value_type;
  typedef vec<R, T, Q> col_type;
  typedef vec<C, T, Q> row_type;
  col_type value[C];
  static constexpr length_t length() { return C; }
  col_type &operator[](length_t n) { return value[n]; }
  const col_type &operator[](length_t n) const { return value[n]; }

  // `f(column, row)` gives each element, with its arguments as types.
  struct __built {};
  template <int I, int... J, class F>
  static col_type __column(F f, std::integer_sequence<int, J...>) {
    return col_type(f(std::integral_constant<int, I>(), std::integral_constant<int, J>())...);
  }
  template <int... I, class F> mat(__built, std::integer_sequence<int, I...>, F f)
      : value{__column<I>(f, __indices<R>())...} {}
  template <class F> static mat __from(F f) { return mat(__built(), __indices<C>(), f); }

  mat() = default;
  explicit mat(T diagonal) : mat(__from([&](int i, int j) { return i == j ? diagonal : 0; })) {}
  template <class... A, std::enable_if_t<(sizeof...(A) > 1 && (__is_operand<A> && ...)), int> = 0>
  mat(const A &...a) : mat(__from([&](auto i, auto j) { return __pick<i * R + j>(a...); })) {}
  template <length_t D, length_t S, class U, qualifier P> mat(const mat<D, S, U, P> &m)
      : mat(__from([&](auto i, auto j) -> T {
          if constexpr (i < D && j < S) return __at<j>(m.value[i]);
          return i == j;
        })) {}
};

#define __MAPSMT_OF_MATRIX template <length_t C, length_t R, class T, qualifier Q>
#define __MAPSMT_MAT mat<C, R, T, Q>
#define __MAPSMT_ELEMENTWISE(...) \
  return __MAPSMT_MAT::__from([&](auto i, auto j) { return __VA_ARGS__; })
#define __MAPSMT_WITH_SCALAR(op, assign) \
  __MAPSMT_OF_MATRIX __MAPSMT_MAT operator op(const __MAPSMT_MAT &m, __mapsmt_plain<T> x) { \
    __MAPSMT_ELEMENTWISE(__at<j>(m.value[i]) op x); \
  } \
  __MAPSMT_OF_MATRIX __MAPSMT_MAT operator op(__mapsmt_plain<T> x, const __MAPSMT_MAT &m) { \
    __MAPSMT_ELEMENTWISE(x op __at<j>(m.value[i])); \
  } \
  template <length_t C, length_t R, class T, qualifier Q, class B> \
  __MAPSMT_MAT &operator assign(__MAPSMT_MAT &m, const B &other) { \
    return m = m op other; \
  }
#define __MAPSMT_WITH_MATRIX(name, op) \
  __MAPSMT_OF_MATRIX __MAPSMT_MAT name(const __MAPSMT_MAT &a, const __MAPSMT_MAT &b) { \
    __MAPSMT_ELEMENTWISE(__at<j>(a.value[i]) op __at<j>(b.value[i])); \
  }
__MAPSMT_WITH_SCALAR(+, +=);
__MAPSMT_WITH_SCALAR(-, -=);
__MAPSMT_WITH_SCALAR(*, *=);
__MAPSMT_WITH_SCALAR(/, /=);
__MAPSMT_WITH_MATRIX(operator+, +);
__MAPSMT_WITH_MATRIX(operator-, -);
__MAPSMT_WITH_MATRIX(matrixCompMult, *);
__MAPSMT_OF_MATRIX __MAPSMT_MAT operator-(const __MAPSMT_MAT &m) { return m * -1; }
__MAPSMT_OF_MATRIX mat<R, C, T, Q> transpose(const __MAPSMT_MAT &m) {
  return mat<R, C, T, Q>::__from([&](auto i, auto j) { return __at<i>(m.value[j]); });
}
__MAPSMT_OF_MATRIX __MAPSMT_MAT outerProduct(const vec<R, T, Q> &column, const vec<C, T, Q> &row) {
  __MAPSMT_ELEMENTWISE(__at<j>(column) * __at<i>(row));
}

// The element `J` of a matrix times a vector.
template <int J, int... I, class M, class V>
auto __times(std::integer_sequence<int, I...>, const M &m, const V &v) {
  return (... + (__at<J>(m.value[I]) * __at<I>(v)));
}
__MAPSMT_OF_MATRIX vec<R, T, Q> operator*(const __MAPSMT_MAT &m,
                                          const typename __MAPSMT_MAT::row_type &v) {
  return __MAPSMT_MAT::template __column<0>(
      [&](auto, auto j) { return __times<j>(__indices<C>(), m, v); }, __indices<R>());
}
__MAPSMT_OF_MATRIX vec<C, T, Q> operator*(const typename __MAPSMT_MAT::col_type &v,
                                          const __MAPSMT_MAT &m) {
  return transpose(m) * v;
}
template <length_t C, length_t R, length_t D, class T, qualifier Q>
mat<D, R, T, Q> operator*(const __MAPSMT_MAT &a, const mat<D, C, T, Q> &b) {
  return mat<D, R, T, Q>::__from(
      [&](auto i, auto j) { return __times<j>(__indices<C>(), a, b.value[i]); });
}

template <class R, class = void> constexpr bool __is_matrix = false;
template <class R> constexpr bool __is_matrix<R, std::void_t<typename R::col_type>> = true;
template <class R, class... A> R __computed(A...) {
  if constexpr (__is_matrix<R>)
    return R::__from([](int, int) { return __computed<typename R::value_type>(); });
  else if constexpr (__length<R>)
    return __map<R>([] { return __computed<typename R::value_type>(); });
  else
    return __mapsmt_opaque<R>("a result of glm");
}
__MAPSMT_OF_MATRIX T determinant(const __MAPSMT_MAT &m) { return __computed<T>(m); }
#define __MAPSMT_TRANSFORM_OF(name) \
  template <length_t C, length_t R, class T, qualifier Q, class... A> \
  __MAPSMT_MAT name(const __MAPSMT_MAT &m, A...) { \
    return __computed<__MAPSMT_MAT>(m); \
  }
__MAPSMT_EACH4(__MAPSMT_TRANSFORM_OF, inverse, inverseTranspose, translate, rotate);
__MAPSMT_TRANSFORM_OF(scale);
template <class T, qualifier Q> mat<4, 4, T, Q> lookAt(vec<3, T, Q>, vec<3, T, Q>, vec<3, T, Q>) {
  return __computed<mat<4, 4, T, Q>>();
}
template <class T> mat<4, 4, T> perspective(T, T, T, T) { return __computed<mat<4, 4, T>>(); }
__MAPSMT_OF_MATRIX T *value_ptr(__MAPSMT_MAT &m) { return &m.value[0].x; }
__MAPSMT_OF_MATRIX const T *value_ptr(const __MAPSMT_MAT &m) { return &m.value[0].x; }

#define __MAPSMT_MATRIX_NAMES(name, C, R) \
  typedef mat<C, R, float> name, f##name; \
  typedef mat<C, R, double> d##name; \
  template <class T> mat<C, R, T> make_##name(const T *p) { \
    return mat<C, R, T>::__from([&](int i, int j) { return p[i * R + j]; }); \
  }
#define __MAPSMT_COLUMNS(C) \
  __MAPSMT_MATRIX_NAMES(mat##C, C, C); \
  __MAPSMT_MATRIX_NAMES(mat##C##x2, C, 2); \
  __MAPSMT_MATRIX_NAMES(mat##C##x3, C, 3); \
  __MAPSMT_MATRIX_NAMES(mat##C##x4, C, 4)
__MAPSMT_COLUMNS(2);
__MAPSMT_COLUMNS(3);
__MAPSMT_COLUMNS(4);
}  // namespace glm
__MAPSMT_END
