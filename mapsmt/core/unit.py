"""What a front end makes of one file."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from mapsmt.core.kernel import Kernel
from mapsmt.core.protocol import Protocol
from mapsmt.core.report import Note

Program: TypeAlias = Kernel | Protocol


@dataclass(frozen=True, slots=True)
class Unit:
    """The programs of a file: one for each kernel, instantiation and distinct launch."""

    programs: tuple[Program, ...]
    warnings: tuple[Note, ...] = ()
    worked_out: tuple[Note, ...] = ()
    """What was inferred about the build, since nobody stated it."""
    left_out: tuple[Note, ...] = ()
    """The definitions of kernels that an `#if` hides, and that no program stands for."""
    spared_errors: int = 0
    """How many compile errors cost nothing, and have no warning."""
    files: tuple[str, ...] = ()
    """The user's files that were read."""
