// The common algorithms and views of `std::ranges`, for host code.
#pragma once
#include "algorithms.h"
extern "C++" {
namespace std {
namespace ranges {
using std::begin, std::end, std::size, std::ssize, std::data, std::empty, std::swap;
template <class R> using iterator_t = decltype(std::begin(declval<R &>()));
template <class R> using range_value_t = iter_value_t<iterator_t<R>>;
template <class R> using range_reference_t = iter_reference_t<iterator_t<R>>;
#define __MAPSMT_OVER_WHOLE(result, ...) \
  __MAPSMT_ALIKE((template <class R, class... A> result), ((R &&, A...)), __VA_ARGS__)
__MAPSMT_OVER_WHOLE(iterator_t<R>, sort, stable_sort, reverse, fill, generate, replace);
__MAPSMT_OVER_WHOLE(iterator_t<R>, find, find_if, find_if_not, min_element, max_element,
                    lower_bound, upper_bound);
__MAPSMT_OVER_WHOLE(bool, all_of, any_of, none_of, equal, is_sorted, binary_search);
__MAPSMT_OVER_WHOLE(ptrdiff_t, count, count_if, distance);
__MAPSMT_ANY(void, copy, copy_if, transform, shuffle);
template <class R, class F> void for_each(R &&all, F f) {
  std::for_each(std::begin(all), std::end(all), f);
}

template <class T> struct __view {
  void *__source;
  __iterator<T> begin() const, end() const;
  size_t size() const;
};
namespace views {
template <class T, class U = T> __view<const T> iota(T, U = U());
}
}  // namespace ranges
namespace views = ranges::views;
}  // namespace std
}
