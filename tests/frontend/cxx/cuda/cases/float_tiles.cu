// Local arrays of floats, filled in a loop, that decide a barrier or an index after all.

// race-free
__global__ void decides_a_barrier(const float *in, float *out) {
  __shared__ float s[32];
  float tile[4];
  for (int i = 0; i < 4; i++) tile[i] = in[i];
  s[threadIdx.x] = 1;
  if (tile[2] > 0) {
    __syncthreads();
    out[threadIdx.x] = s[31 - threadIdx.x];
  }
}

// divergent
__global__ void differs_by_thread(const float *in) {
  float tile[4];
  for (int i = 0; i < 4; i++) tile[i] = in[i + threadIdx.x];
  if (tile[2] > 0) __syncthreads();
  __syncthreads();
}

struct Hit { float distance; int slot; };
// race-free
__global__ void holds_an_index(const float *in, float *out) {
  Hit hits[4];
  for (int i = 0; i < 4; i++) { hits[i].distance = in[i]; hits[i].slot = 4 * threadIdx.x + i; }
  for (int i = 0; i < 4; i++) out[hits[i].slot] = hits[i].distance;
}

// racy
__global__ void behind_a_product(const float *in, float *out) {
  if (in[threadIdx.x] * in[threadIdx.x + 32] * in[64] != 0) out[0] = threadIdx.x;
}

void run(const float *in, float *out) {
  decides_a_barrier<<<1, 32>>>(in, out);
  differs_by_thread<<<1, 32>>>(in);
  holds_an_index<<<1, 32>>>(in, out);
  behind_a_product<<<1, 32>>>(in, out);
}
