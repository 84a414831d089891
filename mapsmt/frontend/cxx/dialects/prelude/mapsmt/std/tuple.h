// <tuple>, and `get` for pairs and arrays.
#pragma once
#include "array.h"
#include "functors.h"
__MAPSMT_BEGIN
namespace std {
template <class... T> struct tuple {};
template <class T, class... R> struct tuple<T, R...> {
  T head;
  [[no_unique_address]] tuple<R...> tail;
  template <class U, class... S> using __from =
      enable_if_t<sizeof...(S) == sizeof...(R) && __is_constructible(T, U), int>;
  constexpr tuple() : head(), tail() {}
  constexpr tuple(T head, R... tail)
      : head(std::forward<T>(head)), tail(std::forward<R>(tail)...) {}
  template <class U, class... S, __from<const U &, S...> = 0>
  constexpr tuple(const tuple<U, S...> &other) : head(other.head), tail(other.tail) {}
  template <class A, class B, __from<const A &, B> = 0> constexpr tuple(const pair<A, B> &other)
      : head(other.first), tail(other.second) {}
  template <class U, class... S> constexpr tuple &operator=(const tuple<U, S...> &other) {
    head = other.head;
    tail = other.tail;
    return *this;
  }
  template <class A, class B> constexpr tuple &operator=(const pair<A, B> &other) {
    head = other.first;
    tail.head = other.second;
    return *this;
  }
};
template <class... T> tuple(T...) -> tuple<T...>;

template <class T> struct tuple_size;
template <class... T> struct tuple_size<tuple<T...>> : integral_constant<size_t, sizeof...(T)> {};
template <class T, size_t N> struct tuple_size<array<T, N>> : integral_constant<size_t, N> {};
template <class A, class B> struct tuple_size<pair<A, B>> : integral_constant<size_t, 2> {};
// A class with no size of its own must get none here, or it could not be bound by its members.
template <class T, class = void> struct __size_of_const {};
template <class T> struct __size_of_const<T, void_t<decltype(tuple_size<T>::value)>>
    : tuple_size<T> {};
template <class T> struct tuple_size<const T> : __size_of_const<T> {};
template <class T> inline constexpr size_t tuple_size_v = tuple_size<T>::value;
template <size_t N, class T> struct tuple_element;
template <size_t N, class T> using tuple_element_t = typename tuple_element<N, T>::type;
template <size_t N, class... T> struct tuple_element<N, tuple<T...>>
    : type_identity<__type_pack_element<N, T...>> {};
template <size_t N, class T, size_t M> struct tuple_element<N, array<T, M>> : type_identity<T> {};
template <size_t N, class A, class B> struct tuple_element<N, pair<A, B>>
    : conditional<N == 0, A, B> {};
template <size_t N, class T> struct tuple_element<N, const T> : add_const<tuple_element_t<N, T>> {};

template <class T, class... A> constexpr size_t __index_of() {
  size_t n = 0;
  (void)((__is_same(T, A) || (++n, false)) || ...);
  return n;
}
#define __MAPSMT_GET(qualifier, ref) \
  template <size_t N, class... T> \
  constexpr qualifier __type_pack_element<N, T...> ref get(qualifier tuple<T...> ref t) { \
    typedef qualifier __type_pack_element<N, T...> ref R; \
    if constexpr (N == 0) \
      return (R)t.head; \
    else \
      return (R)std::get<N - 1>(t.tail); \
  } \
  template <class U, class... T> constexpr qualifier U ref get(qualifier tuple<T...> ref t) { \
    return (qualifier U ref)std::get<integral_constant<size_t, __index_of<U, T...>()>::value>(t); \
  } \
  template <size_t N, class A, class B> \
  constexpr qualifier conditional_t<N == 0, A, B> ref get(qualifier pair<A, B> ref p) { \
    if constexpr (N == 0) \
      return (qualifier A ref)p.first; \
    else \
      return (qualifier B ref)p.second; \
  } \
  template <size_t N, class T, size_t M> \
  constexpr qualifier T ref get(qualifier array<T, M> ref a) { \
    return (qualifier T ref)a.elements[N]; \
  }
__MAPSMT_GET(, &);
__MAPSMT_GET(const, &);
__MAPSMT_GET(, &&);

template <class... T> constexpr tuple<unwrap_ref_decay_t<T>...> make_tuple(T... x) {
  return tuple<unwrap_ref_decay_t<T>...>(std::move(x)...);
}
template <class... T> constexpr tuple<T &...> tie(T &...x) { return tuple<T &...>(x...); }
template <class... T> constexpr tuple<T &&...> forward_as_tuple(T &&...x) {
  return tuple<T &&...>(std::forward<T>(x)...);
}
struct __ignored {
  template <class T> constexpr const __ignored &operator=(const T &) const { return *this; }
};
inline constexpr __ignored ignore{};

template <class T> using __indices = make_index_sequence<tuple_size_v<remove_cvref_t<T>>>;
template <class F, class T, size_t... N>
constexpr decltype(auto) __apply(F &&f, T &&t, index_sequence<N...>) {
  return std::invoke(std::forward<F>(f), std::get<N>(std::forward<T>(t))...);
}
template <class F, class T> constexpr decltype(auto) apply(F &&f, T &&t) {
  return std::__apply(std::forward<F>(f), std::forward<T>(t), __indices<T>());
}
template <class A, class B, size_t... M, size_t... N>
constexpr auto __joined(const A &a, const B &b, index_sequence<M...>, index_sequence<N...>) {
  return tuple<tuple_element_t<M, A>..., tuple_element_t<N, B>...>(std::get<M>(a)...,
                                                                   std::get<N>(b)...);
}
template <class A, class... R> constexpr auto tuple_cat(const A &a, const R &...rest) {
  if constexpr (sizeof...(R) == 0) {
    return std::__joined(a, tuple<>(), __indices<A>(), index_sequence<>());
  } else {
    auto b = std::tuple_cat(rest...);
    return std::__joined(a, b, __indices<A>(), __indices<decltype(b)>());
  }
}

template <class... A, class... B>
constexpr bool operator==(const tuple<A...> &a, const tuple<B...> &b) {
  if constexpr (sizeof...(A) == 0)
    return true;
  else
    return a.head == b.head && a.tail == b.tail;
}
template <class... A, class... B>
constexpr bool operator<(const tuple<A...> &a, const tuple<B...> &b) {
  if constexpr (sizeof...(A) == 0)
    return false;
  else
    return a.head < b.head || (!(b.head < a.head) && a.tail < b.tail);
}
__MAPSMT_ORDERED((template <class... A, class... B>), const tuple<A...> &a, const tuple<B...> &b);
}  // namespace std
__MAPSMT_END
