// Thrust's vectors and algorithms. Host code may call them all, and a kernel the few with a body.
#pragma once
#include "../containers.h"
#include "iterators.h"
extern "C++" {
namespace thrust {
template <class T, class = void> struct host_vector : std::vector<T> {
  template <class... A> host_vector(const A &...);
  host_vector(std::initializer_list<T>);
};
template <class T, class = void> struct device_vector : host_vector<T> {
  template <class... A> device_vector(const A &...);
  device_vector(std::initializer_list<T>);
  typedef device_ptr<T> iterator, const_iterator, pointer;
  device_ptr<T> data() const, begin() const, end() const, cbegin() const, cend() const;
};
template <class T> using universal_vector = device_vector<T>;
template <class T> device_ptr<T> device_malloc(size_t);
struct system_error : std::exception {};

struct __parallel {
  __parallel on(cudaStream_t) const, operator()(__mapsmt_ignored) const;
};
constexpr __parallel device, host;
namespace cuda {
constexpr __parallel par, par_nosync;
}
namespace system {
namespace cuda = thrust::cuda;
using thrust::system_error;
}  // namespace system

// What an algorithm gives: a number, an iterator or a pair of them.
struct __result {
  template <class T> operator T() const;
  __result operator*() const, operator[](ptrdiff_t) const;
#define __MAPSMT_RESULT_OPERATOR(op) template <class T> __result operator op(const T &) const
  __MAPSMT_EACH4(__MAPSMT_RESULT_OPERATOR, +, -, *, /);
  __MAPSMT_EACH4(__MAPSMT_RESULT_OPERATOR, ==, !=, <, >);
};
struct __results {
  __result first, second;
  template <class T> operator T() const;
};
namespace placeholders {
extern const __result _1, _2;
}
#define __MAPSMT_ONE_RESULT(name) template <class... A> __result name(const A &...)
#define __MAPSMT_TWO_RESULTS(name) template <class... A> __results name(const A &...)
__MAPSMT_EACH4(__MAPSMT_ONE_RESULT, sort, stable_sort, sort_by_key, stable_sort_by_key);
__MAPSMT_EACH4(__MAPSMT_ONE_RESULT, is_sorted, merge, reverse, shuffle);
__MAPSMT_EACH4(__MAPSMT_ONE_RESULT, copy, copy_n, copy_if, fill);
__MAPSMT_EACH4(__MAPSMT_ONE_RESULT, fill_n, uninitialized_fill, sequence, tabulate);
__MAPSMT_EACH4(__MAPSMT_ONE_RESULT, generate, for_each, for_each_n, transform);
__MAPSMT_EACH4(__MAPSMT_ONE_RESULT, transform_if, replace, replace_if, gather);
__MAPSMT_EACH4(__MAPSMT_ONE_RESULT, scatter, scatter_if, swap_ranges, adjacent_difference);
__MAPSMT_EACH4(__MAPSMT_ONE_RESULT, reduce, transform_reduce, inner_product, count);
__MAPSMT_EACH4(__MAPSMT_ONE_RESULT, count_if, min_element, max_element, all_of);
__MAPSMT_EACH4(__MAPSMT_ONE_RESULT, any_of, none_of, equal, find);
__MAPSMT_EACH4(__MAPSMT_ONE_RESULT, find_if, lower_bound, upper_bound, binary_search);
__MAPSMT_EACH4(__MAPSMT_ONE_RESULT, inclusive_scan, exclusive_scan, inclusive_scan_by_key,
               exclusive_scan_by_key);
__MAPSMT_EACH4(__MAPSMT_ONE_RESULT, transform_inclusive_scan, transform_exclusive_scan, remove,
               remove_if);
__MAPSMT_EACH4(__MAPSMT_ONE_RESULT, remove_copy_if, unique, unique_copy, partition);
__MAPSMT_EACH4(__MAPSMT_ONE_RESULT, stable_partition, set_union, set_intersection, set_difference);
__MAPSMT_ONE_RESULT(distance);
__MAPSMT_ONE_RESULT(device_free);
__MAPSMT_EACH4(__MAPSMT_TWO_RESULTS, reduce_by_key, unique_by_key, unique_by_key_copy,
               merge_by_key);
__MAPSMT_EACH4(__MAPSMT_TWO_RESULTS, minmax_element, mismatch, equal_range, partition_copy);
}  // namespace thrust
}

__MAPSMT_BEGIN
namespace thrust {
struct __sequential {};
constexpr __sequential seq;
template <class I, class F> I __first_not(I first, I end, F holds) {
  for (ptrdiff_t left = end - first; left > 0;) {
    bool beyond = holds(first[left / 2]);
    if (beyond) first += left / 2 + 1;
    left = beyond ? left - left / 2 - 1 : left / 2;
  }
  return first;
}
template <class I, class T> I lower_bound(__sequential, I first, I end, const T &key) {
  return __first_not(first, end, [&](const auto &x) { return x < key; });
}
template <class I, class T> I upper_bound(__sequential, I first, I end, const T &key) {
  return __first_not(first, end, [&](const auto &x) { return !(key < x); });
}
template <class I, class T> void fill(__sequential, I first, I end, const T &x) {
  for (ptrdiff_t n = 0; n < end - first; ++n) first[n] = x;
}
template <class I, class O> O copy(__sequential, I first, I end, O to) {
  for (ptrdiff_t n = 0; n < end - first; ++n) to[n] = first[n];
  return to + (end - first);
}
template <class I, class T = __value_of<I>, class F = std::plus<T>>
T reduce(__sequential, I first, I end, T sum = T(), F op = F()) {
  for (ptrdiff_t n = 0; n < end - first; ++n) sum = op(sum, first[n]);
  return sum;
}
template <class I> ptrdiff_t distance(I first, I end) { return end - first; }
}  // namespace thrust
__MAPSMT_END
