// The arithmetic that the complex numbers of Thrust and of c10 share. `C` is the class itself.
#pragma once
__MAPSMT_BEGIN
template <class C, class T> struct __align__(2 * sizeof(T)) __mapsmt_complex {
  typedef T value_type;
  T real_, imag_;
  constexpr T real() const { return real_; }
  constexpr T imag() const { return imag_; }
  void real(T x) { real_ = x; }
  void imag(T x) { imag_ = x; }
#define __MAPSMT_COMPLEX_OPERATOR(op, assign, ...) \
  friend C operator op(C a, C b) { return __VA_ARGS__; } \
  friend C &operator assign(C &a, C b) { return a = a op b; }
  __MAPSMT_COMPLEX_OPERATOR(+, +=, C(a.real_ + b.real_, a.imag_ + b.imag_));
  __MAPSMT_COMPLEX_OPERATOR(-, -=, C(a.real_ - b.real_, a.imag_ - b.imag_));
  __MAPSMT_COMPLEX_OPERATOR(*, *=,
                            C(a.real_ *b.real_ - a.imag_ * b.imag_,
                              a.real_ *b.imag_ + a.imag_ * b.real_));
  __MAPSMT_COMPLEX_OPERATOR(/, /=, (a * C(b.real_ / b.__norm(), -b.imag_ / b.__norm())));
  friend C operator-(C a) { return C(-a.real_, -a.imag_); }
  friend bool operator==(C a, C b) { return a.real_ == b.real_ && a.imag_ == b.imag_; }
  friend bool operator!=(C a, C b) { return !(a == b); }
  T __norm() const { return real_ * real_ + imag_ * imag_; }
};
#define __MAPSMT_COMPLEX_CLASS \
  template <class T> struct complex : __mapsmt_complex<complex<T>, T> { \
    complex() = default; \
    constexpr complex(T re, T im = T()) : __mapsmt_complex<complex, T>{re, im} {} \
    template <class C, class U> constexpr complex(const __mapsmt_complex<C, U> &other) \
        : complex(other.real_, other.imag_) {} \
  }
#define __MAPSMT_COMPLEX_FUNCTIONS(C) \
  template <class T> T real(C<T> a) { return a.real_; } \
  template <class T> T imag(C<T> a) { return a.imag_; } \
  template <class T> T norm(C<T> a) { return a.__norm(); } \
  template <class T> T abs(C<T> a) { return ::hypot(a.real_, a.imag_); } \
  template <class T> T arg(C<T> a) { return ::atan2(a.imag_, a.real_); } \
  template <class T> C<T> conj(C<T> a) { return {a.real_, -a.imag_}; } \
  template <class T> C<T> log(C<T> a) { return {::log(abs(a)), arg(a)}; } \
  template <class T> C<T> exp(C<T> a) { \
    return {::exp(a.real_) * ::cos(a.imag_), ::exp(a.real_) * ::sin(a.imag_)}; \
  } \
  template <class T> C<T> pow(C<T> a, __mapsmt_plain<C<T>> b) { return exp(log(a) * b); } \
  template <class T> C<T> sqrt(C<T> a) { return pow(a, T(0.5)); }
__MAPSMT_END
