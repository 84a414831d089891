"""What a compiler has to be told to read one file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from mapsmt.core.report import Note
from mapsmt.frontend.cxx.build.dependence import Dependence


@dataclass(frozen=True, slots=True)
class Assembly:
    """A source, with what host code adds to it when it builds the program."""

    text: str
    before: Mapping[str, str] = field(default_factory=dict)
    """The other files of the program, in order, each with its text as OpenCL."""
    spelt: Mapping[str, tuple[str | None, ...]] = field(default_factory=dict)
    """The values that strings give each macro. `None` is one that is computed."""


@dataclass(slots=True)
class Build:
    include: list[str] = field(default_factory=list)
    macros: list[str] = field(default_factory=list)
    """`-D` and `-U` flags, in order."""
    first: list[str] = field(default_factory=list)
    standard: int | None = None
    architectures: tuple[str, ...] = ()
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
    is_hip: bool = False
    """Whether it is hipcc that builds the file."""
    open: dict[str, str] = field(default_factory=dict)
    """The macros that only running the build would settle, each with the flag that it has here."""
    valueless: frozenset[str] = frozenset()
    """The macros that are defined as themselves here, as their values are not known."""
    untried: frozenset[str] = frozenset()
    """The macros by which some way to build the file differs from all that are checked."""
    spelt: Mapping[str, tuple[str | None, ...]] = field(default_factory=dict)
    dependence: Dependence = field(default=Dependence({}, ()), repr=False, compare=False)
