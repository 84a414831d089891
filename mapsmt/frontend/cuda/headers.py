"""The headers that stand in for CUDA's and the system's, so that neither has to be installed."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Iterable
from functools import cache
from pathlib import Path

PRELUDE = os.path.join(os.path.dirname(os.path.abspath(__file__)), "prelude")
FIRST = "mapsmt_first.h"

# A file of the prelude: the headers that it stands for. `base.h` is always included, as nvcc
# always includes the runtime's header.
_STANDS_FOR = {
    "base.h": """cuda.h device_launch_parameters.h builtin_types.h device_functions.h
        device_atomic_functions.h vector_types.h vector_functions.h driver_types.h
        driver_functions.h host_defines.h math_functions.h texture_types.h surface_functions.h
        texture_fetch_functions.h channel_descriptor.h sm_20_atomic_functions.h sm_20_intrinsics.h
        sm_30_intrinsics.h sm_35_intrinsics.h sm_61_intrinsics.h math.h float.h limits.h stddef.h
        stdbool.h""",
    "assertion.h": "assert.h cassert cuda/std/cassert",
    "system.h": """stdio.h stdlib.h string.h strings.h memory.h malloc.h stdint.h stdarg.h
        inttypes.h time.h ctype.h errno.h unistd.h sys/types.h sys/time.h""",
    "api.h": "cuda_runtime.h cuda_runtime_api.h cuda_profiler_api.h cuda_device_runtime_api.h",
    "standard.h": """cstdio cstdlib cstring cmath cfloat climits cstdint cstddef cstdarg cinttypes
        ctime cctype cerrno type_traits limits utility algorithm array functional
        initializer_list tuple new numeric iterator cuda/std/type_traits cuda/std/limits
        cuda/std/utility cuda/std/array cuda/std/functional cuda/std/tuple cuda/std/cstdint
        cuda/std/cstddef cuda/std/cmath cuda/functional""",
    "containers.h": "vector string iostream ostream istream fstream sstream iomanip stdexcept "
    "exception memory typeinfo",
    "chance.h": "random",
    "clocks.h": "chrono ratio",
    "thrust.h": "thrust/device_vector.h thrust/host_vector.h thrust/complex.h thrust/pair.h "
    "thrust/tuple.h thrust/swap.h thrust/functional.h thrust/random.h",
    "quarter.h": "cuda_fp8.h",
    "half.h": "cuda_fp16.h cuda_fp16.hpp cuda_bf16.h cuda_bf16.hpp",
    "groups.h": "cooperative_groups.h cooperative_groups/reduce.h cooperative_groups/scan.h "
    "cooperative_groups/memcpy_async.h",
    "random.h": "curand_kernel.h curand.h",
    "matrices.h": "mma.h",
    "atomic.h": "cuda/atomic cuda/std/atomic",
    "asynchronous.h": "cuda/pipeline cuda/barrier cuda_pipeline.h cuda_pipeline_primitives.h",
    "complex.h": "cuComplex.h cufft.h",
    "tensors.h": "torch/extension.h torch/torch.h torch/types.h torch/all.h ATen/ATen.h "
    "ATen/AccumulateType.h ATen/Dispatch.h ATen/cuda/CUDAContext.h ATen/cuda/Atomic.cuh "
    "ATen/cuda/detail/KernelUtils.h THC/THCAtomics.cuh c10/cuda/CUDAGuard.h c10/cuda/CUDAStream.h "
    "c10/cuda/CUDAException.h c10/macros/Macros.h",
    "constants.h": "math_constants.h",
    "collectives.h": "cub/cub.cuh cub/block/block_reduce.cuh cub/block/block_scan.cuh "
    "cub/warp/warp_reduce.cuh cub/warp/warp_scan.cuh",
    "tiles.h": "cub/block/block_load.cuh cub/block/block_store.cuh cub/block/block_exchange.cuh "
    "cub/block/block_radix_sort.cuh",
}

OPTIONAL = frozenset(_STANDS_FOR) - {"base.h", "assertion.h"}

# A file of the prelude: the words that call for it. nvcc declares these with no `#include`, and
# leaving them out of the files that do not use them saves most of the time of a parse.
_CALLED_FOR = {
    "api.h": r"\bcuda(Malloc|Memcpy|Free|Launch|Device|Get|Set|Event)",
    "fetches.h": r"\b(tex|surf)([123]D|Cubemap)",
    "rounding.h": r"\b__\w+_r[nzud]\b",
    "packed.h": r"\b__(v[a-z]+[24]|dp[24]a\w*|funnelshift\w+|u?mul64hi|u?r?hadd|fns)\b",
}
# A file of the prelude: what errors say when it is needed, although nothing included it. A header
# that is missing may have, and GPUVerify's users get some of these with no `#include`.
_CURES = {
    "system.h": r"'(u?int(8|16|32|64|ptr)_t|U?INT\d+_M(IN|AX))'",
    "standard.h": r"'std'",
    "half.h": r"'(__)?(half2?|nv_bfloat162?|float2half\w*|half2float|float2bfloat16\w*)'",
    "groups.h": r"'(cooperative_groups|thread_block|grid_group)'|expected namespace name",
    "thrust.h": r"'thrust'",
    "random.h": r"'curand(State\w*|_init|_uniform|_normal)?'",
    "complex.h": r"'cu(Float|Double|fft|fftDouble)?Complex'",
    "constants.h": r"'CUDART_\w+_F'",
    "vector_math.h": r"invalid operands.*\b(float|u?int)[234]\b|no viable overloaded '[-+*/]='"
    r"|'(dot|cross|length|normalize|clamp|lerp|reflect|smoothstep|saturate)'"
    r"|no matching function for call to '(make_(float|u?int)[234]|fm(in|ax)f|fabs|floorf?)'"
    r"|invalid argument type '(float|int)[234]'",
}


def is_prelude(file: str) -> bool:
    return file.startswith(PRELUDE)


@cache
def _words(own: str) -> frozenset[str]:
    """The ordinary names in a file of the prelude and in those that it includes."""
    text = Path(PRELUDE, "mapsmt", own).read_text()
    code = re.sub(r'//.*|"[^"]*"', "", text)
    macros = {"NDEBUG", "defined", "assert", *re.findall(r"#define (\w+)", code)}
    inner = map(_words, re.findall(r'#include "(.*)"', text))
    return (frozenset(re.findall(r"\b[A-Za-z]\w*", code)) - macros).union(*inner)


def _shielded(own: str, hidden: Collection[str], renamed: Collection[str]) -> str:
    names = sorted({*hidden, *renamed})
    lines = [f'#pragma push_macro("{name}")\n#undef {name}' for name in names]
    lines += [f"#define {name} __mapsmt_own_{name}" for name in sorted(renamed)]
    lines += [f"#include <mapsmt/{own}>", *(f'#pragma pop_macro("{name}")' for name in names)]
    return "\n".join(lines) + "\n"


def stand_ins(
    first: Iterable[str], hidden: Collection[str], renamed: Collection[str], stubs: Collection[str]
) -> dict[str, bytes]:
    """The headers that exist only in memory, by path. `FIRST` includes the files in `first`.

    Inside them the user's macros in `hidden` are switched off, and what the user's code declares
    for itself, in `renamed`, has another name. `stubs` are further declarations.
    """
    texts = {FIRST: "".join(_shielded(own, hidden, renamed) for own in ("base.h", *first))}
    texts[FIRST] += "\n".join(stubs)
    for own, names in _STANDS_FOR.items():
        texts.update(dict.fromkeys(names.split(), _shielded(own, hidden, renamed)))
    return {os.path.join(PRELUDE, name): text.encode() for name, text in texts.items()}


def clashes(names: Iterable[str], files: Iterable[str] | None = None) -> frozenset[str]:
    """Those of the user's `names` that the prelude uses too, as it does `N` and `half`."""
    wanted = frozenset(names)
    if not wanted:
        return wanted
    files = {*_STANDS_FOR, *_CALLED_FOR, *_CURES} if files is None else files
    return frozenset().union(*(wanted & _words(own) for own in files))


def called_for(text: str) -> list[str]:
    return [own for own, words in _CALLED_FOR.items() if re.search(words, text)]


def cures(messages: Iterable[str]) -> list[str]:
    text = "\n".join(messages)
    return [own for own, symptom in _CURES.items() if re.search(symptom, text)]
