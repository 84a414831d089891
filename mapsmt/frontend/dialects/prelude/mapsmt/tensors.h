// What a PyTorch extension needs around its kernels. A dispatch over types takes one of them.
#pragma once
#include "api.h"
#include "containers.h"
#include "half.h"
__MAPSMT_BEGIN
namespace at {
typedef __half Half;
typedef __nv_bfloat16 BFloat16;
template <class T, bool = true> using acc_type = std::conditional_t<__is_class(T), float, T>;
template <class T> using opmath_type = acc_type<T>;
template <class T> struct DefaultPtrTraits {};
template <class T> struct RestrictPtrTraits {};

template <class T, size_t N, template <class> class Traits = DefaultPtrTraits, class I = long>
struct GenericPackedTensorAccessor {
  T *data_;
  I sizes[N];
  template <size_t... Rest> auto __inner(I n, std::index_sequence<Rest...>) const {
    return GenericPackedTensorAccessor<T, N - 1, Traits, I>{data_ + n * __extent<1>(),
                                                            {sizes[Rest + 1]...}};
  }
  decltype(auto) operator[](I n) const {
    __mapsmt_note("a tensor behind an accessor is contiguous");
    if constexpr (N == 1)
      return data_[n];
    else
      return __inner(n, std::make_index_sequence<N - 1>());
  }
  template <size_t From> I __extent() const {
    if constexpr (From == N)
      return 1;
    else
      return sizes[From] * __extent<From + 1>();
  }
  I size(I axis) const { return sizes[axis]; }
  T *data() const { return data_; }
};
template <class T, size_t N, template <class> class Traits = DefaultPtrTraits>
using PackedTensorAccessor32 = GenericPackedTensorAccessor<T, N, Traits, int>;
template <class T, size_t N, template <class> class Traits = DefaultPtrTraits>
using PackedTensorAccessor64 = GenericPackedTensorAccessor<T, N, Traits, long>;
template <class T> T ceil_div(T a, T b) { return (a + b - 1) / b; }
}  // namespace at
template <class T> T gpuAtomicAdd(T *p, __mapsmt_plain<T> v) { return atomicAdd(p, v); }
template <class T> void gpuAtomicAddNoReturn(T *p, __mapsmt_plain<T> v) { atomicAdd(p, v); }
__MAPSMT_END

extern "C++" {
namespace at {
enum ScalarType {
  kByte,
  kInt,
  kLong,
  kHalf,
  kFloat,
  kDouble,
  kBool,
  kBFloat16,
  kFloat32 = kFloat,
  kInt32 = kInt
};
struct Tensor {
  void *__identity;
  template <class T = void> T *data_ptr() const;
  template <class T> T *data() const;
  template <class T, size_t N, template <class> class P = DefaultPtrTraits>
  PackedTensorAccessor32<T, N, P> packed_accessor32() const;
  template <class T, size_t N, template <class> class P = DefaultPtrTraits>
  PackedTensorAccessor64<T, N, P> packed_accessor64() const;
  long size(long) const, stride(long) const, numel() const, dim() const;
  bool is_cuda() const, is_contiguous() const;
  ScalarType scalar_type() const, type() const, dtype() const;
  __mapsmt_anything options() const, sizes() const, device() const;
  Tensor contiguous() const;
};
#define __MAPSMT_FACTORY(name) \
  Tensor name(std::initializer_list<long>, __mapsmt_anything = {}); \
  Tensor name(__mapsmt_anything, __mapsmt_anything = {}); \
  Tensor name##_like(const Tensor &, __mapsmt_anything = {});
__MAPSMT_FACTORY(empty);
__MAPSMT_FACTORY(zeros);
__MAPSMT_FACTORY(ones);
__mapsmt_anything device_of(const Tensor &);
namespace cuda {
cudaStream_t getCurrentCUDAStream(int = 0);
typedef __mapsmt_anything CUDAGuard, OptionalCUDAGuard;
}  // namespace cuda
}  // namespace at
namespace torch {
using namespace at;
}
namespace c10 {
using namespace at;
}
}

// The name that PyTorch gives the dispatched type is `scalar_t`.
#define __MAPSMT_DISPATCH(T, ...) \
  [&] { \
    using scalar_t = T; \
    __VA_ARGS__(); \
  }()
#define AT_DISPATCH_FLOATING_TYPES(type, name, ...) __MAPSMT_DISPATCH(float, __VA_ARGS__)
#define AT_DISPATCH_FLOATING_TYPES_AND_HALF AT_DISPATCH_FLOATING_TYPES
#define AT_DISPATCH_ALL_TYPES AT_DISPATCH_FLOATING_TYPES
#define AT_DISPATCH_FLOATING_TYPES_AND(a, ...) AT_DISPATCH_FLOATING_TYPES(__VA_ARGS__)
#define AT_DISPATCH_FLOATING_TYPES_AND2(a, b, ...) AT_DISPATCH_FLOATING_TYPES(__VA_ARGS__)
#define AT_DISPATCH_INTEGRAL_TYPES(type, name, ...) __MAPSMT_DISPATCH(int, __VA_ARGS__)
#define TORCH_CHECK(holds, ...) \
  do { \
    if (!(holds)) abort(); \
  } while (0)
#define AT_ASSERTM TORCH_CHECK
#define C10_CUDA_KERNEL_LAUNCH_CHECK() ((void)0)
#define CUDA_KERNEL_ASSERT assert
#define C10_HOST_DEVICE __host__ __device__
#define C10_DEVICE __device__
#define C10_WARP_SIZE 32
#define C10_LAUNCH_BOUNDS_1 __launch_bounds__
#define C10_LAUNCH_BOUNDS_2 __launch_bounds__
#ifndef CUDA_KERNEL_LOOP
#define CUDA_KERNEL_LOOP(i, n) \
  for (long __at = (long)blockIdx.x * blockDim.x + threadIdx.x, __step = blockDim.x * gridDim.x; \
       __at < (n); __at += __step) \
    if (int i = __at; true)
#endif
#define PYBIND11_MODULE(name, module) \
  template <class __Module> void __mapsmt_module(__Module &module)
