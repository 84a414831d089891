"""Positions in source files, kept from the front ends to the report."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Span:
    """A place in a file. Lines and columns count from 1; line 0 means the file as a whole."""

    file: str = ""
    line: int = 0
    column: int = 0
    calls: tuple[CallSite, ...] = ()
    """The inlined calls that lead here, outermost first."""

    def __str__(self) -> str:
        return ":".join(str(part) for part in (self.file, self.line, self.column) if part)


@dataclass(frozen=True, slots=True)
class CallSite:
    """A call of `function`, and where it stands."""

    function: str
    file: str
    line: int
    column: int


NOWHERE = Span()
