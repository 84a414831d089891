// PyTorch's names for the primitives of a warp. Many projects have their own, so only the headers
// that declare these bring them.
#pragma once
#include "numbers.h"
__MAPSMT_BEGIN
__MAPSMT_WEAK __mapsmt_mask ACTIVE_MASK() { return __activemask(); }
#ifdef __HIPCC__
__MAPSMT_WEAK void WARP_SYNC(unsigned = ~0u) {
  __mapsmt_unmodelled("PyTorch's `WARP_SYNC` on ROCm");
}
#else
__MAPSMT_WEAK void WARP_SYNC(unsigned lanes = ~0u) { __syncwarp(lanes); }
#endif
__MAPSMT_WEAK __mapsmt_mask WARP_BALLOT(int holds, unsigned lanes = ~0u) {
  return __MAPSMT_AMONG(__ballot, lanes, holds);
}
#define __MAPSMT_WARP_SHUFFLE(name, primitive) \
  template <class T> T name(T x, int by, int width = warpSize, unsigned lanes = ~0u) { \
    return __MAPSMT_AMONG(primitive, lanes, x, by, width); \
  }
__MAPSMT_WARP_SHUFFLE(WARP_SHFL, __shfl);
__MAPSMT_WARP_SHUFFLE(WARP_SHFL_UP, __shfl_up);
__MAPSMT_WARP_SHUFFLE(WARP_SHFL_DOWN, __shfl_down);
__MAPSMT_WARP_SHUFFLE(WARP_SHFL_XOR, __shfl_xor);
template <class T> T doLdg(const T *p) { return *p; }
__MAPSMT_END
