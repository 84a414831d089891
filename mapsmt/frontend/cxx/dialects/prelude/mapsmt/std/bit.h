// <bit> and <numbers>.
#pragma once
#include "../standard.h"
__MAPSMT_BEGIN
namespace std {
enum class endian { little = 1234, big = 4321, native = little };
template <class T> constexpr int popcount(T x) { return __builtin_popcountll(x); }
template <class T> constexpr int bit_width(T x) { return x ? 64 - __builtin_clzll(x) : 0; }
template <class T> constexpr int countl_zero(T x) { return 8 * sizeof(T) - std::bit_width(x); }
template <class T> constexpr int countr_zero(T x) { return x ? __builtin_ctzll(x) : 8 * sizeof(T); }
template <class T> constexpr int countl_one(T x) { return std::countl_zero(T(~x)); }
template <class T> constexpr int countr_one(T x) { return std::countr_zero(T(~x)); }
template <class T> constexpr bool has_single_bit(T x) { return x && !(x & (x - 1)); }
template <class T> constexpr T bit_floor(T x) { return x ? T(1) << (std::bit_width(x) - 1) : 0; }
template <class T> constexpr T bit_ceil(T x) {
  return x > 1 ? T(1) << std::bit_width(T(x - 1)) : 1;
}
template <class T> constexpr T rotl(T x, int by) {
  constexpr int bits = 8 * sizeof(T);
  int n = by & (bits - 1);
  return n ? x << n | x >> (bits - n) : x;
}
template <class T> constexpr T rotr(T x, int by) { return std::rotl(x, -by); }
namespace numbers {
#define __MAPSMT_NUMBER(name, value) \
  template <class T> inline constexpr T name##_v = T(value); \
  inline constexpr double name = value
__MAPSMT_NUMBER(e, M_E);
__MAPSMT_NUMBER(log2e, M_LOG2E);
__MAPSMT_NUMBER(log10e, M_LOG10E);
__MAPSMT_NUMBER(ln2, M_LN2);
__MAPSMT_NUMBER(ln10, M_LN10);
__MAPSMT_NUMBER(pi, M_PI);
__MAPSMT_NUMBER(inv_pi, M_1_PI);
__MAPSMT_NUMBER(inv_sqrtpi, M_2_SQRTPI / 2);
__MAPSMT_NUMBER(sqrt2, M_SQRT2);
__MAPSMT_NUMBER(sqrt3, 1.7320508075688772);
}  // namespace numbers
}  // namespace std
__MAPSMT_END
