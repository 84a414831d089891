// Asynchronous copies, barriers and pipelines, each as the instructions that the toolkit gives it.
#pragma once
#include "atomic.h"
#include "groups.h"
__MAPSMT_BEGIN
__MAPSMT_WEAK void __pipeline_memcpy_async(void *to, const void *from, size_t size,
                                           size_t zeros = 0) {
  __mapsmt_ptx("cp.async.ca [%0], [%1], %2, %3;", to, from, size, size - zeros);
}
__MAPSMT_WEAK void __pipeline_commit() { __mapsmt_ptx("cp.async.commit_group;"); }
__MAPSMT_WEAK void __pipeline_wait_prior(size_t groups) { __mapsmt_wait_prior(groups); }

typedef unsigned long __mbarrier_t, __mbarrier_token_t;
__MAPSMT_WEAK void __pipeline_arrive_on(__mbarrier_t *b) {
  __mapsmt_ptx("cp.async.mbarrier.arrive [%0];", b);
}
__MAPSMT_WEAK void __mbarrier_init(__mbarrier_t *b, unsigned count) {
  __mapsmt_ptx("mbarrier.init [%0], %1;", b, count);
}
__MAPSMT_WEAK void __mbarrier_inval(__mbarrier_t *b) { __mapsmt_ptx("mbarrier.inval [%0];", b); }
__MAPSMT_WEAK __mbarrier_token_t __mbarrier_arrive(__mbarrier_t *b) {
  return __mapsmt_ptx<__mbarrier_token_t>("mbarrier.arrive %0, [%1];", b);
}
__MAPSMT_WEAK __mbarrier_token_t __mbarrier_arrive_and_drop(__mbarrier_t *b) {
  return __mapsmt_ptx<__mbarrier_token_t>("mbarrier.arrive_drop %0, [%1];", b);
}
__MAPSMT_WEAK bool __mbarrier_test_wait(__mbarrier_t *b, __mbarrier_token_t token) {
  return __mapsmt_ptx<bool>("mbarrier.test_wait %0, [%1], %2;", b, token);
}
__MAPSMT_WEAK bool __mbarrier_test_wait_parity(__mbarrier_t *b, bool parity) {
  return __mapsmt_ptx<bool>("mbarrier.test_wait.parity %0, [%1], %2;", b, parity);
}
__MAPSMT_WEAK bool __mbarrier_try_wait(__mbarrier_t *b, __mbarrier_token_t token, unsigned) {
  return __mbarrier_test_wait(b, token);
}
__MAPSMT_WEAK bool __mbarrier_try_wait_parity(__mbarrier_t *b, bool parity, unsigned) {
  return __mbarrier_test_wait_parity(b, parity);
}

namespace cuda {
template <size_t Alignment> struct aligned_size_t {
  static constexpr size_t align = Alignment;
  size_t value;
  explicit constexpr aligned_size_t(size_t size) : value(size) {}
  constexpr operator size_t() const { return value; }
};
enum class async_contract_fulfillment { none, async };

template <thread_scope, class Completion = void> struct barrier {
  typedef __mbarrier_token_t arrival_token;
  mutable __mbarrier_t __state;
  barrier() = default;
  barrier(const barrier &) = delete;
  barrier(ptrdiff_t count) { init(this, count); }
  friend void init(barrier *b, ptrdiff_t count) {
    __mapsmt_ptx("mbarrier.init [%0], %1;", b, count);
  }
  template <class F> friend void init(barrier *, ptrdiff_t, F) {
    __mapsmt_unmodelled("a barrier with a completion function");
  }
  arrival_token arrive(ptrdiff_t count = 1) {
    if constexpr (!__is_same(Completion, void))
      __mapsmt_unmodelled("a barrier with a completion function");
    return __mapsmt_ptx<arrival_token>("mbarrier.arrive %0, [%1], %2;", this, count);
  }
  void wait(arrival_token token) const {
    __mapsmt_ptx("{ .reg .pred p; L: mbarrier.try_wait p, [%0], %1; @!p bra L; }", this, token);
  }
  void wait_parity(bool parity) const {
    __mapsmt_ptx("{ .reg .pred p; L: mbarrier.try_wait.parity p, [%0], %1; @!p bra L; }", this,
                 parity);
  }
  void arrive_and_wait() { wait(arrive()); }
  void arrive_and_drop() { __mbarrier_arrive_and_drop(&__state); }
  static constexpr ptrdiff_t max() { return (1 << 20) - 1; }
};
namespace std {
template <class Completion = void> using barrier = cuda::barrier<thread_scope_system, Completion>;
}

enum class pipeline_role { producer, consumer };
template <thread_scope Scope> struct __stage {
  barrier<Scope> __produced, __consumed;
};
template <thread_scope Scope, unsigned char Stages> struct pipeline_shared_state {
  __stage<Scope> __stages[Stages];
};
// The ends count stages from the start, and so give both the stage and its parity.
template <thread_scope Scope> struct pipeline {
  __stage<Scope> *__stages;
  long __count, __head, __tail;
  barrier<Scope> &__filling() { return __stages[__head % __count].__produced; }
  void producer_acquire() {
    __stages[__head % __count].__consumed.wait_parity((__head / __count + 1) % 2);
  }
  void producer_commit() {
    __pipeline_arrive_on(&__filling().__state);
    __filling().arrive();
    ++__head;
  }
  void consumer_wait() { __stages[__tail % __count].__produced.wait_parity(__tail / __count % 2); }
  void consumer_release() { __stages[__tail++ % __count].__consumed.arrive(); }
  bool quit() { return __mapsmt_opaque<bool>("the result of `quit`"); }
};
template <> struct pipeline<thread_scope_thread> {
  long __head, __tail;
  void producer_acquire() {}
  void producer_commit() {
    __pipeline_commit();
    ++__head;
  }
  void consumer_wait() {
    if (__head <= __tail) __mapsmt_unmodelled("a wait on a pipeline that holds no stage");
    __mapsmt_wait_prior(__head - ++__tail);
  }
  void consumer_release() {}
  bool quit() { return true; }
};
inline pipeline<thread_scope_thread> make_pipeline() { return {0, 0}; }
template <class G, thread_scope Scope, unsigned char Stages>
pipeline<Scope> __shared_pipeline(const G &group, pipeline_shared_state<Scope, Stages> *state,
                                  size_t producers, size_t consumers) {
  if (group.thread_rank() == 0)
    for (int stage = 0; stage < Stages; ++stage) {
      init(&state->__stages[stage].__produced, producers);
      init(&state->__stages[stage].__consumed, consumers);
    }
  group.sync();
  return {state->__stages, Stages, 0, 0};
}
template <class G, class S> auto make_pipeline(const G &group, S *state) {
  return __shared_pipeline(group, state, group.size(), group.size());
}
template <class G, class S> auto make_pipeline(const G &group, S *state, size_t producers) {
  return __shared_pipeline(group, state, producers, group.size() - producers);
}
template <class G, class S> auto make_pipeline(const G &group, S *state, pipeline_role role) {
  if constexpr (!__is_same(G, cooperative_groups::thread_block))
    __mapsmt_unmodelled("a pipeline with roles, for another group than the block");
  return make_pipeline(group, state, size_t(__syncthreads_count(role == pipeline_role::producer)));
}
template <unsigned char Prior> void pipeline_consumer_wait_prior(pipeline<thread_scope_thread> &p) {
  __mapsmt_wait_prior(Prior);
  p.__tail = p.__head - Prior;
}
template <thread_scope Scope>
void pipeline_producer_commit(pipeline<thread_scope_thread> &, barrier<Scope> &b) {
  __pipeline_arrive_on(&b.__state);
}

template <thread_scope Scope> async_contract_fulfillment __tie(pipeline<Scope> &) {
  return async_contract_fulfillment::async;
}
template <thread_scope Scope, class F> async_contract_fulfillment __tie(barrier<Scope, F> &b) {
  __pipeline_arrive_on(&b.__state);
  return async_contract_fulfillment::async;
}
template <class Size, class Sync>
async_contract_fulfillment memcpy_async(void *to, const void *from, Size size, Sync &sync) {
  __pipeline_memcpy_async(to, from, size);
  return __tie(sync);
}
template <class G, class Size, class Sync>
async_contract_fulfillment memcpy_async(const G &group, void *to, const void *from, Size size,
                                        Sync &sync) {
  cooperative_groups::__copy_together(group, to, from, size);
  return __tie(sync);
}

namespace device {
typedef barrier<thread_scope_block> __barrier;
inline __mbarrier_t *barrier_native_handle(__barrier &b) { return &b.__state; }
inline void barrier_expect_tx(__barrier &b, ptrdiff_t bytes) {
  __mapsmt_ptx("mbarrier.expect_tx [%0], %1;", &b, bytes);
}
inline __mbarrier_token_t barrier_arrive_tx(__barrier &b, ptrdiff_t count, ptrdiff_t bytes) {
  barrier_expect_tx(b, bytes);
  return b.arrive(count);
}
template <class Size>
async_contract_fulfillment memcpy_async_tx(void *to, const void *from, Size size, __barrier &b) {
  __mapsmt_ptx("cp.async.bulk [%0], [%1], %2, [%3];", to, from, size_t(size), &b);
  return async_contract_fulfillment::async;
}
namespace experimental {
inline void fence_proxy_async_shared_cta() { __mapsmt_ptx("fence.proxy.async;"); }
inline void cp_async_bulk_global_to_shared(void *to, const void *from, unsigned size,
                                           __barrier &b) {
  memcpy_async_tx(to, from, size, b);
}
inline void cp_async_bulk_shared_to_global(void *to, const void *from, unsigned size) {
  __mapsmt_ptx("cp.async.bulk.bulk_group [%0], [%1], %2;", to, from, size);
}
#define __MAPSMT_TENSOR_COPIES(rank, ...) \
  inline void cp_async_bulk_tensor_##rank##_global_to_shared(void *to, const void *, __VA_ARGS__, \
                                                             __barrier &b) { \
    __mapsmt_ptx("cp.async.bulk.tensor [%0], [0], [%1];", to, &b); \
  } \
  inline void cp_async_bulk_tensor_##rank##_shared_to_global(const void *, __VA_ARGS__, \
                                                             const void *from) { \
    __mapsmt_ptx("cp.async.bulk.tensor.bulk_group [0], [%0];", from); \
  }
__MAPSMT_TENSOR_COPIES(1d, int);
__MAPSMT_TENSOR_COPIES(2d, int, int);
__MAPSMT_TENSOR_COPIES(3d, int, int, int);
__MAPSMT_TENSOR_COPIES(4d, int, int, int, int);
__MAPSMT_TENSOR_COPIES(5d, int, int, int, int, int);
inline void cp_async_bulk_commit_group() { __mapsmt_ptx("cp.async.bulk.commit_group;"); }
template <int Prior> void cp_async_bulk_wait_group_read() {
  __mapsmt_ptx("cp.async.bulk.wait_group.read %0;", Prior);
}
}  // namespace experimental
}  // namespace device
}  // namespace cuda
__MAPSMT_END
