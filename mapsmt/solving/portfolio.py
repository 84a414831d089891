"""Several solvers as one `Solver`: a race for the first answer, or a check of each by the rest."""

from __future__ import annotations

import threading
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Self

from mapsmt.encoding.formula import Formula, Logic
from mapsmt.processes.child import wait
from mapsmt.solving.answer import Answer
from mapsmt.solving.member import Member
from mapsmt.solving.outcome import Outcome
from mapsmt.solving.specification import Specification

_OWN_TIMERS = 2.0
"""After these seconds on the wall, Z3 may change tactics by a timer that it does not report."""
_CROWDED = 1.25
"""Seconds on the wall for each of the processor, from which a solver was kept waiting."""


class Portfolio:
    """The workers start at once, in the background. Threads that share it take turns."""

    def __init__(self, solvers: Sequence[Specification], cross_check: bool = False) -> None:
        self._members = [Member(solver) for solver in solvers]
        self.names = tuple(solver.name for solver in solvers)
        self._cross_check = cross_check
        self._turn = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        for member in self._members:
            member.close()

    @cached_property
    def stamp(self) -> tuple[object, ...]:
        """Changes with whatever could change an answer: a solver's options, or its code."""
        from mapsmt.solving.identity import stamp_of

        return self._cross_check, *(stamp_of(member.specification) for member in self._members)

    def supports(self, logic: Logic) -> bool:
        return any(member.specification.supports(logic) for member in self._members)

    def solve(self, formula: Formula, timeout: float) -> Answer:
        able = [member for member in self._members if member.specification.supports(formula.logic)]
        if not able:
            names = ", ".join(self.names)
            return Answer("unknown", reason=f"no chosen solver ({names}) supports {formula.logic}")
        with self._turn:
            start = time.monotonic()
            outcomes = self._race(able, formula, timeout)
            seconds = time.monotonic() - start
        answer = self._answer(formula, outcomes, seconds)
        is_steady = len(able) == 1 and all(_is_steady(end, seconds) for end in outcomes.values())
        return replace(answer, load_dependent=not is_steady)

    def _answer(self, formula: Formula, outcomes: Mapping[str, Outcome], seconds: float) -> Answer:
        claims = {name: outcome.claims[0] for name, outcome in outcomes.items() if outcome.claims}
        if {"sat", "unsat"} <= set(claims.values()):
            from mapsmt.solving.disagreement import describe_disagreement

            reason = describe_disagreement(formula, outcomes)
            return Answer(
                "unknown", {}, reason, ",".join(outcomes), seconds,
                disagreement=True, failures=(reason,),
            )  # fmt: skip
        failures = tuple(f"{name} {end.detail}" for name, end in outcomes.items() if end.failed)
        # A portfolio needs one answer, and a cross-check all. Only a model vouches for itself.
        missed = failures if self._cross_check else ()
        for name, end in outcomes.items():
            if end.decided and (end.claims[0] == "sat" or not missed):
                return Answer(
                    end.claims[0], end.model, "", name, end.seconds, work=end.work, failures=missed
                )
        reason = "; ".join(f"{name} {end.detail}" for name, end in outcomes.items() if end.detail)
        ends = outcomes.values()
        seconds = max(end.seconds for end in ends)
        work = max(end.seconds if end.work is None else end.work for end in ends)
        return Answer(
            "unknown", {}, reason, ",".join(outcomes), seconds, work=work,
            clocked=any(end.ending == "timeout" for end in ends), failures=failures,
        )  # fmt: skip

    def _race(self, members: list[Member], formula: Formula, timeout: float) -> dict[str, Outcome]:
        """The outcomes that arrived, in the order in which the solvers were named."""
        running = {member.child: member for member in members}
        outcomes: dict[Member, Outcome] = {}
        try:
            for member in members:
                member.ask(formula, timeout)
            while running:
                for child in wait(running):
                    if outcome := running[child].poll():
                        outcomes[running.pop(child)] = outcome
                if not self._cross_check and any(each.decided for each in outcomes.values()):
                    break
        finally:
            for child in running:
                child.cancel()
        return {each.specification.name: outcomes[each] for each in members if each in outcomes}


def _is_steady(outcome: Outcome, seconds: float) -> bool:
    """Whether it was counted in work, and no timer of the solver's own can have rung early."""
    is_counted = outcome.ending == "answered" and outcome.work is not None
    return is_counted and seconds < max(_OWN_TIMERS, _CROWDED * outcome.seconds)
