"""The functions with no body that lowering knows: a notion for each, then that notion's details."""

import re

from mapsmt.core import floats
from mapsmt.core.signature import CLUSTER_SIZES

RANKS = (
    "rank.thread",
    "rank.block",
    "count.thread",
    "count.block",
    "rank.cluster",
    "slot.cluster",
    *CLUSTER_SIZES,
)
"""Variables for the linear number of the thread and the block, and how many there are of each; and
those of `programs/clusters.py`."""

_NOT_IN_C = ("neg", "add", "sub", "mul", "div", "rcp", "saturate")
_ROWS: dict[str, tuple[str, ...]] = {
    "__syncthreads": ("barrier",),
    **{f"__syncthreads_{op}": ("barrier", op) for op in ("and", "or", "count")},
    "__syncwarp": ("warp barrier",),
    "__mapsmt_tile_sync": ("tile barrier",),
    "__mapsmt_grid_sync": ("grid barrier",),
    "__cluster_barrier_arrive": ("cluster arrival",),
    "__cluster_barrier_wait": ("cluster wait",),
    "__cluster_map_shared_rank": ("in block",),
    "__threadfence __threadfence_system __mapsmt_fence": ("fence", "grid"),
    "__threadfence_block __mapsmt_fence_block": ("fence", "block"),
    "__trap __builtin_trap __builtin_unreachable __brkpt": ("stop",),
    "clock clock64 wall_clock64": ("unknown", "the clock"),
    "__requires __assume __builtin_assume": ("assume",),
    "__mapsmt_assert": ("assert",),
    "__implies": ("implies",),
    "__other_int __other_bool": ("compare with other", ""),
    "__uniform_int __uniform_bool": ("compare with other", "=="),
    "__distinct_int __distinct_bool": ("compare with other", "!="),
    "__is_pow2": ("function", "pow2"),
    "memcpy memmove __builtin_memcpy __builtin_memmove": ("copy",),
    "memset __builtin_memset": ("fill",),
    "printf": ("print",),
    "malloc free": ("refuse", "memory from `malloc`"),
    "__nanosleep __prof_trigger __builtin_prefetch": ("ignore",),
    "__builtin_expect __builtin_assume_aligned": ("first argument",),
    "__builtin_is_constant_evaluated": ("number", "0"),
    "__builtin_inff __builtin_inf __builtin_huge_valf __builtin_huge_val": ("number", "inf"),
    "__builtin_nanf __builtin_nan": ("number", "nan"),
    "min umin llmin ullmin": ("extreme", "min"),
    "max umax llmax ullmax": ("extreme", "max"),
    "__mul24 __umul24": ("multiply 24 bits",),
    "__popc __popcll __builtin_popcount __builtin_popcountl __builtin_popcountll": (
        "on bits",
        "popc",
    ),
    "__builtin_ctz __builtin_ctzl __builtin_ctzll": ("trailing zeros",),
    "__clz __clzll __builtin_clz __builtin_clzl __builtin_clzll": ("on bits", "clz"),
    "__ffs __ffsll __builtin_ffs __builtin_ffsll": ("on bits", "ffs"),
    "__brev __brevll": ("on bits", "brev"),
    "__byte_perm": ("function", "byte_perm"),
    "__float_as_int __float_as_uint __int_as_float __uint_as_float __double_as_longlong "
    "__longlong_as_double": ("reinterpret",),
    "__saturatef": ("math", "saturate"),
    "__fdividef fdividef": ("math", "div"),
    **{
        f"{name} {name}f __{name}f __builtin_{name} __builtin_{name}f": ("math", name)
        for name in (*floats.UNARY, *floats.BINARY, *floats.TERNARY)
        if name not in _NOT_IN_C
    },
    "__builtin_amdgcn_s_barrier": ("bare barrier",),
    "__builtin_amdgcn_wave_barrier": ("bare wave barrier",),
    "__builtin_amdgcn_fence": ("named fence",),
    "__mapsmt_wait_for_counter": ("wait for a counter",),
    "__builtin_amdgcn_endpgm": ("refuse", "the end of a whole wave"),
    # What the prelude builds the rest from.
    "__mapsmt_call": ("named function",),
    "__mapsmt_opaque": ("opaque",),
    "__mapsmt_input": ("input",),
    "__mapsmt_unmodelled": ("unmodelled",),
    "__mapsmt_ptx": ("assembly",),
    "__mapsmt_any_rank": ("any rank",),
    "__mapsmt_note": ("note",),
    **{"__mapsmt_" + name.replace(".", "_"): ("variable", name) for name in RANKS},
}
PRIMITIVES = {name: row for names, row in _ROWS.items() for name in names.split()}
ON_REGISTERS = re.compile(
    r"__builtin_(readcyclecounter|readsteadycounter|amdgcn_("
    r"(mfma|smfmac|wmma|swmmac|cvt|div|frexp|sched|sad|msad|qsad|mqsad)_\w+"
    r"|(rcp|rsq|sqrt|sin|cos|exp2|log|fract|ldexp|fmed3|class|trig_preop)[fh]?"
    r"|(f|s|u|su)dot\w+|perm\w*|align(bit|byte)|[su]bfe|lerp|(si|ui|f)cmpl?f?|(mov|update)_dpp8?"
    r"|ds_(permute|swizzle)|writelane|is_(shared|private)|iglp_opt"
    r"|s_(sleep|setprio|nop|getreg|memtime|memrealtime)))"
)
"""AMD's built-ins that neither touch memory nor order it. Their results are not modelled."""
