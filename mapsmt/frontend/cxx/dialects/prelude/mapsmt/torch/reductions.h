// PyTorch's reductions of a warp and of a block. A block's has a barrier before it stores and one
// after, and then its first threads read.
#pragma once
#include "warps.h"
__MAPSMT_BEGIN
namespace at::native::cuda_utils {
constexpr int kCUDABlockReduceNumThreads = 512;
constexpr int kCUDABlockReduceMaxThreads() { return 1024; }
struct Block1D {
  static int Tid() { return threadIdx.x; }
  static int Warps() { return blockDim.x / warpSize; }
};
struct Block2D {
  static int Tid() { return threadIdx.y * blockDim.x + threadIdx.x; }
  static int Warps() { return blockDim.y * blockDim.x / warpSize; }
};
template <bool Sums> struct __operator {
  template <class T> T combine(T a, T b) const { return Sums ? T(a + b) : a != a || a > b ? a : b; }
  template <class T> T warp_shfl_down(T x, int by) const { return WARP_SHFL_DOWN(x, by); }
};

template <class T, class F> T WarpReduce(T x, const F &op) {
  for (int by = warpSize / 2; by; by /= 2) x = op.combine(x, op.warp_shfl_down(x, by));
  return x;
}
template <class T, class F, class B = Block1D>
T BlockReduce(T x, const F &op, const T &neutral, T *partial) {
  int warp = B::Tid() / warpSize, lane = B::Tid() % warpSize;
  T ours = WarpReduce(x, op), theirs = neutral;
  __syncthreads();
  if (lane == 0) partial[warp] = ours;
  __syncthreads();
  if (B::Tid() < B::Warps()) theirs = partial[lane];
  return warp == 0 ? WarpReduce(theirs, op) : theirs;
}
template <class T> T WarpReduceSum(T x) { return WarpReduce(x, __operator<true>()); }
template <class T> T WarpReduceMax(T x) { return WarpReduce(x, __operator<false>()); }
template <class T, class B = Block1D> T BlockReduceSum(T x, T *partial) {
  return BlockReduce<T, __operator<true>, B>(x, {}, T(0), partial);
}
template <class T, class B = Block1D> T BlockReduceMax(T x, T *partial) {
  return BlockReduce<T, __operator<false>, B>(x, {}, std::numeric_limits<T>::lowest(), partial);
}
}  // namespace at::native::cuda_utils
__MAPSMT_END
