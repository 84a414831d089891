"""The solver, as one kernel's check uses it: within the time limits, and never twice for one
goal."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from mapsmt.algebra.logic import FALSE
from mapsmt.algebra.terms import INF, Term
from mapsmt.core.limits import Deadline
from mapsmt.core.options import Options
from mapsmt.encoding.conflicts import Goal
from mapsmt.encoding.problem import Encoding, Problem
from mapsmt.encoding.quantifiers import Instances
from mapsmt.encoding.shape import shape
from mapsmt.solving.answer import Solver


class Reply(NamedTuple):
    """A model, a refutation, or else the reason why there is neither."""

    values: dict[Term, int] | None = None
    refuted: bool = False
    reason: str = ""


class Oracle:
    """With `machine`, every value has a type of 64 bits at most, and no loop outlasts 2**64 turns,
    so bit-vectors lose nothing."""

    def __init__(self, solver: Solver, options: Options, deadline: Deadline, machine: bool) -> None:
        self.solver, self._timeout, self.deadline = solver, options.timeout, deadline
        self._assumes_bounds = machine or options.arith == "bv"
        self.only_bits = options.arith == "bv" or (
            solver.supports("QF_BV") and not solver.supports("QF_LIA")
        )
        self.refuted: set[Term] = {FALSE}
        self.signs_have_helped = False
        """Whether a goal had to be split by signs, as the kernel's other goals then tend to."""
        self.queries = 0
        self.disagreements: dict[str, None] = {}

    def first_attempt(
        self, goal: Goal, instances: Instances, deep: bool = False
    ) -> tuple[Problem, Encoding]:
        """The encoding that is likeliest to give a quick answer."""
        bits = self.only_bits
        if not bits and self.solver.supports("QF_BV"):
            bitwise, multiplies, bounded = shape(goal.condition)
            bits = bitwise and not multiplies and (bounded or self._assumes_bounds)
        return Problem(goal, instances, bits, deep), Encoding.BITS if bits else Encoding.LINEAR

    def ask(
        self,
        problem: Problem,
        encoding: Encoding,
        extra: Iterable[Term] = (),
        patience: float = INF,
    ) -> Reply:
        extra = list(extra)
        if FALSE in problem.conditions or FALSE in extra:
            return self._no_model(problem)
        formula = problem.formula(encoding, extra)
        self.deadline.check()
        self.queries += 1
        answer = self.solver.solve(formula, min(self._timeout, patience, self.deadline.remaining()))
        if answer.disagreement:
            self.disagreements[answer.reason] = None
        if answer.status == "sat":
            return Reply(problem.values(encoding, answer.model))
        if answer.status == "unknown":
            return Reply(reason=answer.reason)
        return self._no_model(problem)

    def _no_model(self, problem: Problem) -> Reply:
        if problem.purifier.capped and not self._assumes_bounds:
            return Reply(reason="bit-vectors cannot hold unbounded integers (try --arith bv)")
        return Reply(refuted=True)
