// What the host makes textures and surfaces from, and shares with a graphics library.
#pragma once
extern "C++" {
enum cudaChannelFormatKind {
  cudaChannelFormatKindSigned,
  cudaChannelFormatKindUnsigned,
  cudaChannelFormatKindFloat,
  cudaChannelFormatKindNone
};
enum cudaTextureAddressMode {
  cudaAddressModeWrap,
  cudaAddressModeClamp,
  cudaAddressModeMirror,
  cudaAddressModeBorder
};
enum cudaTextureFilterMode { cudaFilterModePoint, cudaFilterModeLinear };
enum cudaResourceType {
  cudaResourceTypeArray,
  cudaResourceTypeMipmappedArray,
  cudaResourceTypeLinear,
  cudaResourceTypePitch2D
};
enum cudaGraphicsRegisterFlags {
  cudaGraphicsRegisterFlagsNone,
  cudaGraphicsRegisterFlagsReadOnly,
  cudaGraphicsRegisterFlagsWriteDiscard,
  cudaGraphicsRegisterFlagsSurfaceLoadStore = 4,
  cudaGraphicsRegisterFlagsTextureGather = 8
};
enum cudaGraphicsMapFlags {
  cudaGraphicsMapFlagsNone,
  cudaGraphicsMapFlagsReadOnly,
  cudaGraphicsMapFlagsWriteDiscard
};
enum {
  cudaArrayDefault,
  cudaArrayLayered,
  cudaArraySurfaceLoadStore,
  cudaArrayCubemap = 4,
  cudaArrayTextureGather = 8
};
typedef struct cudaGraphicsResource *cudaGraphicsResource_t;
struct cudaChannelFormatDesc {
  int x, y, z, w;
  cudaChannelFormatKind f;
};
struct cudaTextureDesc {
  cudaTextureAddressMode addressMode[3];
  cudaTextureFilterMode filterMode, mipmapFilterMode;
  cudaTextureReadMode readMode;
  int sRGB, normalizedCoords, maxAnisotropy;
  float borderColor[4], mipmapLevelBias, minMipmapLevelClamp, maxMipmapLevelClamp;
};
struct cudaResourceDesc {
  cudaResourceType resType;
  union {
    struct {
      cudaArray_t array;
    } array;
    struct {
      cudaMipmappedArray_t mipmap;
    } mipmap;
    struct {
      void *devPtr;
      cudaChannelFormatDesc desc;
      size_t sizeInBytes, width, height, pitchInBytes;
    } linear, pitch2D;
  } res;
};
template <class = void> cudaChannelFormatDesc cudaCreateChannelDesc(...);
cudaChannelFormatDesc cudaCreateChannelDescHalf();
__mapsmt_api cudaMallocArray, cudaMalloc3DArray, cudaMallocMipmappedArray,
    cudaGetMipmappedArrayLevel, cudaFreeArray, cudaFreeMipmappedArray, cudaArrayGetInfo,
    cudaGetChannelDesc, cudaMemcpyToArray, cudaMemcpyFromArray, cudaMemcpy2DToArray,
    cudaMemcpy2DToArrayAsync, cudaMemcpy2DFromArray, cudaBindTexture, cudaBindTexture2D,
    cudaBindTextureToArray, cudaBindSurfaceToArray, cudaUnbindTexture, cudaCreateTextureObject,
    cudaDestroyTextureObject, cudaCreateSurfaceObject, cudaDestroySurfaceObject;
__mapsmt_api cudaGraphicsGLRegisterBuffer, cudaGraphicsGLRegisterImage,
    cudaGraphicsUnregisterResource, cudaGraphicsMapResources, cudaGraphicsUnmapResources,
    cudaGraphicsResourceGetMappedPointer, cudaGraphicsSubResourceGetMappedArray,
    cudaGraphicsResourceSetMapFlags;
}
