// <memory>, for host code.
#pragma once
#include "sequences.h"
extern "C++" {
namespace std {
template <class T> struct default_delete {
  default_delete() = default;
  template <class U> default_delete(const default_delete<U> &);
  void operator()(remove_extent_t<T> *) const;
};
template <class T> struct __owner {
  typedef remove_extent_t<T> element_type;
  typedef element_type *pointer;
  pointer __held;
  constexpr __owner() : __held() {}
  ~__owner();
  pointer get() const, operator-> () const;
  add_lvalue_reference_t<element_type> operator*() const, operator[](size_t) const;
  explicit operator bool() const;
};
__MAPSMT_COMPARISONS((template <class A, class B> bool),
                     ((const __owner<A> &, const __owner<B> &)));
__MAPSMT_COMPARISONS((template <class T> bool), ((const __owner<T> &, nullptr_t)));
__MAPSMT_COMPARISONS((template <class T> bool), ((nullptr_t, const __owner<T> &)));
template <class From, class To> using __if_converts =
    enable_if_t<__is_convertible(From *, To *), int>;

template <class T, class D = default_delete<T>> struct unique_ptr : __owner<T> {
  typedef D deleter_type;
  typedef remove_extent_t<T> *pointer;
  unique_ptr(), unique_ptr(nullptr_t), unique_ptr(pointer, D), unique_ptr(unique_ptr &&) noexcept;
  explicit unique_ptr(pointer);
  template <class U, class E, __if_converts<U, T> = 0> unique_ptr(unique_ptr<U, E> &&);
  unique_ptr &operator=(unique_ptr &&) noexcept;
  pointer release();
  void reset(pointer = nullptr), swap(unique_ptr &);
  D &get_deleter();
};
template <class T> struct weak_ptr;
template <class T> struct shared_ptr : __owner<T> {
  void *__count;
  shared_ptr(), shared_ptr(nullptr_t);
  template <class U> explicit shared_ptr(U *);
  template <class U, class D> shared_ptr(U, D);
  template <class U, __if_converts<U, T> = 0> shared_ptr(const shared_ptr<U> &);
  template <class U, class D, __if_converts<U, T> = 0> shared_ptr(unique_ptr<U, D> &&);
  template <class U> explicit shared_ptr(const weak_ptr<U> &);
  template <class... A> void reset(A...);
  void swap(shared_ptr &);
  long use_count() const;
  bool unique() const;
};
template <class T> struct weak_ptr {
  void *__held[2];
  weak_ptr();
  template <class U> weak_ptr(const shared_ptr<U> &);
  shared_ptr<T> lock() const;
  bool expired() const;
  long use_count() const;
  void reset();
};
template <class T> struct enable_shared_from_this {
  weak_ptr<T> __self, weak_from_this();
  shared_ptr<T> shared_from_this();
  shared_ptr<const T> shared_from_this() const;
};

// The constructor of a class template may launch a kernel.
#define __MAPSMT_MAKER(pointer, name) \
  template <class T> enable_if_t<__is_array(T), pointer<T>> name(size_t); \
  template <class T, class... A> enable_if_t<!__is_array(T), pointer<T>> name(A &&...x) { \
    return pointer<T>(new T(std::forward<A>(x)...)); \
  }
__MAPSMT_MAKER(unique_ptr, make_unique);
__MAPSMT_MAKER(shared_ptr, make_shared);
__MAPSMT_ALIKE((template <class T, class U> shared_ptr<T>), ((const shared_ptr<U> &)),
               static_pointer_cast, dynamic_pointer_cast, const_pointer_cast,
               reinterpret_pointer_cast);

template <class A> struct allocator_traits {
  typedef typename A::value_type value_type, *pointer;
  typedef size_t size_type;
  static pointer allocate(A &, size_t);
  __MAPSMT_ANY(static void, deallocate, construct, destroy);
};
void *align(size_t, size_t, void *&, size_t &);
template <class T, class... A> T *construct_at(T *, A &&...);
template <class T> void destroy_at(T *);
}  // namespace std
}
