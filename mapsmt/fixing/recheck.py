"""A worker's task: load a file as it is edited, and check each kernel that runs a new barrier."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple, TypeAlias

from mapsmt.checking.findings import Findings, Line, RaceKey
from mapsmt.checking.placement import Statement, statements_of, without
from mapsmt.checking.second_check import SecondCheck
from mapsmt.checking.subject import effective
from mapsmt.core import digest
from mapsmt.core.errors import InputError
from mapsmt.core.extents import Point
from mapsmt.core.kernel import Kernel, Unmodelled
from mapsmt.core.limits import Deadline
from mapsmt.core.options import Options
from mapsmt.core.unit import Program
from mapsmt.execution import warm_solver
from mapsmt.fixing.draft import Spot
from mapsmt.fixing.unread import Unread
from mapsmt.frontend.files import drafts
from mapsmt.frontend.files.reading import EmptyFileError, NoKernelError
from mapsmt.frontend.instance_budget import Instance, Ration, instance_of
from mapsmt.project import loading
from mapsmt.project.recorded import as_written
from mapsmt.project.settings import Settings

_MEGABYTES = 1500


FunctionName: TypeAlias = tuple[str, str]
"""The real path of its file, and its bare name. An edit moves its line."""


def name_of(instance: Instance) -> FunctionName:
    return instance.function.file, instance.function.name


class Added(NamedTuple):
    """A barrier in the edited text."""

    spot: Spot
    start: Point
    end: Point
    function: str
    in_helper: bool
    is_syncwarp: bool


class Claim(NamedTuple):
    """That a race is gone from the edited text."""

    function: FunctionName
    kernel: str
    array: str
    lines: frozenset[Line]
    """By real path."""
    everywhere: bool
    """Whether the other instances of the function are asked about too."""


class Job(NamedTuple):
    path: str
    settings: Settings
    given: Mapping[str, Any]
    added: tuple[Added, ...]
    claims: tuple[Claim, ...]
    seconds: float
    """Of work, for lowering and again for checking."""
    passed_over: Collection[FunctionName] = ()


@dataclass(slots=True)
class Outcome:
    """Of one instance and launch, or with no `instance` of the file."""

    instance: Instance | None
    harms: dict[Spot, str] = field(default_factory=dict)
    """The barriers that are not shown to be harmless, each with the reason."""
    is_gone: dict[Claim, bool] = field(default_factory=dict)
    is_used: bool = True
    """False if the file merely includes the kernel."""


@dataclass(slots=True)
class _Only(Ration):
    """Admits the functions of these names, or all if there are none."""

    names: Collection[str] = ()

    def admits(self, instance: Instance) -> bool:
        is_wanted = not self.names or instance.function.name in self.names
        return is_wanted and Ration.admits(self, instance)


def recheck(job: Job) -> list[Outcome]:
    """The drafts are in force."""
    in_helpers = any(each.in_helper for each in job.added)
    names = () if in_helpers else {each.function for each in job.added}
    ration = _Only(job.seconds, megabytes=_MEGABYTES, names=names)
    unread = Unread({each.spot: each.function for each in job.added if each.in_helper})
    try:
        with ration.in_force():
            loaded = loading.load(job.path, job.settings, job.given)
            written = [each[:2] for each in as_written(job.path, job.settings, job.given, loaded)]
    except (NoKernelError, EmptyFileError):
        return []
    except InputError as error:
        return [Outcome(None, _blame(job, error, unread))]
    outcomes = [Outcome(None, unread.left_out(loaded.left_out))]
    budget, seen = Deadline(job.seconds), set[object]()
    for program, options in (*loaded.programs, *written):
        instance = instance_of(program.name, program.span)
        if name_of(instance) in job.passed_over or (names and not _is_named(instance, names)):
            continue
        outcome = Outcome(instance, unread.within(program), is_used=_is_used(program, job.path))
        outcomes.append(outcome)
        if isinstance(program, Kernel) and program.deferred:
            why = f"`{instance.function.name}` has too many instances to check (raise --budget)"
            own = (e for e in job.added if e.in_helper or e.function == instance.function.name)
            outcome.harms = dict.fromkeys((each.spot for each in own), why)
        elif (lines := _reached(program, job.added)) and _is_new(program, options, job, seen):
            _Recheck(program, effective(program, options), lines, budget).fill(outcome, job.claims)
    return outcomes


def _is_named(instance: Instance, names: Collection[str]) -> bool:
    return instance.function.name in names or instance.name in names


def _is_used(program: Program, path: str) -> bool:
    is_launched = isinstance(program, Kernel) and program.launch is not None
    return is_launched or os.path.realpath(program.span.file) == os.path.realpath(path)


def _is_new(program: Program, options: Options, job: Job, seen: set[object]) -> bool:
    """Instances often differ in nothing that a check looks at."""
    is_claimed = any(claim.kernel == program.name for claim in job.claims)
    content = digest.of_kernel(program) if isinstance(program, Kernel) else id(program)
    key, known = (content, repr(options), is_claimed and program.name), len(seen)
    seen.add(key)
    return len(seen) > known


def _blame(job: Job, error: InputError, unread: Unread) -> dict[Spot, str]:
    """The file does not load. If it did not before either, only its text can tell anything."""
    try:
        with drafts.in_force({}), Ration(only=()).in_force():
            loading.load(job.path, job.settings, job.given)
    except InputError:
        return unread.in_file(job.path)
    why = f"{job.path} does not load with it: {error.message}"
    there = [each for each in job.added if each.spot.file == os.path.realpath(error.span.file)]
    near = [each for each in there if each.start[0] <= error.span.line <= each.end[0]]
    return dict.fromkeys((each.spot for each in near or there or job.added), why)


def _reached(program: Program, added: Collection[Added]) -> dict[Statement, Added]:
    """The statements that the new text has become."""
    real = cache(os.path.realpath)
    return {
        statement: each
        for statement in statements_of(program)
        for each in added
        if each.start <= (statement.span.line, statement.span.column) < each.end
        if real(statement.span.file) == each.spot.file
    }


class _Recheck:
    def __init__(
        self, program: Program, options: Options, new: Mapping[Statement, Added], budget: Deadline
    ) -> None:
        self._program, self._options, self._new, self._budget = program, options, new, budget
        self._lines = {(each.span.file, each.span.line) for each in new}

    def fill(self, outcome: Outcome, claims: Collection[Claim]) -> None:
        program, instance = self._program, instance_of(self._program.name, self._program.span)
        keys = {
            claim: own
            for claim in claims
            if claim.function == name_of(instance)
            if claim.everywhere or claim.kernel == program.name
            if (own := set(self._keys(claim)))
        }
        after = self._check(program, set().union(*keys.values()))
        for claim, own in keys.items():
            outcome.is_gone[claim] = after.complete and own.isdisjoint(after.races)
        if keys and not after.complete:
            after = self._check(program, ())
        outcome.harms |= dict(self._harms(after))

    def _keys(self, claim: Claim) -> Iterator[RaceKey]:
        """A report may show an array by its label, and a file by another path."""
        real, program = cache(os.path.realpath), self._program
        places = {(each.span.file, each.span.line) for each in statements_of(program)}
        lines = frozenset(line for line in places if (real(line[0]), line[1]) in claim.lines)
        arrays = program.signature.arrays
        names = [array.name for array in arrays if claim.array in (array.name, array.label)]
        if len(lines) == len(claim.lines):
            yield from ((name, lines) for name in names or [claim.array])

    def _check(self, program: Program, keys: Collection[RaceKey]) -> Findings:
        seconds = max(min(self._options.time_limit, self._budget.remaining()), 1e-6)
        second = SecondCheck(self._options, warm_solver(self._options), Deadline(seconds))
        return second.run(program, self._lines, keys)

    def _harms(self, after: Findings) -> Iterator[tuple[Spot, str]]:
        program, name = self._program, self._program.name
        is_hip = isinstance(program, Kernel) and program.language == "hip"
        for statement, added in self._new.items():
            if found := after.divergences.get((statement.span.file, statement.span.line)):
                verb = "do" if found.status == "proven" else "may"
                yield added.spot, f"in `{name}`, some threads {verb} not reach the barrier"
            elif isinstance(statement, Unmodelled):
                yield added.spot, f"in `{name}`, the barrier becomes {statement.reason}"
            elif added.is_syncwarp and is_hip:
                yield added.spot, f"`{name}` is HIP, where `__syncwarp` may not exist"
        if not self._lines.isdisjoint(after.divergences):
            return
        why = ""
        if not after.complete:
            why = f"it is not decided whether all threads of `{name}` reach the barrier"
        elif after.divergences:
            before = self._check(without(program, self._new.__contains__), ())
            if not after.divergences.keys() <= before.divergences.keys():
                why = f"in `{name}`, the barrier makes another one diverge"
        yield from ((added.spot, why) for added in self._new.values() if why)
