// The clocks that host code times its launches with. No kernel can read them.
#pragma once
#include "standard.h"
extern "C++" {
namespace std {
template <long, long = 1> struct ratio {};
typedef ratio<1, 1000> milli;
typedef ratio<1, 1000000> micro;
typedef ratio<1, 1000000000> nano;
namespace chrono {
template <class T, class = ratio<1>> struct duration {
  template <class... A> duration(A...);
  T count() const;
  static duration zero();
  duration operator+(duration) const, operator-(duration) const, operator/(double) const;
  void operator+=(duration);
};
typedef duration<long> seconds;
typedef duration<long, milli> milliseconds;
typedef duration<long, micro> microseconds;
typedef duration<long, nano> nanoseconds;
template <class To, class From> To duration_cast(From);
template <class Clock> struct time_point {
  nanoseconds operator-(time_point) const, time_since_epoch() const;
};
struct steady_clock {
  typedef nanoseconds duration;
  typedef chrono::time_point<steady_clock> time_point;
  static time_point now();
};
typedef steady_clock system_clock, high_resolution_clock;
}  // namespace chrono
}  // namespace std
}
