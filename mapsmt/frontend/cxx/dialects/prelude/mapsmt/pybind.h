// pybind11. The body of a module is a function, so that it instantiates the templates that it
// names.
#pragma once
#include "std/everything.h"
#define PYBIND11_MODULE(name, module, ...) void __mapsmt_module(pybind11::object &module)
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
template <class... A, class R> object overload_cast(R (*)(A...));
template <class...> using class_ = object;
template <class...> using enum_ = object;
template <class...> using init = object;
template <class...> using call_guard = object;
}  // namespace pybind11
}
