"""The headers that stand in for the libraries around CUDA. `Prelude` says what the tables mean."""

_TOOLKIT = {
    "random.h": "curand_kernel.h curand_philox4x32_x.h curand_uniform.h curand_normal.h",
    "complex.h": "cuComplex.h",
    "toolkit/cublas.h": "cublas.h cublas_v2.h cublas_api.h cublasLt.h",
    "toolkit/curand.h": "curand.h",
    "toolkit/cufft.h": "cufft.h cufftXt.h",
    "toolkit/cusparse.h": "cusparse.h cusparse_v2.h cusolverDn.h",
    "toolkit/cudnn.h": "cudnn.h",
    "toolkit/opencl.h": "CL/* OpenCL/*",
    "toolkit/opencl_classes.h": "CL/cl.hpp CL/cl2.hpp CL/opencl.hpp OpenCL/cl.hpp",
    "toolkit/nccl.h": "nccl.h",
    "toolkit/nvtx.h": "nvtx3/* nvToolsExt.h nvToolsExtCuda.h nvToolsExtCudaRt.h",
}
_PYTORCH = {
    "torch/core.h": "ATen/* c10/* torch/headeronly/*",
    "torch/extension.h": "torch/*",
    "pybind.h": "pybind11/*",
    "torch/scalar_types.h": """c10/macros/* c10/util/Half.h c10/util/BFloat16.h c10/util/complex.h
        c10/util/Float8_e4m3fn.h c10/util/Float8_e5m2.h c10/cuda/CUDAMathCompat.h""",
    "torch/context.h": "ATen/cuda/* c10/cuda/* THC/*",
    "torch/kernels.h": """ATen/cuda/Atomic.cuh ATen/cuda/CUDAApplyUtils.cuh THC/THCAtomics.cuh
        ATen/native/cuda/*""",
    "torch/loops.h": "ATen/cuda/detail/KernelUtils.h",
    "torch/warps.h": "ATen/cuda/DeviceUtils.cuh THC/THCDeviceUtils.cuh",
    "torch/reductions.h": "ATen/native/cuda/block_reduce.cuh",
}
_CCCL = {
    "functional.h": "cuda/functional cuda/cmath",
    "cccl.h": "cuda/version",
    "thrust/all.h": "thrust/*",
    "cub/all.h": "cub/*",
}
STANDS_FOR = {**_TOOLKIT, **_PYTORCH, **_CCCL, "glm/quaternions.h": "glm/*"}
CURES = {
    "thrust/all.h": r"'thrust'",
    "toolkit/opencl.h": r"'cl_(mem|kernel|u?int)'",
    "glm/quaternions.h": r"'glm'",
    "random.h": r"'curand(State\w*|_init|_uniform|_normal)?'",
    "complex.h": r"'cu(Float|Double)?Complex'",
    "toolkit/cufft.h": r"'cufft(Double)?(Complex|Real)'",
    "torch/atomics.h": r"'(gpuAtomic\w+|fastAtomicAdd)'",
    "torch/warps.h": r"'WARP_(SHFL\w*|BALLOT)'",
}
