"""The solver, as one kernel's check uses it: within the time limits, and never twice for one
goal."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from mapsmt.algebra.logic import FALSE
from mapsmt.algebra.terms import INF, Term
from mapsmt.core.limits import Deadline
from mapsmt.core.options import Options
from mapsmt.encoding.problem import Encoding, Problem
from mapsmt.solving.answer import Solver


class Reply(NamedTuple):
    """A model, a refutation, or else the reason why there is neither."""

    values: dict[Term, int] | None = None
    refuted: bool = False
    reason: str = ""


class Oracle:
    def __init__(self, solver: Solver, options: Options, deadline: Deadline) -> None:
        self.solver, self._timeout, self.deadline = solver, options.timeout, deadline
        self.assumes_bounds = options.arith == "bv"
        self.bits = self.assumes_bounds or (
            solver.supports("QF_BV") and not solver.supports("QF_LIA")
        )
        """Whether every query has to be in bit-vectors."""
        self.refuted: set[Term] = {FALSE}
        self.queries = 0
        self.disagreements: dict[str, None] = {}

    @property
    def first_encoding(self) -> Encoding:
        return Encoding.BITS if self.bits else Encoding.LINEAR

    def ask(
        self,
        problem: Problem,
        encoding: Encoding,
        extra: Iterable[Term] = (),
        patience: float = INF,
    ) -> Reply:
        extra = list(extra)
        if FALSE in problem.conditions or FALSE in extra:
            return Reply(refuted=True)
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
        if problem.purifier.capped and not self.assumes_bounds:
            return Reply(reason="bit-vectors cannot hold unbounded integers (try --arith bv)")
        return Reply(refuted=True)
