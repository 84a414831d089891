// GPUVerify's annotations that are macros, for C and C++ alike. Claims vanish unevaluated.
#define __enabled() true
#define __MAPSMT_JOIN(a, b) a##b
#define __MAPSMT_NUMBERED(a, b) __MAPSMT_JOIN(a, b)
#define __axiom(...) \
  __MAPSMT_ON_DEVICE void __MAPSMT_NUMBERED(__mapsmt_axiom, __COUNTER__)() { \
    __requires(__VA_ARGS__); \
  }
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
#define __writes_to(...) __mapsmt_unmodelled("the accesses that `__writes_to` stands for")
#define __reads_from(...) __mapsmt_unmodelled("the accesses that `__reads_from` stands for")
#define __no_read(...) true
#define __no_write(...) true
#define __read_implies(...) true
#define __write_implies(...) true
#define __barrier_invariant_1(...) ((void)0)
#define __barrier_invariant_2(...) ((void)0)
#define __barrier_invariant_3(...) ((void)0)
#define __barrier_invariant_4(...) ((void)0)
#define __barrier_invariant_5(...) ((void)0)
#define __barrier_invariant_6(...) ((void)0)
#define __barrier_invariant_7(...) ((void)0)
#define __barrier_invariant_8(...) ((void)0)
#define __barrier_invariant_9(...) ((void)0)
#define __barrier_invariant_10(...) ((void)0)
#define __barrier_invariant_11(...) ((void)0)
#define __barrier_invariant_12(...) ((void)0)
#define __barrier_invariant_13(...) ((void)0)
#define __barrier_invariant_14(...) ((void)0)
#define __barrier_invariant_15(...) ((void)0)
#define __barrier_invariant_16(...) ((void)0)
#define __barrier_invariant_17(...) ((void)0)
#define __barrier_invariant_18(...) ((void)0)
#define __barrier_invariant_19(...) ((void)0)
#define __barrier_invariant_20(...) ((void)0)
#define __barrier_invariant_binary_1(...) ((void)0)
#define __barrier_invariant_binary_2(...) ((void)0)
