// racy|suspect: the launch is in a constructor.
__global__ void shift(float *out, const float *in) { out[threadIdx.x] = in[threadIdx.x + 1]; }
namespace {
struct Launcher { Launcher(float *out, float *in) { shift<<<1, 64>>>(out, in); } };
}
void run(float *a) { Launcher now(a, a); }
