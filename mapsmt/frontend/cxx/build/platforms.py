"""The words by which projects mark what is for CUDA or HIP, and what is for another platform."""

from __future__ import annotations

import re
from functools import lru_cache

_AMD = re.compile(r"hip\w*|rocm|amd(gpu)?")
_NVIDIA = re.compile(r"cuda\w*|nvcc|nvidia")
_OTHERS = re.compile(
    r"musa|maca|sycl|dpcpp|oneapi|xpu|npu|mlu|cann|ascend|metal|mps|opencl"
    r"|vulkan|parrots|win(32|64|dows)?|msvc\w*|msinttypes|mingw|cygwin|darwin|apple|macos|osx|ios"
    r"|android|emscripten|wasm"
)
_IMITATIONS = re.compile(r"compat\w*|stubs?|shims?|mocks?|fakes?|dummy|emu(lat\w+)?|polyfills?")
_ASKING = re.compile(
    r"(?:(?:\w+_)?(?:use|with|enable|build|have|force)_?|[a-z0-9]+_)?(?:cuda|gpu|nvcc|hip|rocm|amd)"
    r"(?:_(?:enabled?|support|backend|ext|on))?"
)
_QUALIFIERS = re.compile(
    r"not?|disable|without|skip|debug|verbose|profile|static|shared|dynamic|multi|single|clang|system"
)


def words_of(name: str) -> set[str]:
    return set(re.findall(r"[a-z0-9]+", name.lower()))


@lru_cache(maxsize=4096)
def is_for_another(name: str, hip: bool = False) -> bool:
    """Whether an option or a path speaks of a platform other than CUDA, or `hip`, on Linux."""
    rival = _NVIDIA if hip else _AMD
    return any(_OTHERS.fullmatch(word) or rival.fullmatch(word) for word in words_of(name))


def imitates(folder: str) -> bool:
    """Whether a folder is named as those are that make up for what some platform lacks."""
    return is_for_another(folder) or any(map(_IMITATIONS.fullmatch, words_of(folder)))


def asks_for_gpu(name: str, hip: bool) -> bool:
    """Whether a name is like `GPU`, `USE_CUDA` or `GGML_HIP`, and unlike `GGML_CUDA_GRAPHS`."""
    plain = name.lower().strip("-").replace("-", "_")
    return bool(_ASKING.fullmatch(plain)) and not (
        any(map(_QUALIFIERS.fullmatch, words_of(name))) or is_for_another(name, hip)
    )


def names_platform(text: str, hip: bool) -> bool:
    return any(map((_AMD if hip else _NVIDIA).fullmatch, words_of(text)))
