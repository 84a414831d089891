// Asynchronous copies, and what waits for them. None is modelled: these let the code around them
// compile, and give the report the right reason.
#pragma once
#include "atomic.h"
#include "groups.h"
__MAPSMT_BEGIN
#define __MAPSMT_REFUSED(R, name, what) \
  template <class... A> R name(A &&...) { return __mapsmt_unmodelled<R>(what); }
#define __MAPSMT_PIPELINE_STEP(name) \
  __MAPSMT_REFUSED(void, name, "a pipeline of asynchronous copies")
#define __MAPSMT_BARRIER_STEP(name) __MAPSMT_REFUSED(void, name, "a `cuda::barrier`")
__MAPSMT_REFUSED(void, __pipeline_memcpy_async, "an asynchronous copy");
__MAPSMT_PIPELINE_STEP(__pipeline_commit);
__MAPSMT_PIPELINE_STEP(__pipeline_wait_prior);
namespace cuda {
template <size_t> struct aligned_size_t {
  size_t value;
  explicit constexpr aligned_size_t(size_t size) : value(size) {}
  constexpr operator size_t() const { return value; }
};
__MAPSMT_REFUSED(void, memcpy_async, "an asynchronous copy");

enum class pipeline_role { producer, consumer };
template <thread_scope, unsigned char> struct pipeline_shared_state {};
template <thread_scope Scope> struct pipeline {
  pipeline() = default;
  template <thread_scope Other> pipeline(const pipeline<Other> &) {}
  __MAPSMT_EACH4(__MAPSMT_PIPELINE_STEP, producer_acquire, producer_commit, consumer_wait,
                 consumer_release);
  __MAPSMT_PIPELINE_STEP(quit);
};
__MAPSMT_REFUSED(pipeline<thread_scope_thread>, make_pipeline, "a pipeline of asynchronous copies");
template <unsigned char, class P> void pipeline_consumer_wait_prior(P &pipe) {
  pipe.consumer_wait();
}
__MAPSMT_PIPELINE_STEP(pipeline_producer_commit);

template <thread_scope, class = void> struct barrier {
  typedef unsigned long arrival_token;
  arrival_token __state;
  __MAPSMT_REFUSED(arrival_token, arrive, "a `cuda::barrier`");
  __MAPSMT_EACH4(__MAPSMT_BARRIER_STEP, wait, wait_parity, arrive_and_wait, arrive_and_drop);
  friend void init(barrier *, long) { __mapsmt_unmodelled("a `cuda::barrier`"); }
};
}  // namespace cuda
__MAPSMT_END
