// race-free: no `n` is both above 2 and at most 1.
__global__ void shift(float *out, const float *in) { out[threadIdx.x] = in[threadIdx.x + 1]; }
void run(float *out, float *spare, int n) {
  float *in = spare;
  if (n > 2) in = out;
  if (n > 1) in = spare;
  shift<<<1, 64>>>(out, in);
}
