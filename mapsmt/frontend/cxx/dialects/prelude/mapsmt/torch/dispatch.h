// `AT_DISPATCH_*`. Each case is instantiated, since a race may need one size of element. The
// commonest type comes first, which is the order in which instances are checked.
#pragma once
#include "../toolkit/driver.h"
#include "options.h"
#define AT_DISPATCH_SWITCH(type, name, ...) \
  [&] { \
    switch (::at::__scalar_type(type)) { \
      __VA_ARGS__ \
      default: \
        abort(); \
    } \
  }()
#define AT_PRIVATE_CASE_TYPE_USING_HINT(type, alias, ...) \
  case type: { \
    using alias = ::c10::impl::ScalarTypeToCPPTypeT<type>; \
    return __VA_ARGS__(); \
  }
#define AT_DISPATCH_CASE(type, ...) AT_PRIVATE_CASE_TYPE_USING_HINT(type, scalar_t, __VA_ARGS__)
#define AT_DISPATCH_INDEX_TYPES(type, name, ...) \
  AT_DISPATCH_SWITCH(type, name, \
                     AT_PRIVATE_CASE_TYPE_USING_HINT(::at::kInt, index_t, __VA_ARGS__) \
                         AT_PRIVATE_CASE_TYPE_USING_HINT(::at::kLong, index_t, __VA_ARGS__))

#define AT_WRAP(...) __VA_ARGS__
#define AT_EXPAND(...) __VA_ARGS__
#define AT_FLOATING_TYPES ::at::kFloat, ::at::kDouble
#define AT_INTEGRAL_TYPES ::at::kInt, ::at::kLong, ::at::kShort, ::at::kChar, ::at::kByte
#define AT_BAREBONES_UNSIGNED_TYPES ::at::kUInt16, ::at::kUInt32, ::at::kUInt64
#define AT_INTEGRAL_TYPES_V2 AT_INTEGRAL_TYPES, AT_BAREBONES_UNSIGNED_TYPES
#define AT_COMPLEX_TYPES ::at::kComplexFloat, ::at::kComplexDouble
#define AT_ALL_TYPES AT_FLOATING_TYPES, AT_INTEGRAL_TYPES
#define AT_ALL_TYPES_AND_COMPLEX AT_ALL_TYPES, AT_COMPLEX_TYPES
#define AT_FLOAT8_TYPES \
  ::at::kFloat8_e5m2, ::at::kFloat8_e5m2fnuz, ::at::kFloat8_e4m3fn, ::at::kFloat8_e4m3fnuz, \
      ::at::kFloat8_e8m0fnu
#define AT_DISPATCH_V2(type, name, body, ...) \
  AT_DISPATCH_SWITCH(type, name, __MAPSMT_CASES((body), __VA_ARGS__))

// A case for each of up to 40 types, with a body that is in parentheses. A macro may not call
// itself, so each step leaves the next one to a later scan.
#define __MAPSMT_CASES(body, ...) __MAPSMT_SCAN(__MAPSMT_CASE(body, __VA_ARGS__))
#define __MAPSMT_CASE(body, type, ...) \
  AT_DISPATCH_CASE(type, body) __VA_OPT__(__MAPSMT_NEXT_CASE __MAPSMT_LATER(body, __VA_ARGS__))
#define __MAPSMT_NEXT_CASE() __MAPSMT_CASE
#define __MAPSMT_LATER ()
#define __MAPSMT_SCAN(...) __MAPSMT_SCAN9(__MAPSMT_SCAN9(__MAPSMT_SCAN9(__VA_ARGS__)))
#define __MAPSMT_SCAN9(...) __MAPSMT_SCAN3(__MAPSMT_SCAN3(__MAPSMT_SCAN3(__VA_ARGS__)))
#define __MAPSMT_SCAN3(...) __MAPSMT_SCAN1(__MAPSMT_SCAN1(__MAPSMT_SCAN1(__VA_ARGS__)))
#define __MAPSMT_SCAN1(...) __VA_ARGS__

#define AT_DISPATCH_CASE_FLOATING_TYPES(...) __MAPSMT_CASES((__VA_ARGS__), AT_FLOATING_TYPES)
#define AT_DISPATCH_FLOATING_TYPES(type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_FLOATING_TYPES)
#define AT_DISPATCH_CASE_FLOATING_TYPES_AND(a, ...) \
  __MAPSMT_CASES((__VA_ARGS__), AT_FLOATING_TYPES, a)
#define AT_DISPATCH_FLOATING_TYPES_AND(a, type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_FLOATING_TYPES, a)
#define AT_DISPATCH_CASE_FLOATING_TYPES_AND2(a, b, ...) \
  __MAPSMT_CASES((__VA_ARGS__), AT_FLOATING_TYPES, a, b)
#define AT_DISPATCH_FLOATING_TYPES_AND2(a, b, type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_FLOATING_TYPES, a, b)
#define AT_DISPATCH_CASE_FLOATING_TYPES_AND3(a, b, c, ...) \
  __MAPSMT_CASES((__VA_ARGS__), AT_FLOATING_TYPES, a, b, c)
#define AT_DISPATCH_FLOATING_TYPES_AND3(a, b, c, type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_FLOATING_TYPES, a, b, c)
#define AT_DISPATCH_FLOATING_TYPES_AND4(a, b, c, d, type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_FLOATING_TYPES, a, b, c, d)
#define AT_DISPATCH_FLOATING_TYPES_AND5(a, b, c, d, e, type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_FLOATING_TYPES, a, b, c, d, e)

#define AT_DISPATCH_CASE_FLOATING_TYPES_AND_HALF(...) \
  __MAPSMT_CASES((__VA_ARGS__), AT_FLOATING_TYPES, ::at::kHalf)
#define AT_DISPATCH_FLOATING_TYPES_AND_HALF(type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_FLOATING_TYPES, ::at::kHalf)

#define AT_DISPATCH_CASE_REDUCED_FLOATING_TYPES(...) \
  __MAPSMT_CASES((__VA_ARGS__), ::at::kHalf, ::at::kBFloat16)
#define AT_DISPATCH_REDUCED_FLOATING_TYPES(type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), ::at::kHalf, ::at::kBFloat16)

#define AT_DISPATCH_CASE_COMPLEX_TYPES(...) __MAPSMT_CASES((__VA_ARGS__), AT_COMPLEX_TYPES)
#define AT_DISPATCH_COMPLEX_TYPES(type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_COMPLEX_TYPES)
#define AT_DISPATCH_CASE_COMPLEX_TYPES_AND(a, ...) \
  __MAPSMT_CASES((__VA_ARGS__), AT_COMPLEX_TYPES, a)
#define AT_DISPATCH_COMPLEX_TYPES_AND(a, type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_COMPLEX_TYPES, a)

#define AT_DISPATCH_CASE_FLOATING_AND_COMPLEX_TYPES(...) \
  __MAPSMT_CASES((__VA_ARGS__), AT_FLOATING_TYPES, AT_COMPLEX_TYPES)
#define AT_DISPATCH_FLOATING_AND_COMPLEX_TYPES(type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_FLOATING_TYPES, AT_COMPLEX_TYPES)
#define AT_DISPATCH_CASE_FLOATING_AND_COMPLEX_TYPES_AND1(a, ...) \
  __MAPSMT_CASES((__VA_ARGS__), AT_FLOATING_TYPES, AT_COMPLEX_TYPES, a)
#define AT_DISPATCH_FLOATING_AND_COMPLEX_TYPES_AND1(a, type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_FLOATING_TYPES, AT_COMPLEX_TYPES, a)
#define AT_DISPATCH_CASE_FLOATING_AND_COMPLEX_TYPES_AND2(a, b, ...) \
  __MAPSMT_CASES((__VA_ARGS__), AT_FLOATING_TYPES, AT_COMPLEX_TYPES, a, b)
#define AT_DISPATCH_FLOATING_AND_COMPLEX_TYPES_AND2(a, b, type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_FLOATING_TYPES, AT_COMPLEX_TYPES, a, b)
#define AT_DISPATCH_CASE_FLOATING_AND_COMPLEX_TYPES_AND3(a, b, c, ...) \
  __MAPSMT_CASES((__VA_ARGS__), AT_FLOATING_TYPES, AT_COMPLEX_TYPES, a, b, c)
#define AT_DISPATCH_FLOATING_AND_COMPLEX_TYPES_AND3(a, b, c, type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_FLOATING_TYPES, AT_COMPLEX_TYPES, a, b, c)
#define AT_DISPATCH_FLOATING_AND_COMPLEX_TYPES_AND4(a, b, c, d, type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_FLOATING_TYPES, AT_COMPLEX_TYPES, a, b, c, d)
#define AT_DISPATCH_FLOATING_AND_COMPLEX_TYPES_AND5(a, b, c, d, e, type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_FLOATING_TYPES, AT_COMPLEX_TYPES, a, b, c, d, e)
#define AT_DISPATCH_FLOATING_AND_COMPLEX_TYPES_AND6(a, b, c, d, e, f, type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_FLOATING_TYPES, AT_COMPLEX_TYPES, a, b, c, d, e, f)

#define AT_DISPATCH_CASE_INTEGRAL_TYPES(...) __MAPSMT_CASES((__VA_ARGS__), AT_INTEGRAL_TYPES)
#define AT_DISPATCH_INTEGRAL_TYPES(type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_INTEGRAL_TYPES)
#define AT_DISPATCH_CASE_INTEGRAL_TYPES_AND(a, ...) \
  __MAPSMT_CASES((__VA_ARGS__), AT_INTEGRAL_TYPES, a)
#define AT_DISPATCH_INTEGRAL_TYPES_AND(a, type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_INTEGRAL_TYPES, a)

#define AT_DISPATCH_CASE_ALL_TYPES(...) __MAPSMT_CASES((__VA_ARGS__), AT_ALL_TYPES)
#define AT_DISPATCH_ALL_TYPES(type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_ALL_TYPES)
#define AT_DISPATCH_CASE_ALL_TYPES_AND(a, ...) __MAPSMT_CASES((__VA_ARGS__), AT_ALL_TYPES, a)
#define AT_DISPATCH_ALL_TYPES_AND(a, type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_ALL_TYPES, a)
#define AT_DISPATCH_CASE_ALL_TYPES_AND2(a, b, ...) __MAPSMT_CASES((__VA_ARGS__), AT_ALL_TYPES, a, b)
#define AT_DISPATCH_ALL_TYPES_AND2(a, b, type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_ALL_TYPES, a, b)
#define AT_DISPATCH_CASE_ALL_TYPES_AND3(a, b, c, ...) \
  __MAPSMT_CASES((__VA_ARGS__), AT_ALL_TYPES, a, b, c)
#define AT_DISPATCH_ALL_TYPES_AND3(a, b, c, type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_ALL_TYPES, a, b, c)

#define AT_DISPATCH_ALL_TYPES_AND_HALF(type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_ALL_TYPES, ::at::kHalf)

#define AT_DISPATCH_CASE_ALL_TYPES_AND_COMPLEX(...) \
  __MAPSMT_CASES((__VA_ARGS__), AT_ALL_TYPES_AND_COMPLEX)
#define AT_DISPATCH_ALL_TYPES_AND_COMPLEX(type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_ALL_TYPES_AND_COMPLEX)
#define AT_DISPATCH_CASE_ALL_TYPES_AND_COMPLEX_AND(a, ...) \
  __MAPSMT_CASES((__VA_ARGS__), AT_ALL_TYPES_AND_COMPLEX, a)
#define AT_DISPATCH_ALL_TYPES_AND_COMPLEX_AND(a, type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_ALL_TYPES_AND_COMPLEX, a)
#define AT_DISPATCH_CASE_ALL_TYPES_AND_COMPLEX_AND2(a, b, ...) \
  __MAPSMT_CASES((__VA_ARGS__), AT_ALL_TYPES_AND_COMPLEX, a, b)
#define AT_DISPATCH_ALL_TYPES_AND_COMPLEX_AND2(a, b, type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_ALL_TYPES_AND_COMPLEX, a, b)
#define AT_DISPATCH_CASE_ALL_TYPES_AND_COMPLEX_AND3(a, b, c, ...) \
  __MAPSMT_CASES((__VA_ARGS__), AT_ALL_TYPES_AND_COMPLEX, a, b, c)
#define AT_DISPATCH_ALL_TYPES_AND_COMPLEX_AND3(a, b, c, type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_ALL_TYPES_AND_COMPLEX, a, b, c)
#define AT_DISPATCH_ALL_TYPES_AND_COMPLEX_AND4(a, b, c, d, type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_ALL_TYPES_AND_COMPLEX, a, b, c, d)
#define AT_DISPATCH_ALL_TYPES_AND_COMPLEX_AND5(a, b, c, d, e, type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_ALL_TYPES_AND_COMPLEX, a, b, c, d, e)
#define AT_DISPATCH_ALL_TYPES_AND_COMPLEX_AND6(a, b, c, d, e, f, type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_ALL_TYPES_AND_COMPLEX, a, b, c, d, e, f)
#define AT_DISPATCH_ALL_TYPES_AND_COMPLEX_AND7(a, b, c, d, e, f, g, type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_ALL_TYPES_AND_COMPLEX, a, b, c, d, e, f, g)
#define AT_DISPATCH_ALL_TYPES_AND_COMPLEX_AND8(a, b, c, d, e, f, g, h, type, name, ...) \
  AT_DISPATCH_V2(type, name, (__VA_ARGS__), AT_ALL_TYPES_AND_COMPLEX, a, b, c, d, e, f, g, h)
