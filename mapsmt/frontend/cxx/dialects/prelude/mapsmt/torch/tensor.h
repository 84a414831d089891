// `Tensor`, for host code. It is a handle, which host/libraries/tensors.py gives a meaning.
#pragma once
#include "accessors.h"
#include "dispatch.h"
extern "C++" {
namespace at {
struct Storage {
  void *data() const, *mutable_data() const;
  size_t nbytes() const;
};
struct TensorImpl {
  TensorImpl *__self;
};
struct Tensor {
  TensorImpl *__identity = nullptr;
  int64_t size(int64_t) const, stride(int64_t) const, numel() const, dim() const;
  int64_t sym_size(int64_t) const, ndimension() const, element_size() const, itemsize() const,
      storage_offset() const, _nnz() const;
  size_t nbytes() const;
  IntArrayRef sizes() const, strides() const, sym_sizes() const;

  template <class T = void> T *data_ptr() const;
  template <class T = void> T *mutable_data_ptr() const;
  template <class T = void> const T *const_data_ptr() const;
  template <class T> T *data() const;
  template <class T = Scalar> T item() const;
  template <class T, size_t N> TensorAccessor<T, N> accessor() const;
  template <class T, size_t N, template <class> class P = DefaultPtrTraits>
  PackedTensorAccessor32<T, N, P> packed_accessor32() const;
  template <class T, size_t N, template <class> class P = DefaultPtrTraits>
  PackedTensorAccessor64<T, N, P> packed_accessor64() const;
  template <class T, size_t N, template <class> class P = DefaultPtrTraits, class I = int64_t>
  PackedTensorAccessor<T, N, P, I> packed_accessor() const;
  template <class T, size_t N, template <class> class P = DefaultPtrTraits, class I = int64_t>
  PackedTensorAccessor<T, N, P, I> generic_packed_accessor() const;

  ScalarType scalar_type() const;
  caffe2::TypeMeta dtype() const;
  Type &type() const;
  TensorOptions options() const;
  Device device() const;
  DeviceIndex get_device() const;
  Layout layout() const;
  MemoryFormat suggest_memory_format(bool = false) const;
  const Storage &storage() const;
  std::string toString() const;
  MaybeOwned<Tensor> expect_contiguous() const;
  bool is_contiguous(MemoryFormat = MemoryFormat::Contiguous) const;
  bool defined() const, is_cuda() const, is_cpu() const, is_meta() const, is_sparse() const,
      is_pinned() const, is_floating_point() const, is_complex() const, is_signed() const,
      is_non_overlapping_and_dense() const, requires_grad() const, has_storage() const;
  bool is_same(const Tensor &) const, is_same_size(const Tensor &) const,
      is_alias_of(const Tensor &) const, equal(const Tensor &) const;
  void reset();

#define __MAPSMT_ONE_TENSOR(name) Tensor name(__MAPSMT_IGNORED) const
#define __MAPSMT_TWO_TENSORS(name) std::tuple<Tensor, Tensor> name(__MAPSMT_IGNORED) const
#define __MAPSMT_MUTATOR(name) Tensor &name(__MAPSMT_IGNORED) const
#define __MAPSMT_IN_PLACE(name) \
  __MAPSMT_ONE_TENSOR(name); \
  __MAPSMT_MUTATOR(name##_)
#include "operation_names.h"
  __MAPSMT_EACH4(__MAPSMT_ONE_TENSOR, contiguous, view, view_as, reshape_as);
  __MAPSMT_EACH4(__MAPSMT_ONE_TENSOR, expand, expand_as, repeat, unfold);
  __MAPSMT_EACH4(__MAPSMT_ONE_TENSOR, to, toType, type_as, cpu);
  __MAPSMT_EACH4(__MAPSMT_ONE_TENSOR, cuda, pin_memory, new_empty, new_zeros);
  __MAPSMT_EACH4(__MAPSMT_ONE_TENSOR, new_ones, new_full, values, indices);
  __MAPSMT_EACH4(__MAPSMT_ONE_TENSOR, _values, _indices, coalesce, to_dense);
  __MAPSMT_ONE_TENSOR(grad);
  __MAPSMT_EACH4(__MAPSMT_MUTATOR, zero_, copy_, resize_, resize_as_);
  __MAPSMT_EACH4(__MAPSMT_MUTATOR, set_, uniform_, normal_, random_);
  __MAPSMT_EACH4(__MAPSMT_MUTATOR, bernoulli_, requires_grad_, set_requires_grad, record_stream);
#undef __MAPSMT_ONE_TENSOR
#undef __MAPSMT_TWO_TENSORS
#undef __MAPSMT_IN_PLACE
  Tensor max() const, min() const, max(const Tensor &) const, min(const Tensor &) const;
  std::tuple<Tensor, Tensor> max(int64_t, bool = false) const, min(int64_t, bool = false) const;
  std::vector<Tensor> split(__MAPSMT_IGNORED) const, chunk(__MAPSMT_IGNORED) const,
      unbind(int64_t = 0) const;
  Tensor data() const, operator[](__mapsmt_ignored) const, operator-() const, operator~() const;
  Tensor &operator=(const Scalar &);
  Tensor &operator+=(__mapsmt_ignored), &operator-=(__mapsmt_ignored),
      &operator*=(__mapsmt_ignored), &operator/=(__mapsmt_ignored);
#define __MAPSMT_TENSOR_OPERATOR(op) \
  friend Tensor operator op(const Tensor &, __mapsmt_ignored); \
  template <class T, class = std::enable_if_t<__is_arithmetic(T)>> \
  friend Tensor operator op(T, const Tensor &) { \
    return {}; \
  }
  __MAPSMT_EACH4(__MAPSMT_TENSOR_OPERATOR, +, -, *, /);
  __MAPSMT_EACH4(__MAPSMT_TENSOR_OPERATOR, <, <=, >, >=);
  __MAPSMT_EACH4(__MAPSMT_TENSOR_OPERATOR, ==, !=, &, |);
};
typedef Tensor TensorBase;
typedef ArrayRef<Tensor> TensorList;
template <class T, class = __one_of<T, Tensor, Type>>
std::ostream &operator<<(std::ostream &, const T &);
optional<Device> device_of(const Tensor &), device_of(const optional<Tensor> &);
}  // namespace at
}
