"""What the checker asks of a solver, and what it gets back."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, Protocol

from mapsmt.encoding.formula import Formula, Logic


@dataclass(frozen=True, slots=True)
class Answer:
    status: Literal["sat", "unsat", "unknown"]
    model: Mapping[str, int] = field(default_factory=dict)
    """For `sat`: each symbol's value. A Boolean is 0 or 1, and a bit-vector is unsigned."""
    reason: str = ""
    """For `unknown`: a sentence that names the solver and the cause."""
    solver: str = ""
    seconds: float = 0.0
    disagreement: bool = False
    """For `unknown`: solvers contradicted each other, which the report must always show."""
    work: float | None = None
    """What it cost, in the seconds of `core.work`, if the solver counts that."""
    clocked: bool = False
    """For `unknown`: the clock ended it, and not a count of work."""
    failures: tuple[str, ...] = ()
    """A sentence for each solver that died or misbehaved where the answer needed it."""
    load_dependent: bool = False
    """Whether the machine's load or memory may have changed the answer, or what it cost."""


class Solver(Protocol):
    """One solver or a portfolio. A solver's failure is an `unknown` answer, never an exception."""

    def supports(self, logic: Logic) -> bool: ...

    def solve(self, formula: Formula, timeout: float) -> Answer: ...
