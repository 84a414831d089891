// Accessors. With free strides any two elements could be one, so the strides follow from the sizes.
#pragma once
#include "lists.h"
__MAPSMT_BEGIN
namespace at {
template <class T> struct DefaultPtrTraits {
  typedef T *PtrType;
};
template <class T> struct RestrictPtrTraits : DefaultPtrTraits<T> {};

template <class T, size_t N, template <class> class Traits = DefaultPtrTraits, class I = int64_t>
struct TensorAccessor {
  T *data_;
  I sizes_[N];
  template <size_t... Rest> auto __inner(I n, std::index_sequence<Rest...>) const {
    return TensorAccessor<T, N - 1, Traits, I>{data_ + n * (sizes_[Rest + 1] * ...),
                                               {sizes_[Rest + 1]...}};
  }
  decltype(auto) operator[](I n) const {
    __mapsmt_note("a tensor behind an accessor is contiguous");
    if constexpr (N == 1)
      return data_[n];
    else
      return __inner(n, std::make_index_sequence<N - 1>());
  }
  template <size_t... Axes> I __size(I axis, std::index_sequence<Axes...>) const {
    return ((Axes == axis ? sizes_[Axes] : 0) + ...);
  }
  template <size_t... Axes> I __stride(I axis, std::index_sequence<Axes...>) const {
    return ((Axes > axis ? sizes_[Axes] : 1) * ...);
  }
  I size(I axis) const { return __size(axis, std::make_index_sequence<N>()); }
  I stride(I axis) const {
    __mapsmt_note("a tensor behind an accessor is contiguous");
    return __stride(axis, std::make_index_sequence<N>());
  }
  T *data() const { return data_; }
};
template <class T, size_t N, template <class> class Traits = DefaultPtrTraits, class I = int64_t>
struct GenericPackedTensorAccessor : TensorAccessor<T, N, Traits, I> {};
template <class T, size_t N, template <class> class Traits = DefaultPtrTraits, class I = int64_t>
using PackedTensorAccessor = GenericPackedTensorAccessor<T, N, Traits, I>;
template <class T, size_t N, template <class> class Traits = DefaultPtrTraits>
using PackedTensorAccessor32 = GenericPackedTensorAccessor<T, N, Traits, int>;
template <class T, size_t N, template <class> class Traits = DefaultPtrTraits>
using PackedTensorAccessor64 = GenericPackedTensorAccessor<T, N, Traits, int64_t>;
}  // namespace at
__MAPSMT_END
