// Each line that ends in a mark is where the barrier goes: `before`, `after`, and its kind.
#define T threadIdx.x

__global__ void two(int *out, int n) {
  __shared__ int s[64];
  int sum = 0;
  for (int i = 0; i < n; i++) {
    s[T] = i; // before block
    for (int k = 0; k < 64; k++) // before block
      sum += s[k];
  }
  out[T] = sum;
}

__global__ void end_of_the_body(int n) {
  __shared__ int s[64];
  for (int i = 0, v = 0; i < n; v = s[0]) {
    __syncthreads();
    s[T] = v + i++; // after block
  }
}

__global__ void after_a_branch(int *out, int n) {
  __shared__ int s;
  if (T == 0) s = n;
  if (T < n) // before block
    out[T] = s;
}

__global__ void one_warp(int *out) {
  __shared__ int s[64];
  s[T] = 1;
  out[T] = s[T ^ 1]; // before warp
}

__global__ void some_lanes(int *out) {
  __shared__ int s[64];
  if (T < 16) {
    s[T] = 1;
    out[T] = s[15 - T]; // before warp 0xffff
  }
}

__global__ void a_lane_outside_the_mask(int *out, int n) {
  __shared__ int s[64];
  if (T < 16 || (T == 20 && n == 77)) {
    s[T] = 1;
    out[T] = s[T < 16 ? 15 - T : T];
  }
}

__global__ void would_hang(int *out) {
  __shared__ int s, flag;
  if (T == 0) flag = 0;
  __syncthreads();
  if (T == 0) { while (atomicAdd(&flag, 0) == 0) {} s = 1; }
  if (T == 40) { out[0] = s; atomicExch(&flag, 1); }
}

__global__ void one_statement() {
  __shared__ int s[65];
  s[T] = s[T + 1];
}
