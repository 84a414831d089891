// The narrow floats of c10. They are types of their own, which convert to and from the toolkit's.
#pragma once
#include "../half.h"
#include "macros.h"
__MAPSMT_BEGIN
namespace c10 {
#define __MAPSMT_NARROW(Name, Bits) \
  Bits x; \
  struct from_bits_t {}; \
  static constexpr from_bits_t from_bits() { return {}; } \
  Name() = default; \
  constexpr Name(Bits bits, from_bits_t) : x(bits) {}
struct Half {
  __MAPSMT_NARROW(Half, unsigned short);
  Half(float value) : x(__half(value).__x) {}
  Half(const __half &value) : x(value.__x) {}
  operator float() const { return __mapsmt_call<float>("f16_to_f32", x); }
  operator __half() const { return __half_raw{x}; }
};
struct BFloat16 {
  __MAPSMT_NARROW(BFloat16, unsigned short);
  BFloat16(float value) : x(__nv_bfloat16(value).__x) {}
  BFloat16(const __nv_bfloat16 &value) : x(value.__x) {}
  operator float() const { return __mapsmt_call<float>("bf16_to_f32", x); }
  explicit operator __nv_bfloat16() const { return __nv_bfloat16_raw{x}; }
};
#define __MAPSMT_FLOAT8(Name) \
  struct Name { \
    __MAPSMT_NARROW(Name, unsigned char); \
    Name(float) : x(__mapsmt_opaque<unsigned char>("an eight-bit float")) {} \
    operator float() const { \
      unsigned char bits = x; \
      return __mapsmt_opaque<float>("an eight-bit float"); \
    } \
  }
__MAPSMT_EACH4(__MAPSMT_FLOAT8, Float8_e5m2, Float8_e4m3fn, Float8_e5m2fnuz, Float8_e4m3fnuz);
__MAPSMT_FLOAT8(Float8_e8m0fnu);

template <class T, class = void> constexpr bool __is_narrow = false;
template <class T> constexpr bool __is_narrow<T, decltype(void(T::from_bits()))> = true;
template <class H, class R = H> using __narrow = std::enable_if_t<__is_narrow<H>, R>;
// With a wider float the result is that float, and with an integer it stays narrow.
template <class H, class T> using __mixed =
    std::enable_if_t<__is_narrow<H> && (__is_arithmetic(T) || __is_enum(T)),
                     std::conditional_t<__is_floating_point(T), T, H>>;
template <class T> using __wide = std::conditional_t<__is_same(T, double), double, float>;
#define __MAPSMT_NARROW_OPERATOR(op, assign) \
  template <class H> __narrow<H> operator op(const H &a, const H &b) { \
    return float(a) op float(b); \
  } \
  template <class H, class T> __mixed<H, T> operator op(H a, T b) { \
    return __wide<T>(float(a)) op __wide<T>(__mixed<H, T>(b)); \
  } \
  template <class T, class H> __mixed<H, T> operator op(T a, H b) { \
    return __wide<T>(__mixed<H, T>(a)) op __wide<T>(float(b)); \
  } \
  template <class H> __narrow<H, H &> operator assign(H &a, const __mapsmt_plain<H> &b) { \
    return a = a op b; \
  } \
  template <class H> __narrow<H, float &> operator assign(float &a, const H &b) { \
    return a assign float(b); \
  }
__MAPSMT_NARROW_OPERATOR(+, +=);
__MAPSMT_NARROW_OPERATOR(-, -=);
__MAPSMT_NARROW_OPERATOR(*, *=);
__MAPSMT_NARROW_OPERATOR(/, /=);
template <class H> __narrow<H> operator-(const H &a) { return -float(a); }

template <class To, class From> To convert(From value) { return static_cast<To>(value); }
template <class T> T load(const T *at) { return *at; }
template <class T> T load(const void *at) { return *static_cast<const T *>(at); }
template <class To, class From> To bit_cast(const From &x) { return __builtin_bit_cast(To, x); }

// The limits of a format, from the bits of its greatest number and of its infinity.
template <class H, int Digits, int Greatest, int Infinity> struct __limits {
  static constexpr bool is_specialized = true, is_signed = true, is_integer = false;
  static constexpr bool has_infinity = Infinity != 0, has_quiet_NaN = true;
  static constexpr int digits = Digits, __sign = 1 << (8 * sizeof(H) - 1);
  static constexpr H max() { return H(Greatest, H::from_bits()); }
  static constexpr H lowest() { return H(Greatest | __sign, H::from_bits()); }
  static constexpr H min() { return H(1 << (Digits - 1), H::from_bits()); }
  static constexpr H infinity() { return H(Infinity, H::from_bits()); }
  static constexpr H quiet_NaN() { return H(__sign - 1, H::from_bits()); }
  static H epsilon() { return 1.0f / (1 << (Digits - 1)); }
};

namespace cuda::compat {
using ::abs, ::exp, ::ceil, ::copysign, ::floor, ::log, ::log1p, ::max, ::min, ::pow, ::sincos,
    ::sqrt, ::rsqrt, ::tan, ::tanh, ::normcdf;
}
}  // namespace c10

namespace std {
#define __MAPSMT_LIMITS(H, ...) \
  template <> struct numeric_limits<c10::H> : c10::__limits<c10::H, __VA_ARGS__> {}
__MAPSMT_LIMITS(Half, 11, 0x7bff, 0x7c00);
__MAPSMT_LIMITS(BFloat16, 8, 0x7f7f, 0x7f80);
__MAPSMT_LIMITS(Float8_e5m2, 3, 0x7b, 0x7c);
__MAPSMT_LIMITS(Float8_e4m3fn, 4, 0x7e, 0);
__MAPSMT_LIMITS(Float8_e5m2fnuz, 3, 0x7f, 0);
__MAPSMT_LIMITS(Float8_e4m3fnuz, 4, 0x7f, 0);
}  // namespace std

namespace at {
template <class T> struct numeric_limits : std::numeric_limits<T> {
  typedef std::numeric_limits<T> __base;
  static T upper_bound() { return __base::has_infinity ? __base::infinity() : __base::max(); }
  static T lower_bound() { return __base::has_infinity ? T(-upper_bound()) : __base::lowest(); }
};
template <class T> bool _isnan(T x) { return x != x; }
template <class T> constexpr T ceil_div(T a, T b) { return (a + b - 1) / b; }
template <class T> constexpr T round_up(T a, T b) { return (a + b - 1) / b * b; }
namespace cuda {
template <class T> constexpr T ATenCeilDiv(T a, T b) { return (a + b - 1) / b; }
}  // namespace cuda
}  // namespace at
template <class T> constexpr T THCCeilDiv(T a, T b) { return (a + b - 1) / b; }
__MAPSMT_END
