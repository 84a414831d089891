// Thrust's pointers and iterators. Each is a position that moves, and a way to read there.
#pragma once
#include "version.h"
__MAPSMT_BEGIN
namespace thrust {
struct use_default;
// `Self` has `__value(position)`.
template <class Self, class Position, class T> struct __iterator {
  typedef T value_type, *pointer, &reference;
  typedef ptrdiff_t difference_type;
  typedef std::random_access_iterator_tag iterator_category;
  Position __at;
  Position base() const { return __at; }
  decltype(auto) operator*() const { return static_cast<const Self *>(this)->__value(__at); }
  decltype(auto) operator[](ptrdiff_t n) const {
    return static_cast<const Self *>(this)->__value(__at + n);
  }
  Self &operator+=(ptrdiff_t n) {
    __at += n;
    return *static_cast<Self *>(this);
  }
  Self &operator-=(ptrdiff_t n) { return *this += -n; }
  Self &operator++() { return *this += 1; }
  Self &operator--() { return *this -= 1; }
  Self operator++(int) { return ++*this - 1; }
  Self operator--(int) { return --*this + 1; }
  friend Self operator+(Self it, ptrdiff_t n) { return it += n; }
  friend Self operator-(Self it, ptrdiff_t n) { return it -= n; }
  friend ptrdiff_t operator-(const Self &a, const Self &b) { return a.__at - b.__at; }
  friend bool operator==(const Self &a, const Self &b) { return a.__at == b.__at; }
  friend bool operator!=(const Self &a, const Self &b) { return a.__at != b.__at; }
  friend bool operator<(const Self &a, const Self &b) { return a.__at < b.__at; }
};
template <class I> using __value_of = std::decay_t<decltype(*std::declval<I>())>;

template <class T> struct device_ptr : __iterator<device_ptr<T>, T *, T> {
  explicit device_ptr(T *p = nullptr) { this->__at = p; }
  template <class U> device_ptr(device_ptr<U> other) : device_ptr(other.get()) {}
  static T &__value(T *p) { return *p; }
  T *get() const { return this->__at; }
};
template <class T> T *raw_pointer_cast(T *p) { return p; }
template <class T> T *raw_pointer_cast(device_ptr<T> p) { return p.get(); }
template <class T> device_ptr<T> device_pointer_cast(T *p) { return device_ptr<T>(p); }

template <class T, class...> struct counting_iterator : __iterator<counting_iterator<T>, T, T> {
  explicit counting_iterator(T first = T()) { this->__at = first; }
  static T __value(T at) { return at; }
};
template <class T> counting_iterator<T> make_counting_iterator(T first) {
  return counting_iterator<T>(first);
}

template <class T, class...> struct constant_iterator
    : __iterator<constant_iterator<T>, ptrdiff_t, T> {
  T __constant;
  constant_iterator(T value = T(), ptrdiff_t at = 0) : __constant(value) { this->__at = at; }
  T __value(ptrdiff_t) const { return __constant; }
};
template <class T> constant_iterator<T> make_constant_iterator(T value) { return value; }

template <class F, class I, class...> struct transform_iterator
    : __iterator<transform_iterator<F, I>, I,
                 std::decay_t<decltype(std::declval<F &>()(*std::declval<I>()))>> {
  mutable F __function;
  transform_iterator(I at, F function) : __function(function) { this->__at = at; }
  decltype(auto) __value(I at) const { return __function(*at); }
};
template <class F, class I> transform_iterator<F, I> make_transform_iterator(I at, F function) {
  return {at, function};
}

template <class E, class I> struct permutation_iterator
    : __iterator<permutation_iterator<E, I>, I, __value_of<E>> {
  E __elements;
  permutation_iterator(E elements, I at) : __elements(elements) { this->__at = at; }
  decltype(auto) __value(I at) const { return __elements[*at]; }
};
template <class E, class I> permutation_iterator<E, I> make_permutation_iterator(E elements, I at) {
  return {elements, at};
}

// These are declared for host code, and no kernel can read through them.
template <class T> struct __fancy : __iterator<__fancy<T>, ptrdiff_t, T> {
  template <class... A> __fancy(const A &...);
  T &__value(ptrdiff_t) const;
};
template <class I> using reverse_iterator = __fancy<__value_of<I>>;
template <class = void> using discard_iterator = __fancy<int>;
template <class> struct zip_iterator;
template <class... I> struct zip_iterator<std::tuple<I...>>
    : __fancy<std::tuple<__value_of<I>...>> {
  zip_iterator(std::tuple<I...>);
  std::tuple<I...> get_iterator_tuple() const;
};
template <class... I> zip_iterator<std::tuple<I...>> make_zip_iterator(std::tuple<I...>);
template <class A, class B, class... I>
zip_iterator<std::tuple<A, B, I...>> make_zip_iterator(A, B, I...);
template <class I> reverse_iterator<I> make_reverse_iterator(I);
discard_iterator<> make_discard_iterator(ptrdiff_t = 0);
template <class I, class F> __fancy<int> make_transform_output_iterator(I, F);
}  // namespace thrust
__MAPSMT_END
