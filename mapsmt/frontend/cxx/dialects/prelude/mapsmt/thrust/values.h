// Thrust's pairs, functors, complex numbers and random engines.
#pragma once
#include "../complex_class.h"
#include "version.h"
__MAPSMT_BEGIN
namespace thrust {
using ::cuda::minimum, ::cuda::maximum;
using std::pair, std::make_pair, std::tuple, std::make_tuple, std::get, std::tie, std::swap,
    std::tuple_element, std::tuple_size, std::min, std::max, std::plus, std::minus, std::multiplies,
    std::divides, std::modulus, std::negate, std::less, std::greater, std::less_equal,
    std::greater_equal, std::equal_to, std::not_equal_to, std::logical_and, std::logical_or,
    std::logical_not, std::bit_and, std::bit_or, std::bit_xor, std::iterator_traits;
template <class = void> using identity = std::identity;
template <class A, class R> struct unary_function {};
template <class A, class B, class R> struct binary_function {};
__MAPSMT_COMPLEX_CLASS;
__MAPSMT_COMPLEX_FUNCTIONS(complex);

// A draw reads and writes the engine, and its value is not modelled.
inline namespace random {
struct minstd_rand {
  static constexpr unsigned min = 1, max = 2147483646;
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
  T __first, __second;
  explicit __distribution(T first = 0, T second = 1) : __first(first), __second(second) {}
  template <class G> T operator()(G &engine) {
    T first = __first, second = __second;
    engine();
    return __mapsmt_opaque<T>("a random number");
  }
};
template <class T = int> using uniform_int_distribution = __distribution<T>;
template <class T = double> using uniform_real_distribution = __distribution<T>;
template <class T = double> using normal_distribution = __distribution<T>;
}  // namespace random
}  // namespace thrust
__MAPSMT_END
