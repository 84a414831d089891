// In the manner of a renderer that uses glm.
#include <cuda.h>
#define GLM_FORCE_CUDA
#include <glm/glm.hpp>
#include <glm/gtc/quaternion.hpp>
#include <glm/gtc/type_ptr.hpp>

__device__ void covariance(const glm::vec3 scale, float by, const glm::vec4 q, float *out) {
  glm::mat3 S = glm::mat3(1.0f);
  for (int axis = 0; axis < 3; ++axis) S[axis][axis] = by * scale[axis];
  glm::mat3 R = glm::mat3(1.f - q.y, q.x, 0, q.z, 1.0, q.w, 0.0f, q.r, 1);
  glm::mat3 M = S * R * glm::mat3_cast(glm::normalize(glm::quat(q.w, q.x, q.y, q.z)));
  glm::mat3 sigma = 2.0f * glm::transpose(M) * M + glm::outerProduct(scale, M * scale);
  sigma *= 1 / glm::determinant(glm::inverse(glm::mat2(sigma)));
  out[0] = sigma[0][0];
  out[1] = glm::dot(sigma[1], sigma[2]);
}

// race-free
__global__ void project(int count, const glm::vec3 *scales, const float *turns, float *out,
                        glm::vec3 *colours) {
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i >= count) return;
  covariance(scales[i], 2, glm::make_vec4(turns + 4 * i), out + 2 * i);
  glm::vec3 direction = scales[i] / glm::length(scales[i]), sum(0, 0, 0);
  sum += 0.5f * direction - glm::cross(direction, glm::vec3(glm::vec2(1), 0.0f));
  sum += 0.5f;
  glm::vec3 mixed = glm::mix(-sum, glm::abs(sum), glm::clamp(sum.g, 0.f, 1.f));
  colours[i] = glm::max(glm::vec3(glm::mat4(1) * glm::vec4(mixed, 1)), 0.0f);
}

// race-free
__global__ void one_component_each(glm::vec3 *points) {
  if (threadIdx.x < 3) points[blockIdx.x][threadIdx.x] = 1;
}

// racy
__global__ void whole_vector_each(glm::vec3 *points) {
  if (threadIdx.x < 3) points[blockIdx.x] += glm::vec3(threadIdx.x);
}

// race-free
__global__ void cells(int *grid) {
  glm::ivec2 at = glm::ivec2(blockIdx.x, blockIdx.y) * 8 + glm::ivec2(threadIdx.x, threadIdx.y);
  if (glm::all(glm::lessThan(at, glm::ivec2(30)))) grid[at.y * 30 + at.x] = 1;
}

// racy
__global__ void clamped_cells(int *grid) {
  glm::ivec2 at = glm::min(glm::ivec2(threadIdx.x, threadIdx.y), 6);
  grid[(blockIdx.y * 4 + blockIdx.x) * 64 + at.y * 8 + at.x] += 1;
}

void run(int *grid) {
  cells<<<dim3(4, 4), dim3(8, 8)>>>(grid);
  clamped_cells<<<dim3(4, 4), dim3(8, 8)>>>(grid);
}
