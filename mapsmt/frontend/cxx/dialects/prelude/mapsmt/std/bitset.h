// <bitset>, for host code.
#pragma once
#include "../containers.h"
extern "C++" {
namespace std {
template <size_t N> struct bitset {
  struct reference {
    void *__word;
    operator bool() const;
    reference &operator=(bool), &flip();
  };
  unsigned long __words[(N + 63) / 64];
  bitset(unsigned long long = 0);
  explicit bitset(const string &);
  reference operator[](size_t);
  bool operator[](size_t) const, test(size_t) const, all() const, any() const, none() const;
  bool operator==(const bitset &) const, operator!=(const bitset &) const;
  constexpr size_t size() const { return N; }
  size_t count() const, to_ulong() const;
  unsigned long long to_ullong() const;
  string to_string() const;
  __MAPSMT_ALIKE((template <class... A> bitset &), ((A...)), set, reset, flip);
  __MAPSMT_ALIKE((bitset &), ((const bitset &)), operator&=, operator|=, operator^=);
  __MAPSMT_ALIKE((bitset), ((const bitset &) const), operator&, operator|, operator^);
  bitset operator~() const, operator<<(size_t) const, operator>>(size_t) const;
  bitset &operator<<=(size_t), &operator>>=(size_t);
};
template <size_t N> ostream &operator<<(ostream &, const bitset<N> &);
}  // namespace std
}
