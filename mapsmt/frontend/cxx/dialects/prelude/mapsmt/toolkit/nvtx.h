// NVTX's ranges and marks, for host code.
#pragma once
#include "../api.h"
extern "C++" {
#define NVTX_VERSION 3
#define NVTX_EVENT_ATTRIB_STRUCT_SIZE ((uint16_t)sizeof(nvtxEventAttributes_t))
#define NVTX3_FUNC_RANGE()
enum { NVTX_COLOR_ARGB = 1, NVTX_MESSAGE_TYPE_ASCII = 1 };
typedef uint64_t nvtxRangeId_t;
__MAPSMT_HANDLE(nvtxDomainHandle_t);
struct nvtxEventAttributes_t {
  uint16_t version, size;
  uint32_t category, color;
  int colorType, messageType;
  struct {
    const char *ascii;
  } message;
};
typedef int __mapsmt_nvtx(...);
__mapsmt_nvtx nvtxRangePush, nvtxRangePushA, nvtxRangePushEx, nvtxRangePop, nvtxRangeStart,
    nvtxRangeStartA, nvtxRangeStartEx, nvtxRangeEnd, nvtxMark, nvtxMarkA, nvtxMarkEx,
    nvtxDomainRangePushEx, nvtxDomainRangePop, nvtxNameOsThreadA, nvtxNameCudaStreamA,
    nvtxNameCudaEventA;
nvtxDomainHandle_t nvtxDomainCreateA(const char *);
namespace nvtx3 {
typedef __mapsmt_ignored scoped_range;
}
}
