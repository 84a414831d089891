// <exception>, <stdexcept>, <system_error>, <typeinfo> and <typeindex>, for host code.
#pragma once
#include "strings.h"
extern "C++" {
namespace std {
struct type_info {
  virtual ~type_info();
  const char *name() const;
  size_t hash_code() const;
  bool operator==(const type_info &) const, operator!=(const type_info &) const,
      before(const type_info &) const;
};
struct type_index {
  type_index(const type_info &);
  const char *name() const;
  size_t hash_code() const;
  __MAPSMT_COMPARISONS((bool), ((const type_index &) const));
};
struct source_location {
  static constexpr source_location current() { return {}; }
  const char *file_name() const, *function_name() const;
  unsigned line() const, column() const;
};

struct exception {
  virtual ~exception();
  virtual const char *what() const noexcept;
};
#define __MAPSMT_FAILURE(base, name) \
  struct name : base {}
__MAPSMT_FOR(__MAPSMT_FAILURE, exception, bad_alloc, bad_cast, bad_typeid, bad_exception,
             bad_function_call, bad_optional_access, bad_variant_access, bad_any_cast);
__MAPSMT_FAILURE(bad_alloc, bad_array_new_length);
#define __MAPSMT_ERROR(base, name) \
  struct name : base { \
    explicit name(const string &), name(const char *); \
  }
__MAPSMT_FOR(__MAPSMT_ERROR, exception, logic_error, runtime_error);
__MAPSMT_FOR(__MAPSMT_ERROR, logic_error, invalid_argument, domain_error, length_error,
             out_of_range);
__MAPSMT_FOR(__MAPSMT_ERROR, runtime_error, range_error, overflow_error, underflow_error);

struct error_category {
  virtual ~error_category();
  virtual const char *name() const noexcept;
  virtual string message(int) const;
};
const error_category &generic_category(), &system_category();
struct error_code {
  error_code(), error_code(int, const error_category &), error_code(errc);
  int value() const;
  string message() const;
  void clear();
  explicit operator bool() const;
};
bool operator==(const error_code &, const error_code &), operator!=(const error_code &,
                                                                    const error_code &);
error_code make_error_code(errc);
struct system_error : runtime_error {
  template <class... A> system_error(const A &...);
  const error_code &code() const;
};

struct exception_ptr {
  void *__thrown;
  exception_ptr(nullptr_t = nullptr);
  explicit operator bool() const;
};
bool operator==(exception_ptr, exception_ptr), operator!=(exception_ptr, exception_ptr);
exception_ptr current_exception();
template <class E> exception_ptr make_exception_ptr(E);
[[noreturn]] void rethrow_exception(exception_ptr);
[[noreturn]] void terminate() noexcept;
int uncaught_exceptions();
typedef void (*terminate_handler)();
terminate_handler set_terminate(terminate_handler), get_terminate();
}  // namespace std
}
