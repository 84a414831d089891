// What OpenCL C 2.0 added: linear numbers, and atomics with an order and a scope.
__MAPSMT_OWN size_t get_local_linear_id(void) { return __mapsmt_rank_thread(); }
__MAPSMT_OWN size_t get_global_linear_id(void) {
  return (get_global_id(2) * get_global_size(1) + get_global_id(1)) * get_global_size(0) +
         get_global_id(0);
}

// An order as the primitives take it: 1 acquires, 2 releases, and 16 keeps to the atomic's memory.
#define __MAPSMT_ORDER(o) \
  ((o) == memory_order_relaxed   ? 0 \
   : (o) == memory_order_acquire ? 17 \
   : (o) == memory_order_release ? 18 \
   : (o) == memory_order_acq_rel ? 19 \
                                 : 3)
// For a compare-exchange: with 4 it acquires only on success, and with 8 only on failure.
__MAPSMT_OWN int __mapsmt_either_order(int success, int failure) {
  return success | failure & (success ? 1 : 17) | (success & ~failure & 1) << 2 |
         (failure & ~success & 1) << 3;
}
__MAPSMT_OWN bool __mapsmt_is_wide(memory_scope scope) {
  if (scope == memory_scope_work_item || scope == memory_scope_sub_group)
    __mapsmt_unmodelled("an atomic whose scope is less than a work-group");
  return scope != memory_scope_work_group;
}

#define __MAPSMT_AT(T) volatile atomic_##T *p
#define __MAPSMT_PRIMITIVE(T, name, ...) \
  __attribute__((overloadable)) T __mapsmt_atomic##name(volatile T *, ##__VA_ARGS__, int); \
  __attribute__((overloadable)) T __mapsmt_atomic##name##_block(volatile T *, ##__VA_ARGS__, int);
#define __MAPSMT_SCOPED(T, name, ...) \
  (__mapsmt_is_wide(scope) ? __mapsmt_atomic##name((volatile T *)p, __VA_ARGS__) \
                           : __mapsmt_atomic##name##_block((volatile T *)p, __VA_ARGS__))
#define __MAPSMT_UPDATE(T, own, name) \
  __MAPSMT_PRIMITIVE(T, name, T) \
  __MAPSMT_OWN T own##_explicit(__MAPSMT_AT(T), T x, memory_order order, memory_scope scope) { \
    return __MAPSMT_SCOPED(T, name, x, __MAPSMT_ORDER(order)); \
  } \
  __MAPSMT_OWN T own##_explicit(__MAPSMT_AT(T), T x, memory_order order) { \
    return own##_explicit(p, x, order, memory_scope_device); \
  } \
  __MAPSMT_OWN T own(__MAPSMT_AT(T), T x) { return own##_explicit(p, x, memory_order_seq_cst); }
#define __MAPSMT_SWAP(T, own) \
  __MAPSMT_OWN bool own##_explicit(__MAPSMT_AT(T), T *expected, T x, memory_order order, \
                                   memory_order failed, memory_scope scope) { \
    int either = __mapsmt_either_order(__MAPSMT_ORDER(order), __MAPSMT_ORDER(failed)); \
    T wanted = *expected; \
    T found = __MAPSMT_SCOPED(T, CAS, wanted, x, either); \
    if (found != wanted) *expected = found; \
    return found == wanted; \
  } \
  __MAPSMT_OWN bool own##_explicit(__MAPSMT_AT(T), T *expected, T x, memory_order order, \
                                   memory_order failed) { \
    return own##_explicit(p, expected, x, order, failed, memory_scope_device); \
  } \
  __MAPSMT_OWN bool own(__MAPSMT_AT(T), T *expected, T x) { \
    return own##_explicit(p, expected, x, memory_order_seq_cst, memory_order_seq_cst); \
  }
#define __MAPSMT_ATOMIC(T) \
  __MAPSMT_OWN void atomic_init(__MAPSMT_AT(T), T x) { *(T *)p = x; } \
  __MAPSMT_PRIMITIVE(T, Load) \
  __MAPSMT_OWN T atomic_load_explicit(__MAPSMT_AT(T), memory_order order, memory_scope scope) { \
    return __MAPSMT_SCOPED(T, Load, __MAPSMT_ORDER(order) & ~2); \
  } \
  __MAPSMT_OWN T atomic_load_explicit(__MAPSMT_AT(T), memory_order order) { \
    return atomic_load_explicit(p, order, memory_scope_device); \
  } \
  __MAPSMT_OWN T atomic_load(__MAPSMT_AT(T)) { \
    return atomic_load_explicit(p, memory_order_seq_cst); \
  } \
  __MAPSMT_UPDATE(T, atomic_store, Store) \
  __MAPSMT_UPDATE(T, atomic_exchange, Exch) \
  __MAPSMT_UPDATE(T, atomic_fetch_add, Add) \
  __MAPSMT_UPDATE(T, atomic_fetch_sub, Sub) \
  __MAPSMT_UPDATE(T, atomic_fetch_min, Min) \
  __MAPSMT_UPDATE(T, atomic_fetch_max, Max) \
  __MAPSMT_PRIMITIVE(T, CAS, T, T) \
  __MAPSMT_SWAP(T, atomic_compare_exchange_strong) \
  __MAPSMT_SWAP(T, atomic_compare_exchange_weak)
#define __MAPSMT_ATOMIC_BITS(T) \
  __MAPSMT_ATOMIC(T) \
  __MAPSMT_UPDATE(T, atomic_fetch_and, And) \
  __MAPSMT_UPDATE(T, atomic_fetch_or, Or) \
  __MAPSMT_UPDATE(T, atomic_fetch_xor, Xor)
__MAPSMT_ATOMIC_BITS(int)
__MAPSMT_ATOMIC_BITS(uint)
__MAPSMT_ATOMIC_BITS(long)
__MAPSMT_ATOMIC_BITS(ulong)
__MAPSMT_ATOMIC(float)
__MAPSMT_ATOMIC(double)
#define atomic_flag_test_and_set(p) (atomic_exchange(p, 1) != 0)
#define atomic_flag_test_and_set_explicit(p, ...) (atomic_exchange_explicit(p, 1, __VA_ARGS__) != 0)
#define atomic_flag_clear(p) atomic_store(p, 0)
#define atomic_flag_clear_explicit(p, ...) atomic_store_explicit(p, 0, __VA_ARGS__)
