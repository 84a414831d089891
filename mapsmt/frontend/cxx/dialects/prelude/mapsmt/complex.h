// <cuComplex.h>
#pragma once
__MAPSMT_BEGIN
typedef float2 cuFloatComplex, cuComplex;
typedef double2 cuDoubleComplex;
#define __MAPSMT_COMPLEX(C, T, f) \
  __MAPSMT_WEAK C make_##C(T x, T y) { return {x, y}; } \
  __MAPSMT_WEAK T cuCreal##f(C a) { return a.x; } \
  __MAPSMT_WEAK T cuCimag##f(C a) { return a.y; } \
  __MAPSMT_WEAK T cuCabs##f(C a) { return hypot(a.x, a.y); } \
  __MAPSMT_WEAK C cuConj##f(C a) { return {a.x, -a.y}; } \
  __MAPSMT_WEAK C cuCadd##f(C a, C b) { return {a.x + b.x, a.y + b.y}; } \
  __MAPSMT_WEAK C cuCsub##f(C a, C b) { return {a.x - b.x, a.y - b.y}; } \
  __MAPSMT_WEAK C cuCmul##f(C a, C b) { return {a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x}; } \
  __MAPSMT_WEAK C cuCfma##f(C a, C b, C c) { return cuCadd##f(cuCmul##f(a, b), c); } \
  __MAPSMT_WEAK C cuCdiv##f(C a, C b) { \
    T norm = b.x * b.x + b.y * b.y; \
    return cuCmul##f(a, C{b.x / norm, -b.y / norm}); \
  }
__MAPSMT_COMPLEX(cuFloatComplex, float, f);
__MAPSMT_COMPLEX(cuDoubleComplex, double, );
__MAPSMT_WEAK cuComplex make_cuComplex(float x, float y) { return {x, y}; }
__MAPSMT_END
