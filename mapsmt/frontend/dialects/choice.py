"""Which dialect a file is in."""

from mapsmt.frontend.build.discovery import suffix
from mapsmt.frontend.dialects.cuda import CUDA
from mapsmt.frontend.dialects.dialect import Dialect
from mapsmt.frontend.dialects.hip import HIP
from mapsmt.frontend.dialects.opencl import OPENCL


def dialects_of(path: str) -> tuple[Dialect, ...]:
    """Of two, the second is right if the file includes its runtime when it is read as the first."""
    return {".cl": (OPENCL,), ".hip": (HIP,)}.get(suffix(path), (CUDA, HIP))
