// <optional>.
#pragma once
#include "../standard.h"
__MAPSMT_BEGIN
namespace std {
struct nullopt_t {
  constexpr explicit nullopt_t(int) {}
};
inline constexpr nullopt_t nullopt{0};

// An optional of plain data holds it as a member, and device code may use that.
template <class T,
          bool = __is_trivially_copyable(T) && __is_trivially_constructible(T) && !__is_const(T)>
struct __maybe {
  T __value;
  bool __full;
  constexpr __maybe() : __value(), __full(false) {}
  template <class... A> constexpr __maybe(in_place_t, A &&...x)
      : __value(std::forward<A>(x)...), __full(true) {}
  constexpr T &__get() { return __value; }
  constexpr const T &__get() const { return __value; }
};
// Any other has no bodies, so a kernel that uses one is not modelled.
template <class T> struct __maybe<T, false> {
  T *__value;
  bool __full;
  constexpr __maybe() : __value(), __full(false) {}
  template <class... A> __maybe(in_place_t, A &&...);
  __maybe(const __maybe &);
  __maybe &operator=(const __maybe &);
  T &__get();
  const T &__get() const;
};

template <class T> struct optional : __maybe<T> {
  typedef T value_type;
  constexpr optional() {}
  constexpr optional(nullopt_t) {}
  template <class... A> constexpr explicit optional(in_place_t, A &&...x)
      : __maybe<T>(in_place_t(), std::forward<A>(x)...) {}
  template <class U = T,
            enable_if_t<conjunction_v<negation<is_same<U, optional>>,
                                      negation<is_same<U, nullopt_t>>, is_convertible<U, T>>,
                        int> = 0>
  constexpr optional(U x) : __maybe<T>(in_place_t(), std::move(x)) {}
  template <class U, enable_if_t<!__is_same(U, T) && __is_convertible(const U &, T), int> = 0>
  constexpr optional(const optional<U> &other) {
    if (other) emplace(*other);
  }
  constexpr bool has_value() const { return this->__full; }
  constexpr explicit operator bool() const { return this->__full; }
#define __MAPSMT_CONTENTS(qualifier) \
  constexpr qualifier T &operator*() qualifier { return this->__get(); } \
  constexpr qualifier T *operator->() qualifier { return std::addressof(this->__get()); } \
  constexpr qualifier T &value() qualifier { return this->__get(); }
  __MAPSMT_CONTENTS();
  __MAPSMT_CONTENTS(const);
  template <class U = T> constexpr T value_or(U other) const {
    return has_value() ? **this : static_cast<T>(std::move(other));
  }
  constexpr void reset() { this->__full = false; }
  constexpr void swap(optional &other) { std::swap(*this, other); }
  template <class... A> constexpr T &emplace(A &&...x) {
    return *(*this = optional(in_place_t(), std::forward<A>(x)...));
  }
};
template <class T> optional(T) -> optional<T>;
template <class T> constexpr optional<T> make_optional(T x) { return std::move(x); }
template <class T, class... A, enable_if_t<sizeof...(A) != 1, int> = 0>
constexpr optional<T> make_optional(A &&...x) {
  return optional<T>(in_place_t(), std::forward<A>(x)...);
}
#define __MAPSMT_OPTIONAL_COMPARISON(_, op) \
  template <class A, class B> \
  constexpr bool operator op(const optional<A> &a, const optional<B> &b) { \
    return a && b ? *a op * b : bool(a) op bool(b); \
  } \
  template <class A, class B> constexpr bool operator op(const optional<A> &a, const B &b) { \
    return a ? *a op b : 0 op 1; \
  } \
  template <class A, class B> constexpr bool operator op(const A &a, const optional<B> &b) { \
    return b ? a op * b : 1 op 0; \
  } \
  template <class A> constexpr bool operator op(const optional<A> &a, nullopt_t) { \
    return bool(a) op false; \
  }
__MAPSMT_FOR(__MAPSMT_OPTIONAL_COMPARISON, , ==, !=, <, <=, >, >=);
}  // namespace std
__MAPSMT_END
