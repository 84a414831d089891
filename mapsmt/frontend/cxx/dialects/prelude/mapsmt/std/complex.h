// <complex>.
#pragma once
#include "../standard.h"
__MAPSMT_BEGIN
namespace std {
template <class T> struct complex {
  typedef T value_type;
  T __re, __im;
  constexpr complex(T re = T(), T im = T()) : __re(re), __im(im) {}
  template <class U> constexpr complex(const complex<U> &z) : __re(z.__re), __im(z.__im) {}
  constexpr T real() const { return __re; }
  constexpr T imag() const { return __im; }
  constexpr void real(T x) { __re = x; }
  constexpr void imag(T x) { __im = x; }
#define __MAPSMT_ON_COMPLEX(op, update, ...) \
  friend constexpr complex operator op(complex a, complex b) { return __VA_ARGS__; } \
  constexpr complex &operator update(complex b) { return *this = *this op b; }
  __MAPSMT_ON_COMPLEX(+, +=, {a.__re + b.__re, a.__im + b.__im});
  __MAPSMT_ON_COMPLEX(-, -=, {a.__re - b.__re, a.__im - b.__im});
  __MAPSMT_ON_COMPLEX(*, *=,
                      {a.__re * b.__re - a.__im * b.__im, a.__re * b.__im + a.__im * b.__re});
  __MAPSMT_ON_COMPLEX(/, /=,
                      {(a.__re * b.__re + a.__im * b.__im) / norm(b),
                       (a.__im * b.__re - a.__re * b.__im) / norm(b)});
  friend constexpr complex operator+(complex a) { return a; }
  friend constexpr complex operator-(complex a) { return {-a.__re, -a.__im}; }
  friend constexpr bool operator==(complex a, complex b) {
    return a.__re == b.__re && a.__im == b.__im;
  }
  friend constexpr bool operator!=(complex a, complex b) { return !(a == b); }
};
template <class T> constexpr T real(complex<T> z) { return z.__re; }
template <class T> constexpr T imag(complex<T> z) { return z.__im; }
template <class T> constexpr T norm(complex<T> z) { return z.__re * z.__re + z.__im * z.__im; }
template <class T> constexpr complex<T> conj(complex<T> z) { return {z.__re, -z.__im}; }
template <class T> T abs(complex<T> z) { return ::hypot(z.__re, z.__im); }
template <class T> T arg(complex<T> z) { return ::atan2(z.__im, z.__re); }
template <class T> complex<T> polar(T length, T angle = T()) {
  return {length * ::cos(angle), length * ::sin(angle)};
}
template <class T> complex<T> exp(complex<T> z) { return polar<T>(::exp(z.__re), z.__im); }
template <class T> complex<T> log(complex<T> z) { return {::log(abs(z)), arg(z)}; }
// The last digits of these depend on how a library computes them.
#define __MAPSMT_SOME_COMPLEX \
  { \
    return {__mapsmt_opaque<T>("a complex function's result"), \
            __mapsmt_opaque<T>("a complex function's result")}; \
  }
__MAPSMT_ALIKE((template <class T> complex<T>), ((complex<T>)__MAPSMT_SOME_COMPLEX), sqrt, log10,
               sin, cos, tan, sinh, cosh, tanh);
__MAPSMT_ALIKE((template <class T> complex<T>), ((complex<T>)__MAPSMT_SOME_COMPLEX), asin, acos,
               atan, asinh, acosh, atanh);
template <class T, class U> complex<T> pow(complex<T>, U) __MAPSMT_SOME_COMPLEX;
}  // namespace std
__MAPSMT_END
