"""Finds every launch of a file's kernels. A use that is not followed is a launch of any size."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import replace

from mapsmt.core.report import Note
from mapsmt.core.span import Span
from mapsmt.frontend.cxx.host.launch import Launch
from mapsmt.frontend.cxx.host.program import Program, Source
from mapsmt.frontend.cxx.host.records import KernelKey
from mapsmt.frontend.cxx.host.sites import key_of
from mapsmt.frontend.cxx.host.survey import Survey
from mapsmt.frontend.cxx.syntax.faults import Faults
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import LAUNCHING
from mapsmt.frontend.cxx.syntax.tree import Error

_ALL_LAUNCHES = "the kernel has no launches but those in this repository"


class Launches:
    """The launches of one parse, for the kernels of this or another parse of the file."""

    def __init__(
        self, parses: Sequence[Faults] = (), is_wanted: Callable[[str], bool] = bool,
        closed: Container[str] = (),
    ) -> None:  # fmt: skip
        """The first parse is the file's own, and the others are those of its callers. They hold
        every use of the `closed` names."""
        self._found: dict[KernelKey, list[Launch]] = defaultdict(list)
        self.failures: list[Note] = []
        self._own, self._closed = set(parses[0].tree.files if parses else ()), closed
        texts = (each.tree.text(file) for each in parses for file in each.outline.files)
        if parses[1:] or any(map(LAUNCHING.search, texts)):
            program = Program([Source(each, is_alone=len(parses) == 1) for each in parses])
            survey = Survey(program, is_wanted, closed)
            for key, launch in survey.launches():
                self._found[key].append(launch)
            self.failures = survey.failures()

    @property
    def harms(self) -> dict[Span, Error]:
        return {each.span: each.harm for own in self._found.values() for each in own if each.harm}

    def of(self, kernels: Iterable[Node]) -> dict[Node, list[Launch | None]]:
        """A launch that fits none of the `kernels` in full counts for each one of its name. `None`
        stands for the launches that are out of sight."""
        keys = {kernel: key_of(kernel) for kernel in kernels}
        known, loose = set(keys.values()), defaultdict[str, list[Launch]](list)
        for key, launches in self._found.items():
            if key not in known:
                loose[key[0]] += [replace(each, scalars={}, aliases={}) for each in launches]
        return {
            kernel: self._completed(kernel, [*self._found.get(key, ()), *loose[key[0]]])
            for kernel, key in keys.items()
        }

    def _completed(self, kernel: Node, launches: list[Launch]) -> list[Launch | None]:
        """Those in other files are all only if no further file names the kernel."""
        is_opencl = kernel.tree.is_opencl
        if not is_opencl and any(each.span.file in self._own for each in launches):
            return [*launches]
        is_closed = (f'"{kernel.name}"' if is_opencl else kernel.name) in self._closed
        if launches and is_closed and all(each.sizes for each in launches):
            return [replace(each, notes=(*each.notes, _ALL_LAUNCHES)) for each in launches]
        return [*(each for each in launches if each.sizes), None]
