// `cuda::atomic` and `cuda::atomic_ref`.
#pragma once
#include "cccl.h"
#include "standard.h"
__MAPSMT_BEGIN
namespace cuda {
enum thread_scope {
  thread_scope_system,
  thread_scope_device,
  thread_scope_block,
  thread_scope_thread = 10
};
namespace std {
enum memory_order {
  memory_order_relaxed,
  memory_order_consume,
  memory_order_acquire,
  memory_order_release,
  memory_order_acq_rel,
  memory_order_seq_cst,
};
}
using std::memory_order, std::memory_order_relaxed, std::memory_order_consume,
    std::memory_order_acquire, std::memory_order_release, std::memory_order_acq_rel,
    std::memory_order_seq_cst;
// As the primitives take it: 1 acquires, and 2 releases.
constexpr int __ordering(memory_order order) {
  return order == memory_order_relaxed   ? 0
         : order == memory_order_release ? 2
         : order < memory_order_release  ? 1
                                         : 3;
}
// For a compare-exchange: with 4 it acquires only on success, and with 8 only on failure.
constexpr int __either_ordering(int success, int failure) {
  return success | failure & 1 | (success & ~failure & 1) << 2 | (failure & ~success & 1) << 3;
}
inline void atomic_thread_fence(memory_order order, thread_scope scope = thread_scope_system) {
  if (scope == thread_scope_block)
    __mapsmt_fence_block(__ordering(order));
  else if (scope != thread_scope_thread)
    __mapsmt_fence(__ordering(order));
}

// `Cell` is T, or a reference to one.
template <class T, thread_scope Scope, class Cell> struct __atomic {
  static_assert(Scope != thread_scope_thread, "an atomic of one thread is not modelled");
  Cell __cell;
#define __MAPSMT_UPDATE(name, ...) \
  T *cell = const_cast<T *>(&__cell), old; \
  if constexpr (Scope == thread_scope_block) \
    old = name##_block(__VA_ARGS__); \
  else \
    old = name(__VA_ARGS__);
#define __MAPSMT_METHOD(method, name) \
  T method(T x, memory_order order = memory_order_seq_cst) const { \
    __MAPSMT_UPDATE(name, cell, x, __ordering(order)) return old; \
  }
  __MAPSMT_METHOD(fetch_add, __mapsmt_atomicAdd);
  __MAPSMT_METHOD(fetch_sub, __mapsmt_atomicSub);
  __MAPSMT_METHOD(fetch_min, __mapsmt_atomicMin);
  __MAPSMT_METHOD(fetch_max, __mapsmt_atomicMax);
  __MAPSMT_METHOD(fetch_and, __mapsmt_atomicAnd);
  __MAPSMT_METHOD(fetch_or, __mapsmt_atomicOr);
  __MAPSMT_METHOD(fetch_xor, __mapsmt_atomicXor);
  __MAPSMT_METHOD(exchange, __mapsmt_atomicExch);
  void store(T x, memory_order order = memory_order_seq_cst) const {
    __MAPSMT_UPDATE(__mapsmt_atomicStore, cell, x, __ordering(order));
  }
  T load(memory_order order = memory_order_seq_cst) const {
    __MAPSMT_UPDATE(__mapsmt_atomicLoad, cell, __ordering(order));
    return old;
  }
  bool compare_exchange_strong(T &expected, T x, memory_order order = memory_order_seq_cst) const {
    return compare_exchange_strong(expected, x, order, order);
  }
  bool compare_exchange_strong(T &expected, T x, memory_order order, memory_order failure) const {
    T guess = expected;
    __MAPSMT_UPDATE(__mapsmt_atomicCAS, cell, guess, x,
                    __either_ordering(__ordering(order), __ordering(failure)));
    if (old != guess) expected = old;
    return old == guess;
  }
  template <class... O> bool compare_exchange_weak(T &expected, T x, O... orders) const {
    return compare_exchange_strong(expected, x, orders...);
  }
  operator T() const { return load(); }
  T operator++(int) const { return fetch_add(1); }
  T operator--(int) const { return fetch_sub(1); }
  T operator++() const { return fetch_add(1) + 1; }
  T operator--() const { return fetch_sub(1) - 1; }
  T operator+=(T x) const { return fetch_add(x) + x; }
  T operator-=(T x) const { return fetch_sub(x) - x; }
  T operator&=(T x) const { return fetch_and(x) & x; }
  T operator|=(T x) const { return fetch_or(x) | x; }
  T operator^=(T x) const { return fetch_xor(x) ^ x; }
  void wait(T old, memory_order order = memory_order_seq_cst) const {
    while (load(order) == old) {}
  }
  void notify_one() const {}
  void notify_all() const {}
};
template <class T, thread_scope Scope = thread_scope_system> struct atomic : __atomic<T, Scope, T> {
  atomic() = default;
  constexpr atomic(T x) : __atomic<T, Scope, T>{x} {}
  atomic(const atomic &) = delete;
  T operator=(T x) {
    this->store(x);
    return x;
  }
};
template <class T, thread_scope Scope = thread_scope_system> struct atomic_ref
    : __atomic<T, Scope, T &> {
  explicit atomic_ref(T &cell) : __atomic<T, Scope, T &>{cell} {}
  T operator=(T x) const {
    this->store(x);
    return x;
  }
};
template <thread_scope Scope> struct binary_semaphore {
  atomic<int, Scope> __available;
  constexpr binary_semaphore(long count = 0) : __available(count) {}
  bool try_acquire() { return __available.exchange(0, memory_order_acquire) == 1; }
  void acquire() {
    while (!try_acquire()) {}
  }
  void release(long = 1) { __available.store(1, memory_order_release); }
};
namespace std {
template <class T> using atomic = cuda::atomic<T>;
template <class T> using atomic_ref = cuda::atomic_ref<T>;
using cuda::atomic_thread_fence;
}  // namespace std
}  // namespace cuda
__MAPSMT_END
