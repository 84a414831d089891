// hipRAND, by way of CUDA's stand-ins.
#pragma once
#include "../random.h"
#include "../toolkit/curand.h"
#define HIPRAND_STATUS_NOT_IMPLEMENTED curandStatus(1000)
__mapsmt_curand hiprandGenerateChar, hiprandGenerateShort, hiprandGenerateUniformHalf,
    hiprandGenerateNormalHalf, hiprandGenerateLogNormalHalf;
__MAPSMT_BEGIN
template <class S> unsigned long long hiprand_long_long(S *state) {
  return __mapsmt_draw<unsigned long long, 0>(state);
}
__MAPSMT_END
