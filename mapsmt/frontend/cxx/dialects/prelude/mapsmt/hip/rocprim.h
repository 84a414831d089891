// rocPRIM under its own names: its intrinsics and common collectives, by way of hipCUB's.
#pragma once
#include "../cub/reduce.h"
#include "../cub/sort.h"
#include "../cub/transfer.h"
#define ROCPRIM_VERSION 300400
#define ROCPRIM_WAVEFRONT_SIZE __MAPSMT_WARP
#define ROCPRIM_DEVICE __device__
#define ROCPRIM_HOST_DEVICE __host__ __device__
#define ROCPRIM_INLINE inline
__MAPSMT_BEGIN
namespace rocprim {
constexpr unsigned warp_size() { return warpSize; }
constexpr unsigned device_warp_size() { return warpSize; }
inline unsigned lane_id() { return __lane_id(); }
inline unsigned flat_block_size() { return __mapsmt_count_thread(); }
inline unsigned flat_block_thread_id() { return __mapsmt_rank_thread(); }
inline unsigned flat_block_id() { return __mapsmt_rank_block(); }
inline unsigned warp_id(unsigned rank = flat_block_thread_id()) { return rank / warpSize; }
inline void syncthreads() { __syncthreads(); }
inline void wave_barrier() { __mapsmt_wave_sync(); }
inline __mapsmt_mask ballot(int holds) { return __ballot(holds); }
#define __MAPSMT_WAVE_SHUFFLE(name, own) \
  template <class T> T name(const T &x, int lane, int width = warpSize) { \
    return own(x, lane, width); \
  }
__MAPSMT_WAVE_SHUFFLE(warp_shuffle, __shfl);
__MAPSMT_WAVE_SHUFFLE(warp_shuffle_up, __shfl_up);
__MAPSMT_WAVE_SHUFFLE(warp_shuffle_down, __shfl_down);
__MAPSMT_WAVE_SHUFFLE(warp_shuffle_xor, __shfl_xor);
using cuda::maximum, cuda::minimum, std::minus, std::multiplies, std::plus;

// The forms that take storage. Without it, each overload would have storage of its own.
template <class T, class Cub> struct __reduces {
  typedef typename Cub::TempStorage storage_type;
  template <class I, class F = plus<T>>
  void reduce(I &&in, T &out, storage_type &storage, F op = {}) {
    out = Cub(storage).Reduce(in, op);
  }
  template <class F = plus<T>>
  void reduce(T in, T &out, unsigned valid, storage_type &storage, F op = {}) {
    out = Cub(storage).Reduce(in, op, valid);
  }
};
template <class T, class Cub> struct __scans {
  typedef typename Cub::TempStorage storage_type;
  template <class I, class O, class F = plus<T>>
  void inclusive_scan(const I &in, O &out, storage_type &storage, F op = {}) {
    Cub(storage).InclusiveScan(in, out, op);
  }
  template <class I, class O, class F = plus<T>>
  void inclusive_scan(const I &in, O &out, T &total, storage_type &storage, F op = {}) {
    Cub(storage).InclusiveScan(in, out, op, total);
  }
  template <class I, class O, class F = plus<T>>
  void exclusive_scan(const I &in, O &out, T first, storage_type &storage, F op = {}) {
    Cub(storage).ExclusiveScan(in, out, first, op);
  }
  template <class I, class O, class F = plus<T>>
  void exclusive_scan(const I &in, O &out, T first, T &total, storage_type &storage, F op = {}) {
    Cub(storage).ExclusiveScan(in, out, first, op, total);
  }
};
enum class block_reduce_algorithm {
  using_warp_reduce = cub::BLOCK_REDUCE_WARP_REDUCTIONS,
  raking_reduce = cub::BLOCK_REDUCE_RAKING,
  raking_reduce_commutative_only = cub::BLOCK_REDUCE_RAKING_COMMUTATIVE_ONLY,
  default_algorithm = using_warp_reduce
};
enum class block_scan_algorithm {
  using_warp_scan = cub::BLOCK_SCAN_WARP_SCANS,
  reduce_then_scan = cub::BLOCK_SCAN_RAKING,
  default_algorithm = using_warp_scan
};
template <class T, unsigned X, auto How = block_reduce_algorithm::default_algorithm, unsigned Y = 1,
          unsigned Z = 1>
using block_reduce = __reduces<T, cub::BlockReduce<T, X, cub::BlockReduceAlgorithm(How), Y, Z>>;
template <class T, unsigned X, auto How = block_scan_algorithm::default_algorithm, unsigned Y = 1,
          unsigned Z = 1>
using block_scan = __scans<T, cub::BlockScan<T, X, cub::BlockScanAlgorithm(How), Y, Z>>;
template <class T, unsigned Width = warpSize> using warp_reduce =
    __reduces<T, cub::WarpReduce<T, Width>>;
template <class T, unsigned Width = warpSize> using warp_scan = __scans<T, cub::WarpScan<T, Width>>;

// The methods are numbered as CUB's are.
#define __MAPSMT_METHODS(p) \
  p##direct, p##striped, p##vectorize, p##transpose, p##warp_transpose, default_method = 0
enum class block_load_method { __MAPSMT_METHODS(block_load_) };
enum class block_store_method { __MAPSMT_METHODS(block_store_) };
template <class T, unsigned X, unsigned Items, auto How = block_load_method::default_method,
          unsigned Y = 1, unsigned Z = 1>
struct block_load {
  typedef cub::BlockLoad<T, X, Items, cub::BlockLoadAlgorithm(How), Y, Z> __cub;
  typedef typename __cub::TempStorage storage_type;
  template <class P> void load(P tile, T (&items)[Items], storage_type &storage) {
    __cub(storage).Load(tile, items);
  }
  template <class P> void load(P tile, T (&items)[Items], unsigned valid, storage_type &storage) {
    __cub(storage).Load(tile, items, valid);
  }
  template <class P, class D>
  void load(P tile, T (&items)[Items], unsigned valid, D otherwise, storage_type &storage) {
    __cub(storage).Load(tile, items, valid, otherwise);
  }
};
template <class T, unsigned X, unsigned Items, auto How = block_store_method::default_method,
          unsigned Y = 1, unsigned Z = 1>
struct block_store {
  typedef cub::BlockStore<T, X, Items, cub::BlockStoreAlgorithm(How), Y, Z> __cub;
  typedef typename __cub::TempStorage storage_type;
  template <class P> void store(P tile, T (&items)[Items], storage_type &storage) {
    __cub(storage).Store(tile, items);
  }
  template <class P> void store(P tile, T (&items)[Items], unsigned valid, storage_type &storage) {
    __cub(storage).Store(tile, items, valid);
  }
};
}  // namespace rocprim
__MAPSMT_END
