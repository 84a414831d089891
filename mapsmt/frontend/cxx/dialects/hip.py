"""HIP on AMD's processors: CUDA's prelude under other names, and waves of 32 or 64 lanes."""

import re
from dataclasses import replace
from functools import partial

from mapsmt.frontend.cxx.dialects import cuda
from mapsmt.frontend.cxx.dialects.dialect import Dialect
from mapsmt.frontend.cxx.syntax.prelude import FOLDER

TYPICAL = {64: "gfx90a", 32: "gfx1100"}
HEADER = re.compile(
    r"(^|/)(hip/hip_\w+\.h|hipcub/hipcub\.hpp|rocprim/rocprim\.hpp|hiprand_kernel\.h)$"
)
"""A file that includes one of these is HIP."""

_STANDS_FOR = {
    "hip/runtime.h": "hip/*",
    "hip/half.h": "hip/hip_fp16.h hip/hip_bf16.h hip/hip_bfloat16.h",
    "hip/groups.h": "hip/hip_cooperative_groups.h",
    "hip/complex.h": "hip/hip_complex.h",
    "hip/quarter.h": "hip/hip_fp8.h",
    "hip/cub.h": "hipcub/*",
    "hip/rocprim.h": "rocprim/*",
    "hip/random.h": "hiprand/* hiprand.h hiprand_kernel.h",
    "hip/blas.h": "hipblas/* hipblas.h",
}
_RENAMED = {
    "cuda": "hip", "make_cuda": "make_hip", "curand": "hiprand", "CURAND_": "HIPRAND_",
    "cublas": "hipblas", "CUBLAS_": "HIPBLAS_", "CUDART_": "HIP_",
    "cudaDevAttr": "hipDeviceAttribute", "CUDA_R_": "HIP_R_", "CUDA_C_": "HIP_C_",
}  # fmt: skip
_FLAGS = (
    "-x", "hip", "--target=x86_64-linux-gnu", "-nogpuinc", "-nogpulib", f"--rocm-path={FOLDER}",
    "-fno-hip-new-launch-api", "-fdeclspec", "-Xclang", "-fcuda-allow-variadic-functions",
)  # fmt: skip
# Clang predefines the rest. These are hipcc's, or are not what they were in ROCm 6.4's clang.
_MACROS = {
    "__HIP_PLATFORM_AMD__": 1, "__clang_major__": 19, "__clang_minor__": 0,
    "__clang_patchlevel__": 0,
}  # fmt: skip
_KNOWN = re.compile(r"gfx(803|90[0268ac]|942|950|101[0-3]|103[0-6]|110[0-3]|115[0-2]|120[01])")
_LIKE = {64: "gfx942", 32: "gfx1201"}
"""What clang is told for any other processor, as it makes no device pass for one that it lacks."""
_WIDTHS = ("__MAPSMT_WARP", "__AMDGCN_WAVEFRONT_SIZE", "__AMDGCN_WAVEFRONT_SIZE__")


def _warp(processor: str) -> int:
    """From gfx10 on, HIP is compiled for waves of 32."""
    return 32 if len(processor) > len("gfx90a") else 64


def _pass(side: str, processor: str, _among: tuple[str, ...]) -> tuple[str, ...]:
    told = processor if _KNOWN.fullmatch(processor) else _LIKE[_warp(processor)]
    macros = _MACROS | dict.fromkeys(_WIDTHS, _warp(processor))
    macros |= dict.fromkeys(_names(processor) if side == "device" else (), 1)
    return (
        f"--offload-{side}-only", f"--offload-arch={told}",
        *(f"-U{name}" for name in (*_names(told), *macros)),
        *(f"-D{name}={value}" for name, value in macros.items()),
    )  # fmt: skip


def _names(processor: str) -> tuple[str, str]:
    return f"__{processor}__", f"__{processor[:-2].upper()}__"


HIP = Dialect(
    "hip",
    replace(
        cuda.PRELUDE,
        stands_for={**cuda.PRELUDE.stands_for, **_STANDS_FOR},
        base="hip/runtime.h",
        flags=_FLAGS,
        renamed=_RENAMED,
    ),
    tuple(TYPICAL.values()),
    ("gfx942", "gfx908", "gfx1030", "gfx1201", *TYPICAL.values()),
    partial(_pass, "device"),
    partial(_pass, "host"),
    lambda architecture: architecture.startswith("gfx"),
    _warp,
)
