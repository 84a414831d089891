"""A place in a file that clang has read."""

from __future__ import annotations

from typing import NamedTuple

from mapsmt.core.span import Span


class Position(NamedTuple):
    file: str
    line: int
    column: int
    offset: int

    @property
    def span(self) -> Span:
        return Span(self.file, self.line, self.column)
