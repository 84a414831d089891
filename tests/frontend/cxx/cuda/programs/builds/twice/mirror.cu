// racy: one of the two builds defines FAST.
__global__ void mirror(int *out) {
  __shared__ int staged[64];
  staged[threadIdx.x] = threadIdx.x;
#ifndef FAST
  __syncthreads();
#endif
  out[threadIdx.x] = staged[63 - threadIdx.x];
}
void run_mirror(int *out) { mirror<<<1, 64>>>(out); }
