// PyTorch's names for the primitives of a warp. Many projects have their own, so only the headers
// that declare these bring them.
#pragma once
#include "numbers.h"
__MAPSMT_BEGIN
__MAPSMT_WEAK unsigned ACTIVE_MASK() { return __activemask(); }
__MAPSMT_WEAK void WARP_SYNC(unsigned lanes = ~0u) { __syncwarp(lanes); }
__MAPSMT_WEAK unsigned WARP_BALLOT(int holds, unsigned lanes = ~0u) {
  return __ballot_sync(lanes, holds);
}
#define __MAPSMT_WARP_SHUFFLE(name, primitive) \
  template <class T> T name(T x, int by, int width = 32, unsigned lanes = ~0u) { \
    return primitive(lanes, x, by, width); \
  }
__MAPSMT_WARP_SHUFFLE(WARP_SHFL, __shfl_sync);
__MAPSMT_WARP_SHUFFLE(WARP_SHFL_UP, __shfl_up_sync);
__MAPSMT_WARP_SHUFFLE(WARP_SHFL_DOWN, __shfl_down_sync);
__MAPSMT_WARP_SHUFFLE(WARP_SHFL_XOR, __shfl_xor_sync);
template <class T> T doLdg(const T *p) { return *p; }
__MAPSMT_END
