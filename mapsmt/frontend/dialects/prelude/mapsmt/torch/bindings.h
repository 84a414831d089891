// What offers an extension to Python and to autograd. The body of a module is a template that
// nothing instantiates, so the functions that it names count as called from elsewhere.
#pragma once
#include "tensor.h"
#define __MAPSMT_REGISTRATION(module) \
  template <class __Module> void C10_ANONYMOUS_VARIABLE(__mapsmt_module)(__Module & module)
#define PYBIND11_MODULE(name, module, ...) __MAPSMT_REGISTRATION(module)
#define TORCH_LIBRARY(name, module) __MAPSMT_REGISTRATION(module)
#define TORCH_LIBRARY_FRAGMENT TORCH_LIBRARY
#define TORCH_LIBRARY_IMPL(name, key, module) __MAPSMT_REGISTRATION(module)
#define TORCH_FN(...) (__VA_ARGS__)
#define TORCH_SELECTIVE_NAME(name) name
#define TORCH_SELECTIVE_SCHEMA(schema) schema
extern "C++" {
namespace pybind11 {
struct object {
  template <class... A> object(const A &...);
  template <class T> T cast() const;
  template <class... A> object operator()(const A &...) const;
  object attr(const char *) const, operator[](__mapsmt_ignored) const;
  size_t size() const;
  bool is_none() const;
#define __MAPSMT_BINDER(name) object &name(__MAPSMT_IGNORED)
  __MAPSMT_EACH4(__MAPSMT_BINDER, def, def_static, def_readwrite, def_readonly);
  __MAPSMT_EACH4(__MAPSMT_BINDER, def_property, def_submodule, doc, append);
  __MAPSMT_BINDER(value);
  __MAPSMT_BINDER(export_values);
};
typedef object handle, module, module_, arg, none, bytes, str, list, dict, tuple, capsule,
    gil_scoped_release, gil_scoped_acquire;
struct buffer_info {
  void *ptr;
  long size, ndim, itemsize;
  std::vector<long> shape, strides;
};
struct array : object {
  enum { c_style = 1, f_style, forcecast = 16 };
  using object::object;
  buffer_info request(bool = false) const;
  long shape(long) const, ndim() const;
};
template <class T, int = 0> struct array_t : array {
  using array::array;
  T *data() const, *mutable_data();
};
template <class...> using class_ = object;
template <class...> using enum_ = object;
template <class...> using init = object;
template <class...> using call_guard = object;
}  // namespace pybind11
namespace py = pybind11;

namespace c10 {
struct IValue {
  template <class... A> IValue(const A &...);
  template <class T> T to() const;
  at::Tensor toTensor() const;
  int64_t toInt() const;
  double toDouble() const;
  bool toBool() const;
  std::vector<int64_t> toIntVector() const;
};
}  // namespace c10
namespace torch {
struct CustomClassHolder {};
struct RegisterOperators {
  RegisterOperators(__MAPSMT_IGNORED);
  RegisterOperators &op(__MAPSMT_IGNORED);
};
namespace autograd {
typedef Tensor Variable;
typedef std::vector<Tensor> variable_list, tensor_list;
struct AutogradContext {
  struct {
    IValue &operator[](const char *);
  } saved_data;
  void save_for_backward(variable_list), mark_dirty(variable_list),
      mark_non_differentiable(variable_list);
  variable_list get_saved_variables() const;
  bool needs_input_grad(size_t) const;
};
template <class T> struct Function {
  template <class Own = T, class... A> static auto apply(A &&...a)
      -> decltype(Own::forward(nullptr, a...));
};
}  // namespace autograd
}  // namespace torch
}
