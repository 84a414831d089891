// HIP's own atomics, and clang's built-ins with an order and a scope.
#pragma once
__MAPSMT_BEGIN
#define __MAPSMT_BY_ANOTHER_NAME(name, op) \
  template <class T> T name(T *p, __mapsmt_plain<T> v) { return atomic##op(p, v); }
__MAPSMT_BY_ANOTHER_NAME(atomicAddNoRet, Add);
__MAPSMT_BY_ANOTHER_NAME(safeAtomicAdd, Add);
__MAPSMT_BY_ANOTHER_NAME(safeAtomicMin, Min);
__MAPSMT_BY_ANOTHER_NAME(safeAtomicMax, Max);
__MAPSMT_BY_ANOTHER_NAME(unsafeAtomicAdd, Add);
__MAPSMT_BY_ANOTHER_NAME(unsafeAtomicMin, Min);
__MAPSMT_BY_ANOTHER_NAME(unsafeAtomicMax, Max);

namespace __mapsmt_hip {
// As the primitives take it: 1 acquires, 2 releases, and 4 acquires only on success.
constexpr int __ordering(int order) {
  return order == __ATOMIC_RELAXED   ? 0
         : order == __ATOMIC_RELEASE ? 2
         : order < __ATOMIC_RELEASE  ? 1
                                     : 3;
}
// An atomic of one thread's scope is a plain access to all other threads.
#define __MAPSMT_IN_SCOPE(op, plainly, ...) \
  __mapsmt_plain<T> old; \
  if (scope >= __HIP_MEMORY_SCOPE_AGENT) \
    old = __mapsmt_atomic##op(p, __VA_ARGS__); \
  else if (scope == __HIP_MEMORY_SCOPE_WORKGROUP) \
    old = __mapsmt_atomic##op##_block(p, __VA_ARGS__); \
  else if (scope == __HIP_MEMORY_SCOPE_WAVEFRONT) \
    old = __mapsmt_unmodelled<__mapsmt_plain<T>>("an atomic whose scope is a wave"); \
  else \
    plainly
#define __MAPSMT_SCOPE int scope = __HIP_MEMORY_SCOPE_SYSTEM
#define __MAPSMT_FETCH(name, op, result) \
  template <class T> auto name(T *p, __mapsmt_plain<T> x, int order, __MAPSMT_SCOPE) { \
    static_assert(__is_arithmetic(T) || #op[0] == 'E', "an atomic that moves a pointer"); \
    __MAPSMT_IN_SCOPE(op, (old = *p, *p = result), x, __ordering(order)); \
    return old; \
  }
__MAPSMT_FETCH(__exchange, Exch, x);
__MAPSMT_FETCH(__add, Add, old + x);
__MAPSMT_FETCH(__sub, Sub, old - x);
__MAPSMT_FETCH(__and, And, old &x);
__MAPSMT_FETCH(__or, Or, old | x);
__MAPSMT_FETCH(__xor, Xor, old ^ x);
__MAPSMT_FETCH(__min, Min, x < old ? x : old);
__MAPSMT_FETCH(__max, Max, old < x ? x : old);
template <class T> auto __load(T *p, int order, __MAPSMT_SCOPE) {
  __MAPSMT_IN_SCOPE(Load, old = *p, __ordering(order));
  return old;
}
template <class T> void __store(T *p, __mapsmt_plain<T> x, int order, __MAPSMT_SCOPE) {
  __MAPSMT_IN_SCOPE(Store, *p = x, x, __ordering(order));
}
template <class T> bool __swap(T *p, __mapsmt_plain<T> *expected, __mapsmt_plain<T> x, int order,
                               int failure, __MAPSMT_SCOPE) {
  auto guess = *expected;
  __MAPSMT_IN_SCOPE(CAS, (old = *p) == guess && (*p = x), guess, x,
                    __ordering(order) | (__ordering(failure) & 1) |
                        (__ordering(order) & ~__ordering(failure) & 1) << 2);
  if (old != guess) *expected = old;
  return old == guess;
}
}  // namespace __mapsmt_hip
__MAPSMT_END

#define __hip_atomic_load(...) __mapsmt_hip::__load(__VA_ARGS__)
#define __hip_atomic_store(...) __mapsmt_hip::__store(__VA_ARGS__)
#define __hip_atomic_exchange(...) __mapsmt_hip::__exchange(__VA_ARGS__)
#define __hip_atomic_compare_exchange_strong(...) __mapsmt_hip::__swap(__VA_ARGS__)
#define __hip_atomic_compare_exchange_weak(...) __mapsmt_hip::__swap(__VA_ARGS__)
#define __hip_atomic_fetch_add(...) __mapsmt_hip::__add(__VA_ARGS__)
#define __hip_atomic_fetch_sub(...) __mapsmt_hip::__sub(__VA_ARGS__)
#define __hip_atomic_fetch_and(...) __mapsmt_hip::__and(__VA_ARGS__)
#define __hip_atomic_fetch_or(...) __mapsmt_hip::__or(__VA_ARGS__)
#define __hip_atomic_fetch_xor(...) __mapsmt_hip::__xor(__VA_ARGS__)
#define __hip_atomic_fetch_min(...) __mapsmt_hip::__min(__VA_ARGS__)
#define __hip_atomic_fetch_max(...) __mapsmt_hip::__max(__VA_ARGS__)
// GCC's have the system's scope.
#define __atomic_load_n(...) __mapsmt_hip::__load(__VA_ARGS__)
#define __atomic_store_n(...) __mapsmt_hip::__store(__VA_ARGS__)
#define __atomic_exchange_n(...) __mapsmt_hip::__exchange(__VA_ARGS__)
#define __atomic_compare_exchange_n(p, expected, x, weak, ...) \
  __mapsmt_hip::__swap(p, expected, x, __VA_ARGS__)
#define __atomic_fetch_add(...) __mapsmt_hip::__add(__VA_ARGS__)
#define __atomic_fetch_sub(...) __mapsmt_hip::__sub(__VA_ARGS__)
#define __atomic_fetch_and(...) __mapsmt_hip::__and(__VA_ARGS__)
#define __atomic_fetch_or(...) __mapsmt_hip::__or(__VA_ARGS__)
#define __atomic_fetch_xor(...) __mapsmt_hip::__xor(__VA_ARGS__)
#define __atomic_fetch_min(...) __mapsmt_hip::__min(__VA_ARGS__)
#define __atomic_fetch_max(...) __mapsmt_hip::__max(__VA_ARGS__)
#define __atomic_thread_fence(order) __mapsmt_fence(__mapsmt_hip::__ordering(order))
