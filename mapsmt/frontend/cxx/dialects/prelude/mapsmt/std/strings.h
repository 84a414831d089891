// <string>, <string_view> and <charconv>, for host code.
#pragma once
#include "sequences.h"
extern "C++" {
namespace std {
template <class C> struct char_traits {
  typedef C char_type;
  typedef int int_type;
  static constexpr int eof() { return EOF; }
  static constexpr size_t length(const C *text) {
    size_t count = 0;
    while (text[count]) ++count;
    return count;
  }
};
#define __MAPSMT_SEARCHES \
  static constexpr size_t npos = -1; \
  __MAPSMT_ASKS(size_t, find, rfind, find_first_of, find_last_of, find_first_not_of, \
                find_last_not_of); \
  __MAPSMT_ASKS(bool, starts_with, ends_with, contains); \
  __MAPSMT_ASKS(int, compare); \
  size_t copy(C *, size_t, size_t = 0) const

template <class C, class = char_traits<C>> struct basic_string_view {
  typedef C value_type;
  typedef size_t size_type;
  typedef const C *iterator, *const_iterator;
  const C *__first;
  size_t __count;
  constexpr basic_string_view() : __first(nullptr), __count(0) {}
  constexpr basic_string_view(const C *first, size_t count) : __first(first), __count(count) {}
  constexpr basic_string_view(const C *text)
      : __first(text), __count(char_traits<C>::length(text)) {}
  constexpr const C &operator[](size_t n) const { return __first[n]; }
  constexpr const C *data() const { return __first; }
  constexpr const C *begin() const { return __first; }
  constexpr const C *end() const { return __first + __count; }
  constexpr size_t size() const { return __count; }
  constexpr size_t length() const { return __count; }
  constexpr bool empty() const { return __count == 0; }
  constexpr basic_string_view substr(size_t from = 0, size_t count = -1) const {
    return {__first + from, std::min(count, __count - from)};
  }
  const C &at(size_t) const, &front() const, &back() const;
  void remove_prefix(size_t), remove_suffix(size_t);
  __MAPSMT_SEARCHES;
  friend constexpr bool operator==(basic_string_view a, basic_string_view b) {
    for (size_t n = 0; n < a.size() && n < b.size(); ++n)
      if (a[n] != b[n]) return false;
    return a.size() == b.size();
  }
  friend bool operator<(basic_string_view a, basic_string_view b) { return a.compare(b) < 0; }
  __MAPSMT_ORDERED((friend), basic_string_view a, basic_string_view b);
};
typedef basic_string_view<char> string_view;
typedef basic_string_view<wchar_t> wstring_view;

template <class C, class = char_traits<C>, class = allocator<C>> struct basic_string
    : __container<C> {
  typedef char_traits<C> traits_type;
  typedef basic_string_view<C> __view;
  size_t __count;
  basic_string(), basic_string(const C *), basic_string(const C *, size_t), basic_string(size_t, C);
  basic_string(const basic_string &, size_t, size_t = -1), basic_string(initializer_list<C>);
  template <class V, enable_if_t<__is_same(V, __view), int> = 0> explicit basic_string(V);
  template <class I, class = __if_iterator<I>> basic_string(I, I);
  template <class V, enable_if_t<__is_same(V, __view) || __is_same(V, C), int> = 0>
  basic_string &operator=(V);
  operator __view() const;
  C &operator[](size_t), &at(size_t), &front(), &back(), *data();
  const C &operator[](size_t) const, &at(size_t) const, &front() const, &back() const;
  const C *data() const, *c_str() const;
  size_t length() const, capacity() const;
  basic_string substr(size_t = 0, size_t = -1) const, &erase(size_t = 0, size_t = -1);
  using __container<C>::erase;
  void push_back(C), pop_back(), resize(size_t, C = C()), shrink_to_fit();
  template <class T> basic_string &operator+=(const T &);
  __MAPSMT_ALIKE((template <class... A> basic_string &), ((const A &...)), append, assign, insert,
                 replace);
  __MAPSMT_SEARCHES;
};
typedef basic_string<char> string;
typedef basic_string<wchar_t> wstring;
typedef basic_string<char16_t> u16string;
typedef basic_string<char32_t> u32string;
#define __MAPSMT_ON_STRINGS(result, name) \
  template <class C> result name(const basic_string<C> &, const basic_string<C> &); \
  template <class C> result name(const basic_string<C> &, const C *); \
  template <class C> result name(const C *, const basic_string<C> &)
__MAPSMT_FOR(__MAPSMT_ON_STRINGS,
             bool, operator==, operator!=, operator<, operator<=, operator>, operator>=);
__MAPSMT_ON_STRINGS(basic_string<C>, operator+);
template <class C> basic_string<C> operator+(const basic_string<C> &, C);
template <class C> basic_string<C> operator+(C, const basic_string<C> &);

string to_string(int), to_string(unsigned), to_string(long), to_string(unsigned long),
    to_string(long long), to_string(unsigned long long), to_string(double), to_string(long double);
template <class T> wstring to_wstring(T);
int stoi(const string &, size_t * = nullptr, int = 10);
long stol(const string &, size_t * = nullptr, int = 10);
long long stoll(const string &, size_t * = nullptr, int = 10);
unsigned long stoul(const string &, size_t * = nullptr, int = 10);
unsigned long long stoull(const string &, size_t * = nullptr, int = 10);
float stof(const string &, size_t * = nullptr);
double stod(const string &, size_t * = nullptr);
long double stold(const string &, size_t * = nullptr);

enum class errc {
  operation_not_permitted = EPERM,
  no_such_file_or_directory = ENOENT,
  io_error = EIO,
  permission_denied = EACCES,
  file_exists = EEXIST,
  resource_deadlock_would_occur = EDEADLK,
  not_supported = ENOTSUP,
  timed_out = ETIMEDOUT,
  not_enough_memory = ENOMEM,
  invalid_argument = EINVAL,
  result_out_of_range = ERANGE,
  value_too_large = EOVERFLOW
};
struct to_chars_result {
  char *ptr;
  errc ec;
};
struct from_chars_result {
  const char *ptr;
  errc ec;
};
template <class... A> to_chars_result to_chars(char *, char *, A...);
template <class T, class... A> from_chars_result from_chars(const char *, const char *, T &, A...);
template <class... A> string format(string_view, const A &...);

inline namespace literals {
inline namespace string_literals {
string operator""s(const char *, size_t);
}
inline namespace string_view_literals {
constexpr string_view operator""sv(const char *text, size_t count) { return {text, count}; }
}  // namespace string_view_literals
}  // namespace literals
}  // namespace std
}
