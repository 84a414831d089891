// cuSPARSE, and the handle of cuSOLVER, for host code.
#pragma once
#include "cublas.h"
extern "C++" {
#define CUSPARSE_VERSION 12603
typedef struct cusparseContext *cusparseHandle_t;
__MAPSMT_EACH4(__MAPSMT_HANDLE, cusparseMatDescr_t, cusparseSpMatDescr_t, cusparseDnMatDescr_t,
               cusparseDnVecDescr_t);
__MAPSMT_HANDLE(cusparseSpGEMMDescr_t);
__MAPSMT_HANDLE(cusolverDnHandle_t);
enum cusparseStatus_t {
  CUSPARSE_STATUS_SUCCESS,
  CUSPARSE_STATUS_NOT_INITIALIZED,
  CUSPARSE_STATUS_ALLOC_FAILED,
  CUSPARSE_STATUS_INVALID_VALUE,
  CUSPARSE_STATUS_ARCH_MISMATCH,
  CUSPARSE_STATUS_MAPPING_ERROR,
  CUSPARSE_STATUS_EXECUTION_FAILED,
  CUSPARSE_STATUS_INTERNAL_ERROR,
  CUSPARSE_STATUS_MATRIX_TYPE_NOT_SUPPORTED,
  CUSPARSE_STATUS_ZERO_PIVOT,
  CUSPARSE_STATUS_NOT_SUPPORTED
};
enum cusparseOperation_t {
  CUSPARSE_OPERATION_NON_TRANSPOSE,
  CUSPARSE_OPERATION_TRANSPOSE,
  CUSPARSE_OPERATION_CONJUGATE_TRANSPOSE
};
enum cusparseIndexBase_t { CUSPARSE_INDEX_BASE_ZERO, CUSPARSE_INDEX_BASE_ONE };
enum cusparseIndexType_t { CUSPARSE_INDEX_16U = 1, CUSPARSE_INDEX_32I, CUSPARSE_INDEX_64I };
enum cusparseMatrixType_t {
  CUSPARSE_MATRIX_TYPE_GENERAL,
  CUSPARSE_MATRIX_TYPE_SYMMETRIC,
  CUSPARSE_MATRIX_TYPE_HERMITIAN,
  CUSPARSE_MATRIX_TYPE_TRIANGULAR
};
enum cusparseOrder_t { CUSPARSE_ORDER_COL = 1, CUSPARSE_ORDER_ROW };
enum cusparsePointerMode_t { CUSPARSE_POINTER_MODE_HOST, CUSPARSE_POINTER_MODE_DEVICE };
enum cusparseSpMVAlg_t { CUSPARSE_SPMV_ALG_DEFAULT };
enum cusparseSpMMAlg_t { CUSPARSE_SPMM_ALG_DEFAULT };
typedef cusparseStatus_t __mapsmt_cusparse(...);
const char *cusparseGetErrorString(...);
__mapsmt_cusparse cusparseCreate, cusparseDestroy, cusparseSetStream, cusparseSetPointerMode,
    cusparseCreateMatDescr, cusparseDestroyMatDescr, cusparseSetMatType, cusparseSetMatIndexBase,
    cusparseCreateCsr, cusparseCreateCsc, cusparseCreateCoo, cusparseCreateDnMat,
    cusparseCreateDnVec, cusparseDestroySpMat, cusparseDestroyDnMat, cusparseDestroyDnVec,
    cusparseSpMV, cusparseSpMV_bufferSize, cusparseSpMM, cusparseSpMM_bufferSize, cusparseXcoo2csr,
    cusparseXcsr2coo;
enum cusolverStatus_t {
  CUSOLVER_STATUS_SUCCESS,
  CUSOLVER_STATUS_NOT_INITIALIZED,
  CUSOLVER_STATUS_ALLOC_FAILED,
  CUSOLVER_STATUS_INVALID_VALUE
};
typedef cusolverStatus_t __mapsmt_cusolver(...);
__mapsmt_cusolver cusolverDnCreate, cusolverDnDestroy, cusolverDnSetStream;
}
