// Componentwise arithmetic on vectors, for files that use it and define it nowhere. It is included
// only after a parse without it has failed. The arguments are by value, and the templates as
// general as can be, so that a file's own overloads win.
#pragma once
__MAPSMT_BEGIN
template <class V> struct __mapsmt_vector {};
#define __MAPSMT_VECTOR(name, T) \
  template <> struct __mapsmt_vector<name##2> { \
    typedef T item; \
    typedef name##2 type; \
  }; \
  template <> struct __mapsmt_vector<name##3> { \
    typedef T item; \
    typedef name##3 type; \
  }; \
  template <> struct __mapsmt_vector<name##4> { \
    typedef T item; \
    typedef name##4 type; \
  };
__MAPSMT_VECTOR(float, float);
__MAPSMT_VECTOR(int, int);
__MAPSMT_VECTOR(uint, unsigned);
template <class V> using __mapsmt_item = typename __mapsmt_vector<V>::item;

// Component N of a vector, 0 past its end; a scalar is all of its components.
template <int N, class V> auto __mapsmt_at(V v) {
  if constexpr (!__is_class(V))
    return v;
  else if constexpr (N >= sizeof(V) / sizeof(v.x))
    return decltype(v.x)();
  else if constexpr (N == 0)
    return v.x;
  else if constexpr (N == 1)
    return v.y;
  else if constexpr (N == 2)
    return v.z;
  else
    return v.w;
}
template <class V, class F, class... A> V __mapsmt_map(F f, A... a) {
  V v;
  v.x = f(__mapsmt_at<0>(a)...);
  v.y = f(__mapsmt_at<1>(a)...);
  if constexpr (sizeof(V) > 2 * sizeof(v.x)) v.z = f(__mapsmt_at<2>(a)...);
  if constexpr (sizeof(V) > 3 * sizeof(v.x)) v.w = f(__mapsmt_at<3>(a)...);
  return v;
}
// The vector type among two operands, of which the other is the same or a number.
template <class A, class B> using __mapsmt_joint = typename __mapsmt_when<
    __is_same(A, B) || __is_arithmetic(A) || __is_arithmetic(B),
    typename __mapsmt_vector<decltype(__builtin_choose_expr(__is_class(A), A(), B()))>::type>::type;

#define __MAPSMT_PAIRWISE(name, result) \
  template <class A, class B, class V = __mapsmt_joint<A, B>> V name(A x, B y) { \
    return __mapsmt_map<V>([](__mapsmt_item<V> a, __mapsmt_item<V> b) { return result; }, x, y); \
  }
#define __MAPSMT_ARITHMETIC(op) \
  __MAPSMT_PAIRWISE(operator op, a op b); \
  template <class A, class B, class = __mapsmt_item<A>> void operator op## = (A & x, B y) { \
    x = x op y; \
  }
__MAPSMT_EACH4(__MAPSMT_ARITHMETIC, +, -, *, /);
__MAPSMT_PAIRWISE(fminf, fminf(a, b));
__MAPSMT_PAIRWISE(fmaxf, fmaxf(a, b));
__MAPSMT_PAIRWISE(min, min(a, b));
__MAPSMT_PAIRWISE(max, max(a, b));
#define __MAPSMT_EACHWISE(name, result) \
  template <class V, class T = __mapsmt_item<V>> V name(V x) { \
    return __mapsmt_map<V>([](T a) { return result; }, x); \
  }
__MAPSMT_EACHWISE(operator-, -a);
__MAPSMT_EACHWISE(fabs, fabs(a));
__MAPSMT_EACHWISE(abs, abs(a));
__MAPSMT_EACHWISE(floorf, floorf(a));
__MAPSMT_EACHWISE(floor, floorf(a));

#define __MAPSMT_MAKE(V) \
  template <class A> V make_##V(A x) { \
    return __mapsmt_map<V>([](auto a) { return a; }, x); \
  }
#define __MAPSMT_MAKERS(name, T) \
  __MAPSMT_MAKE(name##2); \
  __MAPSMT_MAKE(name##3); \
  __MAPSMT_MAKE(name##4); \
  __MAPSMT_WEAK name##3 make_##name##3(name##2 v, T z) { return {v.x, v.y, z}; } \
  __MAPSMT_WEAK name##4 make_##name##4(name##3 v, T w) { return {v.x, v.y, v.z, w}; }
__MAPSMT_MAKERS(float, float);
__MAPSMT_MAKERS(int, int);
__MAPSMT_MAKERS(uint, unsigned);

template <class A, class B> __mapsmt_item<A> dot(A a, B b) {
  A p = a * b;
  return p.x + p.y + __mapsmt_at<2>(p) + __mapsmt_at<3>(p);
}
template <class V, class = __mapsmt_item<V>> float length(V v) { return sqrtf(dot(v, v)); }
template <class V, class = __mapsmt_item<V>> V normalize(V v) { return v * rsqrtf(dot(v, v)); }
template <class A, class B, class C> A lerp(A a, B b, C t) { return a + t * (b - a); }
template <class A, class B, class C> A clamp(A x, B low, C high) {
  if constexpr (__is_class(A))
    return max(low, min(x, high));
  else
    return max(A(low), min(x, A(high)));
}
__MAPSMT_WEAK float saturate(float x) { return __saturatef(x); }
__MAPSMT_WEAK float3 cross(float3 a, float3 b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
__MAPSMT_WEAK float3 reflect(float3 ray, float3 normal) {
  return ray - 2 * dot(normal, ray) * normal;
}
__MAPSMT_WEAK float smoothstep(float low, float high, float x) {
  float t = __saturatef((x - low) / (high - low));
  return t * t * (3 - 2 * t);
}
__MAPSMT_END
