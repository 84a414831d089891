"""Running every solver on every problem, but for the runs that the journal already has."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from mapsmt.comparing.journal import Journal, Limits
from mapsmt.comparing.problems import Problem
from mapsmt.comparing.trials import Run, attempt, result_of
from mapsmt.encoding.formula import Formula
from mapsmt.execution import Executor, Failure
from mapsmt.solving.outcome import Outcome, Script, Version
from mapsmt.solving.specification import ALL_LOGICS, Specification

_VERSION_SECONDS = 10.0


class Campaign:
    def __init__(
        self, solvers: Sequence[Specification], limits: Limits, executor: Executor
    ) -> None:
        # A solver's own limits give way, as the limits must be equal.
        self._solvers = [
            replace(solver, timeout=None, memory_limit=limits.memory_limit) for solver in solvers
        ]
        self._timeout = limits.timeout
        self._executor = executor
        self._under_way: dict[int, tuple[Run, Specification, bool]] = {}

    def versions(self) -> dict[str, str]:
        ask = partial(attempt, request=Version(), timeout=min(self._timeout, _VERSION_SECONDS))
        outcomes = (result.value for result in self._executor.map(ask, self._solvers))
        return {
            solver.name: outcome.detail if isinstance(outcome, Outcome) and outcome.decided else ""
            for solver, outcome in zip(self._solvers, outcomes, strict=True)
        }

    def runs(self, problems: Sequence[Problem], repeats: int, journal: Journal) -> Iterator[Run]:
        """Each run once, as it ends. Solvers take turns, so that changes of load hit all."""
        for repeat in range(1, repeats + 1):
            for problem in problems:
                request: Formula | Script | None = None
                for solver in self._solvers:
                    run = Run(
                        benchmark=problem.name,
                        digest=problem.digest,
                        logic=problem.logic,
                        solver=solver.name,
                        repeat=repeat,
                        result="unsupported",
                        expected=problem.expected,
                    )
                    if problem.logic != ALL_LOGICS and not solver.supports(problem.logic):
                        yield run
                    elif earlier := journal.find(problem.name, problem.digest, solver, repeat):
                        yield earlier
                    else:
                        request = request or problem.request()
                        ticket = self._executor.submit(attempt, solver, request, self._timeout)
                        self._under_way[ticket] = (run, solver, isinstance(request, Formula))
                        while self._executor.pending >= self._executor.window():
                            yield self._finish(journal)
        while self._executor.pending:
            yield self._finish(journal)

    def _finish(self, journal: Journal) -> Run:
        ended = self._executor.next_result()
        run, solver, validates = self._under_way.pop(ended.index)
        outcome = ended.value
        if isinstance(outcome, Failure):
            outcome = Outcome("error", detail=f"was not run: {outcome.message}")
        result, detail = result_of(outcome, len(run.expected), self._timeout)
        run = replace(
            run,
            result=result,
            answers=outcome.claims,
            validated=validates and result == "sat",
            seconds=round(outcome.seconds, 6),
            machine=ended.machine,
            detail=detail,
        )
        journal.add(run, solver)
        return run
