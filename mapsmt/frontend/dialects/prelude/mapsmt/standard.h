// The part of the C++ standard library that device code uses, also as `cuda::std`.
#pragma once
#include "system.h"
__MAPSMT_BEGIN
#include "traits.h"
namespace std {
using ::abs, ::fabs, ::sqrt, ::cbrt, ::floor, ::ceil, ::trunc, ::round, ::rint, ::nearbyint, ::exp,
    ::exp2, ::expm1, ::log, ::log2, ::log10, ::log1p, ::sin, ::cos, ::tan, ::asin, ::acos, ::atan,
    ::atan2, ::sinh, ::cosh, ::tanh, ::asinh, ::acosh, ::atanh, ::erf, ::erfc, ::lgamma, ::tgamma,
    ::fmin, ::fmax, ::fmod, ::fma, ::pow, ::hypot, ::copysign, ::remainder, ::ldexp, ::frexp,
    ::modf, ::lround, ::lrint, ::isnan, ::isinf, ::isfinite, ::signbit, ::fabsf, ::sqrtf, ::expf,
    ::logf, ::powf, ::floorf, ::ceilf;
using ::size_t, ::ptrdiff_t, ::intptr_t, ::uintptr_t, ::int8_t, ::int16_t, ::int32_t, ::int64_t,
    ::uint8_t, ::uint16_t, ::uint32_t, ::uint64_t, ::memcpy, ::memmove, ::memset, ::malloc, ::free,
    ::printf, ::fprintf, ::exit, ::abort, ::atoi, ::rand, ::srand, ::strcmp, ::strlen;
typedef decltype(nullptr) nullptr_t;
enum class byte : unsigned char {};

template <class T> constexpr remove_reference_t<T> &&move(T &&x) noexcept;
template <class T> constexpr T &&forward(remove_reference_t<T> &x) noexcept;
template <class T> constexpr T &&forward(remove_reference_t<T> &&x) noexcept;
template <class T> constexpr T *addressof(T &x) noexcept;
template <class T> constexpr void swap(T &a, T &b) {
  T old = move(a);
  a = move(b);
  b = move(old);
}
template <class T, class U> constexpr T exchange(T &a, U &&b) {
  T old = move(a);
  a = b;
  return old;
}
template <class T, class U> constexpr T bit_cast(const U &x) { return __builtin_bit_cast(T, x); }

template <class T> class initializer_list {
  const T *first;
  size_t count;

 public:
  constexpr initializer_list() : first(nullptr), count(0) {}
  constexpr size_t size() const { return count; }
  constexpr const T *begin() const { return first; }
  constexpr const T *end() const { return first + count; }
};

template <class T> constexpr const T &min(const T &a, const T &b) { return b < a ? b : a; }
template <class T> constexpr const T &max(const T &a, const T &b) { return a < b ? b : a; }
template <class T> constexpr T min(initializer_list<T> all) {
  T best = *all.begin();
  for (const T &x : all) best = min(best, x);
  return best;
}
template <class T> constexpr T max(initializer_list<T> all) {
  T best = *all.begin();
  for (const T &x : all) best = max(best, x);
  return best;
}
template <class T> constexpr const T &clamp(const T &x, const T &low, const T &high) {
  return x < low ? low : high < x ? high : x;
}
template <class I, class T> constexpr void fill(I at, I end, const T &x) {
  for (; at != end; ++at) *at = x;
}
template <class I, class O> constexpr O copy(I at, I end, O to) {
  for (; at != end; ++at, ++to) *to = *at;
  return to;
}
template <class I, class T> constexpr T accumulate(I at, I end, T sum) {
  for (; at != end; ++at) sum = sum + *at;
  return sum;
}

#define __MAPSMT_FUNCTOR(name, op) \
  template <class T = void> struct name { \
    constexpr auto operator()(const T &a, const T &b) const { return a op b; } \
  }; \
  template <> struct name<void> { \
    template <class A, class B> constexpr auto operator()(const A &a, const B &b) const { \
      return a op b; \
    } \
  };
__MAPSMT_FUNCTOR(plus, +);
__MAPSMT_FUNCTOR(minus, -);
__MAPSMT_FUNCTOR(multiplies, *);
__MAPSMT_FUNCTOR(less, <);
__MAPSMT_FUNCTOR(greater, >);
__MAPSMT_FUNCTOR(equal_to, ==);
struct identity {
  template <class T> constexpr T &&operator()(T &&x) const { return (T &&)x; }
};

template <class A, class B> struct pair {
  typedef A first_type;
  typedef B second_type;
  A first;
  B second;
  constexpr pair() : first(), second() {}
  constexpr pair(const A &a, const B &b) : first(a), second(b) {}
  template <class C, class D> constexpr pair(const pair<C, D> &p)
      : first(p.first), second(p.second) {}
};
template <class A, class B> constexpr pair<A, B> make_pair(A a, B b) { return {a, b}; }

template <class T, size_t N> struct array {
  typedef T value_type;
  T elements[N];
  constexpr T &operator[](size_t n) { return elements[n]; }
  constexpr const T &operator[](size_t n) const { return elements[n]; }
  constexpr T *data() { return elements; }
  constexpr const T *data() const { return elements; }
  constexpr T *begin() { return elements; }
  constexpr const T *begin() const { return elements; }
  constexpr T *end() { return elements + N; }
  constexpr const T *end() const { return elements + N; }
  constexpr size_t size() const { return N; }
  constexpr void fill(const T &x) {
    for (size_t n = 0; n < N; ++n) elements[n] = x;
  }
};

template <class... T> struct tuple {};
template <class T, class... R> struct tuple<T, R...> {
  T head;
  [[no_unique_address]] tuple<R...> tail;
  constexpr tuple() : head(), tail() {}
  constexpr tuple(T head, R... tail) : head(head), tail(tail...) {}
  template <class U, class... S> tuple &operator=(const tuple<U, S...> &other) {
    head = other.head;
    tail = other.tail;
    return *this;
  }
  template <class A, class B> tuple &operator=(const pair<A, B> &other) {
    head = other.first;
    tail.head = other.second;
    return *this;
  }
};
template <class T> struct tuple_size;
template <size_t N, class T> struct tuple_element;
template <class... T> struct tuple_size<tuple<T...>> : integral_constant<size_t, sizeof...(T)> {};
template <class... T> struct tuple_size<const tuple<T...>> : tuple_size<tuple<T...>> {};
template <size_t N, class... T> struct tuple_element<N, tuple<T...>> {
  typedef __type_pack_element<N, T...> type;
};
template <size_t N, class... T> struct tuple_element<N, const tuple<T...>> {
  typedef const __type_pack_element<N, T...> type;
};
template <size_t N, class T> constexpr auto get(T &&t) -> enable_if_t<N == 0, decltype((t.head))> {
  return t.head;
}
template <size_t N, class T, enable_if_t<(N > 0), int> = 0, class = decltype(declval<T>().tail)>
constexpr auto &get(T &&t) {
  return get<N - 1>(t.tail);
}
template <class... T> constexpr tuple<T...> make_tuple(T... x) { return tuple<T...>(x...); }
template <class... T> constexpr tuple<T &...> tie(T &...x) { return tuple<T &...>(x...); }

template <class T> struct numeric_limits {
  static constexpr bool is_specialized = __is_arithmetic(T), is_integer = __is_integral(T);
  static constexpr bool is_signed = __is_signed(T), has_infinity = __is_floating_point(T);
  static constexpr bool has_quiet_NaN = has_infinity;
  static constexpr int digits = is_integer ? 8 * sizeof(T) - is_signed : sizeof(T) == 4 ? 24 : 53;
  static constexpr T max() {
    if constexpr (is_integer)
      return ~0ULL >> (64 - digits);
    else
      return sizeof(T) == 4 ? FLT_MAX : DBL_MAX;
  }
  static constexpr T min() {
    if constexpr (is_integer)
      return is_signed ? -max() - 1 : 0;
    else
      return sizeof(T) == 4 ? FLT_MIN : DBL_MIN;
  }
  static constexpr T lowest() { return is_integer ? min() : T(-max()); }
  static constexpr T epsilon() {
    return is_integer ? 0 : sizeof(T) == 4 ? FLT_EPSILON : DBL_EPSILON;
  }
  static constexpr T infinity() { return is_integer ? 0 : INFINITY; }
  static constexpr T quiet_NaN() { return is_integer ? 0 : NAN; }
};
}  // namespace std
namespace cuda {
namespace std {
using namespace ::std;
}
}  // namespace cuda
inline void *operator new(size_t, void *at) noexcept { return at; }
inline void *operator new[](size_t, void *at) noexcept { return at; }
__MAPSMT_END
