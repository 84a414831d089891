// racy|suspect: the copy is one side of a choice.
__global__ void shift(float *out, const float *in) { out[threadIdx.x] = in[threadIdx.x + 1]; }
void run(float *out, float *in, float *spare, int n) {
  { void *place = &in; *(float **)place = out; }
  shift<<<1, 64>>>(out, n > 2 ? spare : in);
}
