// What OpenCL C has beyond the table of built-in functions, written in terms of those.
#define __MAPSMT_OWN static inline __attribute__((overloadable))
void __mapsmt_note(__constant char *assumption), __mapsmt_unmodelled(__constant char *what);
uint __mapsmt_rank_thread(void), __mapsmt_count_thread(void);

__MAPSMT_OWN size_t get_global_offset(uint axis) {
  __mapsmt_note("the global offset is 0");
  return 0;
}
__MAPSMT_OWN size_t get_global_size(uint axis) {
  return get_num_groups(axis) * get_local_size(axis);
}
__MAPSMT_OWN size_t get_global_id(uint axis) {
  return get_group_id(axis) * get_local_size(axis) + get_local_id(axis) + get_global_offset(axis);
}
#define atomic_inc(p) atomic_add(p, 1)
#define atomic_dec(p) atomic_sub(p, 1)
#define atom_inc(p) atom_add(p, 1)
#define atom_dec(p) atom_sub(p, 1)
typedef volatile __global uint *counter32_t;  // of `cl_ext_atomic_counters_32`

// Extensions bring sub-groups to every version.
__MAPSMT_OWN uint get_sub_group_id(void) {
  return __mapsmt_rank_thread() / get_max_sub_group_size();
}
__MAPSMT_OWN uint get_sub_group_local_id(void) {
  return __mapsmt_rank_thread() % get_max_sub_group_size();
}
__MAPSMT_OWN uint get_num_sub_groups(void) {
  return (__mapsmt_count_thread() - 1) / get_max_sub_group_size() + 1;
}
__MAPSMT_OWN uint get_enqueued_num_sub_groups(void) { return get_num_sub_groups(); }
__MAPSMT_OWN uint get_sub_group_size(void) {
  uint most = get_max_sub_group_size();
  return min(__mapsmt_count_thread() - get_sub_group_id() * most, most);
}

#include "lanes.h"
#if __OPENCL_C_VERSION__ >= 200
#include "newer.h"
#endif

// GPUVerify's annotations.
void __requires(bool), __assume(bool);
bool __implies(bool, bool), __is_pow2(long);
bool __other_bool(bool), __uniform_bool(bool), __distinct_bool(bool);
#define __MAPSMT_OF_THE_OTHER(T) \
  __attribute__((overloadable)) T __other_int(T); \
  __attribute__((overloadable)) bool __uniform_int(T); \
  __attribute__((overloadable)) bool __distinct_int(T); \
  __MAPSMT_OWN bool __add_noovfl(T a, T b) { return add_sat(a, b) == (T)(a + b); }
__MAPSMT_INTEGERS(__MAPSMT_OF_THE_OTHER)
#define __mod_pow2(a, b) ((a) & ((b) - 1))
#define __ite(c, a, b) ((c) ? (a) : (b))
#define __add_noovfl_int(a, b) ((int)(a) + (int)(b))
__MAPSMT_OWN uint __add_noovfl_unsigned_int(uint a, uint b) {
  __assume((ulong)a + b <= UINT_MAX);
  return a + b;
}
#define __read(...) false
#define __write(...) false
#define __read_permission(...) ((void)0)
#define __MAPSMT_ON_DEVICE
#include "../claims.h"
