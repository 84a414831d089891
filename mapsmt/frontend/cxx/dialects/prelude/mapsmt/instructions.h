// `cuda::ptx`: the instructions of barriers, fences and bulk copies. Any other is unknown.
#pragma once
#include "asynchronous.h"
__MAPSMT_BEGIN
namespace cuda::ptx {
#define __MAPSMT_TAG(name) \
  struct name##_t {}; \
  constexpr name##_t name{};
__MAPSMT_EACH4(__MAPSMT_TAG, space_global, space_cluster, space_shared, sem_release);
__MAPSMT_EACH4(__MAPSMT_TAG, sem_acquire, sem_relaxed, scope_cta, scope_cluster);
__MAPSMT_EACH4(__MAPSMT_TAG, sem_sc, sem_acq_rel, scope_gpu, scope_sys);
template <int N> struct n32_t {};
typedef __mbarrier_token_t __token;

inline void mbarrier_init(__mbarrier_t *b, unsigned count) { __mbarrier_init(b, count); }
inline __token mbarrier_arrive(__mbarrier_t *b, unsigned count = 1) {
  return __mapsmt_ptx<__token>("mbarrier.arrive %0, [%1], %2;", b, count);
}
template <class Scope>
__token mbarrier_arrive(sem_release_t, Scope, space_shared_t, __mbarrier_t *b, unsigned count = 1) {
  return mbarrier_arrive(b, count);
}
template <class Scope> __token mbarrier_arrive_expect_tx(sem_release_t, Scope, space_shared_t,
                                                         __mbarrier_t *b, unsigned bytes) {
  return __mapsmt_ptx<__token>("mbarrier.arrive.expect_tx %0, [%1], %2;", b, bytes);
}
template <class Scope>
void mbarrier_expect_tx(sem_relaxed_t, Scope, space_shared_t, __mbarrier_t *b, unsigned bytes) {
  __mapsmt_ptx("mbarrier.expect_tx [%0], %1;", b, bytes);
}
#define __MAPSMT_POLL(name, test) \
  inline bool name(__mbarrier_t *b, __token phase, unsigned = 0) { return test(b, phase); } \
  template <class Scope> \
  bool name(sem_acquire_t, Scope, __mbarrier_t *b, __token phase, unsigned = 0) { \
    return test(b, phase); \
  }
__MAPSMT_POLL(mbarrier_test_wait, __mbarrier_test_wait);
__MAPSMT_POLL(mbarrier_try_wait, __mbarrier_test_wait);
__MAPSMT_POLL(mbarrier_test_wait_parity, __mbarrier_test_wait_parity);
__MAPSMT_POLL(mbarrier_try_wait_parity, __mbarrier_test_wait_parity);

template <class To>
void cp_async_bulk(To, space_global_t, void *to, const void *from, unsigned size, __mbarrier_t *b) {
  __mapsmt_ptx("cp.async.bulk [%0], [%1], %2, [%3];", to, from, size, b);
}
inline void cp_async_bulk(space_global_t, space_shared_t, void *to, const void *from,
                          unsigned size) {
  device::experimental::cp_async_bulk_shared_to_global(to, from, size);
}
// The coordinates are read when the copy is issued.
template <int N> void __read_coordinates(const int (&at)[N]) {
  for (int n = 0; n < N; ++n) int read = at[n];
}
template <class To, int N> void cp_async_bulk_tensor(To, space_global_t, void *to, const void *,
                                                     const int (&at)[N], __mbarrier_t *b) {
  __read_coordinates(at);
  __mapsmt_ptx("cp.async.bulk.tensor [%0], [0], [%1];", to, b);
}
template <int N> void cp_async_bulk_tensor(space_global_t, space_shared_t, const void *,
                                           const int (&at)[N], const void *from) {
  __read_coordinates(at);
  __mapsmt_ptx("cp.async.bulk.tensor.bulk_group [0], [%0];", from);
}
using device::experimental::cp_async_bulk_commit_group;
template <int N> void cp_async_bulk_wait_group(n32_t<N>) {
  __mapsmt_ptx("cp.async.bulk.wait_group %0;", N);
}
template <int N> void cp_async_bulk_wait_group_read(n32_t<N>) {
  device::experimental::cp_async_bulk_wait_group_read<N>();
}

#define __MAPSMT_FENCE(sem, scope) \
  inline void fence(sem_##sem##_t, scope_##scope##_t) { __mapsmt_ptx("fence." #sem "." #scope); }
#define __MAPSMT_FENCES(sem) \
  __MAPSMT_FENCE(sem, cta) \
  __MAPSMT_FENCE(sem, cluster) \
  __MAPSMT_FENCE(sem, gpu) \
  __MAPSMT_FENCE(sem, sys)
__MAPSMT_EACH4(__MAPSMT_FENCES, sc, acq_rel, acquire, release);
inline void fence_sync_restrict(sem_acquire_t, space_cluster_t, scope_cluster_t) {
  __mapsmt_ptx("fence.acquire.sync_restrict::shared::cluster.cluster;");
}
inline void fence_sync_restrict(sem_release_t, space_shared_t, scope_cluster_t) {
  __mapsmt_ptx("fence.release.sync_restrict::shared::cta.cluster;");
}
// These release and acquire no plain access.
inline void fence_mbarrier_init(sem_release_t, scope_cluster_t) {}
inline void fence_proxy_alias() {}
template <class... Space> void fence_proxy_async(Space...) {}
template <class... Tags> void fence_proxy_async_generic_sync_restrict(Tags...) {}
template <class... Given> void fence_proxy_tensormap_generic(Given...) {}
}  // namespace cuda::ptx
__MAPSMT_END
