// racy|suspect: the launch is in a call operator.
__global__ void shift(float *out, const float *in) { out[threadIdx.x] = in[threadIdx.x + 1]; }
struct Launcher { void operator()(float *out, float *in) const { shift<<<1, 64>>>(out, in); } };
void run(float *a) { Launcher launch; launch(a, a); }
