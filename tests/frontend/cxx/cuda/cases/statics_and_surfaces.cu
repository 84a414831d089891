// What a variable starts with, and which handles are one surface.
static __constant__ int opposite[4] = {1, 0, 3, 2};
static __constant__ int uploaded[4] = {1, 0, 3, 2};
static __device__ int rewritten[4] = {1, 0, 3, 2};
static __device__ int lent[4] = {1, 0, 3, 2};
__constant__ int exported[4] = {1, 0, 3, 2};

// race-free
__global__ void by_an_unwritten_table(int *out) { out[opposite[threadIdx.x]] = 1; }

// racy
__global__ void by_an_uploaded_table(int *out) { out[uploaded[threadIdx.x]] = 1; }

// racy
__global__ void by_a_rewritten_table(int *out) { out[rewritten[threadIdx.x]] = 1; }

// racy
__global__ void by_a_lent_table(int *out) { out[lent[threadIdx.x]] = 1; }

// racy
__global__ void by_an_exported_table(int *out) { out[exported[threadIdx.x]] = 1; }

// race-free
__global__ void rewrite(int **out) {
  rewritten[0] = 0;
  *out = lent;
}

namespace {
struct Options {
  static int threads, others;
  void set(int n) { this->threads = n; }
};
int Options::threads = 32, Options::others = 32;
}  // namespace

// racy
__global__ void sized_by_a_written_member(int *out) { out[threadIdx.x % 32] = 1; }

// race-free
__global__ void sized_by_an_unwritten_member(int *out) { out[threadIdx.x % 32] = 1; }

__device__ void shift(cudaSurfaceObject_t to, cudaSurfaceObject_t from) {
  surf1Dwrite(surf1Dread<float>(from, 4 * threadIdx.x + 4), to, 4 * threadIdx.x);
}

// racy
__global__ void copied_handle(cudaSurfaceObject_t image) {
  cudaSurfaceObject_t copy;
  copy = image;
  shift(copy, image);
}

// race-free
__global__ void swapped_handles(cudaSurfaceObject_t a, cudaSurfaceObject_t b, bool back) {
  shift(back ? a : b, back ? b : a);
}

// racy
__global__ void handle_passed_twice(cudaSurfaceObject_t a, cudaSurfaceObject_t b) { shift(a, b); }

void launch(int *out, int **where, cudaSurfaceObject_t a, cudaSurfaceObject_t b, bool back) {
  cudaMemcpyToSymbol(uploaded, out, 16);
  rewrite<<<1, 1>>>(where);
  by_an_unwritten_table<<<1, 4>>>(out);
  by_an_uploaded_table<<<1, 4>>>(out);
  by_a_rewritten_table<<<1, 4>>>(out);
  by_a_lent_table<<<1, 4>>>(out);
  by_an_exported_table<<<1, 4>>>(out);
  Options options;
  options.set(64);
  sized_by_a_written_member<<<1, Options::threads>>>(out);
  sized_by_an_unwritten_member<<<1, Options::others>>>(out);
  copied_handle<<<1, 32>>>(a);
  swapped_handles<<<1, 32>>>(a, b, back);
  handle_passed_twice<<<1, 32>>>(a, a);
}
