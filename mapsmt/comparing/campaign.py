"""Running every solver on every problem, but for the runs that the journal already has."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import product

from mapsmt.comparing.journal import Journal, Limits
from mapsmt.comparing.problems import Problem
from mapsmt.comparing.scrambling import scramble
from mapsmt.comparing.trials import Run, attempt, result_of, trial
from mapsmt.encoding.formula import Formula
from mapsmt.execution import Executor, Failure
from mapsmt.solving.outcome import Build, Identity, Outcome, Script, Version
from mapsmt.solving.specification import ALL_LOGICS, Specification

_VERSION_SECONDS = 10.0
_IDENTITY_SECONDS = 120.0


class Campaign:
    def __init__(
        self, solvers: Sequence[Specification], limits: Limits, executor: Executor
    ) -> None:
        # A solver's own limits give way, as the limits must be equal.
        self._solvers = [
            replace(solver, timeout=None, memory_limit=limits.memory_limit) for solver in solvers
        ]
        self._limits = limits
        self._executor = executor
        self._under_way: dict[int, tuple[Run, Specification]] = {}
        self._builds: dict[str, Build] = {}

    def versions(self) -> dict[str, str]:
        return {name: build.version for name, build in self.builds().items()}

    def builds(self) -> dict[str, Build]:
        """What each solver was when this was first asked."""
        if not self._builds:
            versions = self._ask(Version(), _VERSION_SECONDS)
            for name, outcome in self._ask(Identity(), _IDENTITY_SECONDS).items():
                self._builds[name] = outcome.build._replace(version=versions[name].detail)
        return self._builds

    def _ask(self, request: Version | Identity, timeout: float) -> dict[str, Outcome]:
        ask = partial(attempt, request=request, timeout=timeout)
        outcomes = (result.value for result in self._executor.map(ask, self._solvers))
        return {
            solver.name: outcome
            if isinstance(outcome, Outcome) and outcome.decided
            else Outcome("error")
            for solver, outcome in zip(self._solvers, outcomes, strict=True)
        }

    def runs(
        self,
        problems: Sequence[Problem],
        repeats: int,
        journal: Journal,
        seeds: Sequence[int | None] = (None,),
    ) -> Iterator[Run]:
        """Each run once, as it ends. Solvers take turns, so that changes of load hit all."""
        builds = self.builds()
        for repeat, seed, problem in product(range(1, repeats + 1), seeds, problems):
            asked: tuple[Script, Formula | None] | None = None
            for solver in self._solvers:
                run = Run(
                    benchmark=problem.name,
                    digest=problem.digest,
                    logic=problem.logic,
                    solver=solver.name,
                    repeat=repeat,
                    seed=seed,
                    result="unsupported",
                    expected=problem.expected,
                )
                if problem.logic != ALL_LOGICS and not solver.supports(problem.logic):
                    yield run
                elif earlier := journal.recall(run, solver, builds[solver.name], problem.aliases):
                    yield earlier
                else:
                    script, formula = asked = asked or _spelt(problem, seed)
                    # The model is of the formula, however that is spelt, so one is enough.
                    formula = formula if (repeat, seed) == (1, seeds[0]) else None
                    limits = self._limits.timeout, self._limits.clock
                    ticket = self._executor.submit(trial, solver, script, *limits, formula)
                    self._under_way[ticket] = (run, solver)
                    while self._executor.pending >= self._executor.window():
                        yield self._finish(journal)
        while self._executor.pending:
            yield self._finish(journal)

    def _finish(self, journal: Journal) -> Run:
        ended = self._executor.next_result()
        run, solver = self._under_way.pop(ended.index)
        if isinstance(ended.value, Failure):
            outcome, holds = Outcome("error", detail=f"was not run: {ended.value.message}"), False
        else:
            outcome, holds = ended.value
        limits = self._limits
        result, detail = result_of(outcome, len(run.expected), limits.timeout, limits.clock)
        run = replace(
            run,
            result=result,
            answers=outcome.claims,
            validated=holds,
            seconds=round(outcome.seconds, 6),
            cpu_seconds=outcome.usage.cpu_seconds,
            peak_megabytes=outcome.usage.peak_megabytes,
            machine=ended.machine,
            detail=detail,
        )
        journal.add(run, solver, self._builds[solver.name])
        return run


def _spelt(problem: Problem, seed: int | None) -> tuple[Script, Formula | None]:
    script, formula = problem.read()
    return script if seed is None else Script(scramble(script.commands, seed)), formula
