// <array>.
#pragma once
#include "iterators.h"
__MAPSMT_BEGIN
namespace std {
template <class T, size_t N> struct array {
  typedef T value_type, &reference, *pointer, *iterator;
  typedef const T &const_reference, *const_pointer, *const_iterator;
  typedef size_t size_type;
  typedef ptrdiff_t difference_type;
  T elements[N];
#define __MAPSMT_ELEMENTS(qualifier) \
  constexpr qualifier T &operator[](size_t n) qualifier { return elements[n]; } \
  constexpr qualifier T &at(size_t n) qualifier { return elements[n]; } \
  constexpr qualifier T &front() qualifier { return elements[0]; } \
  constexpr qualifier T &back() qualifier { return elements[N - 1]; } \
  constexpr qualifier T *data() qualifier { return elements; } \
  constexpr qualifier T *begin() qualifier { return elements; } \
  constexpr qualifier T *end() qualifier { return elements + N; } \
  constexpr auto rbegin() qualifier { return std::rbegin(elements); } \
  constexpr auto rend() qualifier { return std::rend(elements); }
  __MAPSMT_ELEMENTS();
  __MAPSMT_ELEMENTS(const);
  constexpr const T *cbegin() const { return elements; }
  constexpr const T *cend() const { return elements + N; }
  constexpr size_t size() const { return N; }
  constexpr size_t max_size() const { return N; }
  constexpr bool empty() const { return N == 0; }
  constexpr void swap(array &other) { std::swap(elements, other.elements); }
  constexpr void fill(const T &x) {
    for (size_t n = 0; n < N; ++n) elements[n] = x;
  }
};
template <class T, class... R> array(T, R...) -> array<T, 1 + sizeof...(R)>;
template <class T, size_t N> constexpr bool operator==(const array<T, N> &a, const array<T, N> &b) {
  for (size_t n = 0; n < N; ++n)
    if (!(a[n] == b[n])) return false;
  return true;
}
template <class T, size_t N> constexpr bool operator<(const array<T, N> &a, const array<T, N> &b) {
  for (size_t n = 0; n < N; ++n) {
    if (a[n] < b[n]) return true;
    if (b[n] < a[n]) return false;
  }
  return false;
}
__MAPSMT_ORDERED((template <class T, size_t N>), const array<T, N> &a, const array<T, N> &b);
template <class T, size_t N> constexpr array<remove_cv_t<T>, N> to_array(const T (&all)[N]) {
  array<remove_cv_t<T>, N> copy{};
  for (size_t n = 0; n < N; ++n) copy[n] = all[n];
  return copy;
}
}  // namespace std
__MAPSMT_END
