// Barriers, warps, atomics, cache hints and integer intrinsics.
#ifdef __HIPCC__
__MAPSMT_WEAK void __syncthreads();
#else  // `__syncthreads` is built into clang.
__MAPSMT_WEAK void __barrier_sync(unsigned id) { __mapsmt_ptx("barrier.sync %0;", id); }
__MAPSMT_WEAK void __barrier_sync_count(unsigned id, unsigned count) {
  __mapsmt_ptx("barrier.sync %0, %1;", id, count);
}
#endif
int __syncthreads_and(int), __syncthreads_or(int), __syncthreads_count(int);
__MAPSMT_WEAK void __syncwarp(__mapsmt_mask mask = -1);
__MAPSMT_WEAK void __threadfence();
__MAPSMT_WEAK void __threadfence_block();
__MAPSMT_WEAK void __threadfence_system();
__MAPSMT_WEAK void __cluster_barrier_arrive();
__MAPSMT_WEAK void __cluster_barrier_wait();
__MAPSMT_WEAK void *__cluster_map_shared_rank(const void *, unsigned);
unsigned __mapsmt_rank_cluster(), __mapsmt_clusterDim_x(), __mapsmt_clusterDim_y(),
    __mapsmt_clusterDim_z();
__MAPSMT_WEAK unsigned __clusterRelativeBlockRank() { return __mapsmt_rank_cluster(); }
__MAPSMT_WEAK unsigned __clusterSizeInBlocks() {
  return __mapsmt_clusterDim_x() * __mapsmt_clusterDim_y() * __mapsmt_clusterDim_z();
}
__MAPSMT_WEAK void __trap();
__MAPSMT_WEAK void __brkpt();
__MAPSMT_WEAK void __nanosleep(unsigned);
__MAPSMT_WEAK void __prof_trigger(int);

// An argument for one of these is a worse match than any for a plain type. So a function that takes
// more types than the toolkit's does, in case a missing header declared those, loses to the file's
// own.
template <class T> struct __mapsmt_last_resort {
  T value;
  __mapsmt_last_resort(T value) : value(value) {}
};
#define __MAPSMT_SHUFFLE(name, Lane) \
  template <class T> T name(T, Lane, int width = warpSize); \
  template <class T> T name##_sync(__mapsmt_mask mask, T, Lane, int width = warpSize);
__MAPSMT_SHUFFLE(__shfl, int);
__MAPSMT_SHUFFLE(__shfl_xor, int);
__MAPSMT_SHUFFLE(__shfl_up, unsigned);
__MAPSMT_SHUFFLE(__shfl_down, unsigned);
// For libraries, which ignore their masks on ROCm.
#ifdef __HIPCC__
#define __MAPSMT_AMONG(name, lanes, ...) name(__VA_ARGS__)
#else
#define __MAPSMT_AMONG(name, lanes, ...) name##_sync(lanes, __VA_ARGS__)
#endif
#define __MAPSMT_VOTE(R, name) \
  __MAPSMT_WEAK R name(int); \
  __MAPSMT_WEAK R name##_sync(__mapsmt_mask, int);
__MAPSMT_VOTE(int, __all);
__MAPSMT_VOTE(int, __any);
__MAPSMT_VOTE(__mapsmt_mask, __ballot);
__MAPSMT_WEAK int __uni_sync(__mapsmt_mask, int);
__MAPSMT_WEAK __mapsmt_mask __activemask();
template <class T> __mapsmt_mask __match_any_sync(__mapsmt_mask, T);
template <class T> __mapsmt_mask __match_all_sync(__mapsmt_mask mask, T value, int *all) {
  __mapsmt_mask alike = __match_any_sync(mask, value);
  *all = alike == __ballot_sync(mask, 1);
  return *all ? mask : 0;
}
#define __MAPSMT_REDUCE(op) template <class T> T __reduce_##op##_sync(__mapsmt_mask, T);
__MAPSMT_EACH4(__MAPSMT_REDUCE, add, min, max, and);
__MAPSMT_REDUCE(or);
__MAPSMT_REDUCE(xor);

// The prelude's own atomics take any scalar. The toolkit's have the overloads that nvcc has.
#define __MAPSMT_SCOPES(m, name, ...) \
  m(name, __VA_ARGS__); \
  m(name##_block, __VA_ARGS__); \
  m(name##_system, __VA_ARGS__)
#define __MAPSMT_PRIMITIVE(name, ...) \
  template <class T> __mapsmt_plain<T> __mapsmt_##name(__VA_ARGS__, int order = 0)
void __mapsmt_fence(int order), __mapsmt_fence_block(int order);
__MAPSMT_SCOPES(__MAPSMT_PRIMITIVE, atomicLoad, T *);
__MAPSMT_SCOPES(__MAPSMT_PRIMITIVE, atomicStore, T *, __mapsmt_plain<T>);
__MAPSMT_SCOPES(__MAPSMT_PRIMITIVE, atomicOther, T *, __mapsmt_plain<T>);
template <class T> using __mapsmt_scalar =
    typename __mapsmt_when<!__is_class(T), __remove_cv(T)>::type;
template <class T> using __mapsmt_operand = __mapsmt_last_resort<__mapsmt_scalar<T>>;
#define __MAPSMT_ANY_UPDATE(name, ...) \
  __MAPSMT_PRIMITIVE(name, T *, __mapsmt_plain<T>); \
  template <class T> __mapsmt_scalar<T> name(T *p, __mapsmt_operand<T> v) { \
    return __mapsmt_##name(p, v.value); \
  }
#define __MAPSMT_UPDATE_OF(name, T) __MAPSMT_WEAK T name(T *, T)
#define __MAPSMT_ATOMIC(op, T) __MAPSMT_SCOPES(__MAPSMT_UPDATE_OF, atomic##op, T)
#define __MAPSMT_UNSIGNED_ATOMIC(op) \
  __MAPSMT_SCOPES(__MAPSMT_ANY_UPDATE, atomic##op); \
  __MAPSMT_ATOMIC(op, unsigned)
#define __MAPSMT_INTEGER_ATOMIC(op) \
  __MAPSMT_UNSIGNED_ATOMIC(op); \
  __MAPSMT_ATOMIC(op, int); \
  __MAPSMT_ATOMIC(op, unsigned long long)
#define __MAPSMT_WIDE_ATOMIC(op) \
  __MAPSMT_INTEGER_ATOMIC(op); \
  __MAPSMT_ATOMIC(op, long long)
__MAPSMT_EACH4(__MAPSMT_WIDE_ATOMIC, Min, Max, And, Or);
__MAPSMT_WIDE_ATOMIC(Xor);
__MAPSMT_INTEGER_ATOMIC(Add);
__MAPSMT_ATOMIC(Add, float);
__MAPSMT_ATOMIC(Add, double);
__MAPSMT_INTEGER_ATOMIC(Exch);
__MAPSMT_ATOMIC(Exch, float);
__MAPSMT_UNSIGNED_ATOMIC(Sub);
__MAPSMT_ATOMIC(Sub, int);
__MAPSMT_UNSIGNED_ATOMIC(Inc);
__MAPSMT_UNSIGNED_ATOMIC(Dec);
#define __MAPSMT_SWAP(name, ...) \
  __MAPSMT_PRIMITIVE(name, T *, __mapsmt_plain<T>, __mapsmt_plain<T>); \
  template <class T> \
  __mapsmt_scalar<T> name(T *p, __mapsmt_operand<T> old, __mapsmt_operand<T> v) { \
    return __mapsmt_##name(p, old.value, v.value); \
  } \
  __MAPSMT_WEAK int name(int *, int, int); \
  __MAPSMT_WEAK unsigned name(unsigned *, unsigned, unsigned); \
  __MAPSMT_WEAK unsigned long long name(unsigned long long *, unsigned long long, \
                                        unsigned long long)
__MAPSMT_SCOPES(__MAPSMT_SWAP, atomicCAS);
__MAPSMT_WEAK unsigned short atomicCAS(unsigned short *, unsigned short, unsigned short);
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
#define __MAPSMT_CONVERSIONS(space) \
  __MAPSMT_WEAK size_t __cvta_generic_to_##space(const void *p) { return (size_t)p; } \
  __MAPSMT_WEAK void *__cvta_##space##_to_generic(size_t address) { return (void *)address; }
__MAPSMT_EACH4(__MAPSMT_CONVERSIONS, shared, global, constant, local);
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
