// The part of <functional> that holds no state.
#pragma once
#include "utility.h"
__MAPSMT_BEGIN
namespace std {
#define __MAPSMT_FUNCTOR(R, name, op) \
  template <class T = void> struct name { \
    constexpr R operator()(const T &a, const T &b) const { return a op b; } \
  }; \
  template <> struct name<void> { \
    typedef void is_transparent; \
    template <class A, class B> constexpr auto operator()(const A &a, const B &b) const { \
      return a op b; \
    } \
  }
__MAPSMT_FUNCTOR(T, plus, +);
__MAPSMT_FUNCTOR(T, minus, -);
__MAPSMT_FUNCTOR(T, multiplies, *);
__MAPSMT_FUNCTOR(T, divides, /);
__MAPSMT_FUNCTOR(T, modulus, %);
__MAPSMT_FUNCTOR(T, bit_and, &);
__MAPSMT_FUNCTOR(T, bit_or, |);
__MAPSMT_FUNCTOR(T, bit_xor, ^);
__MAPSMT_FUNCTOR(bool, less, <);
__MAPSMT_FUNCTOR(bool, less_equal, <=);
__MAPSMT_FUNCTOR(bool, greater, >);
__MAPSMT_FUNCTOR(bool, greater_equal, >=);
__MAPSMT_FUNCTOR(bool, equal_to, ==);
__MAPSMT_FUNCTOR(bool, not_equal_to, !=);
__MAPSMT_FUNCTOR(bool, logical_and, &&);
__MAPSMT_FUNCTOR(bool, logical_or, ||);
#define __MAPSMT_UNARY_FUNCTOR(R, name, op) \
  template <class T = void> struct name { \
    constexpr R operator()(const T &a) const { return op a; } \
  }; \
  template <> struct name<void> { \
    template <class A> constexpr auto operator()(const A &a) const { return op a; } \
  }
__MAPSMT_UNARY_FUNCTOR(T, negate, -);
__MAPSMT_UNARY_FUNCTOR(T, bit_not, ~);
__MAPSMT_UNARY_FUNCTOR(bool, logical_not, !);
struct identity {
  template <class T> constexpr T &&operator()(T &&x) const { return (T &&)x; }
};
template <class A, class R> struct unary_function {
  typedef A argument_type;
  typedef R result_type;
};
template <class A, class B, class R> struct binary_function {
  typedef A first_argument_type;
  typedef B second_argument_type;
  typedef R result_type;
};
template <class F, class... A> constexpr __result<F, A...> invoke(F &&f, A &&...x) {
  return __builtin_invoke(std::forward<F>(f), std::forward<A>(x)...);
}
}  // namespace std
__MAPSMT_END
extern "C++" {
namespace std {
template <class T> struct hash {
  size_t operator()(const T &) const noexcept;
};
}  // namespace std
}
