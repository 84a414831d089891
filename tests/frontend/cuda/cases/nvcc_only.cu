// What nvcc takes, and clang refuses or reads otherwise.
template <class U> U rsqrt(U v) { return U(1) / sqrt(v); }
template <> double rsqrt(double v) { return rsqrt(v); }
// race-free
__global__ void specialised_namesake(double *a) { a[threadIdx.x] = rsqrt(a[threadIdx.x]); }

// race-free
__global__ void sized_externs_lie_apart(float *a) {
  extern __shared__ float rows[2][32];
  extern __shared__ float rest[];
  rows[0][threadIdx.x] = 1;
  a[threadIdx.x] = rest[31 - threadIdx.x];
}
// racy
__global__ void sized_extern_is_shared(float *a) {
  extern __shared__ float rows[2][32];
  rows[0][threadIdx.x] = 1;
  a[threadIdx.x] = rows[0][31 - threadIdx.x];
}

__device__ float mirrored() {
  extern __shared__ float cells[32];
  return cells[31 - threadIdx.x];
}
// unknown
__global__ void namesakes_are_one(float *a) {
  extern __shared__ float cells[32];
  cells[threadIdx.x] = 1;
  a[threadIdx.x] = mirrored();
}

void run(double *d, float *a) {
  specialised_namesake<<<1, 32>>>(d);
  sized_externs_lie_apart<<<1, 32, 128>>>(a);
  sized_extern_is_shared<<<1, 32>>>(a);
  namesakes_are_one<<<1, 32>>>(a);
}
