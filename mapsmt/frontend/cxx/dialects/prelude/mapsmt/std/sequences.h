// <vector>, <deque>, <list>, <forward_list>, <queue> and <stack>, for host code.
#pragma once
#include "../standard.h"
extern "C++" {
namespace std {
template <class T> struct allocator {
  typedef T value_type, *pointer;
  typedef size_t size_type;
  template <class U> struct rebind {
    typedef allocator<U> other;
  };
  allocator() = default;
  template <class U> allocator(const allocator<U> &);
  T *allocate(size_t);
  void deallocate(T *, size_t);
};
template <class I> using __if_iterator = typename iterator_traits<I>::iterator_category;

// What every container has. `Element` is `const` where an iterator may not change it.
template <class T, class Element = T> struct __container {
  typedef T value_type, &reference, *pointer;
  typedef const T &const_reference, *const_pointer;
  typedef size_t size_type;
  typedef ptrdiff_t difference_type;
  typedef __iterator<Element> iterator;
  typedef __iterator<const T> const_iterator;
  typedef std::reverse_iterator<iterator> reverse_iterator;
  typedef std::reverse_iterator<const_iterator> const_reverse_iterator;
  T *__storage[3];
  __container(), __container(const __container &), __container(__container &&) noexcept;
  ~__container();
  __container &operator=(const __container &), &operator=(__container &&) noexcept;
  iterator begin(), end();
  const_iterator begin() const, end() const, cbegin() const, cend() const;
  reverse_iterator rbegin(), rend();
  const_reverse_iterator rbegin() const, rend() const, crbegin() const, crend() const;
  size_t size() const, max_size() const;
  bool empty() const;
  void clear(), reserve(size_t), swap(__container &);
  iterator erase(const_iterator), erase(const_iterator, const_iterator);
};
__MAPSMT_COMPARISONS((template <class T, class E> bool),
                     ((const __container<T, E> &, const __container<T, E> &)));
template <class T, class E, class F> size_t erase_if(__container<T, E> &, F);

template <class T, class Allocator> struct __sequence : __container<T> {
  typedef Allocator allocator_type;
  typedef __iterator<const T> __place;
  __sequence();
  explicit __sequence(const Allocator &), __sequence(size_t, const Allocator & = Allocator());
  __sequence(size_t, const T &, const Allocator & = Allocator());
  __sequence(initializer_list<T>, const Allocator & = Allocator());
  template <class I, class = __if_iterator<I>> __sequence(I, I, const Allocator & = Allocator());
  T &operator[](size_t), &at(size_t), &front(), &back(), *data();
  const T &operator[](size_t) const, &at(size_t) const, &front() const, &back() const,
      *data() const;
  size_t capacity() const;
  Allocator get_allocator() const;
  void push_back(const T &), push_back(T &&), push_front(const T &), push_front(T &&);
  void pop_back(), pop_front(), resize(size_t), resize(size_t, const T &), shrink_to_fit();
  void assign(size_t, const T &), assign(initializer_list<T>);
  template <class I, class = __if_iterator<I>> void assign(I, I);
  __iterator<T> insert(__place, const T &), insert(__place, T &&),
      insert(__place, size_t, const T &), insert(__place, initializer_list<T>);
  template <class I, class = __if_iterator<I>> __iterator<T> insert(__place, I, I);
  __MAPSMT_ANY(T &, emplace_back, emplace_front);
  __MAPSMT_ANY(__iterator<T>, emplace);
};
// Deduction does not see through inherited constructors, so it gets guides.
#define __MAPSMT_SEQUENCE(name, ...) \
  template <class T, class A = allocator<T>> struct name : __sequence<T, A> { \
    using __sequence<T, A>::__sequence; \
    name(); \
    name(initializer_list<T>); \
    __VA_ARGS__; \
  }; \
  template <class T> name(size_t, T) -> name<T>; \
  template <class I> name(I, I)->name<typename iterator_traits<I>::value_type>
__MAPSMT_SEQUENCE(vector);
__MAPSMT_SEQUENCE(deque);
__MAPSMT_SEQUENCE(list,
                  __MAPSMT_ANY(void, splice, merge, remove, remove_if, reverse, sort, unique));
__MAPSMT_SEQUENCE(forward_list, __MAPSMT_ANY(__iterator<T>, before_begin, insert_after,
                                             emplace_after, erase_after));

template <class T> struct __adaptor {
  typedef T value_type;
  typedef size_t size_type;
  vector<T> __contents;
  template <class... A> __adaptor(const A &...);
  T &front(), &back(), &top();
  const T &front() const, &back() const, &top() const;
  size_t size() const;
  bool empty() const;
  void push(const T &), push(T &&), pop(), swap(__adaptor &);
  __MAPSMT_ANY(T &, emplace);
};
#define __MAPSMT_ADAPTOR(_, name) \
  template <class T, class...> struct name : __adaptor<T> { \
    using __adaptor<T>::__adaptor; \
  }
__MAPSMT_FOR(__MAPSMT_ADAPTOR, , queue, stack, priority_queue);
}  // namespace std
}
