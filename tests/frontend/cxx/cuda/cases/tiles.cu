// CUB's loads, stores, exchanges and sorts.
#include <cub/cub.cuh>

template <cub::BlockLoadAlgorithm L, cub::BlockStoreAlgorithm S, bool Waits, int Step = 256>
__device__ void copy(const int *in, int *out, int valid) {
  typedef cub::BlockLoad<int, 64, 4, L> Load;
  typedef cub::BlockStore<int, 64, 4, S> Store;
  __shared__ union {
    typename Load::TempStorage load;
    typename Store::TempStorage store;
  } storage;
  int items[4];
  Load(storage.load).Load(in + blockIdx.x * Step, items, valid, 0);
  if (Waits) __syncthreads();
  Store(storage.store).Store(out + blockIdx.x * Step, items, valid);
}

// race-free
__global__ void direct(int *data, int valid) {
  copy<cub::BLOCK_LOAD_DIRECT, cub::BLOCK_STORE_VECTORIZE, false>(data, data, valid);
}

// racy
__global__ void arrangements_differ(int *data, int valid) {
  copy<cub::BLOCK_LOAD_DIRECT, cub::BLOCK_STORE_STRIPED, false>(data, data, valid);
}

// racy
__global__ void tiles_overlap(int *in, int *out, int valid) {
  copy<cub::BLOCK_LOAD_DIRECT, cub::BLOCK_STORE_DIRECT, false, 255>(in, out, valid);
}

// race-free
__global__ void transposed(int *data, int valid) {
  copy<cub::BLOCK_LOAD_WARP_TRANSPOSE, cub::BLOCK_STORE_TRANSPOSE, true>(data, data, valid);
}

typedef cub::BlockRadixSort<float, 64, 2, int> Sort;

template <bool Waits> __device__ void sort_rows(float *rows, int count) {
  __shared__ Sort::TempStorage storage;
  for (int row = 0; row < count; row++) {
    float *own = rows + (blockIdx.x * count + row) * 128 + 2 * threadIdx.x;
    float keys[2] = {own[0], own[1]};
    int values[2] = {0, 1};
    Sort(storage).SortDescending(keys, values);
    own[0] = keys[0];
    if (Waits) __syncthreads();
  }
}

// race-free
__global__ void sorted(float *rows, int count) { sort_rows<true>(rows, count); }

// racy
__global__ void storage_used_again(float *rows, int count) { sort_rows<false>(rows, count); }

void run(int *a, int *b, float *rows, int blocks, int n) {
  direct<<<blocks, 64>>>(a, n);
  arrangements_differ<<<blocks, 64>>>(a, n);
  tiles_overlap<<<blocks, 64>>>(a, b, n);
  transposed<<<blocks, 64>>>(a, n);
  sorted<<<blocks, 64>>>(rows, n);
  storage_used_again<<<blocks, 64>>>(rows, n);
}
