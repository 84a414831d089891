"""A protocol, with what it takes to turn a model of it into a run of its kernel."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from mapsmt.algebra.terms import Op, Term
from mapsmt.core.expressions import IntType
from mapsmt.core.protocol import Protocol

ENTRY = IntType(64, True)
"""The type of the offset that an entry of a table of pointers stands for."""


def is_entry(term: Term) -> bool:
    return (
        term.op is Op.APP and bool(term.args) and (term.low, term.high) == (ENTRY.low, ENTRY.high)
    )


@dataclass(frozen=True, slots=True)
class Source:
    """An unknown function that gives the contents of `array`, at its last `rank` arguments."""

    array: str
    rank: int
    type: IntType | None
    """The type of the value at a byte offset; `None` for a cell."""
    initial: bool
    """Whether these are the contents that the run starts with, or those of a later phase."""


@dataclass(frozen=True, slots=True)
class Inference:
    protocol: Protocol
    sources: Mapping[str, Source] = field(default_factory=dict)
    written: frozenset[str] | None = None
    """The arrays that may be written, if that is known."""
    can_refine: bool = False
    """Whether eager inference may give a more precise protocol."""
    terminates: bool = True
    """Whether every loop is known to end, also those that leave no trace in the protocol."""
    entries: frozenset[str] = frozenset()
    """The arrays that stand for all the targets of a table of pointers."""
    overflows: bool = False
    """Whether stated sizes overflow signed arithmetic, so that it has to wrap in a run too."""
    flags: frozenset[str] = frozenset()
    """The arrays that are taken to start at their initialisers, or at zero."""
    boxes: Mapping[str, int] = field(default_factory=dict)
    """The bytes that a tensor copy is taken to move, by its shared array."""
    written_at: Mapping[str, frozenset[int]] = field(default_factory=dict)
    """The bytes that may be written, in those of `written` for which they are known."""
