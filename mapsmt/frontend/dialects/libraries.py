"""The headers that stand in for the libraries around CUDA. `Prelude` says what the tables mean."""

STANDS_FOR = {
    "thrust.h": "thrust/device_vector.h thrust/host_vector.h thrust/complex.h thrust/pair.h "
    "thrust/tuple.h thrust/swap.h thrust/functional.h thrust/random.h",
    "random.h": "curand_kernel.h curand.h",
    "complex.h": "cuComplex.h cufft.h",
    "tensors.h": "torch/extension.h torch/torch.h torch/types.h torch/all.h ATen/ATen.h "
    "ATen/AccumulateType.h ATen/Dispatch.h ATen/cuda/CUDAContext.h ATen/cuda/Atomic.cuh "
    "ATen/cuda/detail/KernelUtils.h THC/THCAtomics.cuh c10/cuda/CUDAGuard.h c10/cuda/CUDAStream.h "
    "c10/cuda/CUDAException.h c10/macros/Macros.h",
    "collectives.h": "cub/cub.cuh cub/block/block_reduce.cuh cub/block/block_scan.cuh "
    "cub/warp/warp_reduce.cuh cub/warp/warp_scan.cuh",
    "tiles.h": "cub/block/block_load.cuh cub/block/block_store.cuh cub/block/block_exchange.cuh "
    "cub/block/block_radix_sort.cuh",
}
CURES = {
    "thrust.h": r"'thrust'",
    "random.h": r"'curand(State\w*|_init|_uniform|_normal)?'",
    "complex.h": r"'cu(Float|Double|fft|fftDouble)?Complex'",
}
