"""A barrier in the words of each language."""

from __future__ import annotations

from mapsmt.core.language import Language
from mapsmt.core.report import Insertion

_FLAGS = {
    "shared": "CLK_LOCAL_MEM_FENCE", "global": "CLK_GLOBAL_MEM_FENCE",
    "image": "CLK_IMAGE_MEM_FENCE",
}  # fmt: skip
_WAVE_BARRIER = (
    '__builtin_amdgcn_fence(__ATOMIC_RELEASE, "wavefront");',
    "__builtin_amdgcn_wave_barrier();",
    '__builtin_amdgcn_fence(__ATOMIC_ACQUIRE, "wavefront");',
)
"""ROCm has `__syncwarp` only from 7.0 on. This is what it does there, and it takes no mask."""
_ON_DEVICE = {
    "cuda": "#ifdef __CUDA_ARCH__",
    "hip": "#if defined(__HIP_DEVICE_COMPILE__) || defined(__CUDA_ARCH__)",
}


def spelt(barrier: Insertion, language: Language) -> tuple[str, ...]:
    """Its lines, with no indentation."""
    if not language:
        return ("sync;",)
    if language == "opencl":
        flags = (flag for memory, flag in _FLAGS.items() if memory in barrier.memory)
        return (f"barrier({' | '.join(flags)});",)
    lines: tuple[str, ...] = ("__syncthreads();",)
    if barrier.scope == "warp":
        mask = "" if barrier.mask is None else f"{barrier.mask:#010x}"
        lines = _WAVE_BARRIER if language == "hip" else (f"__syncwarp({mask});",)
    return (_ON_DEVICE[language], *lines, "#endif") if barrier.on_host else lines
