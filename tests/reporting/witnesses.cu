// Races whose witnesses need names and types of every kind.
#include <cuda_bf16.h>
#include <cuda_fp16.h>
#define T threadIdx.x

struct Point { int id; float at[2]; };
struct Buffers { int n; float *rows; int *tables[2]; };
struct Large { int unused[200]; double limit; };
struct Scale { int by[2]; __half gain; };

__global__ void floats(int *out, const float *f, const double *d, const float4 *v) {
  if (f[1] == 0.1f && d[2] == -2.5 && v[1].z == 3.0f) out[0] = T;
}

__global__ void halves(int *out, const __half *h, const __nv_bfloat16 *b) {
  if (float(h[3]) > 1.0f && float(b[1]) > 1.0f) out[0] = T;
}

__global__ void members(int *out, const Point *p, Large large, Scale scale, int spare) {
  if (p[2].id == -3 && p[2].at[1] == 1.5f && large.limit == 4.0 && scale.by[1] == 7)
    out[0] = T + float(scale.gain);
}

__global__ void behind(Buffers *b) {
  if (b->tables[1][2] == 5) b->rows[3] = T;
}

__global__ void unset(int *out, int i) {
  int row[40], one;
  if (row[i & 31] == 6 && one == 2) out[0] = T;
}

__global__ void fetched(int *out, cudaTextureObject_t image) {
  if (tex2D<float2>(image, 0.5f, 2.0f).y == 0.25f) out[0] = T;
}

__global__ void launched(int *out, int n) {
  if (n == 9) out[0] = T;
}

__global__ void harmed(int *out, int n) { out[0] = n; }
void lost(Missing *hidden, int *out) {
  harmed<<<1, hidden->threads>>>(out, hidden->n);
}

int next();
void host(int *out) {
  int row = next();
  int first = row;
  scanf("%d", &row);
  launched<<<1, 32>>>(out, first * 2 + row + next());
}
