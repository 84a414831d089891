"""One run of one solver on one problem, as a task for an executor."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

from mapsmt.encoding.formula import Formula
from mapsmt.execution.residents import resident
from mapsmt.solving.member import Member
from mapsmt.solving.outcome import Outcome, Script, Version
from mapsmt.solving.specification import Specification

Result: TypeAlias = Literal[
    "sat", "unsat", "unknown", "timeout", "memout", "error", "bad-model", "unsupported"
]


@dataclass(frozen=True, slots=True, kw_only=True)
class Run:
    """One line of the journal."""

    benchmark: str
    digest: str
    logic: str
    solver: str
    repeat: int
    result: Result
    """A script with many queries is `sat` if all are decided and any is sat."""
    answers: tuple[str, ...] = ()
    expected: tuple[str, ...] = ()
    validated: bool = False
    """Whether the solver gave a model that mapsmt found to hold."""
    seconds: float = 0.0
    machine: str = ""
    detail: str = ""


def attempt(solver: Specification, request: Formula | Script | Version, timeout: float) -> Outcome:
    if problem := solver.missing():
        return Outcome("error", detail=f"is not installed: {problem}")
    return resident(solver, lambda: Member(solver)).call(request, timeout)


def result_of(outcome: Outcome, queries: int, timeout: float) -> tuple[Result, str]:
    """The result, and what there is to say about it."""
    if outcome.ending != "answered":
        return outcome.ending, outcome.detail
    if len(outcome.claims) != queries:
        return "error", f"gave {len(outcome.claims)} answers to {queries} queries"
    if not outcome.decided:
        return "unknown", outcome.detail
    if outcome.seconds > timeout:  # It got there before the kill did.
        return "timeout", f"answered after the limit of {timeout:g} s"
    return "sat" if "sat" in outcome.claims else "unsat", ""
