// The vector types and the built-in variables.
#define __MAPSMT_VECTORS(name, T) \
  struct name##1 { T x; }; \
  struct __align__(2 * sizeof(T)) name##2 { T x, y; }; \
  struct name##3 { T x, y, z; }; \
  struct __align__(sizeof(T) < 8 ? 4 * sizeof(T) : 16) name##4 { T x, y, z, w; }; \
  __MAPSMT_WEAK constexpr name##1 make_##name##1(T x) { return {x}; } \
  __MAPSMT_WEAK constexpr name##2 make_##name##2(T x, T y) { return {x, y}; } \
  __MAPSMT_WEAK constexpr name##3 make_##name##3(T x, T y, T z) { return {x, y, z}; } \
  __MAPSMT_WEAK constexpr name##4 make_##name##4(T x, T y, T z, T w) { return {x, y, z, w}; }
__MAPSMT_VECTORS(char, signed char);
__MAPSMT_VECTORS(uchar, unsigned char);
__MAPSMT_VECTORS(short, short);
__MAPSMT_VECTORS(ushort, unsigned short);
__MAPSMT_VECTORS(int, int);
__MAPSMT_VECTORS(uint, unsigned);
__MAPSMT_VECTORS(long, long);
__MAPSMT_VECTORS(ulong, unsigned long);
__MAPSMT_VECTORS(longlong, long long);
__MAPSMT_VECTORS(ulonglong, unsigned long long);
__MAPSMT_VECTORS(float, float);
__MAPSMT_VECTORS(double, double);
typedef long4 long4_16a;
typedef ulong4 ulong4_16a;
typedef double4 double4_16a;

struct dim3 {
  unsigned x, y, z;
  constexpr dim3(unsigned x = 1, unsigned y = 1, unsigned z = 1) : x(x), y(y), z(z) {}
  constexpr dim3(uint3 v) : x(v.x), y(v.y), z(v.z) {}
  constexpr operator uint3() const { return {x, y, z}; }
};

extern const __device__ uint3 threadIdx, blockIdx;
extern const __device__ dim3 blockDim, gridDim;
constexpr int warpSize = __MAPSMT_WARP;
