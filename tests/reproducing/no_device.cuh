// Stands in for a GPU: memory is the host's, and a launch prints what `inspect` makes of it.
#include <cuda_runtime.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>

void inspect(void **arguments);

static cudaError_t allocate(void *pointer, size_t size) {
  *(void **)pointer = memset(aligned_alloc(256, size), 0xAB, size);
  return cudaSuccess;
}

static cudaError_t launch(const void *, dim3 grid, dim3 block, void **arguments, size_t shared, int) {
  printf("%u blocks of %u, %zu shared: ", grid.x, block.x, shared);
  inspect(arguments);
  return cudaSuccess;
}

#define cudaMalloc allocate
#define cudaLaunchKernel launch
#define cudaMemset(to, value, size) (memset(to, value, size), cudaSuccess)
#define cudaMemcpy(to, from, size, kind) (memcpy(to, from, size), cudaSuccess)
#define cudaPointerGetAttributes(place, pointer) ((place)->type = cudaMemoryTypeHost, cudaSuccess)
#define cudaGetSymbolAddress(to, symbol) (*(to) = (void *)(symbol), cudaSuccess)
#define cudaFuncSetAttribute(kernel, what, value) ((void)(what), cudaSuccess)
#define cudaDeviceSynchronize() cudaSuccess
