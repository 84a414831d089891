// cuFFT, for host code.
#pragma once
#include "../api.h"
#include "../complex.h"
extern "C++" {
#define _CUFFT_H_
#define CUFFT_FORWARD -1
#define CUFFT_INVERSE 1
typedef cuComplex cufftComplex;
typedef cuDoubleComplex cufftDoubleComplex;
typedef float cufftReal;
typedef double cufftDoubleReal;
typedef int cufftHandle;
enum cufftResult_t {
  CUFFT_SUCCESS,
  CUFFT_INVALID_PLAN,
  CUFFT_ALLOC_FAILED,
  CUFFT_INVALID_TYPE,
  CUFFT_INVALID_VALUE,
  CUFFT_INTERNAL_ERROR,
  CUFFT_EXEC_FAILED,
  CUFFT_SETUP_FAILED,
  CUFFT_INVALID_SIZE,
  CUFFT_UNALIGNED_DATA,
  CUFFT_INCOMPLETE_PARAMETER_LIST,
  CUFFT_INVALID_DEVICE,
  CUFFT_PARSE_ERROR,
  CUFFT_NO_WORKSPACE,
  CUFFT_NOT_IMPLEMENTED,
  CUFFT_LICENSE_ERROR,
  CUFFT_NOT_SUPPORTED,
  CUFFT_MISSING_DEPENDENCY,
  CUFFT_NVRTC_FAILURE,
  CUFFT_NVJITLINK_FAILURE,
  CUFFT_NVSHMEM_FAILURE
};
enum cufftType_t {
  CUFFT_C2C = 0x29,
  CUFFT_R2C,
  CUFFT_C2R = 0x2c,
  CUFFT_Z2Z = 0x69,
  CUFFT_D2Z,
  CUFFT_Z2D = 0x6c
};
typedef cufftType_t cufftType;
typedef cufftResult_t cufftResult, __mapsmt_cufft(...);
__mapsmt_cufft cufftCreate, cufftDestroy, cufftSetStream, cufftSetWorkArea, cufftSetAutoAllocation,
    cufftGetSize, cufftPlan1d, cufftPlan2d, cufftPlan3d, cufftPlanMany, cufftMakePlan1d,
    cufftMakePlan2d, cufftMakePlan3d, cufftMakePlanMany, cufftExecC2C, cufftExecR2C, cufftExecC2R,
    cufftExecZ2Z, cufftExecD2Z, cufftExecZ2D, cufftXtMakePlanMany, cufftXtExec;
}
