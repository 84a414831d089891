// Random numbers of the standard library, which only host code can draw.
#pragma once
#include "containers.h"
extern "C++" {
namespace std {
template <class T, int> struct __source {
  typedef T result_type;
  template <class... A> explicit __source(A...);
  __source();
  T operator()();
  template <class G> T operator()(G &);
  __MAPSMT_ANY(void, seed);
  __MAPSMT_ANY(void, discard);
};
typedef __source<unsigned, 0> random_device;
typedef __source<unsigned long, 1> default_random_engine, minstd_rand, mt19937, mt19937_64;
typedef __source<bool, 2> bernoulli_distribution;
template <class T = int> struct uniform_int_distribution : __source<T, 2> {
  explicit uniform_int_distribution(T = 0, T = 0);
};
template <class T = double> struct uniform_real_distribution : __source<T, 2> {
  explicit uniform_real_distribution(T = 0, T = 1);
};
template <class T = double> struct normal_distribution : __source<T, 2> {
  explicit normal_distribution(T = 0, T = 1);
};
__MAPSMT_ALGORITHM(shuffle);
}  // namespace std
}
