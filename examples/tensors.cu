// Tensor kernels whose sizes are parameters, so every index is a polynomial. Verdict: race-free.
// They are the source of the hard benchmarks in smtlib_out/.

#define EACH(i, count) \
  for (int i = blockIdx.x * blockDim.x + threadIdx.x; i < (count); i += blockDim.x * gridDim.x)

__global__ void transpose(const float *in, float *out, int rows, int columns) {
  EACH(i, rows * columns) out[i % columns * rows + i / columns] = in[i];
}

__global__ void channels_last(const float *in, float *out, int n, int c, int area) {
  EACH(i, n * c * area) {
    int pixel = i % area, channel = i / area % c, image = i / area / c;
    out[(image * area + pixel) * c + channel] = in[i];
  }
}

__global__ void mirror(const float *in, float *out, int height, int width) {
  EACH(i, height * width) out[i / width * width + width - 1 - i % width] = in[i];
}

__global__ void rotate(const float *in, float *out, int height, int width) {
  EACH(i, height * width) out[i % width * height + height - 1 - i / width] = in[i];
}

__global__ void pad(const float *in, float *out, int height, int width, int border) {
  EACH(i, height * width) out[(i / width + border) * (width + 2 * border) + i % width] = in[i];
}

__global__ void concatenate(const float *a, const float *b, float *out, int rows, int m, int n) {
  EACH(i, rows * m) out[i / m * (m + n) + i % m] = a[i];
  EACH(i, rows * n) out[i / n * (m + n) + m + i % n] = b[i];
}

__global__ void interleave(const float *in, float *out, int planes, int length) {
  EACH(i, length) {
    for (int plane = 0; plane < planes; plane++) out[i * planes + plane] = in[plane * length + i];
  }
}

__global__ void upsample(const float *in, float *out, int height, int width) {
  EACH(i, height * width) {
    int corner = i / width * 4 * width + i % width * 2;
    out[corner] = out[corner + 1] = in[i];
    out[corner + 2 * width] = out[corner + 2 * width + 1] = in[i];
  }
}

__global__ void windows(const float *in, float *out, int channels, int length, int taps) {
  EACH(i, channels * length) {
    int x = i % length, channel = i / length;
    for (int tap = 0; tap < taps; tap++) out[(channel * taps + tap) * length + x] = in[i + tap];
  }
}

__global__ void running_sum(float *data, int outer, int steps, int inner) {
  EACH(i, outer * inner) {
    float *line = data + i / inner * steps * inner + i % inner;
    for (int step = 1; step < steps; step++) line[step * inner] += line[(step - 1) * inner];
  }
}

__global__ void repeat_rows(const float *in, float *out, int rows, int width, int copies) {
  EACH(i, rows * width) {
    for (int k = 0; k < copies; k++) out[(i / width * copies + k) * width + i % width] = in[i];
  }
}

__global__ void split_heads(const float *in, float *out, int tokens, int heads, int depth) {
  EACH(i, tokens * heads * depth) {
    int token = i / depth / heads, head = i / depth % heads;
    out[(head * tokens + token) * depth + i % depth] = in[i];
  }
}

void run_all(const float *in, const float *more, float *out, int blocks, int a, int b, int c) {
  if (a < 1 || b < 1 || c < 1) return;
  transpose<<<blocks, 256>>>(in, out, a, b);
  channels_last<<<blocks, 256>>>(in, out, a, b, c);
  mirror<<<blocks, 256>>>(in, out, a, b);
  rotate<<<blocks, 256>>>(in, out, a, b);
  pad<<<blocks, 256>>>(in, out, a, b, c);
  concatenate<<<blocks, 256>>>(in, more, out, a, b, c);
  interleave<<<blocks, 256>>>(in, out, a, b);
  upsample<<<blocks, 256>>>(in, out, a, b);
  windows<<<blocks, 256>>>(in, out, a, b, c);
  running_sum<<<blocks, 256>>>(out, a, b, c);
  repeat_rows<<<blocks, 256>>>(in, out, a, b, c);
  split_heads<<<blocks, 256>>>(in, out, a, b, c);
}
