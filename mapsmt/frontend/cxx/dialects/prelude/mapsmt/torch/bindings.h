// What offers an extension to Python, to the dispatcher and to autograd.
#pragma once
#include "../pybind.h"
#include "tensor.h"
#define TORCH_LIBRARY(name, module) \
  void C10_ANONYMOUS_VARIABLE(__mapsmt_library)(torch::Library & module)
#define TORCH_LIBRARY_FRAGMENT TORCH_LIBRARY
#define TORCH_LIBRARY_IMPL(name, key, module) TORCH_LIBRARY(name, module)
#define TORCH_FN(...) (__VA_ARGS__)
#define TORCH_SELECTIVE_NAME(name) name
#define TORCH_SELECTIVE_SCHEMA(schema) schema
extern "C++" {
namespace py = pybind11;
namespace c10 {
enum class DispatchKey { CPU, CUDA, Meta, Autograd, AutogradCUDA, Autocast };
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
struct Library {
  Library &def(__MAPSMT_IGNORED), &impl(__MAPSMT_IGNORED), &def_pickle(__MAPSMT_IGNORED),
      &set_python_module(__MAPSMT_IGNORED);
  template <class T> Library &class_(__MAPSMT_IGNORED);
};
using pybind11::init;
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
