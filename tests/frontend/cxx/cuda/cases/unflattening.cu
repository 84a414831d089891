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

#define EACH(count) \
  for (int i = blockIdx.x * blockDim.x + threadIdx.x; i < (count); i += blockDim.x * gridDim.x)

// race-free
__global__ void remainder_first(float *out, int N, int C, int H, int W) {
  EACH(N * C * H * W) {
    int n = i / (C * H * W), c = i % (C * H * W) / (H * W), h = i % (H * W) / W, w = i % W;
    out[((n * H + h) * W + w) * C + c] = 0;
  }
}

// race-free
__global__ void all_by_subtraction(float *out, int N, int C, int H, int W) {
  EACH(N * C * H * W) {
    int n = i / (C * H * W), left = i - n * C * H * W, c = left / (H * W);
    int h = (left - c * H * W) / W, w = left - c * H * W - h * W;
    out[((n * H + h) * W + w) * C + c] = 0;
  }
}

// race-free
__global__ void pixel_shuffle(float *out, int count, int H, int W, int R) {
  EACH(count) {
    int w = i % W, h = i / W % H, x = i / W / H % R, y = i / W / H / R % R, c = i / W / H / R / R;
    out[(c * H * R + h * R + y) * W * R + w * R + x] = 0;
  }
}

// race-free
__global__ void columns(float *out, int count, int N, int H, int W, int rows, int taps) {
  EACH(count) {
    int w = i % W, h = i / W % H, n = i / W / H % N, c = i / W / H / N;
    float *at = out + ((c * rows * taps * N + n) * H + h) * W + w;
    for (int y = 0; y < rows; y++)
      for (int x = 0; x < taps; x++, at += N * H * W) *at = 0;
  }
}
