// Each kernel fills its thread's part of `out`.
#define KERNEL(name) \
  __device__ void name##_body(unsigned *o, const int *in, int n, int t); \
  __global__ void name(unsigned *out, const int *in, int n) { \
    name##_body(out + 32 * threadIdx.x, in, n, threadIdx.x); \
  } \
  __device__ void name##_body(unsigned *o, const int *in, int n, int t)
#define D __device__
