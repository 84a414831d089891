"""CUDA: the headers that stand in for the toolkit's. `Prelude` says what the tables mean."""

from mapsmt.frontend.cxx.dialects import compiler, libraries, standard
from mapsmt.frontend.cxx.dialects.dialect import Dialect
from mapsmt.frontend.cxx.syntax.prelude import FOLDER, Prelude

_STANDS_FOR = {
    "base.h": """device_launch_parameters.h builtin_types.h device_functions.h
        device_atomic_functions.h vector_types.h vector_functions.h driver_types.h
        driver_functions.h host_defines.h math_functions.h texture_types.h surface_functions.h
        texture_fetch_functions.h channel_descriptor.h sm_20_atomic_functions.h sm_20_intrinsics.h
        sm_30_intrinsics.h sm_35_intrinsics.h sm_61_intrinsics.h math.h float.h limits.h stddef.h
        stdbool.h""",
    "api.h": """cuda_runtime.h cuda_runtime_api.h cuda_profiler_api.h cuda_device_runtime_api.h
        cuda_gl_interop.h library_types.h""",
    "toolkit/driver.h": "cuda.h cudaTypedefs.h",
    "quarter.h": "cuda_fp8.h cuda_fp6.h cuda_fp4.h",
    "half.h": "cuda_fp16.h cuda_fp16.hpp cuda_bf16.h cuda_bf16.hpp",
    "groups.h": "cooperative_groups.h cooperative_groups/reduce.h cooperative_groups/scan.h "
    "cooperative_groups/memcpy_async.h",
    "matrices.h": "mma.h",
    "atomic.h": "cuda/atomic cuda/std/atomic cuda/semaphore",
    "asynchronous.h": """cuda/pipeline cuda/barrier cuda/std/barrier cuda_pipeline.h
        cuda_pipeline_primitives.h cuda_awbarrier.h cuda_awbarrier_primitives.h""",
    "instructions.h": "cuda/ptx",
    "constants.h": "math_constants.h",
}
_CALLED_FOR = {
    "api.h": r"\b(make_)?cuda(?!Stream_t|Error_t|TextureObj|SurfaceObj)[A-Z]",
    "fetches.h": r"\b(tex|surf)([123]D|Cubemap)",
    "rounding.h": r"\b__\w+_r[nzud]\b",
    "packed.h": r"\b__(v[a-z]+[24]|dp[24]a\w*|funnelshift\w+|u?mul64hi|u?r?hadd|fns)\b",
}
_CURES = {
    "half.h": r"'(__)?(half2?|nv_bfloat162?|float2half\w*|half2float|float2bfloat16\w*)'",
    "quarter.h": r"'__nv_fp[468]\w+'",
    "groups.h": r"'(cooperative_groups|thread_block|grid_group)'|expected namespace name",
    "constants.h": r"'CUDART_(\w+_F|INF|NAN|PI)'",
    "vector_math.h": r"invalid operands.*\b(float|u?int)[234]\b|no viable overloaded '[-+*/]='"
    r"|'(dot|cross|length|normalize|clamp|lerp|reflect|smoothstep|saturate)'"
    r"|no matching function for call to '(make_(float|u?int)[234]|fm(in|ax)f|fabs|floorf?)'"
    r"|invalid argument type '(float|int)[234]'",
}

_FLAGS = (
    "-x", "cuda", "--cuda-device-only", "--cuda-gpu-arch=sm_80", "--target=x86_64-linux-gnu",
    "-nocudainc", "-nocudalib", f"--cuda-path={FOLDER}", "-fdeclspec",
    "-Xclang", "-fcuda-allow-variadic-functions",
)  # fmt: skip

PRELUDE = Prelude(
    stands_for={**_STANDS_FOR, **standard.STANDS_FOR, **libraries.STANDS_FOR},
    called_for=_CALLED_FOR,
    cures={**standard.CURES, **_CURES, **libraries.CURES},
    base="base.h",
    flags=_FLAGS,
    standards=("-std=gnu++17", "-std=gnu++20"),
    newer=r"'(concept|requires|consteval|constinit)'|'auto' not allowed in function prot",
)
CUDA = Dialect(
    "cuda",
    PRELUDE,
    (compiler.DEFAULT,),
    compiler.ARCHITECTURES,
    compiler.device_pass,
    lambda _, among: compiler.host_pass(among),
    lambda architecture: architecture[0].isdecimal(),
)
