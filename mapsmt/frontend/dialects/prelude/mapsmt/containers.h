// Declarations for host code only, so that the launches in it survive. No kernel can call them.
#pragma once
#include "standard.h"
extern "C++" {
namespace std {
#define __MAPSMT_ANY(result, name) template <class... A> result name(A &&...);
#define __MAPSMT_ALGORITHM(name) __MAPSMT_ANY(void, name)
template <class T, class = void> struct vector {
  typedef T value_type, *iterator;
  typedef const T *const_iterator;
  template <class... A> vector(const A &...);
  vector(initializer_list<T>);
  T &operator[](size_t) const, &at(size_t) const, &front() const, &back() const;
  T *data() const, *begin() const, *end() const;
  size_t size() const;
  bool empty() const;
  void push_back(const T &), pop_back(), clear(), reserve(size_t);
  __MAPSMT_ANY(void, resize);
  __MAPSMT_ANY(void, assign);
  __MAPSMT_ANY(void, emplace_back);
};
struct string : vector<char> {
  string(), string(const char *), string(size_t, char), string(const char *, size_t);
  static constexpr size_t npos = -1;
  const char *c_str() const;
  size_t length() const, find(const string &, size_t = 0) const;
  string substr(size_t, size_t = npos) const, &append(const string &), &operator+=(const string &);
  int compare(const string &) const;
  __MAPSMT_ANY(string &, erase);
  __MAPSMT_ANY(string &, replace);
  __MAPSMT_ANY(size_t, find_last_of);
};
string operator+(const string &, const string &);
bool operator==(const string &, const string &), operator!=(const string &, const string &);
template <class T> string to_string(T);
__MAPSMT_EACH4(__MAPSMT_ALGORITHM, transform, sort, generate, iota);
int stoi(const string &);

struct ios {
  enum { in = 1, out = 2, binary = 4, app = 8, ate = 16, beg, end };
  template <class... A> ios(const A &...);
  template <class T> ios &operator<<(const T &);
  template <class T> ios &operator>>(T &);
  explicit operator bool() const;
  bool good() const, bad() const, fail() const, eof() const, is_open() const;
  string str() const;
  __MAPSMT_ANY(void, open);
  __MAPSMT_ANY(void, close);
  __MAPSMT_ANY(void, flush);
  __MAPSMT_ANY(ios &, read);
  __MAPSMT_ANY(ios &, write);
};
typedef ios ostream, istream, fstream, ifstream, ofstream, stringstream, ostringstream,
    istringstream;
extern ios cin, cout, cerr;
extern const int endl, flush, fixed, scientific;
int setw(int), setprecision(int);

struct type_info {
  const char *name() const;
  bool operator==(const type_info &) const;
};
struct exception {
  virtual const char *what() const noexcept;
};
#define __MAPSMT_ERROR(name) \
  struct name : exception { \
    name(const string &); \
  };
__MAPSMT_EACH4(__MAPSMT_ERROR, runtime_error, logic_error, invalid_argument, out_of_range);
}  // namespace std
}
