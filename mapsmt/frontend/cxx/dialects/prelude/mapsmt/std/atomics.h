// <atomic>, for host code. That of `cuda::std`, which kernels use, is in ../atomic.h.
#pragma once
#include "../standard.h"
extern "C++" {
namespace std {
enum class memory_order { relaxed, consume, acquire, release, acq_rel, seq_cst };
#define __MAPSMT_ORDER(_, name) \
  inline constexpr memory_order memory_order_##name = memory_order::name
__MAPSMT_FOR(__MAPSMT_ORDER, , relaxed, consume, acquire, release, acq_rel, seq_cst);
template <class T> struct __shared_value {
  typedef T value_type;
  typedef conditional_t<__is_pointer(T), ptrdiff_t, T> difference_type;
  static constexpr bool is_always_lock_free = sizeof(T) <= 8;
  operator T() const;
  T load(memory_order = {}) const, exchange(T, memory_order = {});
  void store(T, memory_order = {}), wait(T, memory_order = {}) const, notify_one(), notify_all();
  bool is_lock_free() const;
  __MAPSMT_ALIKE((bool), ((T &, T, memory_order = {}, memory_order = {})), compare_exchange_weak,
                 compare_exchange_strong);
  __MAPSMT_ALIKE((T), ((difference_type, memory_order = {})), fetch_add, fetch_sub, fetch_and,
                 fetch_or, fetch_xor);
  __MAPSMT_ALIKE((T),
                 ((difference_type)), operator+=, operator-=, operator&=, operator|=, operator^=);
  T operator++(), operator--(), operator++(int), operator--(int);
};
template <class T> struct atomic : __shared_value<T> {
  T __value;
  atomic() = default;
  constexpr atomic(T x) : __value(x) {}
  atomic(const atomic &) = delete;
  T operator=(T);
};
template <class T> struct atomic_ref : __shared_value<T> {
  T *__target;
  explicit atomic_ref(T &);
  T operator=(T);
};
#define __MAPSMT_ATOMIC_OF(_, T) typedef atomic<T> atomic_##T
__MAPSMT_FOR(__MAPSMT_ATOMIC_OF, , bool, char, int, uint, long, ulong, size_t);
__MAPSMT_FOR(__MAPSMT_ATOMIC_OF, , int32_t, uint32_t, int64_t, uint64_t, uintptr_t);
typedef atomic<long long> atomic_llong;
typedef atomic<unsigned long long> atomic_ullong;
struct atomic_flag {
  atomic_flag(bool = false);
  bool test_and_set(memory_order = {}), test(memory_order = {}) const;
  void clear(memory_order = {});
};
#define ATOMIC_FLAG_INIT {false}
#define ATOMIC_VAR_INIT(x) {x}
void atomic_thread_fence(memory_order), atomic_signal_fence(memory_order);
#define __MAPSMT_ATOMIC_CALL(result, name) \
  template <class T, class... A> result atomic_##name(atomic<T> *, A...); \
  template <class T, class... A> result atomic_##name##_explicit(atomic<T> *, A...)
__MAPSMT_FOR(__MAPSMT_ATOMIC_CALL, T, load, exchange, fetch_add, fetch_sub, fetch_and, fetch_or,
             fetch_xor);
__MAPSMT_FOR(__MAPSMT_ATOMIC_CALL, bool, compare_exchange_weak, compare_exchange_strong);
__MAPSMT_ATOMIC_CALL(void, store);
}  // namespace std
}
