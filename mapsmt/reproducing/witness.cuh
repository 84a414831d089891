// Written by mapsmt reproduce. What its programs share: buffers, and a launch from plain bytes.
#pragma once
#ifdef __HIPCC__
#include <hip/hip_runtime.h>
#define cudaDeviceSynchronize hipDeviceSynchronize
#define cudaError_t hipError_t
#define cudaFuncAttributeMaxDynamicSharedMemorySize hipFuncAttributeMaxDynamicSharedMemorySize
#define cudaFuncSetAttribute hipFuncSetAttribute
#define cudaGetErrorString hipGetErrorString
#define cudaGetSymbolAddress hipGetSymbolAddress
#define cudaLaunchCooperativeKernel hipLaunchCooperativeKernel
#define cudaLaunchKernel hipLaunchKernel
#define cudaMalloc hipMalloc
#define cudaMemcpy hipMemcpy
#define cudaMemcpyHostToDevice hipMemcpyHostToDevice
#define cudaMemset hipMemset
#define cudaSuccess hipSuccess
#else
#include <cuda_runtime.h>
#endif

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <initializer_list>
#include <type_traits>
#include <utility>
#include <vector>

namespace mapsmt {

inline void insist(cudaError_t status, const char *step) {
  if (status == cudaSuccess) return;
  std::fprintf(stderr, "%s: %s\n", step, cudaGetErrorString(status));
  std::exit(2);
}

// Memory of the device. It starts as zeros.
struct Memory {
  std::uintptr_t origin;

  void *at_byte(long long offset) const { return reinterpret_cast<void *>(origin + offset); }

  template <class Value> void store_at(long long offset, std::initializer_list<Value> values) const {
    std::size_t bytes = values.size() * sizeof(Value);
    insist(cudaMemcpy(at_byte(offset), values.begin(), bytes, cudaMemcpyHostToDevice), "a copy");
  }
};

// Only the bytes from `low` to `high` exist. The origin lies `skew` bytes past a multiple of 256.
inline Memory buffer_of(long long low, long long high, int skew = 0) {
  void *start;
  insist(cudaMalloc(&start, high - low + skew), "an allocation");
  insist(cudaMemset(start, 0, high - low + skew), "an allocation");
  return {reinterpret_cast<std::uintptr_t>(start) - low + skew};
}

template <class Type> Memory variable_of(const Type &symbol, bool cleared = true) {
  void *start = (void *)&symbol;
#ifdef __HIPCC__
  insist(cudaGetSymbolAddress(&start, (const void *)start), "a variable");
#else
  cudaPointerAttributes place;
  insist(cudaPointerGetAttributes(&place, start), "a variable");
  if (place.type != cudaMemoryTypeManaged) {
    insist(cudaGetSymbolAddress(&start, (const void *)start), "a variable");
  }
#endif
  if (cleared) insist(cudaMemset(start, 0, sizeof symbol), "a variable");
  return {reinterpret_cast<std::uintptr_t>(start)};
}

// The arguments are bytes, so that no type has to be named or constructed. They start as zeros.
struct Launch {
  const void *kernel;
  std::vector<std::vector<char>> arguments;

  template <class Value> void pass(int argument, std::size_t offset, std::initializer_list<Value> values) {
    std::memcpy(&arguments[argument][offset], values.begin(), values.size() * sizeof(Value));
  }

  int run_on(dim3 grid, dim3 block, int shared, bool cooperative = false) {
    std::vector<void *> pointers;
    for (auto &bytes : arguments) pointers.push_back(bytes.data());
    if (shared) {
      auto limit = cudaFuncAttributeMaxDynamicSharedMemorySize;
      insist(cudaFuncSetAttribute(kernel, limit, shared), "dynamic shared memory");
    }
    insist(cooperative ? cudaLaunchCooperativeKernel(kernel, grid, block, pointers.data(), shared, 0)
                       : cudaLaunchKernel(kernel, grid, block, pointers.data(), shared, 0),
           "the launch");
    insist(cudaDeviceSynchronize(), "the kernel");
    std::puts("the kernel ran to its end");
    return 0;
  }
};

template <class Type>
constexpr std::size_t passed_size = sizeof(std::conditional_t<std::is_reference_v<Type>, void *, Type>);

template <std::size_t... Sizes, class... Types> Launch launch_of(void (*kernel)(Types...)) {
  using Real = std::index_sequence<passed_size<Types>...>;
  static_assert(std::is_same_v<Real, std::index_sequence<Sizes...>>,
                "the kernel's parameters do not have the sizes that they had when it was checked");
  return {(const void *)kernel, {std::vector<char>(Sizes)...}};
}

}  // namespace mapsmt
