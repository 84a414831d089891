"""Whether any solver finds a query easy, timed in CPU seconds on the text that is exported."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from mapsmt.encoding.formula import Formula
from mapsmt.execution.residents import warm_member
from mapsmt.solving.outcome import Script
from mapsmt.solving.smtlib import narrowest_logic, script
from mapsmt.solving.specification import Specification


class Hardness(NamedTuple):
    quick: bool
    outlasted: tuple[str, ...] = ()
    """The solvers that were still at work at the limit."""
    failures: tuple[str, ...] = ()
    """Why the others tell nothing of it."""


def hardness(formula: Formula, solvers: Sequence[Specification], seconds: float) -> Hardness:
    """Runs as part of an executor's task."""
    logic, request = narrowest_logic(formula), Script(script(formula))
    outlasted, failures = [], []
    for solver in solvers:
        if not solver.supports(logic):
            failures.append(f"{solver.name} lacks {logic}")
            continue
        outcome = warm_member(solver).measure(request, seconds, patient=True)
        if outcome.decided and outcome.usage.cpu_seconds < seconds:
            return Hardness(quick=True)
        if outcome.decided or outcome.ending == "timeout":
            outlasted.append(solver.name)
        elif outcome.ending == "error":
            failures.append(f"{solver.name} {outcome.detail}")
    return Hardness(False, tuple(outlasted), tuple(failures))
