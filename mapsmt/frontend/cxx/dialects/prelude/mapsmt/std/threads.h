// <thread>, <mutex>, <shared_mutex>, <condition_variable>, <future> and their kin, for host code.
#pragma once
#include "../clocks.h"
#include "atomics.h"
#include "function.h"
extern "C++" {
namespace std {
template <class F, class... A> void __run_later(F f, A... x) {
  if constexpr (__is_class(F))
    __keep_for_later(nullptr, f, x...);
  else
    __keep_for_later(nullptr, x...);
  std::invoke(std::move(f), std::move(x)...);
}
struct thread {
  struct id {
    __MAPSMT_COMPARISONS((bool), ((id) const));
  };
  typedef unsigned long native_handle_type;
  void *__running;
  thread(), thread(thread &&) noexcept;
  ~thread();
  template <class F, class... A, class = __result<F, A...>> explicit thread(F f, A... x) {
    __run_later(std::move(f), std::move(x)...);
  }
  thread &operator=(thread &&) noexcept;
  void join(), detach(), swap(thread &);
  bool joinable() const;
  id get_id() const;
  native_handle_type native_handle();
  static unsigned hardware_concurrency();
};
struct jthread : thread {
  using thread::thread;
};
ostream &operator<<(ostream &, thread::id);
namespace this_thread {
thread::id get_id();
void yield();
__MAPSMT_ALIKE((template <class T> void), ((const T &)), sleep_for, sleep_until);
}  // namespace this_thread

struct __lockable {
  void *__state;
  constexpr __lockable() : __state() {}
  void lock(), unlock(), lock_shared(), unlock_shared();
  __MAPSMT_ALIKE((template <class... A> bool), ((A...)), try_lock, try_lock_for, try_lock_until,
                 try_lock_shared);
};
#define __MAPSMT_MUTEX(_, name) \
  struct name : __lockable {}
__MAPSMT_FOR(__MAPSMT_MUTEX, , mutex, recursive_mutex, timed_mutex, recursive_timed_mutex,
             shared_mutex, shared_timed_mutex);
__MAPSMT_FOR(__MAPSMT_STD_TAG, , defer_lock, try_to_lock, adopt_lock);
#define __MAPSMT_GUARD(_, name) \
  template <class M> struct name : __lockable { \
    typedef M mutex_type; \
    name(), name(name &&); \
    ~name(); \
    template <class... A> explicit name(M &, A...); \
    name &operator=(name &&); \
    bool owns_lock() const; \
    explicit operator bool() const; \
    M *mutex() const, *release(); \
  }
__MAPSMT_FOR(__MAPSMT_GUARD, , lock_guard, unique_lock, shared_lock);
template <class... M> struct scoped_lock {
  void *__held;
  explicit scoped_lock(M &...);
  ~scoped_lock();
};
template <class... M> void lock(M &...);
struct once_flag {};
template <class F, class... A> void call_once(once_flag &, F &&f, A &&...x) {
  std::invoke(std::forward<F>(f), std::forward<A>(x)...);
}

enum class cv_status { no_timeout, timeout };
struct condition_variable {
  void notify_one(), notify_all();
  template <class L, class... F> void wait(L &, F...);
  __MAPSMT_ALIKE((template <class L, class T> cv_status), ((L &, T)), wait_for, wait_until);
  __MAPSMT_ALIKE((template <class L, class T, class F> bool), ((L &, T, F)), wait_for, wait_until);
};
struct condition_variable_any : condition_variable {};
struct latch {
  explicit latch(ptrdiff_t);
  void count_down(ptrdiff_t = 1), wait() const, arrive_and_wait(ptrdiff_t = 1);
};
template <class...> struct barrier {
  void *__completion;
  template <class... F> explicit barrier(ptrdiff_t, F...);
  void arrive_and_wait(), arrive_and_drop();
};
template <ptrdiff_t = INT_MAX> struct counting_semaphore {
  explicit counting_semaphore(ptrdiff_t);
  void acquire(), release(ptrdiff_t = 1);
  bool try_acquire();
};
typedef counting_semaphore<1> binary_semaphore;

enum class launch { async = 1, deferred };
launch operator|(launch, launch);
enum class future_status { ready, timeout, deferred };
template <class T> struct __future {
  void *__state;
  ~__future();
  T __value() const;
  T get() const { return wait(), __value(); }
  bool valid() const;
  void wait() const;
  __MAPSMT_ASKS(future_status, wait_for, wait_until);
};
template <class T> struct shared_future;
template <class T> struct future : __future<T> {
  shared_future<T> share();
};
template <class T> struct shared_future : __future<T> {
  shared_future(), shared_future(future<T> &&);
};
template <class T> struct promise {
  void *__state;
  future<T> get_future();
  __MAPSMT_ANY(void, set_value, set_exception);
};
template <class> struct packaged_task;
template <class R, class... A> struct packaged_task<R(A...)> {
  function<R(A...)> __task;
  packaged_task();
  template <class F> explicit packaged_task(F f) : __task(std::move(f)) {}
  future<R> get_future();
  void operator()(A...);
};
template <class F, class... A> future<__result<F, A...>> async(F f, A... x) {
  __run_later(std::move(f), std::move(x)...);
  return {};
}
template <class F, class... A> future<__result<F, A...>> async(launch, F f, A... x) {
  return std::async(std::move(f), std::move(x)...);
}
}  // namespace std
}
