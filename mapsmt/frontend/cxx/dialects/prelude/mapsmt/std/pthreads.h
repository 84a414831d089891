// <pthread.h>, <sched.h> and <semaphore.h>.
#pragma once
#include "../system.h"
#define PTHREAD_MUTEX_INITIALIZER \
  {}
#define PTHREAD_COND_INITIALIZER \
  {}
#define PTHREAD_RWLOCK_INITIALIZER \
  {}
#define PTHREAD_ONCE_INIT 0
#define PTHREAD_CREATE_JOINABLE 0
#define PTHREAD_CREATE_DETACHED 1
extern "C" {
typedef unsigned long pthread_t;
typedef unsigned pthread_key_t;
typedef int pthread_once_t, pthread_spinlock_t;
#define __MAPSMT_OPAQUE(_, name) \
  struct name { \
    long __state[5]; \
  }
__MAPSMT_FOR(__MAPSMT_OPAQUE, , pthread_attr_t, pthread_mutex_t, pthread_mutexattr_t,
             pthread_cond_t, pthread_rwlock_t, pthread_barrier_t, sem_t, cpu_set_t);
int pthread_create(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);
int pthread_join(pthread_t, void **), pthread_detach(pthread_t), pthread_cancel(pthread_t),
    pthread_equal(pthread_t, pthread_t), pthread_once(pthread_once_t *, void (*)());
pthread_t pthread_self();
[[noreturn]] void pthread_exit(void *);
int pthread_key_create(pthread_key_t *, void (*)(void *)),
    pthread_setspecific(pthread_key_t, const void *);
void *pthread_getspecific(pthread_key_t);
#define __MAPSMT_ON(object, verb) int object##_##verb(object##_t *, ...)
__MAPSMT_FOR(__MAPSMT_ON, pthread_attr, init, destroy, setdetachstate, setstacksize);
__MAPSMT_FOR(__MAPSMT_ON, pthread_mutex, init, destroy, lock, trylock, unlock);
__MAPSMT_FOR(__MAPSMT_ON, pthread_cond, init, destroy, wait, timedwait, signal, broadcast);
__MAPSMT_FOR(__MAPSMT_ON, pthread_rwlock, init, destroy, rdlock, wrlock, unlock);
__MAPSMT_FOR(__MAPSMT_ON, pthread_barrier, init, destroy, wait);
__MAPSMT_FOR(__MAPSMT_ON, sem, init, destroy, wait, trywait, post);
int sched_yield(), sched_getcpu(), sched_setaffinity(pid_t, size_t, const cpu_set_t *),
    sched_getaffinity(pid_t, size_t, cpu_set_t *),
    pthread_setaffinity_np(pthread_t, size_t, const cpu_set_t *);
void CPU_ZERO(cpu_set_t *), CPU_SET(int, cpu_set_t *);
int CPU_ISSET(int, const cpu_set_t *), CPU_COUNT(const cpu_set_t *);
}
