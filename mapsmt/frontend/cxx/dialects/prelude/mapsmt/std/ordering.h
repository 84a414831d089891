// <compare>. Clang builds `<=>` from these classes, and wants one number in each.
#pragma once
extern "C++" {
namespace std {
#define __MAPSMT_ORDERING(name, ...) \
  struct name { \
    signed char __value; \
    static const name less, equivalent, greater, __VA_ARGS__; \
    template <class To, class = decltype(To::equivalent)> constexpr operator To() const { \
      return {__value}; \
    } \
    constexpr bool operator==(const name &b) const { return __value == b.__value; } \
    constexpr bool operator==(int) const { return __value == 0; } \
    constexpr bool operator<(int) const { return __value == -1; } \
    constexpr bool operator>(int) const { return __value == 1; } \
    constexpr bool operator<=(int) const { return __value <= 0; } \
    constexpr bool operator>=(int) const { return __value == 0 || __value == 1; } \
  }; \
  inline constexpr name name::less{-1}, name::equivalent{0}, name::greater{1}
__MAPSMT_ORDERING(partial_ordering, unordered);
__MAPSMT_ORDERING(weak_ordering, __none);
__MAPSMT_ORDERING(strong_ordering, equal);
inline constexpr partial_ordering partial_ordering::unordered{2};
inline constexpr strong_ordering strong_ordering::equal{0};
}  // namespace std
}
