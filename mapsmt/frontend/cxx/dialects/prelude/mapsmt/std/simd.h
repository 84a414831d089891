// The types of x86's vector headers, and the calls that host code makes for other ends than SIMD.
#pragma once
#include "../system.h"
extern "C++" {
#define __MAPSMT_REGISTER(bits) \
  typedef float __m##bits __attribute__((vector_size(bits / 8))); \
  typedef double __m##bits##d __attribute__((vector_size(bits / 8))); \
  typedef long long __m##bits##i __attribute__((vector_size(bits / 8)))
__MAPSMT_REGISTER(128);
__MAPSMT_REGISTER(256);
__MAPSMT_REGISTER(512);
__MAPSMT_C(void *, (size_t, size_t), _mm_malloc);
__MAPSMT_C(void, (void *), _mm_free);
}
