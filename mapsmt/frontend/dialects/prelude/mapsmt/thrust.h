// The parts of Thrust that kernels use, and its vectors, which only host code can.
#pragma once
#include "containers.h"
__MAPSMT_BEGIN
namespace thrust {
using std::pair, std::make_pair, std::tuple, std::make_tuple, std::get, std::tie, std::swap,
    std::min, std::max, std::plus, std::minus, std::multiplies, std::less, std::greater;
template <class T> struct minimum {
  T operator()(const T &a, const T &b) const { return min(a, b); }
};
template <class T> struct maximum {
  T operator()(const T &a, const T &b) const { return max(a, b); }
};
template <class T> using device_vector = std::vector<T>;
template <class T> using host_vector = std::vector<T>;
template <class T> T *raw_pointer_cast(T *p) { return p; }

// A draw reads and writes the engine, and its value is not modelled.
struct minstd_rand {
  unsigned __state;
  explicit minstd_rand(unsigned seed = 1) : __state(seed) {}
  void seed(unsigned seed = 1) { __state = seed; }
  void discard(unsigned long long) { __state += 1; }
  unsigned operator()() {
    discard(1);
    return __mapsmt_opaque<unsigned>("a random number");
  }
};
typedef minstd_rand default_random_engine;
template <class T> struct __distribution {
  explicit __distribution(T = 0, T = 1) {}
  template <class G> T operator()(G &engine) {
    engine();
    return __mapsmt_opaque<T>("a random number");
  }
};
template <class T = int> using uniform_int_distribution = __distribution<T>;
template <class T = double> using uniform_real_distribution = __distribution<T>;
template <class T = double> using normal_distribution = __distribution<T>;

template <class T> struct __align__(2 * sizeof(T)) complex {
  typedef T value_type;
  T __re, __im;
  complex() = default;
  constexpr complex(T re, T im = T()) : __re(re), __im(im) {}
  constexpr T real() const { return __re; }
  constexpr T imag() const { return __im; }
  void real(T x) { __re = x; }
  void imag(T x) { __im = x; }
#define __MAPSMT_COMPLEX_OPERATOR(op, ...) \
  friend complex operator op(complex a, complex b) { return __VA_ARGS__; } \
  complex &operator op## = (complex b) { return *this = *this op b; }
  __MAPSMT_COMPLEX_OPERATOR(+, {a.__re + b.__re, a.__im + b.__im});
  __MAPSMT_COMPLEX_OPERATOR(-, {a.__re - b.__re, a.__im - b.__im});
  __MAPSMT_COMPLEX_OPERATOR(*,
                            {a.__re * b.__re - a.__im * b.__im, a.__re * b.__im + a.__im * b.__re});
  __MAPSMT_COMPLEX_OPERATOR(/, a *complex(b.__re / norm(b), -b.__im / norm(b)));
  friend complex operator-(complex a) { return {-a.__re, -a.__im}; }
};
template <class T> T norm(complex<T> a) { return a.__re * a.__re + a.__im * a.__im; }
template <class T> T abs(complex<T> a) { return ::hypot(a.__re, a.__im); }
template <class T> complex<T> conj(complex<T> a) { return {a.__re, -a.__im}; }
template <class T> complex<T> exp(complex<T> a) {
  return {::exp(a.__re) * ::cos(a.__im), ::exp(a.__re) * ::sin(a.__im)};
}
}  // namespace thrust
__MAPSMT_END
