"""Code that a check does not read may call an edited helper too. Only its text can tell."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

from mapsmt.checking.placement import Placement
from mapsmt.core import kernel
from mapsmt.core.report import Note
from mapsmt.core.unit import Program
from mapsmt.fixing.draft import Spot
from mapsmt.frontend.files.reading import SourceLines


class Unread:
    """Each method gives the barriers whose helpers such code names, with the reason."""

    def __init__(self, helpers: Mapping[Spot, str]) -> None:
        self._helpers, self._sources = helpers, SourceLines()

    def in_file(self, file: str) -> dict[Spot, str]:
        return self._named(file, 1, len(self._sources.lines(file)))

    def left_out(self, kernels: Iterable[Note]) -> dict[Spot, str]:
        found = (self._named(k.file, k.line, self._closing(k.file, k.line)) for k in kernels)
        return {spot: why for each in found for spot, why in each.items()}

    def within(self, program: Program) -> dict[Spot, str]:
        if not (self._helpers and isinstance(program, kernel.Kernel)) or program.deferred:
            return {}
        if not program.extents:
            return self.left_out([Note.at(program.span, "")])
        found: dict[Spot, str] = {}
        placement = Placement(program)
        for gap in kernel.statements(program.body):
            if isinstance(gap, kernel.Unmodelled):
                file, line, column = gap.span.file, gap.span.line, gap.span.column
                function = placement.function(file, (line, column))
                # After an error, the rest of the function is not read.
                found |= self._named(file, line, function.end[0] if function else line)
        return found

    def _closing(self, file: str, line: int) -> int:
        """The line on which the function that starts on `line` ends."""
        depth, lines = 0, self._sources.lines(file)
        for number, text in enumerate(lines[line - 1 :], line):
            depth += text.count("{") - text.count("}")
            if depth <= 0 and "}" in text:
                return number
        return len(lines)

    def _named(self, file: str, first: int, last: int) -> dict[Spot, str]:
        text = "\n".join(self._sources.lines(file)[max(first - 1, 0) : last])
        return {
            spot: f"code that could not be checked, from {file}:{first} on, may call `{name}` too"
            for spot, name in self._helpers.items()
            if re.search(rf"\b{re.escape(name)}\s*[(<]", text)
        }
