// Host code that times and seeds its launches keeps their values.
#include <thrust/random.h>

#include <chrono>
#include <iostream>
#include <random>

// race-free
__global__ void noise(float *image, int width) {
  int at = (blockIdx.y * 16 + threadIdx.y) * width + blockIdx.x * 16 + threadIdx.x;
  thrust::default_random_engine engine(at);
  image[at] = thrust::uniform_real_distribution<float>(0, 1)(engine);
}
// racy
__global__ void one_engine(thrust::default_random_engine *engine) { engine->discard(1); }

int main() {
  using namespace std::chrono;
  std::random_device device;
  std::mt19937 engine(device());
  std::uniform_int_distribution<> sizes(16, 4096);
  int width = sizes(engine);
  float *image;
  thrust::default_random_engine *shared;
  cudaMalloc(&image, 1 << 20);
  cudaMalloc(&shared, 4);
  auto start = high_resolution_clock::now();
  noise<<<dim3(width / 16, 4), dim3(16, 16)>>>(image, width);
  one_engine<<<1, 2>>>(shared);
  duration<double, std::milli> spent = high_resolution_clock::now() - start;
  std::cout << width / spent.count() << duration_cast<microseconds>(spent).count() / width;
}
