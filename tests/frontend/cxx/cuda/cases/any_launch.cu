// These are checked with no launch given.
#define T threadIdx.x
#define G (blockIdx.x * blockDim.x + threadIdx.x)
#define KERNEL(name) __global__ void name(int *out, const int *in, int n)

// race-free
KERNEL(grid_stride) { for (int i = G; i < n; i += blockDim.x * gridDim.x) out[i] += in[i]; }
// race-free
KERNEL(row_major) {
  int x = G, y = blockIdx.y * blockDim.y + threadIdx.y;
  if (x < n) out[y * n + x] = in[x];
}
// racy
KERNEL(row_major_unguarded) {
  int x = G, y = blockIdx.y * blockDim.y + threadIdx.y;
  if (n > 0) out[y * n + x] = y;
}
// race-free
KERNEL(tree_reduction) {
  __shared__ int s[1024];
  s[T] = in[G];
  __syncthreads();
  for (unsigned k = blockDim.x / 2; k > 0; k >>= 1) { if (T < k) s[T] += s[T + k]; __syncthreads(); }
  if (T == 0) out[blockIdx.x] = s[0];
}
// racy
KERNEL(tree_reduction_unsynchronized) {
  __shared__ int s[1024];
  s[T] = in[G];
  __syncthreads();
  for (unsigned k = blockDim.x / 2; k > 0; k >>= 1) if (T < k) s[T] += s[T + k];
  if (T == 0) out[blockIdx.x] = s[0];
}
