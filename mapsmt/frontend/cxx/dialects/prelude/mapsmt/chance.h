// <random>, which only host code can draw from.
#pragma once
#include "containers.h"
extern "C++" {
namespace std {
struct seed_seq {
  template <class... A> seed_seq(const A &...);
  template <class I> void generate(I, I);
};
template <class T, int> struct __engine {
  typedef T result_type;
  static const T default_seed;
  __engine();
  explicit __engine(T), __engine(seed_seq &), __engine(const string &);
  T operator()();
  static T min(), max();
  void seed(T = 0), seed(seed_seq &), discard(unsigned long long);
};
typedef __engine<unsigned, 0> random_device;
typedef __engine<unsigned long, 1> default_random_engine, minstd_rand0;
typedef __engine<unsigned long, 2> minstd_rand;
typedef __engine<unsigned long, 3> mt19937;
typedef __engine<unsigned long, 4> mt19937_64;
typedef __engine<unsigned long, 5> ranlux24;
typedef __engine<unsigned long, 6> ranlux48;
typedef __engine<unsigned long, 7> knuth_b;

template <class T> struct __distribution {
  typedef T result_type;
  template <class G> T operator()(G &);
  T min() const, max() const;
  void reset();
};
#define __MAPSMT_DISTRIBUTION(Default, name) \
  template <class T = Default> struct name##_distribution : __distribution<T> { \
    name##_distribution(); \
    explicit name##_distribution(T, T = T()); \
  }
__MAPSMT_DISTRIBUTION(int, uniform_int);
__MAPSMT_FOR(__MAPSMT_DISTRIBUTION, double, uniform_real, normal, lognormal, exponential, gamma,
             weibull, cauchy);
__MAPSMT_FOR(__MAPSMT_DISTRIBUTION, double, chi_squared, student_t, fisher_f, extreme_value);
#define __MAPSMT_COUNTING_DISTRIBUTION(_, name) \
  template <class T = int> struct name##_distribution : __distribution<T> { \
    template <class... A> name##_distribution(const A &...); \
    name##_distribution(initializer_list<double>); \
  }
__MAPSMT_FOR(__MAPSMT_COUNTING_DISTRIBUTION, , binomial, negative_binomial, geometric, poisson,
             discrete);
struct bernoulli_distribution : __distribution<bool> {
  explicit bernoulli_distribution(double = 0.5);
};
template <class T, size_t, class G> T generate_canonical(G &);
}  // namespace std
}
