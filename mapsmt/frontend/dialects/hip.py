"""HIP on AMD's processors: CUDA's prelude under other names, and waves of 32 or 64 lanes."""

import re
from dataclasses import replace

from mapsmt.frontend.dialects import cuda
from mapsmt.frontend.dialects.dialect import Dialect

TYPICAL = {64: "gfx90a", 32: "gfx1100"}
HEADER = re.compile(r"(^|/)(hip/hip_runtime(_api)?\.h|hipcub/hipcub\.hpp)$")
"""A file that includes one of these is HIP."""

_STANDS_FOR = {
    "hip/runtime.h": "hip/*",
    "hip/half.h": "hip/hip_fp16.h hip/hip_bf16.h hip/hip_bfloat16.h",
    "hip/groups.h": "hip/hip_cooperative_groups.h",
    "hip/complex.h": "hip/hip_complex.h",
    "hip/cub.h": "hipcub/*",
    "hip/random.h": "hiprand/* hiprand.h hiprand_kernel.h",
    "hip/blas.h": "hipblas/* hipblas.h",
}
_RENAMED = {
    "cuda": "hip", "make_cuda": "make_hip", "curand": "hiprand", "CURAND_": "HIPRAND_",
    "cublas": "hipblas", "CUBLAS_": "HIPBLAS_", "CUDART_": "HIP_",
}  # fmt: skip
_ALWAYS = """-U__CUDA__ -U__NVPTX__ -U__PTX__ -U__CUDA_ARCH__ -U__CUDA_ARCH_LIST__ -D__HIP__
    -D__HIPCC__ -D__HIP_PLATFORM_AMD__ -D__HIP_PLATFORM_HCC__"""


def _warp(processor: str) -> int:
    """From gfx10 on, HIP is compiled for waves of 32."""
    return 32 if len(processor) > len("gfx90a") else 64


def _host_pass(processor: str, _among: tuple[str, ...]) -> tuple[str, ...]:
    widths = ("__MAPSMT_WARP", "__AMDGCN_WAVEFRONT_SIZE", "__AMDGCN_WAVEFRONT_SIZE__")
    return (*_ALWAYS.split(), *(f"-D{name}={_warp(processor)}" for name in widths))


def _device_pass(processor: str, among: tuple[str, ...]) -> tuple[str, ...]:
    own = ("HIP_DEVICE_COMPILE", "AMDGCN", "AMDGPU", "AMD", processor, processor[:-2].upper())
    return (*_host_pass(processor, among), *(f"-D__{name}__" for name in own))


HIP = Dialect(
    "hip",
    replace(
        cuda.PRELUDE,
        stands_for={**cuda.PRELUDE.stands_for, **_STANDS_FOR},
        base="hip/runtime.h",
        renamed=_RENAMED,
    ),
    tuple(TYPICAL.values()),
    ("gfx942", "gfx908", "gfx1030", "gfx1201", *TYPICAL.values()),
    _device_pass,
    _host_pass,
    lambda architecture: architecture.startswith("gfx"),
    _warp,
)
