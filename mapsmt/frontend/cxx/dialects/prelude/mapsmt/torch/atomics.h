// PyTorch's atomics, which take every scalar type. The real ones swap the whole word around a
// narrow value, but put its other bytes back as they were, so only the value's own bytes count.
#pragma once
#include "scalar_types.h"
__MAPSMT_BEGIN
template <class T> T __mapsmt_update(T *p, T v) {
  if constexpr (c10::__is_narrow<T>)
    return T(__mapsmt_atomicOther(&p->x, v.x), T::from_bits());
  else if constexpr (c10::is_complex<T>::value)
    return T(__mapsmt_update(&p->real_, v.real_), __mapsmt_update(&p->imag_, v.imag_));
  else
    return __mapsmt_atomicOther(p, v);
}
#define __MAPSMT_GPU_ATOMIC(op, primitive) \
  template <class T> T gpuAtomic##op(T *p, __mapsmt_plain<T> v) { \
    if constexpr (__is_class(T) || __is_same(T, bool)) \
      return __mapsmt_update(p, v); \
    else \
      return __mapsmt_atomic##primitive(p, v); \
  }
__MAPSMT_GPU_ATOMIC(Add, Add);
__MAPSMT_GPU_ATOMIC(Min, Min);
__MAPSMT_GPU_ATOMIC(Max, Max);
__MAPSMT_GPU_ATOMIC(Mul, Other);
template <class T> void gpuAtomicAddNoReturn(T *p, __mapsmt_plain<T> v) { gpuAtomicAdd(p, v); }
#define __MAPSMT_FURTHER_ADD(T) \
  __MAPSMT_WEAK T atomicAdd(T *p, T v) { return gpuAtomicAdd(p, v); }
__MAPSMT_EACH4(__MAPSMT_FURTHER_ADD, uint8_t, int8_t, int16_t, int64_t);
__MAPSMT_FURTHER_ADD(bool);
__MAPSMT_FURTHER_ADD(c10::Half);
__MAPSMT_FURTHER_ADD(c10::BFloat16);

namespace at::native {
template <class T, class I> void fastSpecializedAtomicAdd(T *tensor, I index, const I count, T v) {
  gpuAtomicAdd(tensor + index, v);
  if constexpr (__is_same(T, Half) || __is_same(T, BFloat16)) {
    // It adds zero to the other half of the word, where that is within the tensor.
    I other = (uintptr_t)(tensor + index) % 4 == 0 ? index + 1 : index - 1;
    if (other > index ? other < count : index > 0) gpuAtomicAdd(tensor + other, 0);
  }
}
template <class T, class I> void fastAtomicAdd(T *tensor, I index, const I count, T v, bool fast) {
  if (fast)
    fastSpecializedAtomicAdd(tensor, index, count, v);
  else
    gpuAtomicAdd(tensor + index, v);
}
}  // namespace at::native
__MAPSMT_END
