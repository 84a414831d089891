// What recovery/repairs.py puts in the place of broken host code: a value, a type, or nothing.
#pragma once
extern "C++" {
struct __mapsmt_lost {
  void *__from;
  template <class... A> __mapsmt_lost(A &&...);
  template <class T> operator T() const;
  template <class... A> __mapsmt_lost operator()(A &&...) const;
  __mapsmt_lost *begin() const, *end() const;
#define __MAPSMT_WITH(op) template <class A> __mapsmt_lost operator op(A &&) const;
  __MAPSMT_EACH4(__MAPSMT_WITH, +, -, *, /);
  __MAPSMT_EACH4(__MAPSMT_WITH, %, <<, >>, []);
  __MAPSMT_EACH4(__MAPSMT_WITH, <, <=, >, >=);
  __MAPSMT_EACH4(__MAPSMT_WITH, ==, !=, &, |);
};
}
#define __MAPSMT_LOST(...) (__mapsmt_lost{})
#define __MAPSMT_LOST_TYPE(...) __mapsmt_lost
#define __MAPSMT_LOST_WORD(...)
