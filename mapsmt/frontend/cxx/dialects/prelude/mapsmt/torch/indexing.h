// What turns the number of an element into its offset in a strided tensor, and vectors of elements.
#pragma once
#include "tensor.h"
#define MAX_TENSORINFO_DIMS 25
__MAPSMT_BEGIN
namespace at::cuda::detail {
template <class T, class I> struct TensorInfo {
  T *data;
  I sizes[MAX_TENSORINFO_DIMS], strides[MAX_TENSORINFO_DIMS];
  int dims;
  TensorInfo(), TensorInfo(T *, int, I *, I *);
  void reduceDim(int);
  int collapseDims(int = -1);
  bool isContiguous() const { return dims == 1 && strides[0] == 1; }
};
// `Dims` is negative where only the tensor knows it.
template <class T, class I, int Dims> struct IndexToOffset {
  static I get(I element, const TensorInfo<T, I> &tensor) {
    I offset = 0;
    for (int axis = Dims < 0 ? tensor.dims : Dims; --axis > 0; element /= tensor.sizes[axis])
      offset += element % tensor.sizes[axis] * tensor.strides[axis];
    return offset + element * tensor.strides[0];
  }
};

template <class I> struct DivMod {
  I div, mod;
};
template <class I> struct IntDivider {
  I divisor;
  IntDivider() = default;
  IntDivider(I divisor) : divisor(divisor) {}
  I div(I n) const { return n / divisor; }
  I mod(I n) const { return n % divisor; }
  DivMod<I> divmod(I n) const { return {div(n), mod(n)}; }
};
}  // namespace at::cuda::detail
namespace at::detail {
template <class T, int N> struct Array {
  T data[N];
  T &operator[](int n) { return data[n]; }
  const T &operator[](int n) const { return data[n]; }
  static constexpr int size() { return N; }
};
}  // namespace at::detail
namespace at::native::memory {
template <class T, int N> struct alignas(N * sizeof(T)) aligned_vector {
  T val[N];
};
template <class T> int can_vectorize_up_to(const char *);
}  // namespace at::native::memory
__MAPSMT_END

extern "C++" {
namespace at::cuda {
namespace detail {
template <class T, class I> TensorInfo<T, I> getTensorInfo(const Tensor &);
bool canUse32BitIndexMath(const Tensor &, int64_t = 0), maybeOverlappingIndices(const Tensor &);
}  // namespace detail
inline dim3 getApplyBlock(int threads = 512) { return dim3(threads); }
template <int = 1> bool getApplyGrid(uint64_t, dim3 &, int, int = 512);
}  // namespace at::cuda
namespace at::native {
using cuda::detail::canUse32BitIndexMath;
}
}
