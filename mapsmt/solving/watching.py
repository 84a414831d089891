"""A solver that remembers what went wrong, so that a later answer hides no failure."""

from __future__ import annotations

from dataclasses import replace

from mapsmt.core.report import KernelReport
from mapsmt.encoding.formula import Formula, Logic
from mapsmt.solving.answer import Answer
from mapsmt.solving.portfolio import Portfolio


class Watched:
    """One serves the check of one kernel."""

    def __init__(self, solver: Portfolio) -> None:
        self._solver = solver
        self._failures: dict[str, None] = {}
        self.is_load_dependent = False
        """Whether any answer, or its cost, could be another on an idle machine."""

    def supports(self, logic: Logic) -> bool:
        return self._solver.supports(logic)

    def solve(self, formula: Formula, timeout: float) -> Answer:
        answer = self._solver.solve(formula, timeout)
        self._failures.update(dict.fromkeys(answer.failures))
        self.is_load_dependent |= answer.load_dependent
        return answer

    def noted_in(self, report: KernelReport) -> KernelReport:
        failures = (*self._failures, *report.failures)
        return replace(report, solvers=self._solver.names, failures=failures)
