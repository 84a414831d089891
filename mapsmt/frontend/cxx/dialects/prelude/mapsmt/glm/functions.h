// glm's functions of numbers and of vectors.
#pragma once
#include "vectors.h"
__MAPSMT_BEGIN
namespace glm {
#define __MAPSMT_CONSTANT(name, value) \
  template <class T> constexpr T name() { return T(value); }
__MAPSMT_CONSTANT(zero, 0);
__MAPSMT_CONSTANT(one, 1);
__MAPSMT_CONSTANT(pi, M_PI);
__MAPSMT_CONSTANT(two_pi, 2 * M_PI);
__MAPSMT_CONSTANT(half_pi, M_PI_2);
__MAPSMT_CONSTANT(one_over_pi, M_1_PI);
__MAPSMT_CONSTANT(root_two, M_SQRT2);
__MAPSMT_CONSTANT(epsilon, std::numeric_limits<T>::epsilon());

// Each is a function of numbers, and one of vectors that applies it to each component.
#define __MAPSMT_OF_VECTORS(name, Result) \
  template <class... A, class R = typename __shape<A...>::Result> \
  constexpr R name(const A &...a) { \
    return __map<R>([](auto... x) { return name(x...); }, a...); \
  }
#define __MAPSMT_FROM_C(name) \
  using ::name; \
  __MAPSMT_OF_VECTORS(name, type)
#define __MAPSMT_OWN(name, parameters, ...) \
  template <class T, class = std::enable_if_t<__is_arithmetic(T)>> constexpr T name parameters { \
    return __VA_ARGS__; \
  } \
  __MAPSMT_OF_VECTORS(name, type)
__MAPSMT_EACH4(__MAPSMT_FROM_C, abs, floor, ceil, round);
__MAPSMT_EACH4(__MAPSMT_FROM_C, trunc, sqrt, pow, fma);
__MAPSMT_EACH4(__MAPSMT_FROM_C, exp, exp2, log, log2);
__MAPSMT_EACH4(__MAPSMT_FROM_C, sin, cos, tan, tanh);
__MAPSMT_EACH4(__MAPSMT_FROM_C, asin, acos, sinh, cosh);
using ::isnan, ::isinf;
template <length_t L, class T, qualifier Q> vec<L, bool, Q> isnan(const vec<L, T, Q> &v) {
  return notEqual(v, v);
}
template <length_t L, class T, qualifier Q> vec<L, bool, Q> isinf(const vec<L, T, Q> &v) {
  return equal(abs(v), vec<L, T, Q>(INFINITY));
}
template <class T, class = std::enable_if_t<__is_arithmetic(T)>> T atan(T y, T x) {
  return ::atan2(y, x);
}
__MAPSMT_FROM_C(atan);
__MAPSMT_OWN(min, (T a, T b), b < a ? b : a);
__MAPSMT_OWN(max, (T a, T b), a < b ? b : a);
__MAPSMT_OWN(clamp, (T x, T low, T high), min(max(x, low), high));
__MAPSMT_OWN(sign, (T x), (0 < x) - (x < 0));
__MAPSMT_OWN(fract, (T x), x - floor(x));
__MAPSMT_OWN(mod, (T x, T y), x - y * floor(x / y));
__MAPSMT_OWN(step, (T edge, T x), !(x < edge));
__MAPSMT_OWN(inversesqrt, (T x), 1 / sqrt(x));
__MAPSMT_OWN(radians, (T x), x *T(M_PI / 180));
__MAPSMT_OWN(degrees, (T x), x *T(180 / M_PI));
__MAPSMT_OWN(__smooth, (T t), t * t * (3 - 2 * t));
__MAPSMT_OWN(smoothstep, (T low, T high, T x),
             __smooth(clamp((x - low) / (high - low), T(0), T(1))));
template <class T, class W, class = std::enable_if_t<__is_arithmetic(T) && __is_arithmetic(W)>>
constexpr T mix(T a, T b, W weight) {
  if constexpr (__is_same(W, bool))
    return weight ? b : a;
  else
    return W(a) * (1 - weight) + W(b) * weight;
}
__MAPSMT_OF_VECTORS(mix, type);

#define __MAPSMT_OF_VECTOR template <length_t L, class T, qualifier Q>
#define __MAPSMT_VEC const vec<L, T, Q> &
__MAPSMT_OF_VECTOR constexpr T compAdd(__MAPSMT_VEC v) { return __sum(__indices<L>(), v); }
__MAPSMT_OF_VECTOR constexpr T dot(__MAPSMT_VEC a, __MAPSMT_VEC b) { return compAdd(a * b); }
__MAPSMT_OF_VECTOR T length2(__MAPSMT_VEC v) { return dot(v, v); }
__MAPSMT_OF_VECTOR T length(__MAPSMT_VEC v) { return sqrt(dot(v, v)); }
__MAPSMT_OF_VECTOR T distance2(__MAPSMT_VEC a, __MAPSMT_VEC b) { return length2(b - a); }
__MAPSMT_OF_VECTOR T distance(__MAPSMT_VEC a, __MAPSMT_VEC b) { return length(b - a); }
__MAPSMT_OF_VECTOR vec<L, T, Q> normalize(__MAPSMT_VEC v) { return v * inversesqrt(dot(v, v)); }
__MAPSMT_OF_VECTOR vec<L, T, Q> reflect(__MAPSMT_VEC ray, __MAPSMT_VEC normal) {
  return ray - normal * dot(normal, ray) * 2;
}
__MAPSMT_OF_VECTOR vec<L, T, Q> refract(__MAPSMT_VEC ray, __MAPSMT_VEC normal, T ratio) {
  T along = dot(normal, ray), square = 1 - ratio * ratio * (1 - along * along);
  return square >= 0 ? ratio * ray - (ratio * along + sqrt(square)) * normal : vec<L, T, Q>(0);
}
__MAPSMT_OF_VECTOR vec<L, T, Q> faceforward(__MAPSMT_VEC normal, __MAPSMT_VEC ray,
                                            __MAPSMT_VEC side) {
  return dot(side, ray) < 0 ? normal : -normal;
}
template <class T, qualifier Q> vec<3, T, Q> cross(const vec<3, T, Q> &a, const vec<3, T, Q> &b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
}  // namespace glm
__MAPSMT_END
