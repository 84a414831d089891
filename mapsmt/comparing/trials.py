"""One run of one solver on one problem, as a task for an executor."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from mapsmt.encoding.formula import Formula
from mapsmt.execution.residents import warm_member
from mapsmt.solving.outcome import Outcome, Request, Script
from mapsmt.solving.specification import Specification

Result: TypeAlias = Literal[
    "sat", "unsat", "unknown", "timeout", "memout", "error", "bad-model", "unsupported"
]
Clock: TypeAlias = Literal["wall", "cpu"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Run:
    """One line of the journal."""

    benchmark: str
    digest: str
    logic: str
    solver: str
    repeat: int
    seed: int | None = None
    """Of the scrambling, if there was any."""
    result: Result
    """A script with many queries is `sat` if all are decided and any is sat."""
    answers: tuple[str, ...] = ()
    expected: tuple[str, ...] = ()
    validated: bool = False
    """Whether the solver gave a model that mapsmt found to hold."""
    seconds: float = 0.0
    cpu_seconds: float | None = 0.0
    peak_megabytes: float | None = 0.0
    """Like `cpu_seconds`, `None` in a run of the first release, which measured neither."""
    machine: str = ""
    detail: str = ""

    def time(self, clock: Clock) -> float:
        return self.cpu_seconds if clock == "cpu" and self.cpu_seconds is not None else self.seconds


def attempt(solver: Specification, request: Request, timeout: float) -> Outcome:
    """Ask, and measure nothing."""
    return _missing(solver) or warm_member(solver).call(request, timeout)


def trial(
    solver: Specification, script: Script, timeout: float, clock: Clock, formula: Formula | None
) -> tuple[Outcome, bool]:
    """Time `script`. If it is sat, ask for a model of its `formula`, and say whether one holds.

    That is a second run, since making a model, and pySMT's part in it, must not count as time.
    """
    timed = _missing(solver) or warm_member(solver).measure(script, timeout, clock == "cpu")
    if formula is None or not timed.decided or timed.claims != ("sat",):
        return timed, False
    again = attempt(solver, formula, timeout)
    if again.ending == "bad-model":
        return replace(timed, ending=again.ending, detail=again.detail), False
    if again.decided and again.claims == ("unsat",):
        return replace(timed, ending="bad-model", detail="says unsat when asked for a model"), False
    return timed, again.decided


def _missing(solver: Specification) -> Outcome | None:
    problem = solver.missing()
    return Outcome("error", detail=f"is not installed: {problem}") if problem else None


def result_of(
    outcome: Outcome, queries: int, timeout: float, clock: Clock = "wall"
) -> tuple[Result, str]:
    """The result, and what there is to say about it."""
    if outcome.ending != "answered":
        return outcome.ending, outcome.detail
    if len(outcome.claims) != queries:
        return "error", f"gave {len(outcome.claims)} answers to {queries} queries"
    if not outcome.decided:
        return "unknown", outcome.detail
    # It got there before the kill did, or on several cores.
    if (outcome.usage.cpu_seconds if clock == "cpu" else outcome.seconds) > timeout:
        return "timeout", f"answered after the limit of {timeout:g} s"
    return "sat" if "sat" in outcome.claims else "unsat", ""
