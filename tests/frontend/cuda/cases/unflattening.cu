// One thread for each element of a tensor, whose coordinates come from division.
#define ELEMENT(count) \
  int i = blockIdx.x * blockDim.x + threadIdx.x; \
  if (i >= (count)) return;

// race-free
__global__ void channels_last(float *out, int C, int H, int W) {
  ELEMENT(C * H * W)
  int w = i % W, h = i / W % H, c = i / (W * H);
  out[(h * W + w) * C + c] = 0;
}

// racy
__global__ void wrong_divisor(float *out, int C, int H, int W) {
  ELEMENT(C * H * W)
  int w = i % W, h = i / H % H, c = i / (W * H);
  out[(c * W + w) * H + h] = 0;
}

// race-free
__global__ void by_subtraction(float *out, int C, int H, int W) {
  ELEMENT(C * H * W)
  int c = i / (W * H), h = (i - c * W * H) / W, w = i % W;
  out[(c * W + w) * H + h] = 0;
}

// race-free
__global__ void interleaved(float *out, int H, int W) {
  ELEMENT(3 * H * W)
  int w = i % W, h = i / W % H, c = i / (W * H);
  out[(h * W + w) * 3 + c] = 0;
}

// race-free
__global__ void planar(float *out, int H, int W) {
  ELEMENT(3 * H * W)
  int c = i % 3, w = i / 3 % W, h = i / (3 * W);
  out[(c * H + h) * W + w] = 0;
}

// race-free
__global__ void valid_convolution(float *out, int H, int W, int k) {
  int rows = H - k + 1, columns = W - k + 1;
  if (rows < 1 || columns < 1) return;
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  int w = i % columns, h = i / columns % rows, c = i / (columns * rows);
  out[(c * rows + h) * columns + w] = 0;
}

// race-free
__global__ void last_merge(int *out, unsigned length) {
  __shared__ int keys[64];
  for (unsigned stride = length / 2; stride > 0; stride >>= 1) {
    __syncthreads();
    unsigned at = 2 * threadIdx.x - (threadIdx.x & (stride - 1));
    keys[at + stride] = keys[at];
  }
}

void merge(int *out, unsigned batch, unsigned length) {
  if (length == 0 || (length & (length - 1)) != 0 || length > 64) return;
  last_merge<<<batch * length / 64, 32>>>(out, length);
}

// race-free
__global__ void group_norm(float *out, int groups, int C, int area) {
  __requires(groups > 0);
  int sample = blockIdx.x / groups, group = blockIdx.x % groups, channels = C / groups;
  for (int j = threadIdx.x; j < channels * area; j += 256)
    if (threadIdx.x < 256) out[(sample * C + group * channels) * area + j] = 0;
}

// race-free
__global__ void grid_stride(float *out, int N, int H, int W) {
  long step = (long)gridDim.x * blockDim.x;
  for (long i = blockIdx.x * (long)blockDim.x + threadIdx.x; i < (long)N * H * W; i += step) {
    long w = i % W, h = i / W % H, n = i / ((long)W * H);
    out[(n * H + h) * W + w] = 0;
  }
}
