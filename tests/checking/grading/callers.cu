// Each kernel has the grade that the comment above it gives, and a latent one what it needs.

// defect
__global__ void flag_picks_one_cell(float *grad, const float *x, int n, int per_element) {
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i < n) grad[per_element ? i : 0] += x[i];
}

// defect
__global__ void one_past_a_packed_row(float *x, int width, int rows) {
  int column = blockIdx.x * blockDim.x + threadIdx.x, row = blockIdx.y;
  if (column <= width) x[row * width + column] += 1;
}
void run_one_past_a_packed_row(float *x, int width, int rows) {
  one_past_a_packed_row<<<dim3(width / 64 + 1, rows), 64>>>(x, width, rows);
}

// defect
__global__ void open_wrong_extent(float *c, int rows, int columns) {
  int row = blockIdx.y * blockDim.y + threadIdx.y, column = blockIdx.x * blockDim.x + threadIdx.x;
  if (row < rows && column < columns) c[row * rows + column] = row - column;
}

// defect
__global__ void host_passes_wrong_extent(float *image, int width, int height, int pitch) {
  int x = blockIdx.x * blockDim.x + threadIdx.x, y = blockIdx.y;
  if (x < width && y < height) image[y * pitch + x] = x - y;
}
void run_host_passes_wrong_extent(float *image, int width, int height) {
  host_passes_wrong_extent<<<dim3((width + 63) / 64, height), 64>>>(image, width, height, height);
}

// defect
__global__ void host_halves_the_pitch(float *image, int width, int pitch) {
  for (int x = threadIdx.x; x < width; x += 64) image[blockIdx.x * pitch + x] = x;
}
void run_host_halves_the_pitch(float *image, int width, int height) {
  host_halves_the_pitch<<<height, 64>>>(image, width, width / 2);
}

// defect
__global__ void host_passes_no_stride(float *x, int n, int stride) {
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i < n) x[i * stride] += 1;
}
void run_host_passes_no_stride(float *x, int n, int stride, bool shared) {
  host_passes_no_stride<<<(n + 63) / 64, 64>>>(x, n, shared ? 0 : stride);
}

// defect
__global__ void scan_in_place(float *x, int n, int offset) {
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i >= offset && i < n) x[i] += x[i - offset];
}

// defect
__global__ void reverse_rows_in_place(float *x, int n) {
  int i = threadIdx.x;
  if (i < n) x[blockIdx.x * n + i] = x[blockIdx.x * n + n - 1 - i];
}
void run_reverse_rows_in_place(float *x, int rows, int n) { reverse_rows_in_place<<<rows, 256>>>(x, n); }

// defect
__global__ void embedding_gradient(float *table, const int *word, const float *grad, int size) {
  for (int i = threadIdx.x; i < size; i += blockDim.x) table[word[blockIdx.x] * size + i] += grad[blockIdx.x * size + i];
}

// defect
__global__ void bias_gradient(float *bias, const float *grad, int n, int channels) {
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i < n) bias[i % channels] += grad[i];
}

// defect
__global__ void split_sum(float *c, const float *part, int m, int n, int ldc) {
  int row = blockIdx.y, column = blockIdx.x * 64 + threadIdx.x;
  if (row < m && column < n) c[row * ldc + column] += part[(blockIdx.z * m + row) * n + column];
}
void run_split_sum(float *c, const float *part, int m, int n, int ldc, int splits) {
  split_sum<<<dim3((n + 63) / 64, m, splits), 64>>>(c, part, m, n, ldc);
}

// defect
__global__ void grid_size_for_block_size(float *x) { x[blockIdx.x * gridDim.x + threadIdx.x] += 1; }

// defect
__global__ void steps_by_one_block(float *x, int n) {
  for (int i = blockIdx.x * blockDim.x + threadIdx.x; i < n; i += blockDim.x) x[i] += 1;
}

// defect
__global__ void all_threads_sum_a_segment(float *sum, const float *x, const int *start) {
  for (int i = start[blockIdx.x] + threadIdx.x; i < start[blockIdx.x + 1]; i += blockDim.x) sum[blockIdx.x] += x[i];
}

// defect
__global__ void blocks_share_a_scatter(float *out, const int *target, const float *x) {
  out[target[threadIdx.x]] = x[blockIdx.x * blockDim.x + threadIdx.x];
}

// defect
__global__ void permute_in_place(float *x, const int *target, int n) {
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i < n) x[target[i]] = x[i];
}

// defect
__global__ void clamped_update(float *x, int n) { x[min((int)(blockIdx.x * 64 + threadIdx.x), n - 1)] += 1; }
void run_clamped_update(float *x, int n) { clamped_update<<<(n + 63) / 64, 64>>>(x, n); }

// defect
__global__ void inexact_values(float *out, const float *x, int pitch) { out[blockIdx.x * pitch] = sinf(x[threadIdx.x]); }

// defect
__global__ void scratch_without_barrier(float *scratch, float *out, int pitch) {
  scratch[blockIdx.x * pitch + threadIdx.x] = threadIdx.x;
  out[blockIdx.x * 64 + threadIdx.x] = scratch[blockIdx.x * pitch + 63 - threadIdx.x];
}
void run_scratch_without_barrier(float *scratch, float *out, int blocks, int pitch) {
  scratch_without_barrier<<<blocks, 64>>>(scratch, out, pitch);
}

// defect
__global__ void strides_in_memory_and_a_missing_axis(float *x, const int *stride) {
  x[threadIdx.x * stride[0] + blockIdx.x * stride[1]] += blockIdx.y;
}

// latent: `width` is
__global__ void box_filter(const float *in, float *out, int width, int radius) {
  int y = blockIdx.x * blockDim.x + threadIdx.x;
  for (int x = 0; x < radius; x++) out[y * width + x] = in[y * width];
  for (int x = radius; x < width; x++) out[y * width + x] = in[y * width + x - radius];
}

// latent: `column` has repeats
__global__ void scatter_each_row(float *out, const int *column, const float *x, int width, int count) {
  for (int j = threadIdx.x; j < count; j += blockDim.x)
    out[blockIdx.x * width + column[blockIdx.x * count + j]] = x[blockIdx.x * count + j];
}

// latent: `record` has repeats
__global__ void table_of_records(float *out, const int *record, const float *x, int n) {
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i < n) out[record[2 * i]] = x[record[2 * i + 1]];
}

// latent: `target` has repeats
__global__ void padded_table(float *out, const int *target, const float *x, int n) {
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i < n && target[i] >= 0) out[target[i]] = x[i];
}

// latent: `start` falls
__global__ void starts_and_lengths(float *x, const int *start, const int *length) {
  for (int i = threadIdx.x; i < length[blockIdx.x]; i += blockDim.x) x[start[blockIdx.x] + i] *= 2;
}

// latent: in `stride` is too small
__global__ void strides_in_memory(float *x, const int *stride) { x[threadIdx.x * stride[0] + blockIdx.x * stride[1]] += 1; }

// latent: in `stride` is too small
__global__ void strides_in_a_loop(float *x, const int *shape, const int *stride, int rank, int n) {
  int i = blockIdx.x * blockDim.x + threadIdx.x, at = 0;
  if (i >= n) return;
  for (int d = 0; d < rank; d++) {
    at += i % shape[d] * stride[d];
    i /= shape[d];
  }
  x[at] += 1;
}

// latent: `half` is only
__global__ void second_half_at_an_offset(float *x, int n, int half) {
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i < n) x[i] += x[i + half];
}

// latent: `n` is above 128
__global__ void room_for_128(float *out, int n) {
  for (int i = threadIdx.x; i < n; i += blockDim.x) out[blockIdx.x * 128 + i] = blockIdx.x;
}
void run_room_for_128(float *out, int rows, int n) { room_for_128<<<rows, 64>>>(out, n); }

// latent: `height` is only
__global__ void count_and_shape(float *out, const float *x, int count, int width, int height) {
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i < count) out[i % width * height + i / width % height] = x[i];
}

// latent: is only
__global__ void upsample(float *out, const float *x, int n, int width, int out_width, int out_height) {
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i >= n) return;
  float *cell = out + (blockIdx.y * out_height + 2 * (i / width)) * out_width + 2 * (i % width);
  cell[0] = cell[1] = cell[out_width] = cell[out_width + 1] = x[blockIdx.y * n + i];
}

// latent: `blockDim.x` is above 32
__global__ void block_of_one_warp(float *x) { x[blockIdx.x * 32 + threadIdx.x] += 1; }

// latent: `mapping` has repeats
__global__ void copy_blocks(float *cache, const long *mapping, int size) {
  long from = mapping[2 * blockIdx.x] * size, to = mapping[2 * blockIdx.x + 1] * size;
  for (int i = threadIdx.x; i < size; i += blockDim.x) cache[to + i] = cache[from + i];
}

// latent: `scale` is too small
__global__ void voxelize(float *grid, const float *point, int n, float scale) {
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i < n) grid[(int)(point[2 * i] * scale)] = point[2 * i + 1];
}

// conditional: total >= na + nb
__global__ void concatenate(float *out, const float *a, const float *b, int na, int nb, int total) {
  for (int i = threadIdx.x; i < na; i += blockDim.x) out[blockIdx.x * total + i] = a[blockIdx.x * na + i];
  for (int i = threadIdx.x; i < nb; i += blockDim.x) out[blockIdx.x * total + na + i] = b[blockIdx.x * nb + i];
}

// same-value
__global__ void mark(int *seen, const int *item, int n) {
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i < n) seen[item[i]] = 1;
}

// latent: `width` is only
__global__ void row_shorter_than_block(float *x, int width) {
  float *row = x + blockIdx.x * width;
  row[threadIdx.x] += 1;
  for (int i = blockDim.x + threadIdx.x; i < width; i += blockDim.x) row[i] += 1;
}
void run_row_shorter_than_block(float *x, int rows, int width) { row_shorter_than_block<<<rows, 64>>>(x, width); }

// latent: `n` gets more than its type holds
__global__ void narrow_argument(float *x, short n) {
  short i = blockIdx.x * 64 + threadIdx.x;
  if (i < n) x[i] += 1;
}
void run_narrow_argument(float *x, int n) { narrow_argument<<<(n + 63) / 64, 64>>>(x, n); }

// latent: `count` has an entry beyond a row
__global__ void neighbour_lists(int *list, const int *count, int n) {
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i < n)
    for (int j = 0; j < count[i]; j++) list[i * 8 + j] = i + j;
}

// defect
__global__ void neighbour_lists_of_one_block(int *list, const int *count) {
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  for (int j = 0; j < count[i]; j++) list[threadIdx.x * 8 + j] = i + j;
}

// latent: `label` has an entry beyond a row
__global__ void subtract_at_the_label(float *logits, const int *label, int n) {
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i < n) logits[i * 10 + label[i]] -= 1;
}

// defect
__global__ void histogram_of_each_row(int *bins, const int *value, int width) {
  for (int i = threadIdx.x; i < width; i += blockDim.x) bins[blockIdx.x * 256 + value[blockIdx.x * width + i]] += 1;
}

// defect
__global__ void splat(float *out, const int *flow, const float *x, int n) {
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i < n) out[i + flow[i]] += x[i];
}

// same-value
__global__ void all_lanes_store_the_total(const int *x, int *total) {
  int sum = x[threadIdx.x];
  for (int gap = 16; gap > 0; gap /= 2) sum += __shfl_xor_sync(0xffffffff, sum, gap);
  *total = __shfl_sync(0xffffffff, sum, 0);
}
void run_all_lanes_store_the_total(const int *x, int *total) { all_lanes_store_the_total<<<1, 32>>>(x, total); }

// latent: `blockDim.y` is above 1
__global__ void tile_for_one_row(float *out, const float *x, int width) {
  __shared__ float tile[1024];
  int at = (blockIdx.y * blockDim.y + threadIdx.y) * width + threadIdx.x;
  tile[threadIdx.x] = x[at];
  __syncthreads();
  atomicAdd(out, tile[0]);
}

// defect
__global__ void tile_for_all_rows(float *out, const float *x, int width) {
  __shared__ float tile[32];
  int at = (blockIdx.y * blockDim.y + threadIdx.y) * width + threadIdx.x;
  tile[threadIdx.x] = x[at];
  __syncthreads();
  atomicAdd(out, tile[0]);
}
void run_tile_for_all_rows(float *out, const float *x, int width) { tile_for_all_rows<<<1, dim3(32, 8)>>>(out, x, width); }

// conditional: blockDim.x == 64
__global__ void tile_for_two_warps(float *out, const float *x) {
  __shared__ float tile[2048];
  for (int part = 0; part < 2; part++) tile[threadIdx.x + 64 * part] = x[2 * threadIdx.x + part];
  __syncthreads();
  atomicAdd(out, tile[0]);
}
int warps_of_the_plan();
void run_tile_for_two_warps(float *out, const float *x) { tile_for_two_warps<<<1, 32 * warps_of_the_plan()>>>(out, x); }

// conditional: step >= length
__global__ void rows_either_way(float *out, const float *x, int length, int step) {
  if (threadIdx.x < length) out[blockIdx.x * step + threadIdx.x] = x[blockIdx.x];
}
void run_rows_either_way(float *out, const float *x, bool turned, long m, long n, long lda, long ldb) {
  rows_either_way<<<8, 128>>>(out, x, turned ? m : n, turned ? lda : ldb);
}

// latent: `down` is below 8
__global__ void strides_in_bytes(char *out, const float *x, int across, int down) {
  *(double *)(out + (threadIdx.x >> 1) * (across + down) + (threadIdx.x & 1) * down) = x[threadIdx.x];
}
void run_strides_in_bytes(char *out, float *x, int across, int down) { strides_in_bytes<<<1, 64>>>(out, x, across, down); }

// defect
__global__ void behind_odd_ones(int nx, int ny, int halo, const float *x, float *a, float *b, float *c, float *d, float *e, float *f, float *g) {
  __shared__ float part[256];
  int i = threadIdx.x + blockIdx.x * blockDim.x, row = nx + 2 * halo;
  if (i < nx * ny) {
    int at = halo * (row + 1) + i % nx + i / nx * row;
    a[at] = x[i], b[at] = x[i], c[at] = x[i], d[at] = x[i], e[at] = x[i], f[at] = x[i], g[at] = x[i];
  }
  part[threadIdx.x] = x[i];
  __syncthreads();
  if (threadIdx.x < 128) {
    __syncthreads();
    part[threadIdx.x] += part[threadIdx.x + 1];
  }
}
void run_behind_odd_ones(int w, int h, int halo, int n, float *x, float *a, float *b, float *c, float *d, float *e, float *f, float *g) {
  behind_odd_ones<<<n, 256>>>(w - 2 * halo, h - 2 * halo, halo, x, a, b, c, d, e, f, g);
}
