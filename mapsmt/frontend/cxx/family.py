"""CUDA, HIP and OpenCL as a family. Each part is imported when it is first needed."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

from mapsmt.core.limits import MAX_FILE_BYTES
from mapsmt.core.options import Options
from mapsmt.core.unit import Unit
from mapsmt.frontend.cxx.build import suffixes
from mapsmt.frontend.cxx.embedded.literals import NEAR_A_KERNEL, statements
from mapsmt.frontend.family import QUOTED, Basis, Callers, Family
from mapsmt.frontend.files.reading import beginning_of, suffix
from mapsmt.frontend.files.unsupported_languages import warnings_on

if TYPE_CHECKING:
    from mapsmt.frontend.files.changes import Changes

_COMMENTS = re.compile(rf"{QUOTED}|(//[^\n]*|/\*(?s:.*?)(?:\*/|\Z))")
_OF_KERNELS = re.compile(r"__global__|<<\s?<|(?:cuda|hip)Launch\w*Kernel")
_NOT_CODE = re.compile(
    r"""//[^\n]*|/\*.*?\*/|R"(\w*)\(.*?\)\1"|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])'"""
    r"|\#\s*(?:define|undef|ifn?def)\s+__global__|operator\s*<<",
    re.DOTALL,
)


class Cxx(Family):
    suffixes = suffixes.CHECKED
    has_launches = True

    def load(self, path: str, options: Options) -> Unit:
        from mapsmt.frontend.cxx import loading

        return loading.load(path, options)

    def is_foreign(self, path: str) -> bool:
        text = beginning_of(path, MAX_FILE_BYTES) if suffix(path) in suffixes.OF_HOSTS else None
        if text is None:
            return False
        is_cuda = _OF_KERNELS.search(text) and _OF_KERNELS.search(_NOT_CODE.sub(" ", text))
        is_read = (is_cuda and suffix(path) != ".c") or _holds_opencl(text)
        return not (is_read or warnings_on(path, text))

    def comments(self, path: str) -> re.Pattern[str]:
        return _COMMENTS

    def is_header(self, path: str) -> bool:
        return suffixes.is_header(path)

    def is_source(self, path: str) -> bool:
        return suffixes.is_source(path)

    def may_be_fragment(self, path: str) -> bool:
        if suffix(path) not in (".cuh", *suffixes.OF_CPP):
            return False
        text = beginning_of(path, MAX_FILE_BYTES) or ""
        return "__global__" not in _COMMENTS.sub(lambda found: found[0] * (not found[1]), text)

    def includers(self, path: str) -> list[str]:
        from mapsmt.frontend.cxx.build.includers import includers_of

        return includers_of(path) if self.is_header(path) else []

    def dependants(self, path: str) -> list[str]:
        from mapsmt.frontend.cxx.build.includers import affected_by

        return affected_by(path)

    def callers(self, path: str, entries: Collection[str]) -> Callers:
        from mapsmt.frontend.cxx.build.callers import callers_of

        return callers_of(path, entries)

    def affected(self, paths: set[str], changes: Changes, ways: Sequence[Options]) -> set[str]:
        from mapsmt.frontend.cxx.since.sources import affected_sources

        return affected_sources(paths, changes, ways)

    def basis(self, path: str, ways: Sequence[Options]) -> Basis | None:
        from mapsmt.frontend.cxx.cache_key import basis_of

        return basis_of(path, ways)


def _holds_opencl(text: str) -> bool:
    found = statements(text) if NEAR_A_KERNEL.search(text) else ()
    return any(statement.has_kernel for statement in found)
