// Barriers, warps, atomics, cache hints and integer intrinsics.
// `__syncthreads` is built into clang.
int __syncthreads_and(int), __syncthreads_or(int), __syncthreads_count(int);
__MAPSMT_WEAK void __syncwarp(unsigned mask = 0xffffffff);
__MAPSMT_WEAK void __threadfence();
__MAPSMT_WEAK void __threadfence_block();
__MAPSMT_WEAK void __threadfence_system();
__MAPSMT_WEAK void __trap();
__MAPSMT_WEAK void __brkpt();
__MAPSMT_WEAK void __nanosleep(unsigned);
__MAPSMT_WEAK void __prof_trigger(int);

#define __MAPSMT_SHUFFLE(name) \
  template <class T> T name(T, int, int width = 32); \
  template <class T> T name##_sync(unsigned mask, T, int, int width = 32);
__MAPSMT_EACH4(__MAPSMT_SHUFFLE, __shfl, __shfl_up, __shfl_down, __shfl_xor);
#define __MAPSMT_VOTE(R, name) \
  __MAPSMT_WEAK R name(int); \
  __MAPSMT_WEAK R name##_sync(unsigned, int);
__MAPSMT_VOTE(int, __all);
__MAPSMT_VOTE(int, __any);
__MAPSMT_VOTE(unsigned, __ballot);
__MAPSMT_WEAK int __uni_sync(unsigned, int);
__MAPSMT_WEAK unsigned __activemask();
template <class T> unsigned __match_any_sync(unsigned, T);
template <class T> unsigned __match_all_sync(unsigned mask, T value, int *all) {
  unsigned alike = __match_any_sync(mask, value);
  *all = alike == __ballot_sync(mask, 1);
  return *all ? mask : 0;
}
#define __MAPSMT_REDUCE(op) template <class T> T __reduce_##op##_sync(unsigned, T);
__MAPSMT_EACH4(__MAPSMT_REDUCE, add, min, max, and);
__MAPSMT_REDUCE(or);
__MAPSMT_REDUCE(xor);

template <class T> using __mapsmt_scalar =
    typename __mapsmt_when<!__is_class(T), __remove_cv(T)>::type;
#define __MAPSMT_ATOMIC_IN(name) template <class T> __mapsmt_scalar<T> name(T *, __mapsmt_plain<T>);
#define __MAPSMT_ATOMIC(op) \
  __MAPSMT_ATOMIC_IN(atomic##op); \
  __MAPSMT_ATOMIC_IN(atomic##op##_block); \
  __MAPSMT_ATOMIC_IN(atomic##op##_system)
__MAPSMT_EACH4(__MAPSMT_ATOMIC, Add, Sub, Min, Max);
__MAPSMT_EACH4(__MAPSMT_ATOMIC, And, Or, Xor, Exch);
__MAPSMT_ATOMIC(Inc);
__MAPSMT_ATOMIC(Dec);
#define __MAPSMT_SWAP(scope) \
  template <class T> \
  __mapsmt_scalar<T> atomicCAS##scope(T *, __mapsmt_plain<T>, __mapsmt_plain<T>); \
  template <class T> __mapsmt_scalar<T> __mapsmt_atomicLoad##scope(T *); \
  __MAPSMT_ATOMIC_IN(__mapsmt_atomicStore##scope); \
  __MAPSMT_ATOMIC_IN(__mapsmt_atomicOther##scope)
__MAPSMT_SWAP();
__MAPSMT_SWAP(_block);
__MAPSMT_SWAP(_system);
__MAPSMT_WEAK float2 atomicAdd(float2 *p, float2 v) {
  return {atomicAdd(&p->x, v.x), atomicAdd(&p->y, v.y)};
}
__MAPSMT_WEAK float4 atomicAdd(float4 *p, float4 v) {
  return {atomicAdd(&p->x, v.x), atomicAdd(&p->y, v.y), atomicAdd(&p->z, v.z),
          atomicAdd(&p->w, v.w)};
}

#define __MAPSMT_LOAD(name) \
  template <class T> T name(const T *p) { return *p; }
#define __MAPSMT_STORE(name) \
  template <class T> void name(T *p, __mapsmt_plain<T> v) { *p = v; }
__MAPSMT_EACH4(__MAPSMT_LOAD, __ldg, __ldca, __ldcg, __ldcs);
__MAPSMT_LOAD(__ldlu);
__MAPSMT_LOAD(__ldcv);
__MAPSMT_EACH4(__MAPSMT_STORE, __stwb, __stcg, __stcs, __stwt);
__MAPSMT_WEAK size_t __cvta_generic_to_shared(const void *p) { return (size_t)p; }
#define __MAPSMT_SPACE(name) \
  __MAPSMT_WEAK unsigned __is##name(const void *) { \
    return __mapsmt_opaque<bool>("an address space"); \
  }
__MAPSMT_EACH4(__MAPSMT_SPACE, Global, Shared, Constant, Local);

__MAPSMT_WEAK int __mul24(int, int);
__MAPSMT_WEAK unsigned __umul24(unsigned, unsigned);
__MAPSMT_WEAK int __mulhi(int a, int b) { return (long)a * b >> 32; }
__MAPSMT_WEAK unsigned __umulhi(unsigned a, unsigned b) { return (unsigned long)a * b >> 32; }
__MAPSMT_WEAK int __hadd(int a, int b) { return ((long)a + b) >> 1; }
__MAPSMT_WEAK unsigned __sad(int a, int b, unsigned c) { return abs((long)a - b) + c; }
__MAPSMT_WEAK unsigned __usad(unsigned a, unsigned b, unsigned c) { return abs((long)a - b) + c; }
__MAPSMT_WEAK int __popc(unsigned);
__MAPSMT_WEAK int __popcll(unsigned long long);
__MAPSMT_WEAK int __clz(int);
__MAPSMT_WEAK int __clzll(long long);
__MAPSMT_WEAK int __ffs(int);
__MAPSMT_WEAK int __ffsll(long long);
__MAPSMT_WEAK unsigned __brev(unsigned);
__MAPSMT_WEAK unsigned long long __brevll(unsigned long long);
__MAPSMT_WEAK unsigned __byte_perm(unsigned, unsigned, unsigned);
