static __global__ void flag(int *found) { *found = threadIdx.x; }
