"""The programs that a file holds: itself, and the OpenCL in its strings."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from mapsmt.frontend.cxx.build.flags import Assembly
from mapsmt.frontend.cxx.build.suffixes import OF_HOSTS, OF_OPENCL
from mapsmt.frontend.cxx.dialects.choice import dialects_of
from mapsmt.frontend.cxx.dialects.dialect import Dialect
from mapsmt.frontend.cxx.dialects.opencl import OPENCL
from mapsmt.frontend.cxx.embedded.assembly import assemblies
from mapsmt.frontend.cxx.syntax.outline import LAUNCHING
from mapsmt.frontend.cxx.syntax.tree import blanked
from mapsmt.frontend.files.reading import suffix

_OF_CUDA = re.compile(rf"__global__|{LAUNCHING.pattern}")


class Part(NamedTuple):
    assembly: Assembly
    dialects: tuple[Dialect, ...]


def parts_of(path: str, text: str) -> Iterator[Part]:
    found = assemblies(path, text)
    is_host = suffix(path) in OF_HOSTS and not _OF_CUDA.search(blanked(text) if found else "")
    if suffix(path) not in OF_OPENCL and not (found and is_host):
        yield Part(Assembly(text), dialects_of(path))
    yield from (Part(each, (OPENCL,)) for each in found)
