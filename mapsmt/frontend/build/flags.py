"""What a compiler has to be told to read one file."""

from __future__ import annotations

from dataclasses import dataclass, field

from mapsmt.core.report import Note


@dataclass(slots=True)
class Build:
    include: list[str] = field(default_factory=list)
    macros: list[str] = field(default_factory=list)
    """`-D` and `-U` flags, in order."""
    first: list[str] = field(default_factory=list)
    standard: int | None = None
    architectures: tuple[int, ...] = ()
    files: dict[str, bytes] = field(default_factory=dict)
    """Headers that exist only in memory, by path."""
    named: set[str] = field(default_factory=set, repr=False)
    """The headers that the file and its own headers name, less those that are the project's."""
    causes: dict[str, str] = field(default_factory=dict)
    """Why a header cannot be had, by its name as spelt. Only a parse shows if it is needed."""
    worked_out: list[Note] = field(default_factory=list)
    warnings: list[Note] = field(default_factory=list)
    sources: tuple[str, ...] | None = None
    """The files that it may read or test for, under any `#if`, if their text shows that."""
