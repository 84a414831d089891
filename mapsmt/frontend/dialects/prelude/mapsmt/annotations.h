// The annotations that GPUVerify's users write. Promises are kept; claims vanish unevaluated.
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
#define __enabled() true
#define __MAPSMT_JOIN(a, b) a##b
#define __MAPSMT_NUMBERED(a, b) __MAPSMT_JOIN(a, b)
#define __axiom(...) \
  __device__ void __MAPSMT_NUMBERED(__mapsmt_axiom, __COUNTER__)() { __requires(__VA_ARGS__); }
#define __assert(...) ((void)0)
#define __global_assert(...) ((void)0)
#define __candidate_assert(...) ((void)0)
#define __invariant(...) ((void)0)
#define __global_invariant(...) ((void)0)
#define __candidate_invariant(...) ((void)0)
#define __candidate_global_invariant(...) ((void)0)
#define __function_wide_invariant(...) ((void)0)
#define __function_wide_candidate_invariant(...) ((void)0)
#define __ensures(...) ((void)0)
#define __global_ensures(...) ((void)0)
#define __global_requires(...) __requires(__VA_ARGS__)
#define __requires_fresh_array(...) ((void)0)
#define __array_snapshot(...) ((void)0)
#define __barrier_invariant(...) ((void)0)
#define __non_temporal_loads_begin() ((void)0)
#define __non_temporal_loads_end() ((void)0)
