// glm's quaternions. Their layout is modelled, and what their products and rotations give is not.
#pragma once
#include "matrices.h"
__MAPSMT_BEGIN
namespace glm {
template <class T, qualifier Q = defaultp> struct qua {
  typedef T value_type;
#ifdef GLM_FORCE_QUAT_DATA_WXYZ
  T w, x, y, z;
  T &operator[](length_t n) { return (&w)[n]; }
#else
  T x, y, z, w;
  T &operator[](length_t n) { return (&x)[n]; }
#endif
  const T &operator[](length_t n) const { return const_cast<qua &>(*this)[n]; }
  qua() = default;
  constexpr qua(T w, T x, T y, T z) : x(x), y(y), z(z), w(w) {}
  constexpr qua(T w, const vec<3, T, Q> &v) : qua(w, v.x, v.y, v.z) {}
  friend qua operator+(qua a, qua b) { return {a.w + b.w, a.x + b.x, a.y + b.y, a.z + b.z}; }
  friend qua operator*(qua q, T by) { return {q.w * by, q.x * by, q.y * by, q.z * by}; }
  friend qua operator*(T by, qua q) { return q * by; }
  friend qua operator/(qua q, T by) { return {q.w / by, q.x / by, q.y / by, q.z / by}; }
  friend qua operator-(qua q) { return q * -1; }
  friend qua operator-(qua a, qua b) { return a + -b; }
  friend qua operator*(qua, qua) { return __computed<qua>(); }
  friend vec<3, T, Q> operator*(qua, vec<3, T, Q>) { return __computed<vec<3, T, Q>>(); }
};
typedef qua<float> quat, fquat;
typedef qua<double> dquat;
#define __MAPSMT_OF_QUATERNION(name, ...) \
  template <class T, qualifier Q, class... A> __VA_ARGS__ name(qua<T, Q>, A...) { \
    return __computed<__VA_ARGS__>(); \
  }
__MAPSMT_OF_QUATERNION(dot, T);
__MAPSMT_OF_QUATERNION(length, T);
__MAPSMT_OF_QUATERNION(normalize, qua<T, Q>);
__MAPSMT_OF_QUATERNION(conjugate, qua<T, Q>);
__MAPSMT_OF_QUATERNION(inverse, qua<T, Q>);
__MAPSMT_OF_QUATERNION(slerp, qua<T, Q>);
__MAPSMT_OF_QUATERNION(mat3_cast, mat<3, 3, T, Q>);
__MAPSMT_OF_QUATERNION(mat4_cast, mat<4, 4, T, Q>);
__MAPSMT_OF_QUATERNION(toMat3, mat<3, 3, T, Q>);
__MAPSMT_OF_QUATERNION(toMat4, mat<4, 4, T, Q>);
template <class T, qualifier Q> vec<3, T, Q> rotate(qua<T, Q> q, vec<3, T, Q> v) { return q * v; }
template <class T, qualifier Q> qua<T, Q> angleAxis(T, vec<3, T, Q>) {
  return __computed<qua<T, Q>>();
}
__MAPSMT_OF_MATRIX qua<T, Q> quat_cast(__MAPSMT_MAT) { return __computed<qua<T, Q>>(); }
template <class T> qua<T> make_quat(const T *p) { return *(const qua<T> *)p; }
}  // namespace glm
__MAPSMT_END
