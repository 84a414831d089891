// glm's vectors, and their operators.
#pragma once
#include "../standard.h"
#define GLM_VERSION 998
#define GLM_FUNC_QUALIFIER __host__ __device__ inline
#define GLM_FUNC_DECL __host__ __device__
#define GLM_CONSTEXPR constexpr
__MAPSMT_BEGIN
namespace glm {
typedef int length_t;
typedef unsigned uint;
enum qualifier {
  packed_highp,
  packed_mediump,
  packed_lowp,
  aligned_highp,
  highp = 0,
  mediump,
  lowp,
#ifdef GLM_FORCE_DEFAULT_ALIGNED_GENTYPES
  defaultp = aligned_highp
#else
  defaultp = highp
#endif
};
typedef qualifier precision;
template <length_t L, class T, qualifier Q = defaultp> struct vec;

#define __MAPSMT_COMPONENT(...) \
  union { \
    T __VA_ARGS__; \
  }
template <length_t L, class T> struct __components;
template <class T> struct __components<1, T> {
  __MAPSMT_COMPONENT(x, r, s);
};
template <class T> struct __components<2, T> {
  __MAPSMT_COMPONENT(x, r, s);
  __MAPSMT_COMPONENT(y, g, t);
};
template <class T> struct __components<3, T> {
  __MAPSMT_COMPONENT(x, r, s);
  __MAPSMT_COMPONENT(y, g, t);
  __MAPSMT_COMPONENT(z, b, p);
};
template <class T> struct __components<4, T> {
  __MAPSMT_COMPONENT(x, r, s);
  __MAPSMT_COMPONENT(y, g, t);
  __MAPSMT_COMPONENT(z, b, p);
  __MAPSMT_COMPONENT(w, a, q);
};

// How many components a type has; a scalar has none, and stands for each.
template <class T> constexpr int __length = 0;
template <length_t L, class T, qualifier Q> constexpr int __length<vec<L, T, Q>> = L;
template <int L> using __indices = std::make_integer_sequence<int, L>;
template <int I, class V> constexpr auto &__at(V &v) {
  if constexpr (__length<__remove_cv(V)> == 0)
    return v;
  else if constexpr (I == 0)
    return v.x;
  else if constexpr (I == 1)
    return v.y;
  else if constexpr (I == 2)
    return v.z;
  else
    return v.w;
}
// The component `I` of all the arguments in a row.
template <int I, class V, class... Rest> constexpr auto __pick(const V &v, const Rest &...rest) {
  constexpr int count = __length<V> ? __length<V> : 1;
  if constexpr (I < count || sizeof...(Rest) == 0)
    return __at<I>(v);
  else
    return __pick<I - count>(rest...);
}

template <length_t L, class T, qualifier Q> struct alignas(sizeof(T) * (Q != aligned_highp ? 1
                                                                        : L == 3           ? 4
                                                                                           : L)) vec
    : __components<L, T> {
  typedef T value_type;
  typedef length_t length_type;
  static constexpr length_t length() { return L; }
  vec() = default;
  template <int... I, class... A> constexpr vec(std::integer_sequence<int, I...>, const A &...a)
      : __components<L, T>{{T(__pick<I>(a...))}...} {}
  explicit constexpr vec(T all) : vec(__indices<L>(), all) {}
  template <length_t M, class U, qualifier P, class = std::enable_if_t<(M >= L)>>
  constexpr vec(const vec<M, U, P> &v) : vec(__indices<L>(), v) {}
  template <class A, class B, class... C, class = std::enable_if_t<!__is_same(A, __indices<L>)>>
  constexpr vec(const A &a, const B &b, const C &...c) : vec(__indices<L>(), a, b, c...) {}
  T &operator[](length_t n) { return (&this->x)[n]; }
  const T &operator[](length_t n) const { return (&this->x)[n]; }
};

// `f` on each component of the arguments, the first of which that is a vector gives the shape.
template <class... A> struct __shape {};
template <class A, class... B> struct __shape<A, B...> : __shape<B...> {};
template <length_t L, class T, qualifier Q, class... B> struct __shape<vec<L, T, Q>, B...> {
  typedef vec<L, T, Q> type;
  typedef vec<L, bool, Q> truth;
};
template <int I, class F, class... A> constexpr auto __one(F f, const A &...a) {
  return f(__at<I>(a)...);
}
template <class R, int... I, class F, class... A>
constexpr R __each(std::integer_sequence<int, I...>, F f, const A &...a) {
  return R(__indices<sizeof...(I)>(), __one<I>(f, a...)...);
}
template <class R, class F, class... A> constexpr R __map(F f, const A &...a) {
  return __each<R>(__indices<R::length()>(), f, a...);
}
template <int... I, class V> constexpr auto __sum(std::integer_sequence<int, I...>, const V &v) {
  return (... + __at<I>(v));
}
template <class T> constexpr bool __is_operand = __is_arithmetic(T) || __is_enum(T) || __length<T>;
template <class A, class B> using __result =
    std::enable_if_t<__is_operand<A> && __is_operand<B>, typename __shape<A, B>::type>;

#define __MAPSMT_VECTOR_OPERATOR(op, assign) \
  template <class A, class B> constexpr __result<A, B> operator op(const A &a, const B &b) { \
    typedef typename __result<A, B>::value_type T; \
    return __map<__result<A, B>>([](T x, T y) { return x op y; }, a, b); \
  } \
  template <length_t L, class T, qualifier Q, class B> \
  constexpr vec<L, T, Q> &operator assign(vec<L, T, Q> &a, const B &b) { \
    return a = a op b; \
  }
__MAPSMT_VECTOR_OPERATOR(+, +=);
__MAPSMT_VECTOR_OPERATOR(-, -=);
__MAPSMT_VECTOR_OPERATOR(*, *=);
__MAPSMT_VECTOR_OPERATOR(/, /=);
__MAPSMT_VECTOR_OPERATOR(%, %=);
__MAPSMT_VECTOR_OPERATOR(&, &=);
__MAPSMT_VECTOR_OPERATOR(|, |=);
__MAPSMT_VECTOR_OPERATOR(^, ^=);
__MAPSMT_VECTOR_OPERATOR(<<, <<=);
__MAPSMT_VECTOR_OPERATOR(>>, >>=);
template <class V> constexpr __result<V, V> operator+(const V &v) { return v; }
template <class V> constexpr __result<V, V> operator-(const V &v) {
  return __map<V>([](auto x) { return -x; }, v);
}

#define __MAPSMT_VECTOR_TEST(name, op) \
  template <class V> constexpr typename __shape<V>::truth name(const V &a, const V &b) { \
    return __map<typename __shape<V>::truth>([](auto x, auto y) { return x op y; }, a, b); \
  }
__MAPSMT_VECTOR_TEST(equal, ==);
__MAPSMT_VECTOR_TEST(notEqual, !=);
__MAPSMT_VECTOR_TEST(lessThan, <);
__MAPSMT_VECTOR_TEST(lessThanEqual, <=);
__MAPSMT_VECTOR_TEST(greaterThan, >);
__MAPSMT_VECTOR_TEST(greaterThanEqual, >=);
template <length_t L, qualifier Q> constexpr bool any(const vec<L, bool, Q> &v) {
  return __sum(__indices<L>(), v) != 0;
}
template <length_t L, qualifier Q> constexpr bool all(const vec<L, bool, Q> &v) {
  return __sum(__indices<L>(), v) == L;
}
template <class V, class = __result<V, V>> constexpr bool operator==(const V &a, const V &b) {
  return all(equal(a, b));
}
template <class V, class = __result<V, V>> constexpr bool operator!=(const V &a, const V &b) {
  return !(a == b);
}

#define __MAPSMT_VECTOR_NAMES(prefix, T) \
  typedef vec<1, T> prefix##vec1; \
  typedef vec<2, T> prefix##vec2; \
  typedef vec<3, T> prefix##vec3; \
  typedef vec<4, T> prefix##vec4
#define __MAPSMT_SIZED(name, prefix, T) \
  typedef T name, prefix; \
  __MAPSMT_VECTOR_NAMES(prefix, T)
__MAPSMT_VECTOR_NAMES(, float);
__MAPSMT_VECTOR_NAMES(f, float);
__MAPSMT_VECTOR_NAMES(d, double);
__MAPSMT_VECTOR_NAMES(i, int);
__MAPSMT_VECTOR_NAMES(u, unsigned);
__MAPSMT_VECTOR_NAMES(b, bool);
__MAPSMT_SIZED(float32, f32, float);
__MAPSMT_SIZED(float64, f64, double);
#define __MAPSMT_WHOLE(bits) \
  __MAPSMT_SIZED(int##bits, i##bits, int##bits##_t); \
  __MAPSMT_SIZED(uint##bits, u##bits, uint##bits##_t)
__MAPSMT_EACH4(__MAPSMT_WHOLE, 8, 16, 32, 64);
template <class T, qualifier Q = defaultp> using tvec2 = vec<2, T, Q>;
template <class T, qualifier Q = defaultp> using tvec3 = vec<3, T, Q>;
template <class T, qualifier Q = defaultp> using tvec4 = vec<4, T, Q>;
template <class T> vec<2, T> make_vec2(const T *p) { return {p[0], p[1]}; }
template <class T> vec<3, T> make_vec3(const T *p) { return {p[0], p[1], p[2]}; }
template <class T> vec<4, T> make_vec4(const T *p) { return {p[0], p[1], p[2], p[3]}; }
template <class V, class = __result<__remove_cv(V), int>> auto *value_ptr(V &v) { return &v.x; }
}  // namespace glm
__MAPSMT_END
