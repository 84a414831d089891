// The annotations that GPUVerify's users write. Promises are kept.
__MAPSMT_WEAK void __requires(bool);
__MAPSMT_WEAK void __assume(bool);
__MAPSMT_WEAK bool __implies(bool, bool);
__MAPSMT_WEAK bool __is_pow2(long);
template <class T> T __other_int(T);
template <class T> bool __uniform_int(T);
template <class T> bool __distinct_int(T);
__MAPSMT_WEAK bool __other_bool(bool);
__MAPSMT_WEAK bool __uniform_bool(bool);
__MAPSMT_WEAK bool __distinct_bool(bool);
template <class A, class B> A __mod_pow2(A a, B b) { return a & (b - 1); }
template <class A, class B> A __ite(bool c, A a, B b) { return c ? a : b; }
template <class T, class U> bool __add_noovfl(T a, U b) {
  return (__int128)a + b == (T)((__int128)a + b);
}
#define __MAPSMT_ON_DEVICE __device__
#include "claims.h"
