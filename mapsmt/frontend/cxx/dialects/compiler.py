"""nvcc 13.0 with g++ 12 as its host compiler: the macros that it defines in each pass."""

from __future__ import annotations

import re

DEFAULT = "80"
ARCHITECTURES = ("90a", "89", "86", "100a", "120a", "80", "75", "70", "61", "60", "53", "35")
SENSITIVE = re.compile(
    r"\b__(CUDA_ARCH\w+|HIP_DEVICE_COMPILE__|HIP_ARCH_HAS_\w+|HIP_NO_IMAGE_SUPPORT\w*|gfx\d\w*"
    r"|GFX\d+__|amdgcn_(processor|target_id)__|has_builtin\(\s*__builtin_amdgcn\w+"
    r"|builtin_amdgcn_s_waitcnt)"
)
"""The macros that depend on the architecture and the pass, in any dialect."""

_ONLY_CLANGS = """__clang__ __clang_major__ __clang_minor__ __clang_patchlevel__ __clang_version__
    __clang_literal_encoding__ __clang_wide_literal_encoding__ __llvm__ __CUDA__ __NVPTX__ __PTX__
    __CUDA_ARCH__ __CUDA_ARCH_LIST__ __has_feature __has_extension __has_warning __is_identifier
    __LITTLE_ENDIAN__ __GNUC_GNU_INLINE__ __FLOAT128__ __NO_MATH_ERRNO__ __VERSION__"""
# Extended lambdas and relaxed constexpr are taken to be on, as a file that uses them needs.
_ONLY_NVCCS = """__CUDACC__ __NVCC__ __CUDACC_VER_MAJOR__=13 __CUDACC_VER_MINOR__=0
    __CUDACC_VER_BUILD__=88 __CUDA_API_VER_MAJOR__=13 __CUDA_API_VER_MINOR__=0
    __NVCC_DIAG_PRAGMA_SUPPORT__=1 __CUDACC_DEVICE_ATOMIC_BUILTINS__=1 __CUDACC_EXTENDED_LAMBDA__
    __CUDACC_RELAXED_CONSTEXPR__ __GNUC_STDC_INLINE__ __STDC_IEC_559__ __VERSION__="12.2.0"
    __CUDA_ARCH_HAS_FEATURE__(feature)=__CUDA_ARCH_FEAT_##feature"""
_ALWAYS = (
    "-fgnuc-version=12.2.0",
    *(f"-U{name}" for name in _ONLY_CLANGS.split()),
    *(f"-D{definition}" for definition in _ONLY_NVCCS.split()),
)
_BY_SUFFIX = {
    "": (),
    "f": ("__CUDA_ARCH_FAMILY_SPECIFIC__={}0",),
    "a": (
        "__CUDA_ARCH_FAMILY_SPECIFIC__={}0", "__CUDA_ARCH_SPECIFIC__={}0",
        "__CUDA_ARCH_FEAT_SM{}_ALL",
    ),
}  # fmt: skip


def number(architecture: str) -> int:
    return int(architecture.rstrip("af"))


def host_pass(architectures: tuple[str, ...]) -> tuple[str, ...]:
    listed = ",".join(f"{each}0" for each in sorted(set(map(number, architectures))))
    return (*_ALWAYS, f"-D__CUDA_ARCH_LIST__={listed}")


def device_pass(architecture: str, among: tuple[str, ...]) -> tuple[str, ...]:
    suffix = architecture.lstrip("0123456789")
    own = ("__CUDA_ARCH__={}0", "CUDA_DOUBLE_MATH_FUNCTIONS", *_BY_SUFFIX[suffix])
    return (*host_pass(among), *(f"-D{each.format(number(architecture))}" for each in own))
