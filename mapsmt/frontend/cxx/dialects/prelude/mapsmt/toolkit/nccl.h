// NCCL, for host code.
#pragma once
#include "../api.h"
#include "../half.h"
extern "C++" {
#define NCCL_MAJOR 2
#define NCCL_MINOR 27
#define NCCL_VERSION(major, minor, patch) ((major) * 10000 + (minor) * 100 + (patch))
#define NCCL_VERSION_CODE NCCL_VERSION(NCCL_MAJOR, NCCL_MINOR, 0)
#define NCCL_UNIQUE_ID_BYTES 128
typedef struct ncclComm *ncclComm_t;
struct ncclUniqueId {
  char internal[NCCL_UNIQUE_ID_BYTES];
};
enum ncclResult_t {
  ncclSuccess,
  ncclUnhandledCudaError,
  ncclSystemError,
  ncclInternalError,
  ncclInvalidArgument,
  ncclInvalidUsage,
  ncclRemoteError,
  ncclInProgress
};
enum ncclRedOp_t { ncclSum, ncclProd, ncclMax, ncclMin, ncclAvg };
enum ncclDataType_t {
  ncclInt8,
  ncclChar = 0,
  ncclUint8,
  ncclInt32,
  ncclInt = 2,
  ncclUint32,
  ncclInt64,
  ncclUint64,
  ncclFloat16,
  ncclHalf = 6,
  ncclFloat32,
  ncclFloat = 7,
  ncclFloat64,
  ncclDouble = 8,
  ncclBfloat16
};
typedef ncclResult_t __mapsmt_nccl(...);
const char *ncclGetErrorString(...);
__mapsmt_nccl ncclGetVersion, ncclGetUniqueId, ncclCommInitRank, ncclCommInitAll, ncclCommDestroy,
    ncclCommAbort, ncclCommCount, ncclCommUserRank, ncclGroupStart, ncclGroupEnd, ncclAllReduce,
    ncclAllGather, ncclReduce, ncclReduceScatter, ncclBroadcast, ncclBcast, ncclSend, ncclRecv;
}
