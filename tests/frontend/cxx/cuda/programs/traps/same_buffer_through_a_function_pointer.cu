// racy|suspect: the launcher is called through its address.
__global__ void shift(float *out, const float *in) { out[threadIdx.x] = in[threadIdx.x + 1]; }
static void launch(float *out, float *in) { shift<<<1, 64>>>(out, in); }
template <class F, class... A> void apply(F f, A... all) { f(all...); }
static void pass(float *out, float *in) { apply(launch, out, in); }
void run(float *a) { pass(a, a); }
