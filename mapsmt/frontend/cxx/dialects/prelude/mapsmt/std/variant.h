// <variant>, for host code.
#pragma once
#include "../standard.h"
extern "C++" {
namespace std {
struct monostate {};
template <class... T> struct variant {
  void *__held;
  variant(), variant(const variant &);
  ~variant();
  template <class U, enable_if_t<conjunction_v<negation<is_same<U, variant>>,
                                               disjunction<is_convertible<U, T>...>>,
                                 int> = 0>
  variant(U);
  variant &operator=(const variant &);
  size_t index() const;
  template <class U, class... A> U &emplace(A &&...);
  template <size_t N, class... A> __type_pack_element<N, T...> &emplace(A &&...);
};
__MAPSMT_COMPARISONS((template <class... T> bool),
                     ((const variant<T...> &, const variant<T...> &)));
template <class V> struct variant_size;
template <class... T> struct variant_size<variant<T...>> : integral_constant<size_t, sizeof...(T)> {
};
template <class V> inline constexpr size_t variant_size_v = variant_size<remove_cv_t<V>>::value;
template <size_t N, class V> struct variant_alternative;
template <size_t N, class... T> struct variant_alternative<N, variant<T...>>
    : type_identity<__type_pack_element<N, T...>> {};
template <size_t N, class V> using variant_alternative_t = typename variant_alternative<N, V>::type;
template <class U, class... T> bool holds_alternative(const variant<T...> &);
#define __MAPSMT_ALTERNATIVES(qualifier) \
  template <class U, class... T> qualifier U &get(qualifier variant<T...> &); \
  template <class U, class... T> qualifier U *get_if(qualifier variant<T...> *); \
  template <size_t N, class... T> \
  qualifier __type_pack_element<N, T...> &get(qualifier variant<T...> &); \
  template <size_t N, class... T> \
  qualifier __type_pack_element<N, T...> *get_if(qualifier variant<T...> *)
__MAPSMT_ALTERNATIVES();
__MAPSMT_ALTERNATIVES(const);

// Dispatch by `visit` instantiates a kernel for each choice of alternatives.
template <size_t N, class F, class V> decltype(auto) __visit(F &f, V &v) {
  if constexpr (N > 0)
    if (v.index() != N) return std::__visit<N - 1>(f, v);
  return f(std::get<N>(v));
}
template <class F, class V, class... R> decltype(auto) visit(F &&f, V &&first, R &&...rest) {
  auto given = [&](auto &x) -> decltype(auto) {
    if constexpr (sizeof...(R) == 0)
      return f(x);
    else
      return std::visit([&](auto &...y) -> decltype(auto) { return f(x, y...); }, rest...);
  };
  return std::__visit<variant_size_v<remove_cvref_t<V>> - 1>(given, first);
}
}  // namespace std
}
