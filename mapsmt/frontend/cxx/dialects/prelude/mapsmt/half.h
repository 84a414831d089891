// Half precision and bfloat16. Arithmetic is done in `float` and rounded back.
#pragma once
#ifndef __HIPCC__
#define __CUDA_FP16_H__
#define __CUDA_BF16_H__
#define __CUDA_FP16_TYPES_EXIST__
#define __CUDA_BF16_TYPES_EXIST__
#endif
__MAPSMT_BEGIN
#define __MAPSMT_SMALL(H, H2, Other, format) \
  struct H##_raw { \
    unsigned short x; \
  }; \
  struct H { \
    unsigned short __x; \
    H() = default; \
    constexpr H(H##_raw raw) : __x(raw.x) {} \
    template <class T, \
              class = typename __mapsmt_when<__is_arithmetic(T) || __is_enum(T), void>::type> \
    H(T x) : __x(__mapsmt_call<unsigned short>("f32_to_" #format, float(x))) {} \
    operator float() const { return __mapsmt_call<float>(#format "_to_f32", __x); } \
    operator H##_raw() const { return {__x}; } \
    template <class T, typename __mapsmt_when<__is_same(T, Other), int>::type = 0> explicit H(T x) \
        : H(float(x)) {} \
  }; \
  struct __align__(4) H2##_raw { \
    unsigned short x, y; \
  }; \
  struct __align__(4) H2 { \
    H x, y; \
    H2() = default; \
    H2(H2##_raw raw) : x(H##_raw{raw.x}), y(H##_raw{raw.y}) {} \
    operator H2##_raw() const { return {x.__x, y.__x}; } \
    H2(const H &x, const H &y) : x(x), y(y) {} \
  };
struct __nv_bfloat16;
__MAPSMT_SMALL(__half, __half2, __nv_bfloat16, f16);
__MAPSMT_SMALL(__nv_bfloat16, __nv_bfloat162, __half, bf16);
typedef __half half, __nv_half, nv_half;
typedef __half2 half2, __nv_half2, nv_half2;
typedef __nv_bfloat16 nv_bfloat16;
typedef __nv_bfloat162 nv_bfloat162;
#define CUDART_ZERO_FP16 __half(0)
#define CUDART_ONE_FP16 __half(1)
#define CUDART_INF_FP16 __half(INFINITY)
#define CUDART_MAX_NORMAL_FP16 __half(65504)
#define CUDART_NAN_FP16 __half(NAN)
#define CUDART_MAX_NORMAL_BF16 __ushort_as_bfloat16(0x7f7f)
#define CUDART_NAN_BF16 __nv_bfloat16(NAN)
#define CUDART_ZERO_BF16 __nv_bfloat16(0)
#define CUDART_ONE_BF16 __nv_bfloat16(1)
#define CUDART_INF_BF16 __nv_bfloat16(INFINITY)

// Each function is one template, which these admit only the four types to.
template <class T> using __mapsmt_one =
    typename __mapsmt_when<__is_same(T, __half) || __is_same(T, __nv_bfloat16), T>::type;
template <class T> using __mapsmt_two =
    typename __mapsmt_when<__is_same(T, __half2) || __is_same(T, __nv_bfloat162), T>::type;
template <class T> using __mapsmt_either =
    typename __mapsmt_when<__is_same(T, __half) || __is_same(T, __nv_bfloat16) ||
                               __is_same(T, __half2) || __is_same(T, __nv_bfloat162),
                           T>::type;
#define __MAPSMT_ONE template <class H, class = __mapsmt_one<H>>
#define __MAPSMT_TWO template <class H, __mapsmt_two<H> * = nullptr>

// What only converts to a half, as a float or PyTorch's own does, takes the second of each pair.
#define __MAPSMT_HALF_BINARY(one, two, result) \
  __MAPSMT_ONE H one(H x, __mapsmt_plain<H> y) { \
    float a = x, b = y; \
    return result; \
  } \
  __MAPSMT_WEAK __half one(__half x, __half y) { return one<__half>(x, y); } \
  __MAPSMT_TWO H two(H x, H y) { return {one(x.x, y.x), one(x.y, y.y)}; }
#define __MAPSMT_HALF_OPERATOR(name, op) \
  __MAPSMT_HALF_BINARY(__h##name, __h##name##2, a op b); \
  __MAPSMT_HALF_BINARY(__h##name##_rn, __h##name##2_rn, a op b); \
  __MAPSMT_HALF_BINARY(__h##name##_sat, __h##name##2_sat, __saturatef(a op b)); \
  __MAPSMT_ONE H operator op(const H &a, const H &b) { return float(a) op float(b); } \
  __MAPSMT_TWO H operator op(const H &a, const H &b) { return __h##name##2(a, b); } \
  template <class H> __mapsmt_either<H> &operator op## = (H & a, const __mapsmt_plain<H> &b) { \
    return a = H(a) op H(b); \
  }
__MAPSMT_HALF_OPERATOR(add, +);
__MAPSMT_HALF_OPERATOR(sub, -);
__MAPSMT_HALF_OPERATOR(mul, *);
__MAPSMT_HALF_OPERATOR(div, /);
__MAPSMT_HALF_BINARY(__hmin, __hmin2, fminf(a, b));
__MAPSMT_HALF_BINARY(__hmax, __hmax2, fmaxf(a, b));
__MAPSMT_HALF_BINARY(__hmin_nan, __hmin2_nan, a != a || a < b ? a : b);
__MAPSMT_HALF_BINARY(__hmax_nan, __hmax2_nan, a != a || a > b ? a : b);
__MAPSMT_TWO H __h2div(H a, H b) { return a / b; }
__MAPSMT_ONE H __hfma(H a, __mapsmt_plain<H> b, __mapsmt_plain<H> c) { return fmaf(a, b, c); }
__MAPSMT_WEAK __half __hfma(__half a, __half b, __half c) { return fmaf(a, b, c); }
__MAPSMT_TWO H __hfma2(H a, H b, H c) { return {__hfma(a.x, b.x, c.x), __hfma(a.y, b.y, c.y)}; }
__MAPSMT_ONE H __hfma_relu(H a, H b, H c) { return __hmax_nan(__hfma(a, b, c), 0); }
__MAPSMT_TWO H __hfma2_relu(H a, H b, H c) { return __hmax2_nan(__hfma2(a, b, c), H(0, 0)); }
__MAPSMT_ONE H __hfma_sat(H a, H b, H c) { return __saturatef(fmaf(a, b, c)); }
__MAPSMT_TWO H __hfma2_sat(H a, H b, H c) {
  return {__hfma_sat(a.x, b.x, c.x), __hfma_sat(a.y, b.y, c.y)};
}
__MAPSMT_TWO H __hcmadd(H a, H b, H c) {
  return __hfma2(H(-a.y, a.y), H(b.y, b.x), __hfma2(H(a.x, a.x), b, c));
}

#define __MAPSMT_HALF_TEST(name, holds) \
  __MAPSMT_ONE bool __h##name(H x, __mapsmt_plain<H> y) { \
    float a = x, b = y; \
    return holds; \
  } \
  __MAPSMT_WEAK bool __h##name(__half x, __half y) { return __h##name<__half>(x, y); } \
  __MAPSMT_TWO H __h##name##2(H a, H b) { return {__h##name(a.x, b.x), __h##name(a.y, b.y)}; } \
  __MAPSMT_TWO bool __hb##name##2(H a, H b) { return __h##name(a.x, b.x) && __h##name(a.y, b.y); } \
  __MAPSMT_TWO unsigned __h##name##2_mask(H a, H b) { \
    return 0xffffu * __h##name(a.x, b.x) + 0xffff0000u * __h##name(a.y, b.y); \
  }
__MAPSMT_HALF_TEST(eq, a == b);
__MAPSMT_HALF_TEST(ne, (a < b || b < a));
__MAPSMT_HALF_TEST(lt, a < b);
__MAPSMT_HALF_TEST(le, a <= b);
__MAPSMT_HALF_TEST(gt, a > b);
__MAPSMT_HALF_TEST(ge, a >= b);
__MAPSMT_HALF_TEST(equ, !(a < b || b < a));
__MAPSMT_HALF_TEST(neu, a != b);
__MAPSMT_HALF_TEST(ltu, !(a >= b));
__MAPSMT_HALF_TEST(leu, !(a > b));
__MAPSMT_HALF_TEST(gtu, !(a <= b));
__MAPSMT_HALF_TEST(geu, !(a < b));
#define __MAPSMT_PAIR_TEST(op, name) \
  __MAPSMT_TWO bool operator op(const H &a, const H &b) { return __hb##name##2(a, b); }
__MAPSMT_PAIR_TEST(==, eq);
__MAPSMT_PAIR_TEST(!=, neu);
__MAPSMT_PAIR_TEST(<, lt);
__MAPSMT_PAIR_TEST(<=, le);
__MAPSMT_PAIR_TEST(>, gt);
__MAPSMT_PAIR_TEST(>=, ge);
__MAPSMT_ONE bool __hisnan(H a) { return isnan(float(a)); }
__MAPSMT_TWO H __hisnan2(H a) { return __hneu2(a, a); }
__MAPSMT_ONE int __hisinf(H a) { return !isinf(float(a)) ? 0 : float(a) < 0 ? -1 : 1; }

#define __MAPSMT_HALF_UNARY(one, two, result) \
  __MAPSMT_ONE H one(H x) { \
    float a = x; \
    return result; \
  } \
  __MAPSMT_WEAK __half one(__half x) { return one<__half>(x); } \
  __MAPSMT_TWO H two(H x) { return {one(x.x), one(x.y)}; }
#define __MAPSMT_HALF_MATH(name) __MAPSMT_HALF_UNARY(h##name, h2##name, name(a))
__MAPSMT_EACH4(__MAPSMT_HALF_MATH, exp, exp2, log, log2);
__MAPSMT_EACH4(__MAPSMT_HALF_MATH, sqrt, rsqrt, sin, cos);
__MAPSMT_EACH4(__MAPSMT_HALF_MATH, floor, ceil, trunc, rint);
__MAPSMT_HALF_MATH(exp10);
__MAPSMT_HALF_MATH(log10);
__MAPSMT_HALF_MATH(tanh);
__MAPSMT_HALF_UNARY(htanh_approx, h2tanh_approx, __tanhf(a));
__MAPSMT_HALF_UNARY(hrcp, h2rcp, 1 / a);
__MAPSMT_HALF_UNARY(__hneg, __hneg2, -a);
__MAPSMT_HALF_UNARY(__habs, __habs2, fabsf(a));
__MAPSMT_ONE H &operator++(H &a) { return a += 1; }
__MAPSMT_ONE H &operator--(H &a) { return a -= 1; }
__MAPSMT_ONE H operator-(const H &a) { return __hneg(a); }
__MAPSMT_TWO H operator-(const H &a) { return __hneg2(a); }

#define __MAPSMT_HALF_FROM(H, name, T, format, suffix) \
  __MAPSMT_WEAK H name(T x) { \
    float wide = __is_same(T, float) ? float(x) : __mapsmt_call<float>("int_to_f32" suffix, x); \
    return H##_raw{__mapsmt_call<unsigned short>("f32_to_" format suffix, wide)}; \
  }
#define __MAPSMT_HALF_MODE(H, name, format, mode, suffix, whole) \
  __MAPSMT_HALF_FROM(H, __float2##name##_##mode, float, format, suffix); \
  __MAPSMT_HALF_FROM(H, __int2##name##_##mode, int, format, suffix); \
  __MAPSMT_HALF_FROM(H, __uint2##name##_##mode, unsigned, format, suffix); \
  __MAPSMT_HALF_FROM(H, __short2##name##_##mode, short, format, suffix); \
  __MAPSMT_HALF_FROM(H, __ushort2##name##_##mode, unsigned short, format, suffix); \
  __MAPSMT_HALF_FROM(H, __ll2##name##_##mode, long long, format, suffix); \
  __MAPSMT_HALF_FROM(H, __ull2##name##_##mode, unsigned long long, format, suffix); \
  __MAPSMT_WEAK short __##name##2short_##mode(H x) { return whole(float(x)); } \
  __MAPSMT_WEAK unsigned short __##name##2ushort_##mode(H x) { return whole(float(x)); } \
  __MAPSMT_WEAK unsigned __##name##2uint_##mode(H x) { return whole(float(x)); } \
  __MAPSMT_WEAK unsigned long long __##name##2ull_##mode(H x) { return whole(float(x)); } \
  __MAPSMT_WEAK long long __##name##2ll_##mode(H x) { return whole(float(x)); } \
  __MAPSMT_WEAK int __##name##2int_##mode(H x) { return whole(float(x)); }
#define __MAPSMT_HALF_CONVERSIONS(H, H2, name, format) \
  __MAPSMT_HALF_MODE(H, name, format, rn, "", rint); \
  __MAPSMT_HALF_MODE(H, name, format, rz, "_rz", trunc); \
  __MAPSMT_HALF_MODE(H, name, format, ru, "_ru", ceil); \
  __MAPSMT_HALF_MODE(H, name, format, rd, "_rd", floor); \
  __MAPSMT_WEAK H __float2##name(float x) { return x; } \
  __MAPSMT_WEAK signed char __##name##2char_rz(H x) { return fminf(fmaxf(x, -128), 127); } \
  __MAPSMT_WEAK unsigned char __##name##2uchar_rz(H x) { return fminf(fmaxf(x, 0), 255); } \
  __MAPSMT_WEAK H __double2##name(double x) { return x; } \
  __MAPSMT_WEAK float __##name##2float(H x) { return x; } \
  __MAPSMT_WEAK H2 make_##name##2(H x, H y) { return {x, y}; } \
  __MAPSMT_WEAK H2 __halves2##name##2(H x, H y) { return {x, y}; } \
  __MAPSMT_WEAK H2 __##name##2##name##2(H x) { return {x, x}; } \
  __MAPSMT_WEAK H2 __float2##name##2_rn(float x) { return {x, x}; } \
  __MAPSMT_WEAK H2 __floats2##name##2_rn(float x, float y) { return {x, y}; } \
  __MAPSMT_WEAK H2 __float22##name##2_rn(float2 v) { return {v.x, v.y}; } \
  __MAPSMT_WEAK float2 __##name##22float2(H2 v) { return {v.x, v.y}; } \
  __MAPSMT_WEAK H __low2##name(H2 v) { return v.x; } \
  __MAPSMT_WEAK H __high2##name(H2 v) { return v.y; } \
  __MAPSMT_WEAK H2 __low2##name##2(H2 v) { return {v.x, v.x}; } \
  __MAPSMT_WEAK H2 __high2##name##2(H2 v) { return {v.y, v.y}; } \
  __MAPSMT_WEAK H2 __lows2##name##2(H2 a, H2 b) { return {a.x, b.x}; } \
  __MAPSMT_WEAK H2 __highs2##name##2(H2 a, H2 b) { return {a.y, b.y}; } \
  __MAPSMT_WEAK short __##name##_as_short(H x) { return x.__x; } \
  __MAPSMT_WEAK unsigned short __##name##_as_ushort(H x) { return x.__x; } \
  __MAPSMT_WEAK H __ushort_as_##name(unsigned short x) { return H##_raw{x}; } \
  __MAPSMT_WEAK H __short_as_##name(short x) { return __ushort_as_##name(x); }
__MAPSMT_HALF_CONVERSIONS(__half, __half2, half, "f16");
__MAPSMT_HALF_CONVERSIONS(__nv_bfloat16, __nv_bfloat162, bfloat16, "bf16");
__MAPSMT_TWO float __low2float(H v) { return v.x; }
__MAPSMT_TWO float __high2float(H v) { return v.y; }
__MAPSMT_TWO H __lowhigh2highlow(H v) { return {v.y, v.x}; }

__MAPSMT_ONE H atomicAdd(H *p, __mapsmt_plain<H> v) {
  H old;
  old.__x = __mapsmt_atomicOther(&p->__x, v.__x);
  return old;
}
__MAPSMT_TWO H atomicAdd(H *p, H v) { return {atomicAdd(&p->x, v.x), atomicAdd(&p->y, v.y)}; }
__MAPSMT_END
