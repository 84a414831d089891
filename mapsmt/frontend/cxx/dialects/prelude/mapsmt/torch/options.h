// What describes a tensor: its device, its type and its layout.
#pragma once
#include "lists.h"
#include "scalar_types.h"
extern "C++" {
namespace caffe2 {
struct TypeMeta {
  c10::ScalarType __type;
  template <class T> static TypeMeta Make();
  template <class T> bool Match() const;
  c10::ScalarType toScalarType() const;
  size_t itemsize() const;
  c10::string_view name() const;
  operator c10::ScalarType() const;
};
}  // namespace caffe2
namespace c10 {
enum class DeviceType : int8_t {
  CPU,
  CUDA,
  HIP = 6,
  XLA = 9,
  XPU = 12,
  MPS,
  Meta,
  PrivateUse1 = 20,
  COMPILE_TIME_MAX_DEVICE_TYPES
};
enum class Layout : int8_t { Strided, Sparse, SparseCsr };
enum class MemoryFormat : int8_t { Contiguous, Preserve, ChannelsLast, ChannelsLast3d };
enum class Backend { CPU, CUDA };
#define __MAPSMT_DEVICE_TYPE(name) constexpr DeviceType k##name = DeviceType::name
__MAPSMT_EACH4(__MAPSMT_DEVICE_TYPE, CPU, CUDA, HIP, XLA);
__MAPSMT_EACH4(__MAPSMT_DEVICE_TYPE, XPU, MPS, Meta, PrivateUse1);
constexpr Layout kStrided = Layout::Strided, kSparse = Layout::Sparse;
#define LEGACY_CONTIGUOUS_MEMORY_FORMAT c10::MemoryFormat::Contiguous
typedef int8_t DeviceIndex;
std::string DeviceTypeName(DeviceType, bool = false);
ScalarType typeMetaToScalarType(caffe2::TypeMeta);

struct Device {
  Device(DeviceType, DeviceIndex = -1), Device(const std::string &), Device(const char *);
  DeviceType type() const;
  DeviceIndex index() const;
  std::string str() const;
  bool is_cuda() const, is_cpu() const, is_meta() const, has_index() const;
  friend bool operator==(const Device &, const Device &), operator!=(const Device &,
                                                                     const Device &);
};

struct TensorOptions {
  template <class... A> TensorOptions(const A &...);
  caffe2::TypeMeta dtype() const;
  Device device() const;
  Layout layout() const;
  DeviceIndex device_index() const;
  bool requires_grad() const;
#define __MAPSMT_OPTION(name) TensorOptions name(__mapsmt_ignored, ...) const
  __MAPSMT_EACH4(__MAPSMT_OPTION, dtype, device, layout, device_index);
  __MAPSMT_OPTION(requires_grad);
  __MAPSMT_OPTION(pinned_memory);
  __MAPSMT_OPTION(memory_format);
  template <class T> TensorOptions dtype() const;
};
TensorOptions dtype(__mapsmt_ignored), device(__mapsmt_ignored), layout(Layout),
    requires_grad(bool = true);
template <class T> TensorOptions dtype();

struct Scalar {
  template <class T = int, class = std::enable_if_t<__is_convertible(T, double)>> Scalar(T = 0);
  template <class T> T to() const;
  double toDouble() const;
  float toFloat() const;
  Half toHalf() const;
  int64_t toLong() const;
  int toInt() const;
  bool toBool() const, isFloatingPoint() const, isIntegral(bool = false) const;
};
template <class T, class... Any> using __one_of = std::enable_if_t<(__is_same(T, Any) || ...)>;
template <class T, class = __one_of<T, ScalarType, caffe2::TypeMeta, Device, DeviceType, Layout,
                                    TensorOptions, Scalar, IntArrayRef>>
std::ostream &operator<<(std::ostream &, const T &);
}  // namespace c10
namespace caffe2 {
using c10::operator<<;
}
namespace at {
struct DeprecatedTypeProperties {
  ScalarType scalarType() const;
  Backend backend() const;
  std::string toString() const;
  bool is_cuda() const, is_sparse() const;
  bool operator==(const DeprecatedTypeProperties &) const;
  bool operator!=(const DeprecatedTypeProperties &) const;
};
typedef DeprecatedTypeProperties Type;
ScalarType __scalar_type(ScalarType), __scalar_type(const Type &);
TensorOptions CUDA(ScalarType), CPU(ScalarType);
namespace Reduction {
enum Reduction { None, Mean, Sum, END };
}
}  // namespace at
}
