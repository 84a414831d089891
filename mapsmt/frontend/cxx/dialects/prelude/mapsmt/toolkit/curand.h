// cuRAND's generators for host code.
#pragma once
#include "../api.h"
extern "C++" {
#ifndef __HIPCC__
#define CURAND_H_
#endif
typedef struct curandGenerator_st *curandGenerator_t;
enum curandStatus {
  CURAND_STATUS_SUCCESS,
  CURAND_STATUS_VERSION_MISMATCH = 100,
  CURAND_STATUS_NOT_INITIALIZED,
  CURAND_STATUS_ALLOCATION_FAILED,
  CURAND_STATUS_TYPE_ERROR,
  CURAND_STATUS_OUT_OF_RANGE,
  CURAND_STATUS_LENGTH_NOT_MULTIPLE,
  CURAND_STATUS_DOUBLE_PRECISION_REQUIRED,
  CURAND_STATUS_LAUNCH_FAILURE = 201,
  CURAND_STATUS_PREEXISTING_FAILURE,
  CURAND_STATUS_INITIALIZATION_FAILED,
  CURAND_STATUS_ARCH_MISMATCH,
  CURAND_STATUS_INTERNAL_ERROR = 999
};
enum curandRngType_t {
  CURAND_RNG_TEST,
  CURAND_RNG_PSEUDO_DEFAULT = 100,
  CURAND_RNG_PSEUDO_XORWOW,
  CURAND_RNG_PSEUDO_MRG32K3A = 121,
  CURAND_RNG_PSEUDO_MTGP32 = 141,
  CURAND_RNG_PSEUDO_MT19937,
  CURAND_RNG_PSEUDO_PHILOX4_32_10 = 161,
  CURAND_RNG_QUASI_DEFAULT = 200,
  CURAND_RNG_QUASI_SOBOL32,
  CURAND_RNG_QUASI_SCRAMBLED_SOBOL32,
  CURAND_RNG_QUASI_SOBOL64,
  CURAND_RNG_QUASI_SCRAMBLED_SOBOL64
};
enum curandOrdering_t {
  CURAND_ORDERING_PSEUDO_BEST = 100,
  CURAND_ORDERING_PSEUDO_DEFAULT,
  CURAND_ORDERING_PSEUDO_SEEDED,
  CURAND_ORDERING_PSEUDO_LEGACY,
  CURAND_ORDERING_PSEUDO_DYNAMIC,
  CURAND_ORDERING_QUASI_DEFAULT = 201
};
enum curandDirectionVectorSet_t {
  CURAND_DIRECTION_VECTORS_32_JOEKUO6 = 101,
  CURAND_SCRAMBLED_DIRECTION_VECTORS_32_JOEKUO6,
  CURAND_DIRECTION_VECTORS_64_JOEKUO6,
  CURAND_SCRAMBLED_DIRECTION_VECTORS_64_JOEKUO6
};
typedef unsigned curandDirectionVectors32_t[32];
typedef unsigned long long curandDirectionVectors64_t[64];
typedef struct curandDiscreteDistribution_st *curandDiscreteDistribution_t;
typedef curandStatus curandStatus_t, __mapsmt_curand(...);
__mapsmt_curand curandCreateGenerator, curandCreateGeneratorHost, curandDestroyGenerator,
    curandSetStream, curandSetPseudoRandomGeneratorSeed, curandSetGeneratorOffset,
    curandSetGeneratorOrdering, curandSetQuasiRandomGeneratorDimensions,
    curandGetDirectionVectors32, curandGetDirectionVectors64, curandGenerate, curandGenerateSeeds,
    curandGenerateLongLong, curandGenerateUniform, curandGenerateUniformDouble,
    curandGenerateNormal, curandGenerateNormalDouble, curandGenerateLogNormal,
    curandGenerateLogNormalDouble, curandGeneratePoisson, curandGetVersion,
    curandGetScrambleConstants32, curandGetScrambleConstants64, curandCreatePoissonDistribution,
    curandDestroyDistribution, curandMakeMTGP32Constants, curandMakeMTGP32KernelState;
}
