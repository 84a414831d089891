// The host's side of the runtime: enough for the code around a launch to compile.
#pragma once
#include "system.h"
extern "C++" {
typedef cudaError_t __mapsmt_api(...);
enum cudaDataType_t {
  CUDA_R_16F = 2,
  CUDA_C_16F = 6,
  CUDA_R_16BF = 14,
  CUDA_C_16BF,
  CUDA_R_32F = 0,
  CUDA_C_32F = 4,
  CUDA_R_64F = 1,
  CUDA_C_64F = 5,
  CUDA_R_4I = 16,
  CUDA_C_4I,
  CUDA_R_4U,
  CUDA_C_4U,
  CUDA_R_8I = 3,
  CUDA_C_8I = 7,
  CUDA_R_8U,
  CUDA_C_8U,
  CUDA_R_16I = 20,
  CUDA_C_16I,
  CUDA_R_16U,
  CUDA_C_16U,
  CUDA_R_32I = 10,
  CUDA_C_32I,
  CUDA_R_32U,
  CUDA_C_32U,
  CUDA_R_64I = 24,
  CUDA_C_64I,
  CUDA_R_64U,
  CUDA_C_64U,
  CUDA_R_8F_E4M3,
  CUDA_R_8F_UE4M3 = 28,
  CUDA_R_8F_E5M2,
  CUDA_R_8F_UE8M0,
  CUDA_R_6F_E2M3,
  CUDA_R_6F_E3M2,
  CUDA_R_4F_E2M1
};
typedef cudaDataType_t cudaDataType;
}
#include "toolkit/arrays.h"
#include "toolkit/devices.h"
#include "toolkit/launches.h"
#include "toolkit/memory.h"
