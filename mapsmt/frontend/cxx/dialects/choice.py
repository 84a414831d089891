"""Which dialect a file is in."""

from mapsmt.frontend.cxx.dialects.cuda import CUDA
from mapsmt.frontend.cxx.dialects.dialect import Dialect
from mapsmt.frontend.cxx.dialects.hip import HIP
from mapsmt.frontend.files.reading import suffix


def dialects_of(path: str) -> tuple[Dialect, ...]:
    """Of two, the second is right if the file includes its runtime when it is read as the first."""
    return (HIP,) if suffix(path) == ".hip" else (CUDA, HIP)
