// Races behind tests on floats, on data and on votes, each beside its mended form.

// racy
__global__ void overflow_flag(volatile int *flag, const float *grad, float *out, float scale) {
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (*flag == 1) return;
  out[i] = grad[i] * scale;
  if (!isfinite(grad[i] * scale)) atomicExch((int *)flag, 1);
}

// racy
__global__ void count_nans(int *count, const double *data, int n) {
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i < n && isnan(data[i])) ++*count;
}

// race-free
__global__ void count_nans_atomically(int *count, const double *data, int n) {
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i < n && isnan(data[i])) atomicAdd(count, 1);
}

// racy
__global__ void infinite_halves(int *where, const __half *data, const int *rows) {
  int i = threadIdx.x;
  if (rows[i] == 77 && isinf(__half2float(data[i]))) *where = i;
}

// racy
__global__ void any_bad_in_row(int *bad, const float *data, int width) {
  bool finite = true;
  for (int x = threadIdx.x; x < width; x += blockDim.x)
    finite &= isfinite(data[blockIdx.x * width + x]);
  if (!finite) bad[blockIdx.x] += 1;
}

// racy
__global__ void narrow_band(int *hits, const float *depth, const int *label) {
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (label[i] == 255 && depth[i] > 1234.5f && depth[i] < 1234.75f) hits[0]++;
}

// racy
__global__ void inside_a_ring(float *mass, const float2 *point, float radius) {
  float2 p = point[threadIdx.x];
  float distance = sqrtf(p.x * p.x + p.y * p.y);
  if (radius > 100 && distance > radius && distance < radius + 0.5f) *mass += distance;
}

// racy
__global__ void shares_overlap(float *data, int n) {
  float share = (float)n / blockDim.x;
  int first = floorf(threadIdx.x * share), last = ceilf((threadIdx.x + 1) * share);
  for (int i = first; i < last; i++) data[i] += 1;
}

// racy
__global__ void adaptive_pool_backward(float *input, const float *output, int from, int to) {
  int x = blockIdx.x * blockDim.x + threadIdx.x;
  if (from < 1 || x >= to) return;
  int start = (int)floorf((float)(x * from) / to), end = (int)ceilf((float)((x + 1) * from) / to);
  for (int i = start; i < end; i++) input[i] += output[x] / (end - start);
}

// racy
__global__ void region_backward(float *image, const float *boxes, float scale, int width) {
  const float *box = boxes + 2 * blockIdx.x;
  float start = box[0] * scale, size = box[1] * scale - start;
  if (size < 1) return;
  float x = start + (threadIdx.x + 0.5f) * size / blockDim.x;
  if (x < 3 || x > width) return;
  image[blockIdx.x * width + (int)x] += 1;
}

// racy
__global__ void rounded_steps(float *data, int n) {
  __shared__ float s[64];
  s[threadIdx.x] = data[threadIdx.x];
  __syncthreads();
  int steps = (int)ceil(log2((double)n));
  for (int step = 5; step < steps; step++) s[threadIdx.x] += s[(threadIdx.x + step) % 64];
}

// racy
__global__ void clip_by_norm(float *scale, const float *grad, int n) {
  __shared__ float part[32];
  float sum = 0;
  for (int i = threadIdx.x; i < n; i += 32) sum += grad[i] * grad[i];
  part[threadIdx.x] = sum;
  __syncthreads();
  for (int half = 16; half > 0; half /= 2) {
    if (threadIdx.x < half) part[threadIdx.x] += part[threadIdx.x + half];
    __syncthreads();
  }
  if (isinf(part[0])) scale[0] *= 0.5f;
}
void launch_clip_by_norm(float *scale, const float *grad, int n) {
  clip_by_norm<<<1, 32>>>(scale, grad, n);
}

// racy
__global__ void staged_sentinel(int *found, const int *keys) {
  __shared__ int staged[32];
  int matches = 0;
  staged[threadIdx.x] = keys[threadIdx.x];
  __syncthreads();
  for (int i = 0; i < 40; i++) matches += staged[i % 32] == 50257;
  if (matches > 3) *found = threadIdx.x;
}
void launch_staged_sentinel(int *found, const int *keys) { staged_sentinel<<<1, 32>>>(found, keys); }

// racy
__global__ void long_rows(float *total, const int *start, const float *value) {
  int positive = 0;
  for (int i = start[threadIdx.x]; i < start[threadIdx.x + 1]; i++) positive += value[i] > 0;
  if (positive > 2) *total += positive;
}

// racy
__global__ void open_cells(int *stack, const float *distance) {
  __shared__ int depth;
  if (__all(distance[threadIdx.x] >= 4.0f)) depth = threadIdx.x;
  stack[threadIdx.x] = 1;
}
void launch_open_cells(int *stack, const float *distance) { open_cells<<<1, 32>>>(stack, distance); }

// racy
__global__ void old_ballot_slots(int *out, int *count, const int *in) {
  int lane = threadIdx.x % 32;
  if (in[threadIdx.x] > 0) {
    unsigned peers = __ballot(1);
    int leader = __ffs(peers) - 1, base = 0;
    if (lane == leader) base = *count;
    out[__shfl(base, leader) + __popc(peers & ((1u << lane) - 1))] = lane;
  }
}
void launch_old_ballot_slots(int *o, int *c, const int *in) { old_ballot_slots<<<1, 64>>>(o, c, in); }

// racy
__global__ void old_shuffle_sum(float *out, const float *in) {
  float sum = in[threadIdx.x];
  for (int by = 16; by > 0; by /= 2) sum += __shfl_down(sum, by);
  if (threadIdx.x % 32 == 0 && sum < -1) *out += sum;
}

// racy
__global__ void active_leaders(int *count, const int *in) {
  if (in[threadIdx.x] == 9) {
    unsigned active = __activemask();
    if (threadIdx.x % 32 == __ffs(active) - 1) *count += __popc(active);
  }
}
void launch_active_leaders(int *count, const int *in) { active_leaders<<<1, 64>>>(count, in); }

// suspect
__global__ void one_old_leader(int *count, const int *in) {
  int odd = 0;
  if (threadIdx.x & 1) odd = __any(in[threadIdx.x]);
  if (threadIdx.x == __ffs(__ballot(1)) - 1) *count += odd;
}
void launch_one_old_leader(int *count, const int *in) { one_old_leader<<<1, 32>>>(count, in); }
