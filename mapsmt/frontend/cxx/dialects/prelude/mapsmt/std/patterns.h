// <regex>, for host code.
#pragma once
#include "../containers.h"
extern "C++" {
namespace std {
namespace regex_constants {
enum syntax_option_type {
  icase = 1,
  nosubs = 2,
  optimize = 4,
  ECMAScript = 16,
  basic = 32,
  extended = 64
};
}
struct regex {
  static const regex_constants::syntax_option_type icase, nosubs, optimize, ECMAScript, basic,
      extended;
  regex();
  explicit regex(const string &, int = 0);
};
struct regex_error : runtime_error {};
struct ssub_match {
  bool matched;
  string::const_iterator first, second;
  operator string() const;
  string str() const;
  ptrdiff_t length() const;
  bool operator==(const string &) const, operator!=(const string &) const;
};
ostream &operator<<(ostream &, const ssub_match &);
struct smatch : __container<ssub_match, const ssub_match> {
  const ssub_match &operator[](size_t) const, &prefix() const, &suffix() const;
  string str(size_t = 0) const;
  ptrdiff_t position(size_t = 0) const, length(size_t = 0) const;
};
typedef smatch cmatch;
__MAPSMT_ANY(bool, regex_match, regex_search);
string regex_replace(const string &, const regex &, const string &);
template <class T> struct __matches : __iterator<const T> {
  template <class... A> __matches(const A &...);
};
typedef __matches<smatch> sregex_iterator;
typedef __matches<ssub_match> sregex_token_iterator;
}  // namespace std
}
