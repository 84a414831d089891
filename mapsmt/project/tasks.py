"""What a worker does for a check: load a file, or verify a kernel. Input errors come as values."""

from __future__ import annotations

import hashlib
import os
import signal
import threading
from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from mapsmt.caching import codec
from mapsmt.caching.place import Place
from mapsmt.core import digest
from mapsmt.core.errors import InputError, LimitError, internal
from mapsmt.core.kernel import Kernel
from mapsmt.core.limits import LEEWAY, out_of_time
from mapsmt.core.options import Options
from mapsmt.core.report import KernelReport, Note, Verdict
from mapsmt.core.span import Span
from mapsmt.core.unit import Program
from mapsmt.core.work import METER, MICROSECONDS
from mapsmt.execution import warm_solver
from mapsmt.frontend.constraints import applied, refuse_unused
from mapsmt.frontend.families import family_of, has_launches
from mapsmt.frontend.instance_budget import Instance, Ration, instance_of
from mapsmt.project import loading
from mapsmt.project.comments import Comments
from mapsmt.project.entries import Checked, Entry, Opened, Precedents, Work, failed, undecided
from mapsmt.project.recorded import Recorded, as_written, recorded_for
from mapsmt.project.settings import Settings

if TYPE_CHECKING:
    from mapsmt.solving.answer import Solver
    from mapsmt.solving.portfolio import Portfolio

OVERRUN = 5
"""Seconds by which a kernel may pass its time limit before it is interrupted."""
_LONGEST_ALARM = 10**8
_OF_THE_RUN = ("jobs", "scheduler", "budget")
"""The options that say nothing of one file or kernel."""


class SolverError(InputError):
    """The solvers cannot start, so no file can be checked."""


@dataclass(frozen=True, slots=True)
class Request:
    """What all the files of a run share."""

    settings: Settings
    given: Mapping[str, Any]
    alone: bool
    """Whether the run has one file, which must then have a use for every flag."""
    exhaustive: bool
    """Whether old findings are accepted, so that the search must go on past them."""
    cache: Place | None = None


def open_file(path: str, request: Request, ration: Ration) -> Opened:
    """Load a file. A protocol is verified at once; CUDA's kernels each get a task of their own."""
    settings, given = request.settings, request.given
    try:
        _solver(settings.resolve(given))  # it starts while the parser loads
    except InputError as error:
        return Opened(error=error)
    if ration.entries and not family_of(path).callers(path, ration.entries).files:
        return Opened()
    if not (request.cache and has_launches(path)):
        return _open(path, request, ration)
    from mapsmt.project import cache_lookup

    tables = [t for t in settings.launches if t.file is None or settings.matches(path, t.file)]
    ways = [_anywhere(settings.resolve(given, table)) for table in (None, *tables)]
    about = [(table.kernel, sorted(table.options)) for table in tables], settings.path
    stated = sorted(given.keys() - _OF_THE_RUN), request.alone, request.exhaustive
    flags = given.get("assume"), given.get("parameters")
    load = partial(_open, path, request, ration)
    return cache_lookup.opened(request.cache, path, ways, (about, stated, flags), ration, load)


def _anywhere(options: Options) -> Options:
    return replace(options, jobs=None, scheduler=None, budget=None)


def _open(path: str, request: Request, ration: Ration) -> Opened:
    is_open_ended = ration.end is None
    try:
        with ration.in_force():
            loaded = loading.load(path, request.settings, request.given)
            written = list(as_written(path, request.settings, request.given, loaded))
        is_whole = not any(isinstance(p, Kernel) and p.deferred for p, _ in loaded.programs)
        if request.alone and is_whole and ration.functions is None and ration.end is None:
            refuse_unused(Options(**request.given), loaded.used)
    except InputError as error:
        return Opened(error=error)
    comments = Comments()
    # By instance, so that the order does not hang on which instances the ration admits.
    entries: dict[Instance, list[Entry]] = {}
    for program, options, recorded in (*((*each, None) for each in loaded.programs), *written):
        options = _anywhere(options)
        if request.exhaustive or comments.bear_on(program):
            options = replace(options, max_findings=None)
        entry = Entry(_blank(program), instance_of(program.name, program.span))
        if isinstance(program, Kernel) and has_launches(path):
            recorded = recorded or recorded_for(program, options, request.given)
            _prepare(entry, program, options, recorded, loaded.files)
        else:
            key = hashlib.sha256(codec.encode(program)).digest() if request.cache else b""
            entry.checked = _recalled(
                request.cache, key, program, options, Recorded(), None, Precedents()
            )
        entry.part = ration.start, ration.end
        entries.setdefault(entry.instance, []).append(entry)
    found = [entry for group in entries.values() for entry in group]
    return Opened(
        found + (_the_rest(found, ration.end) if is_open_ended and ration.end is not None else []),
        warnings=loaded.warnings,
        worked_out=loaded.worked_out,
        left_out=loaded.left_out,
        files=tuple(map(os.path.realpath, loaded.files)),
        used=loaded.used,
        work=ration.seconds,
    )


def _the_rest(entries: Sequence[Entry], start: int) -> list[Entry]:
    found = []
    for function, entry in {entry.function: entry for entry in reversed(entries)}.items():
        name = entry.instance.name.partition("<")[0]
        blank, instance = replace(entry.blank, name=name), Instance(function, name)
        found.append(
            Entry(blank, instance, entry.standing, True, part=(start, None), is_the_rest=True)
        )
    return found


def _prepare(
    entry: Entry, kernel: Kernel, options: Options, recorded: Recorded, files: Sequence[str]
) -> None:
    entry.standing, entry.deferred = kernel.standing, kernel.deferred
    entry.is_doubted, entry.called_as = bool(kernel.signature.doubts), kernel.entries
    if not kernel.deferred:
        content = digest.of_kernel(kernel)
        entry.digest = content + hashlib.sha256(repr((options, recorded)).encode()).digest()
        entry.notes, entry.as_written = kernel.signature.notes, bool(recorded.values)
        entry.stated = applied(kernel.signature, options).difference(recorded.conditions)
        # The digest knows a file by its real path, and a report as it was spelt.
        source = kernel.signature.interface
        named = source and (source.arguments, source.types, source.fetches)
        shown = (
            entry.notes,
            files,
            kernel.name,
            kernel.launch,
            kernel.call,
            kernel.extents,
            recorded,
            named,
        )
        key = content + hashlib.sha256(ascii(shown).encode()).digest()
        entry.work = Work(codec.encode(kernel), options, key, recorded)


def verify_kernel(
    work: Work, proofs: dict[bytes, int], precedents: Precedents, cache: Place | None = None
) -> Checked:
    return _recalled(cache, work.key, work.program, work.options, work.recorded, proofs, precedents)


def _recalled(
    cache: Place | None, key: bytes, program: Program | bytes, options: Options, recorded: Recorded,
    proofs: dict[bytes, int] | None, precedents: Precedents,
) -> Checked:  # fmt: skip
    def check() -> Checked:
        start = METER.work
        whole = codec.decode(program) if isinstance(program, bytes) else program
        checked = _verify(whole, options, recorded, proofs, precedents)
        return replace(checked, work=(METER.work - start) / MICROSECONDS)

    if not cache:
        return check()
    from mapsmt.project import cache_lookup

    try:
        solvers = _solver(options).stamp
    except InputError:
        return check()
    lowered = replace(options, kernel=None, include=(), define=(), instantiate=(), arch=())
    return cache_lookup.verdict(cache, (key, lowered, solvers, proofs, precedents), check)


def _verify(
    program: Program, options: Options, recorded: Recorded, proofs: dict[bytes, int] | None,
    precedents: Precedents,
) -> Checked:  # fmt: skip
    """`proofs` is `None` for a program that has no other instance to share them with."""
    try:
        portfolio = _solver(options)
    except SolverError as error:
        return Checked(undecided(_blank(program), error.message), error)
    from mapsmt.solving.watching import Watched

    solver = Watched(portfolio)
    check = partial(_check, options, solver, proofs, precedents)
    if isinstance(program, Kernel) and any(recorded):
        task = partial(_check_launch, program, options, solver, recorded, check)
    else:
        task = partial(check, program)
    checked = _guarded(_blank(program), options, task)
    report = solver.noted_in(checked.report)
    METER.mishaps += solver.is_load_dependent and not _is_conclusive(report)
    return replace(checked, report=report)


def _is_conclusive(report: KernelReport) -> bool:
    """Whether more time would change nothing."""
    statuses = [race.status for race in report.races] + [each.status for each in report.divergences]
    return (
        report.complete
        and report.grading_complete
        and not (report.unknown or "suspect" in statuses)
    )


def _check(
    options: Options, solver: Solver, proofs: dict[bytes, int] | None, precedents: Precedents,
    program: Program,
) -> Checked:  # fmt: skip
    from mapsmt.checking import verify  # after the solver, whose start it then overlaps

    # Where findings are accepted, one of them must not stand for the rest.
    if precedents.witnesses and isinstance(program, Kernel) and options.max_findings is not None:
        from mapsmt.checking.precedents import by_precedent

        if report := by_precedent(
            program, options, precedents.witnesses, solver, precedents.graded
        ):
            return Checked(report)
    new: dict[bytes, int] = {}
    known = None if proofs is None else ChainMap(new, proofs)
    return Checked(verify(program, options, solver, known, precedents.graded), proofs=new)


def _check_launch(
    kernel: Kernel, options: Options, solver: Solver, recorded: Recorded,
    check: Callable[[Program], Checked],
) -> Checked:  # fmt: skip
    """`check`, without what is recorded of the kernel's callers and this launch breaks."""
    from mapsmt.checking.broken_preconditions import without_broken

    texts = (*recorded.conditions, *recorded.values)
    kernel, broken = without_broken(kernel, texts, options, solver)
    if recorded.values and set(broken).isdisjoint(recorded.values):
        return Checked(replace(_blank(kernel), verdict=Verdict.RACE_FREE, complete=True))
    checked = check(kernel)
    return replace(checked, report=replace(checked.report, broken_preconditions=broken))


def _guarded(blank: KernelReport, options: Options, task: Callable[[], Checked]) -> Checked:
    alarms = METER.alarms
    try:
        with _alarm(options.time_limit):
            return task()
    except InputError as error:
        if not error.span.file:
            error = type(error)(error.message, Span(blank.file), error.hint)
        return Checked(undecided(blank, error.message), error)
    except LimitError as error:
        return Checked(replace(undecided(blank, str(error)), clocked=METER.alarms > alarms))
    except MemoryError:
        return Checked(failed(blank, "the analysis ran out of memory"))
    except Exception as error:  # one kernel's failure must not cost the others their verdicts
        return Checked(failed(blank, internal(f"{type(error).__name__}: {error}")))


@contextmanager
def _alarm(limit: float) -> Iterator[None]:
    """Stop a pass that overruns without looking at its deadline. In the caller's own process
    nothing else can, and a worker is spared its death. A caller's own timer is left alone."""

    def ring(*_: object) -> None:
        raise out_of_time(limit)

    in_main = threading.current_thread() is threading.main_thread()
    if not in_main or signal.getsignal(signal.SIGPROF) is not signal.SIG_DFL:
        yield
        return
    signal.signal(signal.SIGPROF, ring)
    signal.setitimer(signal.ITIMER_PROF, LEEWAY * min(limit, _LONGEST_ALARM) + OVERRUN, 1)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, signal.SIG_DFL)


def _solver(options: Options) -> Portfolio:
    try:
        return warm_solver(options)
    except InputError as error:
        raise SolverError(error.message, error.span, error.hint) from None


def _blank(program: Program) -> KernelReport:
    launch = getattr(program, "launch", None)
    return KernelReport(
        name=program.name,
        verdict=Verdict.UNKNOWN,
        file=program.span.file,
        line=program.span.line,
        launch=launch and Note.at(launch, "launched here"),
        complete=False,
    )
