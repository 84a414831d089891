// The types of textures and surfaces. Their functions are in fetches.h.
typedef unsigned long long cudaTextureObject_t, cudaSurfaceObject_t, CUtexObject, CUsurfObject;
enum cudaTextureReadMode { cudaReadModeElementType, cudaReadModeNormalizedFloat };
enum cudaSurfaceBoundaryMode { cudaBoundaryModeZero, cudaBoundaryModeClamp, cudaBoundaryModeTrap };
enum {
  cudaTextureType1D = 1,
  cudaTextureType2D,
  cudaTextureType3D,
  cudaTextureTypeCubemap = 12,
  cudaTextureType1DLayered = 241,
  cudaTextureType2DLayered,
  cudaTextureTypeCubemapLayered = 252,
  cudaSurfaceType1D = 1,
  cudaSurfaceType2D,
  cudaSurfaceType3D,
  cudaSurfaceTypeCubemap = 12,
  cudaSurfaceType1DLayered = 241,
  cudaSurfaceType2DLayered,
};
template <class T, int = 1, cudaTextureReadMode = cudaReadModeElementType> struct texture {
  unsigned long long handle;
};
template <class T, int = 1> struct surface {
  unsigned long long handle;
};
