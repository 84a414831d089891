// racy|suspect: both buffers come from one helper, and one is then copied over the other.
__global__ void shift(float *out, const float *in) { out[threadIdx.x] = in[threadIdx.x + 1]; }
static float *allocate() { float *p; cudaMalloc(&p, 4096); return p; }
void run() {
  float *out = allocate(), *in = allocate();
  { void *place = &in; *(float **)place = out; }
  shift<<<1, 64>>>(out, in);
}
