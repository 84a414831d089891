// HIP's own device functions, and those of AMD's built-ins that are written in terms of others.
// A built-in cannot be given a body, so a macro takes its calls.
#pragma once
__MAPSMT_BEGIN
__MAPSMT_WEAK long long wall_clock64();
__MAPSMT_WEAK unsigned __smid() { return __mapsmt_opaque<unsigned>("a compute unit's number"); }
__MAPSMT_WEAK unsigned __lane_id() { return __mapsmt_rank_thread() % warpSize; }
__MAPSMT_WEAK __mapsmt_mask __ballot64(int holds) { return __ballot(holds); }
__MAPSMT_WEAK __mapsmt_mask __lanemask_eq() { return 1ull << __lane_id(); }
__MAPSMT_WEAK __mapsmt_mask __lanemask_lt() { return __lanemask_eq() - 1; }
__MAPSMT_WEAK __mapsmt_mask __lanemask_gt() { return ~1ull << __lane_id() & __ballot(1); }
#define __MAPSMT_BIT_FIELDS(T, bits) \
  __MAPSMT_WEAK T __bitextract_u##bits(T x, unsigned at, unsigned count) { \
    return x >> at % bits & (((T)1 << count % bits) - 1); \
  } \
  __MAPSMT_WEAK T __bitinsert_u##bits(T x, T field, unsigned at, unsigned count) { \
    T ones = ((T)1 << count % bits) - 1; \
    return (x & ~(ones << at % bits)) | (field & ones) << at % bits; \
  }
__MAPSMT_BIT_FIELDS(unsigned, 32);
__MAPSMT_BIT_FIELDS(unsigned long, 64);

// They count the bits of one half of a mask that lie below the lane's own.
__MAPSMT_WEAK unsigned __mbcnt_lo(unsigned mask, unsigned base) {
  unsigned lane = __lane_id();
  return base + (mask == ~0u ? (lane < 32 ? lane : 32) : __popc(mask & __lanemask_lt()));
}
__MAPSMT_WEAK unsigned __mbcnt_hi(unsigned mask, unsigned base) {
  unsigned lane = __lane_id();
  return base + (mask == ~0u ? (lane < 32 ? 0 : lane - 32) : __popc(mask & __lanemask_lt() >> 32));
}
__MAPSMT_WEAK int __hip_ds_bpermute(int at, int x) { return __shfl(x, at >> 2); }
__MAPSMT_WEAK float __hip_ds_bpermutef(int at, float x) { return __shfl(x, at >> 2); }
template <class T> T __mapsmt_first_lane(T x) { return __shfl(x, __ffsll(__activemask()) - 1); }
#define __builtin_amdgcn_mbcnt_lo(...) __mbcnt_lo(__VA_ARGS__)
#define __builtin_amdgcn_mbcnt_hi(...) __mbcnt_hi(__VA_ARGS__)
#define __builtin_amdgcn_ds_bpermute(...) __hip_ds_bpermute(__VA_ARGS__)
#define __builtin_amdgcn_readlane(...) ::__shfl(__VA_ARGS__)
#define __builtin_amdgcn_readfirstlane(...) __mapsmt_first_lane(__VA_ARGS__)
#define __builtin_amdgcn_ballot_w32(...) unsigned(::__ballot(bool(__VA_ARGS__)))
#define __builtin_amdgcn_ballot_w64(...) ::__ballot(bool(__VA_ARGS__))
#define __builtin_amdgcn_read_exec() ::__activemask()
#define __builtin_amdgcn_wavefrontsize() unsigned(::warpSize)
#define __builtin_amdgcn_workitem_id_x() +::threadIdx.x
#define __builtin_amdgcn_workitem_id_y() +::threadIdx.y
#define __builtin_amdgcn_workitem_id_z() +::threadIdx.z
#define __builtin_amdgcn_workgroup_id_x() +::blockIdx.x
#define __builtin_amdgcn_workgroup_id_y() +::blockIdx.y
#define __builtin_amdgcn_workgroup_id_z() +::blockIdx.z

// To bypass a cache is no reason not to race.
template <class T> __mapsmt_plain<T> __mapsmt_load(T *p) { return *p; }
template <class T> void __mapsmt_store(__mapsmt_plain<T> x, T *p) { *p = x; }
#define __builtin_nontemporal_load(...) __mapsmt_load(__VA_ARGS__)
#define __builtin_nontemporal_store(...) __mapsmt_store(__VA_ARGS__)

// Each counter has a field in the operand. One that is all ones asks for no wait.
void __mapsmt_wait_for_counter(const char *counter, int left);
template <int Counts> void __mapsmt_wait_for_counts() {
#if defined(__GFX11__) || defined(__GFX12__)
  constexpr int shared = 0x3f0, global = 0xfc00;
#elif defined(__GFX10__)
  constexpr int shared = 0x3f00, global = 0xc00f;
#else
  constexpr int shared = 0xf00, global = 0xc00f;
#endif
  if constexpr (~Counts & shared) __mapsmt_wait_for_counter("lgkmcnt", Counts & shared);
  if constexpr (~Counts & global) __mapsmt_wait_for_counter("vmcnt", Counts & global);
}
#define __builtin_amdgcn_s_waitcnt(...) __mapsmt_wait_for_counts<int(__VA_ARGS__)>()
inline void __mapsmt_wave_sync() {
  __builtin_amdgcn_fence(__ATOMIC_RELEASE, "wavefront");
  __builtin_amdgcn_wave_barrier();
  __builtin_amdgcn_fence(__ATOMIC_ACQUIRE, "wavefront");
}

// All of HIP's vectors have arithmetic.
__MAPSMT_VECTOR(char, signed char);
__MAPSMT_VECTOR(uchar, unsigned char);
__MAPSMT_VECTOR(short, short);
__MAPSMT_VECTOR(ushort, unsigned short);
__MAPSMT_VECTOR(long, long);
__MAPSMT_VECTOR(ulong, unsigned long);
__MAPSMT_VECTOR(longlong, long long);
__MAPSMT_VECTOR(ulonglong, unsigned long long);
__MAPSMT_VECTOR(double, double);
__MAPSMT_END
