// `cuda::atomic` and `cuda::atomic_ref`. An order stronger than relaxed counts as a fence.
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
inline void atomic_thread_fence(memory_order order, thread_scope = thread_scope_system) {
  if (order != memory_order_relaxed) __threadfence();
}

// `Cell` is T, or a reference to one.
template <class T, thread_scope Scope, class Cell> struct __atomic {
  static_assert(Scope != thread_scope_thread, "an atomic of one thread is not modelled");
  Cell __cell;
#define __MAPSMT_UPDATE(name, ...) \
  atomic_thread_fence(order); \
  T *cell = const_cast<T *>(&__cell); \
  T old = Scope == thread_scope_block ? name##_block(__VA_ARGS__) : name(__VA_ARGS__); \
  atomic_thread_fence(order);
#define __MAPSMT_METHOD(method, name) \
  T method(T x, memory_order order = memory_order_seq_cst) const { \
    __MAPSMT_UPDATE(name, cell, x) return old; \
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
    __MAPSMT_UPDATE(__mapsmt_atomicStore, cell, x);
  }
  T load(memory_order order = memory_order_seq_cst) const {
    __MAPSMT_UPDATE(__mapsmt_atomicLoad, cell);
    return old;
  }
  bool compare_exchange_strong(T &expected, T x, memory_order order = memory_order_seq_cst,
                               memory_order = memory_order_seq_cst) const {
    T guess = expected;
    __MAPSMT_UPDATE(__mapsmt_atomicCAS, cell, guess, x);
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
namespace std {
template <class T> using atomic = cuda::atomic<T>;
template <class T> using atomic_ref = cuda::atomic_ref<T>;
}  // namespace std
}  // namespace cuda
__MAPSMT_END
