// <iterator>, but for the iterators of streams.
#pragma once
#include "utility.h"
__MAPSMT_BEGIN
namespace std {
struct input_iterator_tag {};
struct output_iterator_tag {};
struct forward_iterator_tag : input_iterator_tag {};
struct bidirectional_iterator_tag : forward_iterator_tag {};
struct random_access_iterator_tag : bidirectional_iterator_tag {};
template <class Tag, class T, class D = ptrdiff_t, class P = T *, class R = T &> struct iterator {
  typedef Tag iterator_category;
  typedef T value_type;
  typedef D difference_type;
  typedef P pointer;
  typedef R reference;
};
template <class I, class = void> struct __iterator_types {};
template <class I> struct __iterator_types<I, void_t<typename I::iterator_category>>
    : iterator<typename I::iterator_category, typename I::value_type, typename I::difference_type,
               typename I::pointer, typename I::reference> {};
template <class I> struct iterator_traits : __iterator_types<I> {};
template <class T> struct iterator_traits<T *>
    : iterator<random_access_iterator_tag, remove_cv_t<T>, ptrdiff_t, T *, T &> {};
template <class I> using iter_reference_t = decltype(*declval<I &>());
template <class I> using iter_value_t = typename iterator_traits<remove_cvref_t<I>>::value_type;

template <class I> constexpr ptrdiff_t distance(I at, I end) {
  if constexpr (is_base_of_v<random_access_iterator_tag,
                             typename iterator_traits<I>::iterator_category>) {
    return end - at;
  } else {
    ptrdiff_t count = 0;
    for (; at != end; ++at) ++count;
    return count;
  }
}
template <class I, class N> constexpr void advance(I &at, N n) { at += n; }
template <class I> constexpr I next(I at, ptrdiff_t n = 1) { return at + n; }
template <class I> constexpr I prev(I at, ptrdiff_t n = 1) { return at - n; }

template <class I> struct reverse_iterator : iterator_traits<I> {
  I __after;
  constexpr reverse_iterator() : __after() {}
  constexpr explicit reverse_iterator(I after) : __after(after) {}
  template <class J> constexpr reverse_iterator(const reverse_iterator<J> &other)
      : __after(other.__after) {}
  constexpr I base() const { return __after; }
  constexpr iter_reference_t<I> operator*() const { return *(__after - 1); }
  constexpr iter_reference_t<I> operator[](ptrdiff_t n) const { return *(__after - 1 - n); }
  constexpr I operator->() const { return __after - 1; }
  constexpr reverse_iterator operator+(ptrdiff_t n) const { return reverse_iterator(__after - n); }
  constexpr reverse_iterator operator-(ptrdiff_t n) const { return reverse_iterator(__after + n); }
  constexpr ptrdiff_t operator-(const reverse_iterator &b) const { return b.__after - __after; }
  constexpr reverse_iterator &operator+=(ptrdiff_t n) { return *this = *this + n; }
  constexpr reverse_iterator &operator++() { return *this += 1; }
  constexpr reverse_iterator &operator--() { return *this += -1; }
  constexpr reverse_iterator operator++(int) { return ++*this - 1; }
  constexpr reverse_iterator operator--(int) { return --*this + 1; }
  friend constexpr bool operator==(reverse_iterator a, reverse_iterator b) {
    return a.__after == b.__after;
  }
  friend constexpr bool operator<(reverse_iterator a, reverse_iterator b) {
    return b.__after < a.__after;
  }
  __MAPSMT_ORDERED((friend), reverse_iterator a, reverse_iterator b);
};
template <class I> constexpr auto make_reverse_iterator(I at) { return reverse_iterator<I>(at); }

#define __MAPSMT_OF_RANGE(name, ...) \
  template <class C> constexpr auto name(C &all) -> decltype(all.name()) { return all.name(); } \
  template <class C> constexpr auto name(const C &all) -> decltype(all.name()) { \
    return all.name(); \
  } \
  template <class T, size_t N> constexpr auto name(T(&all)[N]) { return __VA_ARGS__; }
__MAPSMT_OF_RANGE(begin, all + 0);
__MAPSMT_OF_RANGE(end, all + N);
__MAPSMT_OF_RANGE(data, all + 0);
__MAPSMT_OF_RANGE(rbegin, reverse_iterator<T *>(all + N));
__MAPSMT_OF_RANGE(rend, reverse_iterator<T *>(all));
template <class C> constexpr auto cbegin(const C &all) { return std::begin(all); }
template <class C> constexpr auto cend(const C &all) { return std::end(all); }
template <class C> constexpr auto size(const C &all) -> decltype(all.size()) { return all.size(); }
template <class T, size_t N> constexpr size_t size(const T (&)[N]) { return N; }
template <class C> constexpr ptrdiff_t ssize(const C &all) { return std::size(all); }
template <class C> constexpr bool empty(const C &all) { return std::size(all) == 0; }
}  // namespace std
__MAPSMT_END

// What follows is for host code only. Each class holds a pointer, since that is how the analysis of
// host code tells that a result may keep hold of an argument.
extern "C++" {
namespace std {
// The iterator of every container. It is no pointer, so that `sort(v.begin(), v.end())` finds
// `std`.
template <class T> struct __iterator : iterator_traits<T *> {
  T *__at;
  __iterator();
  template <class U, class = enable_if_t<__is_same(const U, T)>> __iterator(__iterator<U>);
  T &operator*() const, &operator[](ptrdiff_t) const, *operator-> () const, *base() const;
  __iterator &operator++(), &operator--(), &operator+=(ptrdiff_t), &operator-=(ptrdiff_t);
  __iterator operator++(int), operator--(int), operator+(ptrdiff_t) const,
                                               operator-(ptrdiff_t) const;
};
template <class T> __iterator<T> operator+(ptrdiff_t, __iterator<T>);
template <class A, class B> ptrdiff_t operator-(__iterator<A>, __iterator<B>);
__MAPSMT_COMPARISONS((template <class A, class B> bool), ((__iterator<A>, __iterator<B>)));

struct __output : iterator<output_iterator_tag, void, ptrdiff_t, void, void> {
  void *__target;
  struct __slot {
    template <class T> void operator=(T &&);
  };
  __slot operator*();
  __output &operator++(), &operator++(int);
};
template <class C> struct back_insert_iterator : __output {
  explicit back_insert_iterator(C &);
};
template <class C> back_insert_iterator<C> back_inserter(C &);
__MAPSMT_ANY(__output, front_inserter, inserter);
template <class I> I make_move_iterator(I);
}  // namespace std
}
