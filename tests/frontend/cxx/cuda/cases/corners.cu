//--blockDim=64 --gridDim=2
// Constructs whose effect is easy to lose.
#include <cstdint>
#include <cub/cub.cuh>
#include <cuda_fp8.h>
#define T threadIdx.x
#define G (blockIdx.x * blockDim.x + threadIdx.x)

// racy
__global__ void anonymous_shared_union() {
  __shared__ union { int a; float b; };
  if (T == 0) a = 1;
  if (T == 1) b = 1;
}
// race-free
__global__ void anonymous_shared_union_of_each_block() {
  __shared__ union { int a[64]; float b; };
  a[T] = 1;
}

struct Sized { enum { size = 4 }; };
__device__ Sized touch(int *p) { *p = 1; return {}; }
// racy
__global__ void enumerator_of_a_result(int *out) { out[G + 1] = touch(out).size; }

__device__ void release(int **p) { **p = 1; }
// unknown
__global__ void cleanup_attribute(int *out) { int *p __attribute__((cleanup(release))) = out; }

__device__ void elsewhere(uintptr_t);
// unknown
__global__ void address_as_a_number(int *out) {
  uintptr_t at = (uintptr_t)out;
  elsewhere(at);
}

// race-free
__global__ void rounded_up_pointer(float *out) {
  extern __shared__ char bytes[];
  float *s = (float *)(((uintptr_t)bytes + 15) & ~(uintptr_t)15);
  s[T] = 1;
  __syncthreads();
  out[G] = s[0];
}
// racy
__global__ void rounded_down_pointer(int *out) { *(int *)((uintptr_t)(out + G) & ~7ul) = 1; }

// race-free
__global__ void hints(int *out) {
  asm volatile("prefetch.global.L2 [%0];" ::"l"(out));
  asm volatile("griddepcontrol.wait;");
  out[G] = __isGlobal(out);
}
// race-free
__global__ void trailing_zeros(int *out) {
  out[__builtin_ctz(8) == 3 ? G : 0] = 1;
}
// racy
__global__ void quotient_through_a_pointer(int *out) { remquof(5, 2, out); }

// race-free
__global__ void position_of_the_maximum(int *out, const float *in) {
  using Pair = cub::KeyValuePair<int, float>;
  __shared__ cub::BlockReduce<Pair, 64>::TempStorage storage;
  Pair best = cub::BlockReduce<Pair, 64>(storage).Reduce(Pair(T, in[G]), cub::ArgMax());
  if (T == 0) out[blockIdx.x] = best.key;
}
// race-free
__global__ void small_floats(half2 *wide, __nv_fp8x2_storage_t *narrow) {
  half2 x = __nv_cvt_fp8x2_to_halfraw2(narrow[G], __NV_E4M3);
  wide[G] = x = __hfma2_relu(x, x, __half2half2(CUDART_ONE_FP16));
  narrow[G] = __nv_cvt_halfraw2_to_fp8x2(x, __NV_SATFINITE, __NV_E5M2);
}

__device__ int own_index();
// suspect
__global__ void index_from_another_file(int *out) { out[own_index()] = 1; }
