// The algorithms of <algorithm> and <numeric> that are one plain loop, which device code may run.
#pragma once
#include "functors.h"
#include "iterators.h"
__MAPSMT_BEGIN
namespace std {
template <class I, class T> constexpr void fill(I at, I end, const T &x) {
  for (; at != end; ++at) *at = x;
}
template <class I, class N, class T> constexpr I fill_n(I at, N count, const T &x) {
  for (N n = 0; n < count; ++n, ++at) *at = x;
  return at;
}
template <class I, class T> constexpr void iota(I at, I end, T x) {
  for (; at != end; ++at, ++x) *at = x;
}
template <class I, class F> constexpr void generate(I at, I end, F f) {
  for (; at != end; ++at) *at = f();
}
template <class I, class O> constexpr O copy(I at, I end, O to) {
  for (; at != end; ++at, ++to) *to = *at;
  return to;
}
template <class I, class N, class O> constexpr O copy_n(I at, N count, O to) {
  for (N n = 0; n < count; ++n, ++at, ++to) *to = *at;
  return to;
}
template <class I, class O, class F> constexpr O transform(I at, I end, O to, F f) {
  for (; at != end; ++at, ++to) *to = f(*at);
  return to;
}
template <class I, class J, class O, class F>
constexpr O transform(I at, I end, J with, O to, F f) {
  for (; at != end; ++at, ++with, ++to) *to = f(*at, *with);
  return to;
}
template <class I, class F> constexpr F for_each(I at, I end, F f) {
  for (; at != end; ++at) f(*at);
  return f;
}
template <class I, class J> constexpr void iter_swap(I a, J b) { swap(*a, *b); }

template <class I, class F> constexpr I find_if(I at, I end, F holds) {
  while (at != end && !holds(*at)) ++at;
  return at;
}
template <class I, class F> constexpr I find_if_not(I at, I end, F holds) {
  while (at != end && holds(*at)) ++at;
  return at;
}
template <class I, class T> constexpr I find(I at, I end, const T &x) {
  while (at != end && !(*at == x)) ++at;
  return at;
}
template <class I, class F> constexpr bool all_of(I at, I end, F holds) {
  return std::find_if_not(at, end, holds) == end;
}
template <class I, class F> constexpr bool any_of(I at, I end, F holds) {
  return std::find_if(at, end, holds) != end;
}
template <class I, class F> constexpr bool none_of(I at, I end, F holds) {
  return std::find_if(at, end, holds) == end;
}
template <class I, class F = less<>> constexpr I min_element(I at, I end, F before = F()) {
  I best = at;
  for (; at != end; ++at)
    if (before(*at, *best)) best = at;
  return best;
}
template <class I, class F = less<>> constexpr I max_element(I at, I end, F before = F()) {
  I best = at;
  for (; at != end; ++at)
    if (before(*best, *at)) best = at;
  return best;
}
template <class I, class T, class F = less<>>
constexpr I lower_bound(I at, I end, const T &x, F before = F()) {
  for (auto count = end - at; count > 0;) {
    auto step = count / 2;
    bool later = before(at[step], x);
    if (later) at += step + 1;
    count = later ? count - step - 1 : step;
  }
  return at;
}
template <class I, class T, class F = less<>>
constexpr I upper_bound(I at, I end, const T &x, F before = F()) {
  return std::lower_bound(at, end, x, [&](const auto &a, const T &b) { return !before(b, a); });
}

template <class I, class T, class F = plus<>>
constexpr T accumulate(I at, I end, T sum, F add = F()) {
  for (; at != end; ++at) sum = add(sum, *at);
  return sum;
}
template <class I, class J, class T, class F = plus<>, class G = multiplies<>>
constexpr T inner_product(I at, I end, J with, T sum, F add = F(), G times = G()) {
  for (; at != end; ++at, ++with) sum = add(sum, times(*at, *with));
  return sum;
}
template <class A, class B> constexpr common_type_t<A, B> gcd(A first, B second) {
  common_type_t<A, B> a = first < 0 ? -first : first, b = second < 0 ? -second : second;
  while (b != 0) a = std::exchange(b, a % b);
  return a;
}
template <class A, class B> constexpr common_type_t<A, B> lcm(A a, B b) {
  return a == 0 || b == 0 ? 0 : (a < 0 ? -a : a) / std::gcd(a, b) * (b < 0 ? -b : b);
}
}  // namespace std
__MAPSMT_END
