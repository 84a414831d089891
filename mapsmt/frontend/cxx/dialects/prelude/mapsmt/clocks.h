// <chrono> and <ratio>: the clocks that host code times its launches with.
#pragma once
#include "standard.h"
extern "C++" {
namespace std {
template <long N, long D = 1> struct ratio {
  static constexpr long num = N / gcd(N, D), den = D / gcd(N, D);
};
typedef ratio<1, 1000000000> nano;
typedef ratio<1, 1000000> micro;
typedef ratio<1, 1000> milli;
typedef ratio<1000> kilo;
typedef ratio<1000000> mega;
typedef ratio<1000000000> giga;
namespace chrono {
template <class T, class Period = ratio<1>> struct duration {
  typedef T rep;
  typedef Period period;
  T __count;
  duration() = default;
  template <class U, enable_if_t<__is_arithmetic(U), int> = 0> constexpr explicit duration(U count)
      : __count(count) {}
  template <class U, class P> constexpr duration(duration<U, P> other)
      : __count(other.__count * (P::num * Period::den) / (P::den * Period::num)) {}
  constexpr T count() const { return __count; }
  static duration zero(), min(), max();
  duration operator-() const, &operator+=(duration), &operator-=(duration), &operator*=(T),
      &operator/=(T);
};
typedef duration<long, nano> nanoseconds;
typedef duration<long, micro> microseconds;
typedef duration<long, milli> milliseconds;
typedef duration<long> seconds;
typedef duration<long, ratio<60>> minutes;
typedef duration<long, ratio<3600>> hours;
template <class A, class P, class B, class Q> using __finer =
    duration<common_type_t<A, B>, conditional_t<(P::num * Q::den < Q::num * P::den), P, Q>>;
#define __MAPSMT_TWO_DURATIONS template <class A, class P, class B, class Q>
__MAPSMT_ALIKE((__MAPSMT_TWO_DURATIONS __finer<A, P, B, Q>),
               ((duration<A, P>, duration<B, Q>)), operator+, operator-, operator%);
__MAPSMT_COMPARISONS((__MAPSMT_TWO_DURATIONS bool), ((duration<A, P>, duration<B, Q>)));
__MAPSMT_TWO_DURATIONS common_type_t<A, B> operator/(duration<A, P>, duration<B, Q>);
__MAPSMT_ALIKE((template <class A, class P, class B> duration<common_type_t<A, B>, P>),
               ((duration<A, P>, B)), operator*, operator/);
template <class A, class P, class B> duration<common_type_t<A, B>, P> operator*(B, duration<A, P>);

template <class Clock, class D = nanoseconds> struct time_point {
  typedef D duration;
  time_point();
  explicit time_point(D);
  template <class E> time_point(time_point<Clock, E>);
  static time_point min(), max();
  D time_since_epoch() const, operator-(time_point) const;
  time_point operator+(D) const, operator-(D) const, &operator+=(D), &operator-=(D);
  __MAPSMT_COMPARISONS((bool), ((time_point) const));
};
__MAPSMT_ALIKE((template <class To, class T, class P> To), ((duration<T, P>)), duration_cast, floor,
               ceil, round);
template <class To, class Clock, class D>
time_point<Clock, To> time_point_cast(time_point<Clock, D>);
template <class Clock> struct __clock {
  typedef long rep;
  typedef nano period;
  typedef nanoseconds duration;
  typedef chrono::time_point<Clock> time_point;
  static time_point now();
};
struct steady_clock : __clock<steady_clock> {
  static constexpr bool is_steady = true;
};
struct system_clock : __clock<system_clock> {
  static constexpr bool is_steady = false;
  static time_t to_time_t(time_point);
  static time_point from_time_t(time_t);
};
typedef system_clock high_resolution_clock;
}  // namespace chrono

inline namespace literals {
inline namespace chrono_literals {
#define __MAPSMT_UNIT(unit, name) \
  constexpr chrono::unit name(unsigned long long count) { return chrono::unit(count); } \
  chrono::duration<double, chrono::unit::period> name(long double)
__MAPSMT_UNIT(nanoseconds, operator""ns);
__MAPSMT_UNIT(microseconds, operator""us);
__MAPSMT_UNIT(milliseconds, operator""ms);
__MAPSMT_UNIT(seconds, operator""s);
__MAPSMT_UNIT(minutes, operator""min);
__MAPSMT_UNIT(hours, operator""h);
}  // namespace chrono_literals
}  // namespace literals
namespace chrono {
using namespace chrono_literals;
}
}  // namespace std
}
