#include "shared.cuh"

__global__ void shift(int *a) { a[threadIdx.x] = a[threadIdx.x + STEP]; }

__global__ void spread(int *a, int n) { a[threadIdx.x * n] = 1; }

__global__ void mark(int *a) {
  a[0] = threadIdx.x;  // mapsmt: ignore any winner will do
}

void host(int *a) { flag<<<1, 32>>>(a); }

__global__ void rows(int *a, int width, int pitch) {
  if (threadIdx.x < width) a[blockIdx.x * pitch + threadIdx.x] = threadIdx.x;
}
