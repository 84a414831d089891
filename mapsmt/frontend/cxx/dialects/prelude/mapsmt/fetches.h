// Reading textures, and reading and writing surfaces, by reference and by object.
#pragma once
__MAPSMT_BEGIN
template <int> struct __mapsmt_floats {
  typedef float type;
};
template <> struct __mapsmt_floats<2> {
  typedef float2 type;
};
template <> struct __mapsmt_floats<4> {
  typedef float4 type;
};
template <class T, cudaTextureReadMode, bool = __is_class(T)> struct __mapsmt_texel {
  typedef T type;
};
template <class T> struct __mapsmt_texel<T, cudaReadModeNormalizedFloat, false>
    : __mapsmt_floats<1> {};
template <class T> struct __mapsmt_texel<T, cudaReadModeNormalizedFloat, true>
    : __mapsmt_floats<sizeof(T) / sizeof(T::x)> {};

#define __MAPSMT_TEXTURE(name, ...) \
  template <class T, int D, cudaTextureReadMode M> \
  typename __mapsmt_texel<T, M>::type name(const texture<T, D, M> &, __VA_ARGS__); \
  template <class T> T name(cudaTextureObject_t, __VA_ARGS__); \
  template <class T> void name(T *, cudaTextureObject_t, __VA_ARGS__);
#define __MAPSMT_LEVELS(name, G, ...) \
  __MAPSMT_TEXTURE(name, __VA_ARGS__) \
  __MAPSMT_TEXTURE(name##Lod, __VA_ARGS__, float) __MAPSMT_TEXTURE(name##Grad, __VA_ARGS__, G, G)
__MAPSMT_TEXTURE(tex1Dfetch, int)
__MAPSMT_TEXTURE(tex2Dgather, float, float, int = 0)
__MAPSMT_LEVELS(tex1D, float, float);
__MAPSMT_LEVELS(tex2D, float2, float, float);
__MAPSMT_LEVELS(tex3D, float4, float, float, float);
__MAPSMT_LEVELS(tex1DLayered, float, float, int);
__MAPSMT_LEVELS(tex2DLayered, float2, float, float, int);
__MAPSMT_LEVELS(texCubemap, float4, float, float, float);
__MAPSMT_LEVELS(texCubemapLayered, float4, float, float, float, int);

#define __MAPSMT_MODE_ARGUMENT cudaSurfaceBoundaryMode = cudaBoundaryModeTrap
#define __MAPSMT_SURFACE_BY(name, handle, ...) \
  template <class T, int D = 0> T name##read(handle, __VA_ARGS__, __MAPSMT_MODE_ARGUMENT); \
  template <class T, int D = 0> void name##read(T *, handle, __VA_ARGS__, __MAPSMT_MODE_ARGUMENT); \
  template <class T, int D = 0> void name##write(T, handle, __VA_ARGS__, __MAPSMT_MODE_ARGUMENT);
template <int D> using __mapsmt_surface = const surface<void, D> &;
#define __MAPSMT_SURFACE(name, ...) \
  __MAPSMT_SURFACE_BY(name, cudaSurfaceObject_t, __VA_ARGS__); \
  __MAPSMT_SURFACE_BY(name, __mapsmt_surface<D>, __VA_ARGS__)
__MAPSMT_SURFACE(surf1D, int);
__MAPSMT_SURFACE(surf2D, int, int);
__MAPSMT_SURFACE(surf3D, int, int, int);
__MAPSMT_SURFACE(surf1DLayered, int, int);
__MAPSMT_SURFACE(surf2DLayered, int, int, int);
__MAPSMT_SURFACE(surfCubemap, int, int, int);
__MAPSMT_END
