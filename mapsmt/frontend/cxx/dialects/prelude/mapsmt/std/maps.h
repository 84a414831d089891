// <map>, <set> and their unordered forms, for host code.
#pragma once
#include "../containers.h"
extern "C++" {
namespace std {
// `Inserted` is what an insertion gives.
template <class Key, class T, class Element, class Inserted> struct __table
    : __container<T, Element> {
  typedef Key key_type;
  typedef __iterator<Element> __at;
  typedef __iterator<const T> __place;
  __table();
  __table(initializer_list<T>);
  template <class I, class... A, class = __if_iterator<I>> __table(I, I, A...);
  template <class F, class = __result<F, const Key &, const Key &>> explicit __table(F);
  template <class... A> explicit __table(size_t, A...);
  __at find(const Key &), lower_bound(const Key &), upper_bound(const Key &);
  __place find(const Key &) const, lower_bound(const Key &) const, upper_bound(const Key &) const;
  pair<__at, __at> equal_range(const Key &);
  pair<__place, __place> equal_range(const Key &) const;
  size_t count(const Key &) const, erase(const Key &), bucket_count() const;
  using __container<T, Element>::erase;
  bool contains(const Key &) const;
  Inserted insert(const T &), insert(T &&);
  __at insert(__place, const T &);
  void insert(initializer_list<T>), rehash(size_t), merge(__table &), max_load_factor(float);
  template <class I, class = __if_iterator<I>> void insert(I, I);
  __MAPSMT_ANY(Inserted, emplace, try_emplace, insert_or_assign);
  __MAPSMT_ANY(__at, emplace_hint);
};
template <class Element, bool unique> using __inserted =
    conditional_t<unique, pair<__iterator<Element>, bool>, __iterator<Element>>;
template <class K, bool unique> using __set = __table<K, K, const K, __inserted<const K, unique>>;
template <class K, class V, bool unique, class T = pair<const K, V>> using __map =
    __table<K, T, T, __inserted<T, unique>>;

#define __MAPSMT_SET(unique, name) \
  template <class K, class...> struct name : __set<K, unique> { \
    using __set<K, unique>::__set; \
    name(); \
    name(initializer_list<K>); \
  }
#define __MAPSMT_MAP(unique, name) \
  template <class K, class V, class...> struct name : __map<K, V, unique> { \
    typedef V mapped_type; \
    using __map<K, V, unique>::__map; \
    V &operator[](const K &), &at(const K &); \
    const V &at(const K &) const; \
  }
__MAPSMT_FOR(__MAPSMT_SET, true, set, unordered_set);
__MAPSMT_FOR(__MAPSMT_SET, false, multiset, unordered_multiset);
__MAPSMT_FOR(__MAPSMT_MAP, true, map, unordered_map);
__MAPSMT_FOR(__MAPSMT_MAP, false, multimap, unordered_multimap);
}  // namespace std
}
