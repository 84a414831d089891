// The rarer integer intrinsics, and those that work on the bytes or halves of a word.
#pragma once
__MAPSMT_BEGIN
__MAPSMT_WEAK long long __mul64hi(long long a, long long b) { return (__int128)a * b >> 64; }
__MAPSMT_WEAK unsigned long long __umul64hi(unsigned long long a, unsigned long long b) {
  return (unsigned __int128)a * b >> 64;
}
__MAPSMT_WEAK int __rhadd(int a, int b) { return ((long)a + b + 1) >> 1; }
__MAPSMT_WEAK unsigned __uhadd(unsigned a, unsigned b) { return ((long)a + b) >> 1; }
__MAPSMT_WEAK unsigned __urhadd(unsigned a, unsigned b) { return ((long)a + b + 1) >> 1; }
__MAPSMT_WEAK unsigned __funnelshift_l(unsigned low, unsigned high, unsigned n) {
  return ((unsigned long)high << 32 | low) << (n & 31) >> 32;
}
__MAPSMT_WEAK unsigned __funnelshift_r(unsigned low, unsigned high, unsigned n) {
  return ((unsigned long)high << 32 | low) >> (n & 31);
}
__MAPSMT_WEAK unsigned __funnelshift_lc(unsigned low, unsigned high, unsigned n) {
  return n < 32 ? __funnelshift_l(low, high, n) : low;
}
__MAPSMT_WEAK unsigned __funnelshift_rc(unsigned low, unsigned high, unsigned n) {
  return n < 32 ? __funnelshift_r(low, high, n) : high;
}
template <class A, class B, class C> C __dp4a(A, B, C) {
  return __mapsmt_opaque<C>("a dot product");
}
template <class A, class B, class C> C __dp2a_lo(A a, B b, C c) { return __dp4a(a, b, c); }
template <class A, class B, class C> C __dp2a_hi(A a, B b, C c) { return __dp4a(a, b, c); }

#define __MAPSMT_LANES(f) \
  __MAPSMT_WEAK unsigned __##f(unsigned, unsigned = 0, unsigned = 0) { \
    return __mapsmt_opaque<unsigned>("the result of `__" #f "`"); \
  }
#define __MAPSMT_SIZES(f) \
  __MAPSMT_LANES(v##f##2); \
  __MAPSMT_LANES(v##f##4)
#define __MAPSMT_SIGNS(f) \
  __MAPSMT_SIZES(f##s); \
  __MAPSMT_SIZES(f##u)
__MAPSMT_EACH4(__MAPSMT_SIZES, add, addss, addus, abs);
__MAPSMT_EACH4(__MAPSMT_SIZES, sub, subss, subus, neg);
__MAPSMT_EACH4(__MAPSMT_SIZES, cmpeq, cmpne, seteq, setne);
__MAPSMT_EACH4(__MAPSMT_SIGNS, cmplt, cmple, cmpgt, cmpge);
__MAPSMT_EACH4(__MAPSMT_SIGNS, min, max, avg, absdiff);
__MAPSMT_EACH4(__MAPSMT_SIGNS, setlt, setle, setgt, setge);
__MAPSMT_EACH4(__MAPSMT_SIZES, absss, negss, haddu, sads);
__MAPSMT_SIZES(sadu);
__MAPSMT_LANES(fns);
__MAPSMT_END
