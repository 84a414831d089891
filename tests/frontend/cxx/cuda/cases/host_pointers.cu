// Pointers that the host left in variables, structs and tables.
struct Level {
  float *cells;
  int width;
};
struct Buffers {
  const float *inputs[4];
  float *outputs[4];
  Level levels[3];
  float *results;
};
__device__ Buffers buffers;
__device__ float *scratch;
__constant__ float *planes[8];
struct Tensors {
  void *addresses[2][110];
  int sizes[110];
  float *sums;
};

// race-free
__global__ void from_a_table(int level) {
  buffers.results[threadIdx.x] = buffers.inputs[level][threadIdx.x + 1];
}

// race-free
__global__ void from_table_to_table(int level) {
  const Buffers &all = buffers;
  all.outputs[level - 4][threadIdx.x] = all.inputs[level][threadIdx.x + 1];
}

// race-free
__global__ void through_a_member_of_an_entry(int level) {
  buffers.levels[level].cells[threadIdx.x] += buffers.inputs[level][0];
}

// race-free
__global__ void through_a_variable() { scratch[threadIdx.x] = planes[threadIdx.x % 8][0]; }

// race-free
__global__ void from_a_large_parameter(Tensors tensors, int n) {
  tensors.sums[threadIdx.x] = ((float *)tensors.addresses[0][n])[threadIdx.x + 1];
}

__device__ float entry_of(Tensors &tensors, int n) { return *(float *)tensors.addresses[1][n]; }
__device__ void resize(Tensors &tensors) { tensors.sizes[3] = threadIdx.x; }

// race-free
__global__ void lends_a_large_parameter(Tensors tensors, int n) {
  tensors.sums[threadIdx.x] = entry_of(tensors, n);
}

// race-free
__global__ void changes_its_own_copy(Tensors tensors) {
  resize(tensors);
  tensors.sums[tensors.sizes[3]] = 1;
}

// racy
__global__ void along_one_entry(int from, int to) {
  planes[to][threadIdx.x] = planes[from][threadIdx.x + 1];
}

// racy
__global__ void by_a_fixed_and_a_variable_index(int to) {
  buffers.outputs[to][threadIdx.x] = buffers.outputs[2][threadIdx.x + 1];
}

// racy
__global__ void blocks_may_share_an_entry(Tensors tensors) {
  int which = tensors.sizes[blockIdx.x + 100];
  if (tensors.sizes[which] == 77) ((float *)tensors.addresses[1][which])[threadIdx.x] = 1;
}

// suspect
__global__ void entries_may_overlap(float **rows) { rows[threadIdx.x][0] = 1; }

// race-free
__global__ void wide_integers(const double *in, unsigned __int128 *out, float *back) {
  out[threadIdx.x] = in[threadIdx.x];
  back[threadIdx.x] = out[threadIdx.x] >> 3;
}

void launch(Tensors tensors, int a, int b, float **rows, double *in, unsigned __int128 *out) {
  from_a_table<<<1, 32>>>(a);
  from_table_to_table<<<1, 32>>>(a);
  through_a_member_of_an_entry<<<1, 32>>>(a);
  through_a_variable<<<1, 32>>>();
  from_a_large_parameter<<<1, 32>>>(tensors, a);
  lends_a_large_parameter<<<1, 32>>>(tensors, a);
  changes_its_own_copy<<<1, 32>>>(tensors);
  along_one_entry<<<1, 32>>>(a, b);
  by_a_fixed_and_a_variable_index<<<1, 32>>>(a);
  blocks_may_share_an_entry<<<2, 32>>>(tensors);
  entries_may_overlap<<<1, 32>>>(rows);
  wide_integers<<<1, 32>>>(in, out, tensors.sums);
}
