// The C library under its names in `std`, as <cmath>, <cstdio> and the like give it.
#pragma once
#include "../system.h"
__MAPSMT_BEGIN
template <class T> bool isnormal(T x) {
  return isfinite(x) && fabs(x) >= (__is_same(T, float) ? FLT_MIN : DBL_MIN);
}
template <class T> int fpclassify(T x) {
  if (!isfinite(x)) return isnan(x) ? FP_NAN : FP_INFINITE;
  return x == 0 ? FP_ZERO : isnormal(x) ? FP_NORMAL : FP_SUBNORMAL;
}
namespace std {
using ::abs, ::labs, ::llabs, ::fabs, ::sqrt, ::cbrt, ::floor, ::ceil, ::trunc, ::round, ::rint,
    ::nearbyint, ::exp, ::exp2, ::expm1, ::log, ::log2, ::log10, ::log1p, ::logb, ::ilogb, ::sin,
    ::cos, ::tan, ::asin, ::acos, ::atan, ::atan2, ::sinh, ::cosh, ::tanh, ::asinh, ::acosh,
    ::atanh, ::erf, ::erfc, ::lgamma, ::tgamma, ::fmin, ::fmax, ::fdim, ::fmod, ::fma, ::pow,
    ::hypot, ::copysign, ::nextafter, ::remainder, ::remquo, ::ldexp, ::scalbn, ::frexp, ::modf,
    ::lround, ::llround, ::lrint, ::llrint, ::nan, ::isnan, ::isinf, ::isfinite, ::isnormal,
    ::fpclassify, ::signbit;
using ::fabsf, ::sqrtf, ::cbrtf, ::floorf, ::ceilf, ::truncf, ::roundf, ::rintf, ::nearbyintf,
    ::expf, ::exp2f, ::expm1f, ::logf, ::log2f, ::log10f, ::log1pf, ::sinf, ::cosf, ::tanf, ::asinf,
    ::acosf, ::atanf, ::atan2f, ::sinhf, ::coshf, ::tanhf, ::erff, ::erfcf, ::lgammaf, ::tgammaf,
    ::fminf, ::fmaxf, ::fmodf, ::fmaf, ::powf, ::hypotf, ::copysignf, ::nextafterf, ::ldexpf,
    ::frexpf, ::modff, ::lroundf, ::llroundf, ::lrintf, ::llrintf, ::nanf, ::float_t, ::double_t;
#define __MAPSMT_WIDTH_IN_STD(n) \
  using ::int##n##_t, ::uint##n##_t, ::int_least##n##_t, ::uint_least##n##_t, ::int_fast##n##_t, \
      ::uint_fast##n##_t
__MAPSMT_EACH4(__MAPSMT_WIDTH_IN_STD, 8, 16, 32, 64);
using ::clock_t, ::time_t, ::tm, ::timespec, ::clock, ::time, ::mktime, ::difftime, ::localtime,
    ::gmtime, ::ctime, ::asctime, ::strftime;
using ::FILE, ::fopen, ::freopen, ::tmpfile, ::fclose, ::printf, ::fprintf, ::sprintf, ::snprintf,
    ::vprintf, ::vfprintf, ::vsprintf, ::vsnprintf, ::scanf, ::fscanf, ::sscanf, ::fflush, ::feof,
    ::ferror, ::fgetc, ::getc, ::getchar, ::fgets, ::fputc, ::putc, ::putchar, ::ungetc, ::fputs,
    ::puts, ::remove, ::rename, ::fseek, ::ftell, ::rewind, ::setvbuf, ::setbuf, ::perror, ::fread,
    ::fwrite;
using ::malloc, ::calloc, ::realloc, ::aligned_alloc, ::free, ::exit, ::_Exit, ::quick_exit,
    ::abort, ::atexit, ::system, ::getenv, ::atoi, ::atol, ::atoll, ::atof, ::strtof, ::strtod,
    ::strtol, ::strtoll, ::strtoul, ::strtoull, ::rand, ::srand, ::qsort, ::bsearch, ::div, ::ldiv,
    ::div_t, ::ldiv_t;
using ::memcpy, ::memmove, ::memset, ::memcmp, ::memchr, ::strlen, ::strspn, ::strcspn, ::strcmp,
    ::strncmp, ::strcpy, ::strncpy, ::strcat, ::strncat, ::strtok, ::strchr, ::strrchr, ::strstr,
    ::strpbrk, ::strerror;
using ::size_t, ::ptrdiff_t, ::intptr_t, ::uintptr_t, ::intmax_t, ::uintmax_t, ::max_align_t,
    ::va_list;
using ::toupper, ::tolower, ::isalnum, ::isalpha, ::isblank, ::iscntrl, ::isdigit, ::isgraph,
    ::islower, ::isprint, ::ispunct, ::isspace, ::isupper, ::isxdigit;
typedef decltype(nullptr) nullptr_t;
enum class byte : unsigned char {};
template <class T> constexpr T to_integer(byte b) { return T(b); }
constexpr byte operator|(byte a, byte b) { return byte(int(a) | int(b)); }
constexpr byte operator&(byte a, byte b) { return byte(int(a) & int(b)); }
constexpr byte operator^(byte a, byte b) { return byte(int(a) ^ int(b)); }
constexpr byte operator~(byte a) { return byte(~int(a)); }
constexpr byte operator<<(byte a, int n) { return byte(int(a) << n); }
constexpr byte operator>>(byte a, int n) { return byte(int(a) >> n); }
}  // namespace std
__MAPSMT_END
