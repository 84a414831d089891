// <cuda/functional> and <cuda/cmath>.
#pragma once
#include "cccl.h"
#include "standard.h"
__MAPSMT_BEGIN
namespace cuda {
#define __MAPSMT_CHOICE(name, second) \
  template <class T = void> struct name { \
    constexpr T operator()(const T &a, const T &b) const { return second ? b : a; } \
  }; \
  template <> struct name<void> { \
    template <class A, class B> constexpr auto operator()(const A &a, const B &b) const { \
      return second ? b : a; \
    } \
  }
__MAPSMT_CHOICE(minimum, !(a < b));
__MAPSMT_CHOICE(maximum, a < b);
template <class, class F> F proclaim_return_type(F f) { return f; }
template <class A, class B> constexpr auto ceil_div(A a, B b) { return (a + b - 1) / b; }
template <class A, class B> constexpr auto round_up(A a, B b) { return (a + b - 1) / b * b; }
template <class A, class B> constexpr auto round_down(A a, B b) { return a / b * b; }
}  // namespace cuda
__MAPSMT_END
