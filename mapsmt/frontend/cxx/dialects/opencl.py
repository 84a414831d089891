"""OpenCL C. Clang declares its built-in functions, and `BUILT_IN` says what they do."""

from mapsmt.core import floats
from mapsmt.frontend.cxx.dialects.dialect import Dialect
from mapsmt.frontend.cxx.dialects.hip import HIP
from mapsmt.frontend.cxx.syntax.prelude import Prelude, clangs_folder

_ATOMICS = {
    "add": "Add", "sub": "Sub", "min": "Min", "max": "Max", "and": "And", "or": "Or", "xor": "Xor",
    "xchg": "Exch", "cmpxchg": "CAS",
}  # fmt: skip
_MATH = "|".join([*floats.UNARY, *floats.BINARY, *floats.TERNARY])
_REDUCTION = r"(?:broadcast|all|any|reduce_\w+)"
BUILT_IN: dict[str, tuple[str, ...]] = {
    "get_local_id": ("coordinate", "threadIdx", "0"),
    "get_group_id": ("coordinate", "blockIdx", "0"),
    "get_(?:enqueued_)?local_size": ("coordinate", "blockDim", "1"),
    "get_num_groups": ("coordinate", "gridDim", "1"),
    "get_work_dim": ("uniform", "the number of dimensions"),
    r"get_image_\w+": ("measure",),
    "(?:work_group_)?barrier": ("barrier", "block"),
    "sub_group_barrier": ("barrier", "warp"),
    f"work_group_{_REDUCTION}": ("collective", "block", "block"),
    r"work_group_scan_\w+": ("collective", "block", "thread"),
    f"sub_group_{_REDUCTION}": ("collective", "warp", "warp"),
    r"sub_group_scan_\w+": ("collective", "warp", "thread"),
    r"(?:intel_)?sub_group_(?:ballot|broadcast_first|shuffle|clustered|non_uniform)\w*": (
        "collective", "thread", "thread",
    ),
    "get_max_sub_group_size": ("sub-group size",),
    "(?:(read_|write_)?mem|atomic_work_item)_fence": ("fence",),
    **{f"atom(?:ic)?_{own}": ("as", f"atomic{name}") for own, name in _ATOMICS.items()},
    "prefetch": ("as", "__builtin_prefetch"),
    "to_(?:global|local|private)": ("refuse",),
    "async_work_group_(?:strided_)?copy": ("copy",),
    "wait_group_events": ("wait",),
    r"read_image\w+": ("read image",),
    r"write_image\w+": ("write image",),
    r"vload(a?)(?:_half)?\d*": ("load",),
    r"vstore(a?)(?:_half)?\d*(?:_rt\w)?": ("store",),
    r"convert_[a-z]+\d*(_sat)?(?:_rt(\w))?": ("convert",),
    "shuffle2?": ("shuffle",),
    "select": ("select",),
    "(any|all)": ("signs",),
    "sincos|fract|frexp|modf|remquo|lgamma_r": ("two results",),
    f"(?:native_|half_)?({_MATH})": ("math",),
    r"\w*(?:group|pipe|enqueue|event|atom|ndrange|kernel|fence|get_)\w*": ("refuse",),
    r"(\w+)": ("each lane",),
}  # fmt: skip
"""A notion and its details by a pattern of names, of which the first that fits counts. The groups
of the pattern are further details."""


def _macros(processor: str, _among: tuple[str, ...]) -> tuple[str, ...]:
    """Clang leaves these to the driver. The device is taken to be as new as the language."""
    own = ("__IMAGE_SUPPORT__=1", "__OPENCL_VERSION__=__OPENCL_C_VERSION__")
    return (f"-D__MAPSMT_WARP={HIP.warp(processor)}", *(f"-D{each}" for each in own))


OPENCL = Dialect(
    "opencl",
    Prelude(
        stands_for={},
        called_for={},
        cures={},
        base="opencl/base.h",
        flags=(
            "-x", "cl", "--target=spir64-unknown-unknown", "-isystem", clangs_folder(),
            "-Xclang", "-finclude-default-header", "-Xclang", "-fdeclare-opencl-builtins",
        ),
        standards=("-cl-std=CL1.2", "-cl-std=CL3.0"),
        newer=r"",
    ),
    ("gfx1100",),
    (),
    _macros,
    _macros,
    HIP.knows,
    HIP.warp,
)  # fmt: skip
