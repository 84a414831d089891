// What the functions on numbers do in one lane. The result of one that is not here is not modelled.
#define __MAPSMT_LANE(T, name) __MAPSMT_OWN T __mapsmt_lane_##name
#define __MAPSMT_INTEGERS(m) m(char) m(uchar) m(short) m(ushort) m(int) m(uint) m(long) m(ulong)
#define __MAPSMT_WHOLE(T) \
  __MAPSMT_LANE(T, min)(T a, T b) { return b < a ? b : a; } \
  __MAPSMT_LANE(T, max)(T a, T b) { return a < b ? b : a; } \
  __MAPSMT_LANE(T, clamp)(T x, T low, T high) { return min(max(x, low), high); } \
  __MAPSMT_LANE(T, bitselect)(T a, T b, T c) { return a & ~c | b & c; } \
  __MAPSMT_LANE(T, hadd)(T a, T b) { return (a >> 1) + (b >> 1) + (a & b & 1); } \
  __MAPSMT_LANE(T, rhadd)(T a, T b) { return (a >> 1) + (b >> 1) + ((a | b) & 1); }
__MAPSMT_INTEGERS(__MAPSMT_WHOLE)

// `T` and `U` are the signed and the unsigned type of a width.
#define __MAPSMT_BITS(T, U, bits) \
  __MAPSMT_LANE(U, abs)(T x) { return x < 0 ? -(U)x : x; } \
  __MAPSMT_LANE(U, abs_diff)(T a, T b) { return a < b ? (U)b - (U)a : (U)a - (U)b; } \
  __MAPSMT_LANE(T, popcount)(T x) { return __builtin_popcountl((U)x); } \
  __MAPSMT_LANE(T, clz)(T x) { return x ? __builtin_clzl((U)x) - (64 - bits) : bits; } \
  __MAPSMT_LANE(T, rotate)(T x, T by) { \
    return (U)x << (by & bits - 1) | (U)x >> (bits - (by & bits - 1) & bits - 1); \
  }
#define __MAPSMT_WIDTH(T, bits) __MAPSMT_BITS(T, u##T, bits) __MAPSMT_BITS(u##T, u##T, bits)
__MAPSMT_WIDTH(char, 8)
__MAPSMT_WIDTH(short, 16)
__MAPSMT_WIDTH(int, 32)
__MAPSMT_WIDTH(long, 64)

// `W` holds any product. Beyond 24 bits, the result of `mul24` is up to the device.
#define __MAPSMT_NARROW(T, W) \
  __MAPSMT_LANE(T, mul24)(T a, T b) { return a * b; } \
  __MAPSMT_LANE(T, mad24)(T a, T b, T c) { return a * b + c; } \
  __MAPSMT_LANE(T, mul_hi)(T a, T b) { return (W)a * b >> 32; } \
  __MAPSMT_LANE(T, mad_hi)(T a, T b, T c) { return mul_hi(a, b) + c; } \
  __MAPSMT_LANE(T, add_sat)(T a, T b) { return convert_##T##_sat((long)a + b); } \
  __MAPSMT_LANE(T, sub_sat)(T a, T b) { return convert_##T##_sat((long)a - b); }
__MAPSMT_NARROW(int, long)
__MAPSMT_NARROW(uint, ulong)

#define __MAPSMT_REAL(T) \
  __MAPSMT_LANE(T, min)(T a, T b) { return fmin(a, b); } \
  __MAPSMT_LANE(T, max)(T a, T b) { return fmax(a, b); } \
  __MAPSMT_LANE(T, clamp)(T x, T low, T high) { return fmin(fmax(x, low), high); } \
  __MAPSMT_LANE(T, mad)(T a, T b, T c) { return a * b + c; } \
  __MAPSMT_LANE(T, mix)(T a, T b, T share) { return a + (b - a) * share; } \
  __MAPSMT_LANE(T, step)(T edge, T x) { return x < edge ? 0 : 1; } \
  __MAPSMT_LANE(T, native_divide)(T a, T b) { return a / b; } \
  __MAPSMT_LANE(T, native_recip)(T x) { return 1 / x; }
__MAPSMT_REAL(float)
__MAPSMT_REAL(double)
