// `min`, `max` and their kin. Of equal values, each gives the one that the standard says.
#pragma once
#include "utility.h"
__MAPSMT_BEGIN
namespace std {
template <class T> constexpr const T &min(const T &a, const T &b) { return b < a ? b : a; }
template <class T> constexpr const T &max(const T &a, const T &b) { return a < b ? b : a; }
template <class T, class F> constexpr const T &min(const T &a, const T &b, F before) {
  return before(b, a) ? b : a;
}
template <class T, class F> constexpr const T &max(const T &a, const T &b, F before) {
  return before(a, b) ? b : a;
}
template <class T> constexpr T min(initializer_list<T> all) {
  T best = *all.begin();
  for (const T &x : all) best = std::min(best, x);
  return best;
}
template <class T> constexpr T max(initializer_list<T> all) {
  T best = *all.begin();
  for (const T &x : all) best = std::max(best, x);
  return best;
}
template <class T> constexpr pair<const T &, const T &> minmax(const T &a, const T &b) {
  return {b < a ? b : a, b < a ? a : b};
}
template <class T> constexpr const T &clamp(const T &x, const T &low, const T &high) {
  return x < low ? low : high < x ? high : x;
}
}  // namespace std
__MAPSMT_END
