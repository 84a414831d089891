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

template <int N> struct Cells {
  template <int M> static __device__ int at(int i) { return i / M; }
};
// racy
template <int N> __global__ void no_template_word(float *a) { a[Cells<N>::at<N>(threadIdx.x)] += 1; }

// race-free
__global__ void hint_before_no_loop(float *a) {
#pragma unroll
  if (a) a[threadIdx.x] = (unsigned)a % 16;
}

struct Pair { float key = 0; int value = -1; };
// racy
__global__ void shared_with_initialisers(float *a) {
  static __shared__ Pair best[32];
  best[threadIdx.x].key = 1;
  a[threadIdx.x] = best[31 - threadIdx.x].key;
}
// race-free
__global__ void no_constructor_runs(float *a) {
  __shared__ Pair best[32];
  best[threadIdx.x].key = 1;
  __syncthreads();
  a[threadIdx.x] = best[31 - threadIdx.x].key;
}
// unknown
__global__ void shared_is_not_copied(float *a) {
  __shared__ Pair best[32];
  [=](int i) mutable { best[0].value = i; }(threadIdx.x);
}
#define BY_VALUE [=]
// unknown
__global__ void nor_through_a_macro(float *a) {
  __shared__ Pair best;
  auto set = BY_VALUE(int i) mutable { best.value = i; };
  set(threadIdx.x);
}

__device__ int halved(int i);
__host__ __device__ int halved(int i) { return i / 2; }
struct Index { __host__ __device__ int twice(int i); };
int Index::twice(int i) { return 2 * i; }
// race-free
__global__ void declarations_differ(float *a) { a[halved(Index().twice(threadIdx.x))] += 1; }

// racy
__global__ void case_after_a_declaration(float *a, int n) {
  switch (n) {
    case 0: int own = threadIdx.x; a[own] = 1; break;
    case 1: a[0] += 1;
  }
}
// racy
__global__ void case_skips_an_initialiser(float *a, int n) {
  switch (n) {
    case 0: int own = threadIdx.x;
    case 1: a[own] = threadIdx.x;
  }
}
// racy
__global__ void constant_case_skips_an_initialiser(float *a) {
  __shared__ float s[32];
  s[threadIdx.x] = 1;
  switch (1) {
    case 0: int all = __syncthreads_and(1); break;
    case 1: a[threadIdx.x] = s[31 - threadIdx.x];
  }
}

void run(double *d, float *a, int n) {
  no_template_word<2><<<1, 32>>>(a);
  hint_before_no_loop<<<1, 32>>>(a);
  shared_with_initialisers<<<1, 32>>>(a);
  no_constructor_runs<<<1, 32>>>(a);
  shared_is_not_copied<<<1, 32>>>(a);
  declarations_differ<<<1, 32>>>(a);
  case_after_a_declaration<<<1, 32>>>(a, n);
  case_skips_an_initialiser<<<1, 32>>>(a, n);
  constant_case_skips_an_initialiser<<<1, 32>>>(a);
  nor_through_a_macro<<<1, 32>>>(a);
  specialised_namesake<<<1, 32>>>(d);
  sized_externs_lie_apart<<<1, 32, 128>>>(a);
  sized_extern_is_shared<<<1, 32>>>(a);
  namesakes_are_one<<<1, 32>>>(a);
}

#define UNROLLED #pragma unroll
struct alignas(32) Wide { int x; };
// race-free
__global__ void hints_in_macros_and_weak_alignments(int *a) {
  alignas(16) Wide first = {4};
  UNROLLED
  for (int i = 0; i < 4; i++) a[threadIdx.x * first.x + i] = 0;
}
