// Macros that declare several names alike.
#pragma once
#define __MAPSMT_BARE(...) __VA_ARGS__
// `m(with, name);` for each of up to eight names.
#define __MAPSMT_FOR(m, with, ...) \
  __MAPSMT_NINTH(__VA_ARGS__, 8, 7, 6, 5, 4, 3, 2, 1)(m, with, __VA_ARGS__)
#define __MAPSMT_NINTH(a, b, c, d, e, f, g, h, n, ...) __MAPSMT_FOR##n
#define __MAPSMT_FOR1(m, with, a) m(with, a)
#define __MAPSMT_FOR2(m, with, a, ...) \
  m(with, a); \
  __MAPSMT_FOR1(m, with, __VA_ARGS__)
#define __MAPSMT_FOR3(m, with, a, ...) \
  m(with, a); \
  __MAPSMT_FOR2(m, with, __VA_ARGS__)
#define __MAPSMT_FOR4(m, with, a, ...) \
  m(with, a); \
  __MAPSMT_FOR3(m, with, __VA_ARGS__)
#define __MAPSMT_FOR5(m, with, a, ...) \
  m(with, a); \
  __MAPSMT_FOR4(m, with, __VA_ARGS__)
#define __MAPSMT_FOR6(m, with, a, ...) \
  m(with, a); \
  __MAPSMT_FOR5(m, with, __VA_ARGS__)
#define __MAPSMT_FOR7(m, with, a, ...) \
  m(with, a); \
  __MAPSMT_FOR6(m, with, __VA_ARGS__)
#define __MAPSMT_FOR8(m, with, a, ...) \
  m(with, a); \
  __MAPSMT_FOR7(m, with, __VA_ARGS__)

// `before name after;` for each name. `before` and `after` each stand in parentheses.
#define __MAPSMT_ALIKE(before, after, ...) \
  __MAPSMT_FOR(__MAPSMT_BETWEEN, (before, after), __VA_ARGS__)
#define __MAPSMT_BETWEEN(ends, name) __MAPSMT_BEFORE ends name __MAPSMT_AFTER ends
#define __MAPSMT_BEFORE(before, after) __MAPSMT_BARE before
#define __MAPSMT_AFTER(before, after) __MAPSMT_BARE after

// Functions that take any arguments, and so may change any that is not `const`.
#define __MAPSMT_ANY(result, ...) \
  __MAPSMT_ALIKE((template <class... _Any> result), ((_Any && ...)), __VA_ARGS__)
// Methods that change neither their object nor their arguments.
#define __MAPSMT_ASKS(result, ...) \
  __MAPSMT_ALIKE((template <class... _Any> result), ((const _Any &...) const), __VA_ARGS__)
// Functions of the C library, which give way to a file's own of the same name.
#define __MAPSMT_C(result, parameters, ...) \
  __MAPSMT_ALIKE((__MAPSMT_WEAK result), (parameters), __VA_ARGS__)
#define __MAPSMT_HOST(result, ...) __MAPSMT_C(result, (...), __VA_ARGS__)
#define __MAPSMT_HOST4 __MAPSMT_HOST
#define __MAPSMT_COMPARISONS(before, after) \
  __MAPSMT_ALIKE(before, \
                 after, operator==, operator!=, operator<, operator<=, operator>, operator>=)
