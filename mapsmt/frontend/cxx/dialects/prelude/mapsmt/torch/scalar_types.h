// `ScalarType`, and the maps between it and the types of C++.
#pragma once
#include "../complex_class.h"
#include "numbers.h"
__MAPSMT_BEGIN
namespace c10 {
__MAPSMT_COMPLEX_CLASS;
template <class T> struct is_complex : std::false_type {};
template <class T> struct is_complex<complex<T>> : std::true_type {};
template <class T> struct scalar_value_type {
  typedef T type;
};
template <class T> struct scalar_value_type<complex<T>> : scalar_value_type<T> {};
template <class T> struct __quantised {
  typedef T underlying;
  T val_;
};
typedef __quantised<int8_t> qint8;
typedef __quantised<uint8_t> quint8;
typedef __quantised<int32_t> qint32;

#define __MAPSMT_SCALAR_TYPES(row) \
  row(uint8_t, Byte, 0) row(int8_t, Char, 1) row(int16_t, Short, 2) row(int, Int, 3) \
      row(int64_t, Long, 4) row(c10::Half, Half, 5) row(float, Float, 6) row(double, Double, 7) \
          row(complex<c10::Half>, ComplexHalf, 8) row(complex<float>, ComplexFloat, 9) \
              row(complex<double>, ComplexDouble, 10) row(bool, Bool, 11) row(qint8, QInt8, 12) \
                  row(quint8, QUInt8, 13) row(qint32, QInt32, 14) row(c10::BFloat16, BFloat16, 15) \
                      row(c10::Float8_e5m2, Float8_e5m2, 23) \
                          row(c10::Float8_e4m3fn, Float8_e4m3fn, 24) \
                              row(c10::Float8_e5m2fnuz, Float8_e5m2fnuz, 25) \
                                  row(c10::Float8_e4m3fnuz, Float8_e4m3fnuz, 26) \
                                      row(uint16_t, UInt16, 27) row(uint32_t, UInt32, 28) \
                                          row(uint64_t, UInt64, 29) \
                                              row(c10::Float8_e8m0fnu, Float8_e8m0fnu, 44)
#define __MAPSMT_ENUMERATOR(T, name, number) name = number,
enum class ScalarType : int8_t {
  __MAPSMT_SCALAR_TYPES(__MAPSMT_ENUMERATOR) Float4_e2m1fn_x2,
  Undefined,
  NumOptions
};
template <class T> struct CppTypeToScalarType;
namespace impl {
template <ScalarType> struct ScalarTypeToCPPType;
template <ScalarType S> using ScalarTypeToCPPTypeT = typename ScalarTypeToCPPType<S>::type;
}  // namespace impl
#define __MAPSMT_SCALAR_TYPE(T, name, number) \
  constexpr ScalarType k##name = ScalarType::name; \
  template <> struct CppTypeToScalarType<T> : std::integral_constant<ScalarType, k##name> {}; \
  template <> struct impl::ScalarTypeToCPPType<k##name> { \
    typedef T type; \
    static type t; \
  };
__MAPSMT_SCALAR_TYPES(__MAPSMT_SCALAR_TYPE);
}  // namespace c10

namespace std {
__MAPSMT_COMPLEX_FUNCTIONS(c10::complex);
}

namespace at {
template <class T> struct OpMathType {
  typedef std::conditional_t<__is_narrow<T> || __is_same(T, __half), float, T> type;
};
template <class T> using opmath_type = typename OpMathType<T>::type;
template <class T> struct OpMathType<complex<T>> {
  typedef complex<opmath_type<T>> type;
};
template <class T, bool OnDevice> struct AccumulateType {
  typedef std::conditional_t<
      __is_integral(T) && !__is_same(T, bool), int64_t,
      std::conditional_t<__is_same(T, float) && !OnDevice, double, opmath_type<T>>>
      type;
};
template <class T, bool OnDevice> using acc_type = typename AccumulateType<T, OnDevice>::type;
}  // namespace at

namespace torch {
constexpr ScalarType kUInt8 = kByte, kInt8 = kChar, kInt16 = kShort, kInt32 = kInt, kInt64 = kLong,
                     kFloat16 = kHalf, kFloat32 = kFloat, kFloat64 = kDouble, kU8 = kByte,
                     kI8 = kChar, kI16 = kShort, kI32 = kInt, kI64 = kLong, kF16 = kHalf,
                     kF32 = kFloat, kF64 = kDouble;
typedef ScalarType Dtype;
}  // namespace torch
__MAPSMT_END

extern "C++" {
namespace c10 {
size_t elementSize(ScalarType);
const char *toString(__mapsmt_ignored);
bool isFloatingType(ScalarType), isIntegralType(ScalarType, bool = false),
    isComplexType(ScalarType), isReducedFloatingType(ScalarType), isFloat8Type(ScalarType);
ScalarType promoteTypes(ScalarType, ScalarType), toOpMathType(ScalarType),
    toAccumulateType(ScalarType, bool);
}  // namespace c10
}
