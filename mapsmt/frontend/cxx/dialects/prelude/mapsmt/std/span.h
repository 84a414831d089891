// <span>.
#pragma once
#include "../standard.h"
__MAPSMT_BEGIN
namespace std {
inline constexpr size_t dynamic_extent = -1;
template <class T, size_t N = dynamic_extent> struct span {
  typedef T element_type, *pointer, &reference, *iterator;
  typedef remove_cv_t<T> value_type;
  typedef size_t size_type;
  static constexpr size_t extent = N;
  T *__first;
  size_t __count;
  constexpr span() : __first(nullptr), __count(0) {}
  constexpr span(T *first, size_t count) : __first(first), __count(count) {}
  template <class U> constexpr span(T *first, U *end) : __first(first), __count(end - first) {}
  template <class U> constexpr span(__iterator<U> first, size_t count) : span(&*first, count) {}
  template <class U> constexpr span(__iterator<U> first, __iterator<U> end)
      : span(&*first, end - first) {}
  template <class C, enable_if_t<!__is_same(__remove_cvref(C), span) &&
                                     __is_convertible(decltype(std::data(declval<C &>())), T *),
                                 int> = 0>
  constexpr span(C &&all) : __first(std::data(all)), __count(std::size(all)) {}
  constexpr T &operator[](size_t n) const { return __first[n]; }
  constexpr T &front() const { return __first[0]; }
  constexpr T &back() const { return __first[__count - 1]; }
  constexpr T *data() const { return __first; }
  constexpr T *begin() const { return __first; }
  constexpr T *end() const { return __first + __count; }
  constexpr size_t size() const { return __count; }
  constexpr size_t size_bytes() const { return __count * sizeof(T); }
  constexpr bool empty() const { return __count == 0; }
  constexpr span<T> first(size_t count) const { return {__first, count}; }
  constexpr span<T> last(size_t count) const { return {end() - count, count}; }
  constexpr span<T> subspan(size_t from, size_t count = dynamic_extent) const {
    return {__first + from, count == dynamic_extent ? __count - from : count};
  }
};
template <class T, class E> span(T *, E) -> span<T>;
template <class T, size_t N> span(T (&)[N]) -> span<T, N>;
template <class C> span(C &&all) -> span<remove_pointer_t<decltype(all.data())>>;
}  // namespace std
__MAPSMT_END
