// scan.cu, with the barrier that it lacks. Verdict: race-free.
__global__ void scan(const int *in, int *out) {
  __shared__ int sums[64];
  int t = threadIdx.x;
  sums[t] = in[t];
  __syncthreads();
  for (int gap = 1; gap < 64; gap *= 2) {
    int left = t >= gap ? sums[t - gap] : 0;
    __syncthreads();
    sums[t] += left;
    __syncthreads();
  }
  out[t] = sums[t];
}

void prefix_sum(const int *in, int *out) { scan<<<1, 64>>>(in, out); }
