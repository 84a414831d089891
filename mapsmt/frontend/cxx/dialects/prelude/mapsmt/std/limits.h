// <limits>. A class that does not specialise it gets zeros, as the standard says.
#pragma once
#include "../traits.h"
__MAPSMT_BEGIN
namespace std {
enum float_round_style {
  round_indeterminate = -1,
  round_toward_zero,
  round_to_nearest,
  round_toward_infinity,
  round_toward_neg_infinity
};
enum float_denorm_style { denorm_indeterminate = -1, denorm_absent, denorm_present };
template <class T> struct numeric_limits {
  static constexpr bool __floating = __is_floating_point(T), __single = __is_same(T, float);
  static constexpr bool is_specialized = __is_arithmetic(T), is_bounded = is_specialized;
  static constexpr bool is_integer = __is_integral(T), is_exact = is_integer;
  static constexpr bool is_signed = __is_signed(T), is_iec559 = __floating;
  static constexpr bool is_modulo = __is_unsigned(T) && !__is_same(T, bool);
  static constexpr bool has_infinity = __floating, has_quiet_NaN = __floating,
                        has_signaling_NaN = __floating;
  static constexpr bool has_denorm_loss = false, traps = is_integer, tinyness_before = false;
  static constexpr float_denorm_style has_denorm = __floating ? denorm_present : denorm_absent;
  static constexpr float_round_style round_style =
      __floating ? round_to_nearest : round_toward_zero;
#define __MAPSMT_BY_FORMAT(name) (__single ? __FLT_##name##__ : __floating ? __DBL_##name##__ : 0)
  static constexpr int radix = is_specialized ? 2 : 0;
  static constexpr int digits = __is_same(T, bool) ? 1
                                : is_integer       ? 8 * sizeof(T) - is_signed
                                                   : __MAPSMT_BY_FORMAT(MANT_DIG);
  static constexpr int digits10 = is_integer ? digits * 30103 / 100000 : __MAPSMT_BY_FORMAT(DIG);
  static constexpr int max_digits10 = __MAPSMT_BY_FORMAT(DECIMAL_DIG);
  static constexpr int min_exponent = __MAPSMT_BY_FORMAT(MIN_EXP);
  static constexpr int max_exponent = __MAPSMT_BY_FORMAT(MAX_EXP);
  static constexpr int min_exponent10 = __MAPSMT_BY_FORMAT(MIN_10_EXP);
  static constexpr int max_exponent10 = __MAPSMT_BY_FORMAT(MAX_10_EXP);
#define __MAPSMT_LIMIT(name, of_integer, of_real) \
  static constexpr T name() noexcept { \
    if constexpr (is_specialized) { \
      if constexpr (is_integer) \
        return of_integer; \
      else \
        return of_real; \
    } else { \
      return T(); \
    } \
  }
  __MAPSMT_LIMIT(max, (T(1) << (digits - 1)) - 1 + (T(1) << (digits - 1)), __MAPSMT_BY_FORMAT(MAX));
  __MAPSMT_LIMIT(min, is_signed ? -max() - 1 : 0, __MAPSMT_BY_FORMAT(MIN));
  __MAPSMT_LIMIT(lowest, min(), -max());
  __MAPSMT_LIMIT(epsilon, 0, __MAPSMT_BY_FORMAT(EPSILON));
  __MAPSMT_LIMIT(denorm_min, 0, __MAPSMT_BY_FORMAT(DENORM_MIN));
  __MAPSMT_LIMIT(round_error, 0, 0.5);
  __MAPSMT_LIMIT(infinity, 0, INFINITY);
  __MAPSMT_LIMIT(quiet_NaN, 0, NAN);
  __MAPSMT_LIMIT(signaling_NaN, 0, NAN);
};
template <class T> struct numeric_limits<const T> : numeric_limits<T> {};
template <class T> struct numeric_limits<volatile T> : numeric_limits<T> {};
template <class T> struct numeric_limits<const volatile T> : numeric_limits<T> {};
}  // namespace std
__MAPSMT_END
