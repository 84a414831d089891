// Loops whose variables have no closed form. Each race-free kernel has a twin that is off by one.

__device__ int lower_bound(const int *keys, int low, int high, int key) {
  while (low < high) {
    int middle = low + (high - low) / 2;
    if (keys[middle] < key) low = middle + 1; else high = middle;
  }
  return low;
}

// race-free
__global__ void search_stays_in_its_row(const int *keys, int *hits, int width) {
  int row = threadIdx.x * width;
  if (width > 0) hits[lower_bound(keys, row, row + width - 1, 7)] += 1;
}

// racy
__global__ void search_may_end_past_its_row(const int *keys, int *hits, int width) {
  int row = threadIdx.x * width;
  if (width > 0) hits[lower_bound(keys, row, row + width, 7)] += 1;
}

// race-free
__global__ void closed_search_marks_its_probes(const int *keys, int *seen, int width) {
  int low = threadIdx.x * width, high = low + width - 1;
  while (low <= high) {
    int middle = (low + high) >> 1;
    seen[middle] = 1;
    if (keys[middle] < 7) low = middle + 1; else high = middle - 1;
  }
}

template <int SPARE> __device__ void merge(const int *a, const int *b, int *out, int n) {
  int i = 0, j = 0, *own = out + threadIdx.x * 2 * n;
  while (i < n && j < n) {
    if (a[i] < b[j]) { own[i + j] = a[i]; i++; } else { own[i + j] = b[j]; j++; }
  }
  for (; i < n; i++) own[i + j] = a[i];
  for (; j < n + SPARE; j++) own[i + j] = b[j];
}

// race-free
__global__ void merge_fills_its_row(const int *a, const int *b, int *out, int n) {
  merge<0>(a, b, out, n);
}

// racy
__global__ void merge_overruns_its_row(const int *a, const int *b, int *out, int n) {
  merge<1>(a, b, out, n);
}

// race-free
__global__ void merge_of_fixed_length(const int *a, const int *b, int *out, int n) {
  int i = threadIdx.x * n, j = 0;
  for (int step = 0; step < n; step++) {
    bool left = a[i] < b[j];
    out[i + j] = left ? a[i] : b[j];
    i += left;
    j += !left;
  }
}

template <int GROWTH> __device__ void fold(int levels) {
  __shared__ float cells[160];
  unsigned active = 64, gap = 1, own = 2 * threadIdx.x;
  for (int level = 0; level < levels; level++) {
    if (threadIdx.x < active) {
      cells[own + own / 16] += cells[own + gap + (own + gap) / 16];
      active >>= 1;
      gap *= GROWTH;
      own *= 2;
    }
    __syncthreads();
  }
}

// race-free
__global__ void steps_only_while_active(int levels) { fold<2>(levels); }

// racy
__global__ void gap_outgrows_the_stride(int levels) { fold<4>(levels); }

#define PADDED(i) ((i) + ((i) >> 5))
// race-free
__global__ void padded_scan(int n) {
  extern __shared__ int sums[];
  int t = threadIdx.x, gap = 1;
  for (int pairs = n >> 1; pairs > 0; pairs >>= 1) {
    __syncthreads();
    if (t < pairs) sums[PADDED(gap * (2 * t + 2) - 1)] += sums[PADDED(gap * (2 * t + 1) - 1)];
    gap *= 2;
  }
  for (int pairs = 1; pairs < n; pairs *= 2) {
    gap >>= 1;
    __syncthreads();
    if (t < pairs) {
      int left = PADDED(gap * (2 * t + 1) - 1), right = PADDED(gap * (2 * t + 2) - 1);
      int kept = sums[left];
      sums[left] = sums[right];
      sums[right] += kept;
    }
  }
}

void run(int *a, int *b, int *c, int n, int threads) {
  search_stays_in_its_row<<<1, 64>>>(a, b, n);
  search_may_end_past_its_row<<<1, 64>>>(a, b, n);
  closed_search_marks_its_probes<<<1, 64>>>(a, b, n);
  merge_fills_its_row<<<1, 64>>>(a, b, c, n);
  merge_overruns_its_row<<<1, 64>>>(a, b, c, n);
  merge_of_fixed_length<<<1, 64>>>(a, b, c, n);
  steps_only_while_active<<<1, 64>>>(n);
  gap_outgrows_the_stride<<<1, 64>>>(n);
  if (n > 0 && n <= 2048 && (n & (n - 1)) == 0) padded_scan<<<1, n / 2>>>(n);
}
