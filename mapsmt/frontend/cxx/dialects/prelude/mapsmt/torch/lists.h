// The containers of c10, for host code.
#pragma once
#include "macros.h"
extern "C++" {
namespace c10 {
using std::optional, std::nullopt, std::nullopt_t, std::make_optional, std::string_view;
template <class T> struct ArrayRef {
  typedef T value_type;
  const T *__first;
  size_t __count;
  ArrayRef(), ArrayRef(const T &), ArrayRef(std::initializer_list<T>);
  template <class N> ArrayRef(const T *, N);
  template <size_t N> ArrayRef(const T (&)[N]);
  template <class C, class = decltype((const T *){std::declval<const C &>().data()})>
  ArrayRef(const C &);
  T operator[](size_t) const, at(size_t) const, front() const, back() const;
  const T *data() const, *begin() const, *end() const, *cbegin() const, *cend() const;
  const T *rbegin() const, *rend() const;
  size_t size() const;
  bool empty() const,
      equals(ArrayRef) const, operator==(ArrayRef) const, operator!=(ArrayRef) const;
  ArrayRef slice(size_t, size_t = 0) const;
  std::vector<T> vec() const;
};
typedef ArrayRef<int64_t> IntArrayRef, IntList, SymIntArrayRef;
typedef optional<IntArrayRef> OptionalIntArrayRef;
typedef int64_t SymInt;
template <class T, unsigned = 0> struct SmallVector : std::vector<T> {
  using std::vector<T>::vector;
  SmallVector(), SmallVector(ArrayRef<T>);
};
typedef SmallVector<int64_t, 5> DimVector;
template <class T> using List = SmallVector<T>;
template <class T> struct MaybeOwned {
  const T &operator*() const, *operator-> () const;
};
template <class T> struct intrusive_ptr {
  T *__target;
  T &operator*() const, *operator-> () const, *get() const;
  explicit operator bool() const;
};
template <class T, class... A> intrusive_ptr<T> make_intrusive(A &&...);
template <class... A> int64_t multiply_integers(const A &...);
}  // namespace c10
}

__MAPSMT_BEGIN
namespace c10 {
template <class I> struct integer_range {
  struct iterator {
    I __at;
    I operator*() const { return __at; }
    void operator++() { ++__at; }
    bool operator!=(iterator end) const { return __at < end.__at; }
  };
  I __first, __end;
  iterator begin() const { return {__first}; }
  iterator end() const { return {__end}; }
};
template <class I> integer_range<I> irange(I end) { return {I(), end}; }
template <class F, class I> integer_range<I> irange(F first, I end) { return {I(first), end}; }
}  // namespace c10
__MAPSMT_END
