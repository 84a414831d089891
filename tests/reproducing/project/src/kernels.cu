// Each kernel races only on the values that its comment gives.
#include "inside/sizes.h"

int defined_in_another_file(int);

namespace geometry {
struct Image {
  const int *rows;
  const float scale;
  short width;
};

__device__ int modes[4] = {1, 2, 3, 4};

namespace {
// image.width == -3, image.scale == 0.5, image.rows[2] == 9, modes[1] == 7
template <class Value, int Lanes>
__global__ void shade(Image image, Value *__restrict__ out) {
  extern __shared__ int stage[];
  int t = threadIdx.x;
  stage[t] = t;
  if (image.width == -3 && image.scale == 0.5f && image.rows[2] == 9 && modes[1] == WANTED)
    out[t] = stage[Lanes - 1 - t];
}
}  // namespace

void draw(const int *rows, short width, double *out) {
  cudaMemcpyToSymbol(modes, rows, sizeof modes);
  shade<double, kLanes><<<1, kLanes, 4 * kLanes>>>({rows, 0.5f, width}, out);
}
}  // namespace geometry

// `to` is `from + 1`, and tables[1][3] == 5
static __global__ void shift(int *to, const int *from, int **tables) {
  if (tables[1][3] == 5) to[threadIdx.x] = from[threadIdx.x];
}

static __global__ void shift(float *to) { to[threadIdx.x] = 0; }

int main(int, char **) {
  int *data, **tables;
  cudaMalloc(&data, 4 * 33);
  cudaMalloc(&tables, 16);
  shift<<<1, 32>>>(data + 1, data, tables);
  return defined_in_another_file(0);
}
