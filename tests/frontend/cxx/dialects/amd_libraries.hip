// Each kernel has 128 threads in one block, on waves of 64. The labels are model-labelled.
#include <hip/hip_bfloat16.h>
#include <hip/hip_cooperative_groups.h>
#include <hip/hip_fp8.h>
#include <hip/hip_runtime.h>
#include <hipcub/hipcub.hpp>
#include <hiprand/hiprand_kernel.h>
#include <rocprim/rocprim.hpp>
using namespace hipcub;
namespace cg = cooperative_groups;
#define KERNEL(name) __global__ void name(int *o)
#define t int(threadIdx.x)
#define WITH(...) typedef __VA_ARGS__ It; __shared__ It::TempStorage room; int x[2] = {t, -t}
__shared__ int s[128];

// racy: rocPRIM has no barrier after the exchange of a partial store.
KERNEL(stores_twice) { WITH(BlockStore<int, 128, 2, BLOCK_STORE_TRANSPOSE>); It(room).Store(o, x, 200); It(room).Store(o + 256, x, 200); }
// racy: its warps do not take turns, so there is no barrier of the block.
KERNEL(sliced) { WITH(BlockLoad<int, 128, 2, BLOCK_LOAD_WARP_TRANSPOSE_TIMESLICED>); s[t] = t; It(room).Load(o + 128, x); o[t] = s[127 - t]; }
// race-free
KERNEL(logical_warps) { typedef WarpExchange<int, 2, 16> It; __shared__ It::TempStorage room[8]; int x[2] = {t, t}; s[t] = t; It(room[t / 16]).BlockedToStriped(x); o[t] = s[t ^ 63]; }
// race-free
KERNEL(one_logical_warp) { WITH(WarpExchange<int, 2, 16>); if (t < 16) It(room).BlockedToStriped(x); }
// racy: a reduction of one wave has no barrier.
KERNEL(reduces_a_wave) { WITH(BlockReduce<int, 64>); if (t < 64) { s[t] = t; It(room).Sum(t); o[t] = s[63 - t]; } }
// racy
KERNEL(reduces_twice) { WITH(BlockReduce<int, 128>); o[t] = It(room).Sum(t); o[t] += It(room).Sum(1); }
// race-free: each thread ends by reading only the item that it writes next.
KERNEL(scans_twice) { WITH(BlockScan<int, 128>); It(room).InclusiveSum(t, o[t]); It(room).InclusiveSum(1, o[t]); }
// racy
KERNEL(scans_twice_exclusively) { WITH(BlockScan<int, 128>); It(room).ExclusiveSum(t, o[t]); It(room).ExclusiveSum(1, o[t]); }
// racy: hipCUB's shuffles ignore the storage that they are given.
KERNEL(shuffles_twice) { WITH(BlockShuffle<int, 128>); __shared__ It::TempStorage other; It(room).Offset(t, x[0]); It(other).Offset(t, x[1]); }
// race-free
KERNEL(wide_masks) { if (LaneId() >= 32 && LaneMaskLt() >> 31 == 0 || WarpMask<16>(3) != 0xffffull << 48) *o = t; }
// race-free
KERNEL(own_names) {
  typedef rocprim::block_reduce<int, 128> It;
  __shared__ It::storage_type room;
  s[t] = t;
  rocprim::wave_barrier();
  It().reduce(s[t ^ 1], o[t], room, rocprim::maximum<int>());
}
// racy
KERNEL(wide_ballot) { if (cg::tiled_partition<64>(cg::this_thread_block()).match_any(1) >> 63) *o = t; }
// racy
KERNEL(wide_group) { o[cg::coalesced_threads().thread_rank() / 33 ? 0 : t + 1] = t; }

// race-free
__global__ void own_states(hiprandStatePhilox4_32_10_t *states, float4 *o, hip_bfloat16 *h, __hip_fp8_e4m3_fnuz *q) {
  hiprandStateXORWOW_t other;
  hiprand_init(7, t, 0, &other), hiprand_init(7, t, 0, states + t);
  o[t] = hiprand_log_normal4(states + t, 0, 1) * hiprand_uniform(&other);
  h[t] += hip_bfloat16(hiprand_normal(&other)) * h[t];
  q[t] = __hip_fp8_e4m3_fnuz((make_double2(1, 2) * 2.0).y);
}
// racy
__global__ void one_state(hiprandState *state, float *o) { o[t] = hiprand_uniform(state); }

void draw(float *numbers) {
  hiprandGenerator_t generator;
  if (hiprandCreateGenerator(&generator, HIPRAND_RNG_PSEUDO_DEFAULT) != HIPRAND_STATUS_SUCCESS) return;
  hiprandSetPseudoRandomGeneratorSeed(generator, 1), hiprandGenerateUniform(generator, numbers, 128);
  hipDeviceProp_t device;
  hipGetDeviceProperties(&device, 0), puts(device.gcnArchName);
}
