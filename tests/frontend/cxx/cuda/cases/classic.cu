//--gridDim=2 --blockDim=32
// Older CUDA: textures, surfaces, bit-fields, helpers that are used with no #include.
texture<float4, 2> image;
surface<void, 2> canvas;
__constant__ int tunable[2] = {0, 1};
__device__ const int fixed[2] = {0, 1};
#define G (blockIdx.x * blockDim.x + threadIdx.x)

// race-free
__global__ void shades(float3 *out) {
  float3 normal = normalize(make_float3(tex2D(image, G, 0)) * 2.0f - 1.0f);
  out[G] += clamp(normal * dot(normal, normal), 0.0f, 1.0f);
}
// race-free
__global__ void paints() { surf2Dwrite(make_uchar4(1, 2, 3, 4), canvas, 4 * threadIdx.x, blockIdx.x); }
// racy
__global__ void smears(cudaSurfaceObject_t target) {
  surf2Dwrite(surf2Dread<float>(target, 4 * threadIdx.x + 4, blockIdx.x), target, 4 * threadIdx.x, blockIdx.x);
}
// race-free
__global__ void paints_one_of_many(cudaSurfaceObject_t *all) { surf1Dwrite(1, all[0], 4 * G); }
// race-free
__global__ void indexes_by_a_constant_table(int *out) { out[G / 2 * 2 + fixed[G % 2]] = G; }
// racy
__global__ void indexes_by_a_table_of_the_host(int *out) { out[G / 2 * 2 + tunable[G % 2]] = G; }

struct Flags { unsigned a : 4, b : 4; unsigned : 0; unsigned c : 4; };
// racy
__global__ void adjacent_bit_fields(Flags *f) { if (G == 0) f->a = 1; if (G == 1) f->b = 1; }
// race-free
__global__ void separated_bit_fields(Flags *f) { if (G == 0) f->a = 1; if (G == 1) f->c = 1; }

// race-free
__global__ void draws(curandState *states, float *out) {
  curand_init(1, G, 0, &states[G]);
  out[G] = curand_uniform(&states[G]);
}
// racy
__global__ void shares_a_generator(curandState *state, float *out) { out[G] = curand_normal(state); }

// race-free
__global__ void promised(int *out, int stride) {
  __requires(stride > 0);
  for (int i = 0; __invariant(__no_read(out)), i < stride; i++) out[__mul24(G, 1) * stride + i] = G;
}
// race-free
__global__ void asserted(int *out) { assert(G == 3); out[0] = G; }

struct Guard { __device__ ~Guard() { __syncthreads(); } };
// race-free
__global__ void barrier_in_a_destructor(int *out) {
  __shared__ int s[32];
  { Guard guard; s[threadIdx.x] = G; }
  out[G] = s[31 - threadIdx.x];
}
// race-free
__global__ void votes(int *out) {
  __shared__ int s[32];
  s[threadIdx.x] = G;
  if (__syncthreads_or(out[G])) out[G] = s[0];
}

struct Big { int *rows; int offsets[200]; };
// racy
__global__ void takes_a_big_struct(Big big) { big.rows[big.offsets[G]] = G; }
// race-free
__global__ void takes_rows(float rows[][32]) { rows[blockIdx.x][threadIdx.x] = G; }
// racy
__global__ void has_a_static(int *out) { static int last; last = G; }

__device__ int elsewhere(int), fills(int *);
__device__ int depth(int n) { return n ? 1 + depth(n / 2) : 0; }
// race-free
__global__ void hands_over_a_local(int *out) { int x; fills(&x); out[G] = x + elsewhere(G); }
// suspect
__global__ void hands_over_an_array(int *out) { int x[2] = {0, (int)G}; fills(x); out[x[1]] = G; }
// unknown
__global__ void hands_over_global_memory(int *out) { fills(out + G); }
// unknown
__global__ void recurses(int *out) { out[G] = depth(G); }
// unknown
__global__ void allocates(int **out) { out[G] = new int; }
// unknown
__global__ void calls_through_a_pointer(void (*f)(int *), int *out) { f(out); }
// unknown
__global__ void jumps_into_a_loop(int *out, int n) {
  switch (n % 2) { case 0: do { out[G]++; case 1: out[G]--; } while (--n > 0); }
}
// racy
__global__ void races_before_what_is_not_modelled(int *out) { out[0] = G; asm("discard.L2 [0], 128;"); }
