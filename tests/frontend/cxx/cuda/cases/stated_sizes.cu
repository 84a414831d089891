// No overflow is assumed of open sizes, but not where the program states sizes that overflow.

// racy
__global__ void by_the_grid(char *out) { out[blockIdx.x * 65536u + threadIdx.x] = 1; }

// race-free
__global__ void within_the_grid(char *out) { out[blockIdx.x * 65536u + threadIdx.x] = 1; }

// race-free
__global__ void in_a_wide_type(char *out) { out[blockIdx.x * 65536ul + threadIdx.x] = 1; }

// racy
__global__ void beside_an_open_size(char *out, unsigned n) {
  out[blockIdx.x * 65536u + n + threadIdx.x] = 1;
}

// racy
__global__ void by_a_guarded_grid(char *out) { out[blockIdx.x * 65536u + threadIdx.x] = 1; }

// racy
__global__ void signed_by_the_grid(char *out) {
  int row = blockIdx.x;
  out[row * 65536 + (int)threadIdx.x] = 1;
}

template <class T> __device__ void fill_planes(char *out, int planes, T plane) {
  T offset = (T)blockIdx.x * planes * plane + (T)threadIdx.x;
  for (int p = 0; p < planes; p++) {
    out[offset] = 1;
    offset += plane;
  }
}

// racy
__global__ void by_a_loop(char *out) { fill_planes(out, 100, 1u << 24); }

// race-free
__global__ void within_a_loop(char *out) { fill_planes(out, 80, 1u << 24); }

// racy
__global__ void signed_by_a_loop(char *out) {
  int offset = threadIdx.x + (1 << 24) * (int)blockIdx.x;
  for (int p = 0; p < 100; p++, offset += 3 << 24) out[offset] = 1;
}

// racy
__global__ void by_a_long_loop(char *out) {
  for (unsigned row = 0; row < 70000; row++) out[(row * 3 + blockIdx.x) << 24 | threadIdx.x] = 1;
}

// racy
__global__ void by_a_bound_from_the_host(char *out, int planes) {
  fill_planes(out, planes, 1u << 24);
}

// race-free
__global__ void left_open(char *out) { out[blockIdx.x * 65536u + threadIdx.x] = 1; }

// racy
__global__ void counter_overflows(char *out, unsigned *next) { out[atomicAdd(next, 1 << 28)] = 1; }

// race-free
__global__ void counter_fits(char *out, unsigned *next) { out[atomicAdd(next, 1 << 27)] = 1; }

// unknown
__global__ void first_thread_divides_by_zero(char *out, unsigned n) {
  if (n / threadIdx.x > 7 && threadIdx.x < 2) out[0] = 1;
}

// unknown
__global__ void launch_passes_a_zero_divisor(char *out, unsigned n) { out[threadIdx.x / n] = 1; }

// race-free
__global__ void open_divisor(char *out, unsigned n) { out[threadIdx.x] = 100 / n; }

void launch(char *out, unsigned n, unsigned *next) {
  counter_overflows<<<1, 32>>>(out, next);
  counter_fits<<<1, 32>>>(out, next);
  first_thread_divides_by_zero<<<1, 32>>>(out, n);
  launch_passes_a_zero_divisor<<<1, 32>>>(out, 0);
  open_divisor<<<1, 32>>>(out, n);
  by_the_grid<<<70000, 32>>>(out);
  within_the_grid<<<65536, 32>>>(out);
  in_a_wide_type<<<70000, 32>>>(out);
  beside_an_open_size<<<70000, 32>>>(out, n);
  signed_by_the_grid<<<70000, 32>>>(out);
  by_a_loop<<<3, 32>>>(out);
  within_a_loop<<<3, 32>>>(out);
  signed_by_a_loop<<<3, 32>>>(out);
  by_a_long_loop<<<3, 32>>>(out);
  by_a_bound_from_the_host<<<3, 32>>>(out, 100);
  left_open<<<n, 32>>>(out);
  if (n > 100000) by_a_guarded_grid<<<n, 32>>>(out);
}
