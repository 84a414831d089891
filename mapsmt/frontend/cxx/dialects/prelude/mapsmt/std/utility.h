// <utility>, <initializer_list> and <new>.
#pragma once
#include "../traits.h"
__MAPSMT_BEGIN
namespace std {
// Clang gives these their meaning itself.
template <class T> constexpr remove_reference_t<T> &&move(T &&x) noexcept;
template <class T> constexpr T &&forward(remove_reference_t<T> &x) noexcept;
template <class T> constexpr T &&forward(remove_reference_t<T> &&x) noexcept;
template <class T> constexpr const T &as_const(T &x) noexcept;
template <class T> constexpr T *addressof(T &x) noexcept;

template <class T> constexpr T *launder(T *p) noexcept { return p; }
template <size_t, class T> constexpr T *assume_aligned(T *p) { return p; }
template <class T> constexpr auto to_underlying(T x) { return underlying_type_t<T>(x); }
template <class T, class U> constexpr T bit_cast(const U &x) { return __builtin_bit_cast(T, x); }
[[noreturn]] inline void unreachable() { __builtin_unreachable(); }
template <class T> constexpr void swap(T &a, T &b) {
  T old = std::move(a);
  a = std::move(b);
  b = std::move(old);
}
template <class T, size_t N> constexpr void swap(T (&a)[N], T (&b)[N]) {
  for (size_t n = 0; n < N; ++n) swap(a[n], b[n]);
}
template <class T, class U = T> constexpr T exchange(T &a, U &&b) {
  T old = std::move(a);
  a = std::forward<U>(b);
  return old;
}

template <class T> class initializer_list {
  const T *first;
  size_t count;

 public:
  typedef T value_type;
  typedef const T *iterator, *const_iterator;
  constexpr initializer_list() : first(nullptr), count(0) {}
  constexpr size_t size() const { return count; }
  constexpr const T *begin() const { return first; }
  constexpr const T *end() const { return first + count; }
};

template <class T, T... N> struct integer_sequence {
  typedef T value_type;
  static constexpr size_t size() { return sizeof...(N); }
};
template <class T, T N> using make_integer_sequence = __make_integer_seq<integer_sequence, T, N>;
template <size_t... N> using index_sequence = integer_sequence<size_t, N...>;
template <size_t N> using make_index_sequence = make_integer_sequence<size_t, N>;
template <class... T> using index_sequence_for = make_index_sequence<sizeof...(T)>;

#define __MAPSMT_STD_TAG(_, name) \
  struct name##_t { \
    explicit name##_t() = default; \
  }; \
  inline constexpr name##_t name {}
__MAPSMT_FOR(__MAPSMT_STD_TAG, , in_place, piecewise_construct, nothrow);
enum class align_val_t : size_t {};

// `!=`, `>`, `<=` and `>=`, from `==` and `<`. The template's head stands in parentheses.
#define __MAPSMT_ORDERED(head, ...) \
  __MAPSMT_BARE head constexpr bool operator!=(__VA_ARGS__) { return !(a == b); } \
  __MAPSMT_BARE head constexpr bool operator>(__VA_ARGS__) { return b < a; } \
  __MAPSMT_BARE head constexpr bool operator<=(__VA_ARGS__) { return !(b < a); } \
  __MAPSMT_BARE head constexpr bool operator>=(__VA_ARGS__) { return !(a < b); }

template <class T> struct reference_wrapper {
  typedef T type;
  T *__target;
  constexpr reference_wrapper(T &x) : __target(std::addressof(x)) {}
  constexpr operator T &() const { return *__target; }
  constexpr T &get() const { return *__target; }
  template <class... A> constexpr __result<T &, A...> operator()(A &&...x) const {
    return get()(std::forward<A>(x)...);
  }
};
template <class T> constexpr reference_wrapper<T> ref(T &x) { return x; }
template <class T> constexpr reference_wrapper<const T> cref(const T &x) { return x; }
template <class T> struct unwrap_reference : type_identity<T> {};
template <class T> struct unwrap_reference<reference_wrapper<T>> : type_identity<T &> {};
template <class T> using unwrap_ref_decay_t = typename unwrap_reference<decay_t<T>>::type;

template <class A, class B> struct pair {
  typedef A first_type;
  typedef B second_type;
  template <class C, class D> using __from =
      enable_if_t<__is_constructible(A, C) && __is_constructible(B, D), int>;
  A first;
  B second;
  constexpr pair() : first(), second() {}
  // By value, here and in `tuple`: host code would lose a size that it lent by reference.
  constexpr pair(A a, B b) : first(std::forward<A>(a)), second(std::forward<B>(b)) {}
  template <class C, class D, __from<const C &, const D &> = 0> constexpr pair(const pair<C, D> &p)
      : first(p.first), second(p.second) {}
  template <class C, class D, __from<C, D> = 0> constexpr pair(pair<C, D> &&p)
      : first(std::forward<C>(p.first)), second(std::forward<D>(p.second)) {}
};
template <class A, class B> pair(A, B) -> pair<A, B>;
template <class A, class B>
constexpr pair<unwrap_ref_decay_t<A>, unwrap_ref_decay_t<B>> make_pair(A a, B b) {
  return {std::move(a), std::move(b)};
}
template <class A, class B> constexpr bool operator==(const pair<A, B> &a, const pair<A, B> &b) {
  return a.first == b.first && a.second == b.second;
}
template <class A, class B> constexpr bool operator<(const pair<A, B> &a, const pair<A, B> &b) {
  return a.first < b.first || (!(b.first < a.first) && a.second < b.second);
}
__MAPSMT_ORDERED((template <class A, class B>), const pair<A, B> &a, const pair<A, B> &b);
}  // namespace std
inline void *operator new(size_t, void *at) noexcept { return at; }
inline void *operator new[](size_t, void *at) noexcept { return at; }
__MAPSMT_END
extern "C++" {
__MAPSMT_ALIKE((void *), ((size_t, const std::nothrow_t &) noexcept), operator new, operator new[]);
}
