// The math library. Rounding modes other than to-nearest are computed as to-nearest.
template <class... T> using __mapsmt_float =
    typename __mapsmt_when<(__is_same(T, float) && ...), float>::type;
#define __MAPSMT_MATH1(name) \
  __MAPSMT_WEAK float name##f(float); \
  __MAPSMT_WEAK double name(double); \
  __MAPSMT_WEAK __mapsmt_float<> name(float); \
  template <class T> typename __mapsmt_when<__is_integral(T), double>::type name(T);
#define __MAPSMT_MATH2(name) \
  __MAPSMT_WEAK float name##f(float, float); \
  __MAPSMT_WEAK double name(double, double); \
  template <class A, class B> __mapsmt_float<A, B> name(A, B);
#define __MAPSMT_MATH3(name) \
  __MAPSMT_WEAK float name##f(float, float, float); \
  __MAPSMT_WEAK double name(double, double, double); \
  template <class A, class B, class C> __mapsmt_float<A, B, C> name(A, B, C);
#define __MAPSMT_EACH4(m, a, b, c, d) \
  m(a); \
  m(b); \
  m(c); \
  m(d)
__MAPSMT_EACH4(__MAPSMT_MATH1, fabs, sqrt, rsqrt, cbrt);
__MAPSMT_EACH4(__MAPSMT_MATH1, floor, ceil, trunc, round);
__MAPSMT_EACH4(__MAPSMT_MATH1, rint, nearbyint, rcbrt, logb);
__MAPSMT_EACH4(__MAPSMT_MATH1, exp, exp2, exp10, expm1);
__MAPSMT_EACH4(__MAPSMT_MATH1, log, log2, log10, log1p);
__MAPSMT_EACH4(__MAPSMT_MATH1, sin, cos, tan, sinpi);
__MAPSMT_EACH4(__MAPSMT_MATH1, asin, acos, atan, cospi);
__MAPSMT_EACH4(__MAPSMT_MATH1, sinh, cosh, tanh, lgamma);
__MAPSMT_EACH4(__MAPSMT_MATH1, asinh, acosh, atanh, tgamma);
__MAPSMT_EACH4(__MAPSMT_MATH1, erf, erfc, erfinv, erfcinv);
__MAPSMT_MATH1(erfcx);
__MAPSMT_MATH1(normcdf);
__MAPSMT_MATH1(normcdfinv);
__MAPSMT_MATH1(cyl_bessel_i0);
__MAPSMT_MATH1(cyl_bessel_i1);
__MAPSMT_EACH4(__MAPSMT_MATH2, fmin, fmax, fdim, copysign);
__MAPSMT_EACH4(__MAPSMT_MATH2, pow, fmod, remainder, atan2);
__MAPSMT_MATH2(hypot);
__MAPSMT_MATH2(rhypot);
__MAPSMT_MATH2(nextafter);
__MAPSMT_MATH3(fma);
__MAPSMT_MATH3(norm3d);
__MAPSMT_MATH3(rnorm3d);

#define __MAPSMT_FAST(name) __MAPSMT_WEAK float __##name##f(float);
__MAPSMT_EACH4(__MAPSMT_FAST, sin, cos, tan, tanh);
__MAPSMT_EACH4(__MAPSMT_FAST, exp, exp10, saturate, log);
__MAPSMT_FAST(log2);
__MAPSMT_FAST(log10);
__MAPSMT_WEAK float __powf(float, float);
__MAPSMT_WEAK float __fdividef(float, float);
__MAPSMT_WEAK float fdividef(float, float);
__MAPSMT_WEAK int __float_as_int(float);
__MAPSMT_WEAK unsigned __float_as_uint(float);
__MAPSMT_WEAK float __int_as_float(int);
__MAPSMT_WEAK float __uint_as_float(unsigned);
__MAPSMT_WEAK long long __double_as_longlong(double);
__MAPSMT_WEAK double __longlong_as_double(long long);

#define __MAPSMT_EXTREMES(R, A, B) \
  __MAPSMT_WEAK R min(A, B); \
  __MAPSMT_WEAK R max(A, B);
#define __MAPSMT_INTEGER_EXTREMES(T) \
  __MAPSMT_EXTREMES(T, T, T); \
  __MAPSMT_EXTREMES(unsigned T, unsigned T, unsigned T); \
  __MAPSMT_EXTREMES(unsigned T, T, unsigned T); \
  __MAPSMT_EXTREMES(unsigned T, unsigned T, T); \
  __MAPSMT_WEAK constexpr T abs(T x) { return x < 0 ? -x : x; }
__MAPSMT_INTEGER_EXTREMES(int);
__MAPSMT_INTEGER_EXTREMES(long);
__MAPSMT_INTEGER_EXTREMES(long long);
__MAPSMT_EXTREMES(float, float, float);
__MAPSMT_EXTREMES(double, double, double);
__MAPSMT_EXTREMES(double, float, double);
__MAPSMT_EXTREMES(double, double, float);
__MAPSMT_WEAK unsigned umin(unsigned, unsigned);
__MAPSMT_WEAK unsigned umax(unsigned, unsigned);
__MAPSMT_WEAK long long llmin(long long, long long);
__MAPSMT_WEAK long long llmax(long long, long long);
__MAPSMT_WEAK unsigned long long ullmin(unsigned long long, unsigned long long);
__MAPSMT_WEAK unsigned long long ullmax(unsigned long long, unsigned long long);
__MAPSMT_WEAK long labs(long x) { return abs(x); }
__MAPSMT_WEAK long long llabs(long long x) { return abs(x); }
__MAPSMT_WEAK float abs(float x) { return fabsf(x); }
__MAPSMT_WEAK double abs(double x) { return fabs(x); }

template <class T> bool isnan(T x) { return x != x; }
template <class T> bool isinf(T x) { return x == x && x - x != 0; }
template <class T> bool isfinite(T x) { return x - x == 0; }
template <class T> bool signbit(T x) { return __double_as_longlong(x) < 0; }
#define __MAPSMT_COMPOSITE(T, f) \
  __MAPSMT_WEAK void sincos##f(T x, T *s, T *c) { \
    *s = sin(x); \
    *c = cos(x); \
  } \
  __MAPSMT_WEAK void sincospi##f(T x, T *s, T *c) { \
    *s = sinpi(x); \
    *c = cospi(x); \
  } \
  __MAPSMT_WEAK T modf##f(T x, T *whole) { \
    *whole = trunc(x); \
    return x - trunc(x); \
  } \
  __MAPSMT_WEAK T ldexp##f(T x, int n) { return x * exp2(double(n)); } \
  __MAPSMT_WEAK T scalbn##f(T x, int n) { return x * exp2(double(n)); } \
  __MAPSMT_WEAK T frexp##f(T, int *n) { \
    *n = __mapsmt_opaque<int>("the result of `frexp`"); \
    return __mapsmt_opaque<T>("the result of `frexp`"); \
  } \
  __MAPSMT_WEAK T norm4d##f(T a, T b, T c, T d) { return hypot(hypot(a, b), hypot(c, d)); } \
  __MAPSMT_WEAK T rnorm4d##f(T a, T b, T c, T d) { return 1 / norm4d##f(a, b, c, d); } \
  __MAPSMT_WEAK T scalbln##f(T x, long n) { return x * exp2(double(n)); } \
  __MAPSMT_WEAK T remquo##f(T x, T y, int *quotient) { \
    *quotient = __mapsmt_opaque<int>("the result of `remquo`"); \
    return remainder(x, y); \
  } \
  __MAPSMT_WEAK T nan##f(const char *payload) { \
    return *payload ? __mapsmt_unmodelled<T>("the payload of `nan`") : NAN; \
  } \
  __MAPSMT_WEAK int ilogb##f(T x) { return logb(x); } \
  __MAPSMT_WEAK long lrint##f(T x) { return rint(x); } \
  __MAPSMT_WEAK long lround##f(T x) { return round(x); } \
  __MAPSMT_WEAK long long llrint##f(T x) { return rint(x); } \
  __MAPSMT_WEAK long long llround##f(T x) { return round(x); } \
  __MAPSMT_WEAK bool __finite##f(T x) { return isfinite(x); } \
  __MAPSMT_WEAK bool __signbit##f(T x) { return signbit(x); } \
  __MAPSMT_WEAK bool __isnan##f(T x) { return x != x; } \
  __MAPSMT_WEAK bool __isinf##f(T x) { return isinf(x); }
__MAPSMT_COMPOSITE(float, f);
__MAPSMT_COMPOSITE(double, );
__MAPSMT_WEAK void sincos(float x, float *s, float *c) { sincosf(x, s, c); }
__MAPSMT_WEAK void __sincosf(float x, float *s, float *c) { sincosf(x, s, c); }
__MAPSMT_WEAK float modf(float x, float *whole) { return modff(x, whole); }
__MAPSMT_WEAK int __double2hiint(double x) { return __double_as_longlong(x) >> 32; }
__MAPSMT_WEAK int __double2loint(double x) { return __double_as_longlong(x); }
__MAPSMT_WEAK double __hiloint2double(int high, int low) {
  return __longlong_as_double((long long)high << 32 | (unsigned)low);
}
