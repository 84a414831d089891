"""What a worker does for a check: load a file, or verify a kernel. Input errors come as values."""

from __future__ import annotations

import pickle
import signal
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from mapsmt.core.errors import InputError, LimitError
from mapsmt.core.options import Options
from mapsmt.core.report import KernelReport, Note, Verdict
from mapsmt.core.span import Span
from mapsmt.core.unit import Program
from mapsmt.execution import warm_solver
from mapsmt.frontend.build.discovery import LANGUAGES, suffix
from mapsmt.frontend.narrowing import refuse_unused
from mapsmt.project import loading
from mapsmt.project.comments import Comments
from mapsmt.project.settings import Settings
from mapsmt.solving import Solver

OVERRUN = 5
"""Seconds by which a kernel may pass its time limit before it is interrupted."""
_LONGEST_ALARM = 10**8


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


@dataclass(frozen=True, slots=True)
class Checked:
    report: KernelReport
    error: InputError | None = None


@dataclass(frozen=True, slots=True)
class Waiting:
    """A kernel for another task to verify. It travels as bytes, which the parent need not read."""

    blank: KernelReport
    program: bytes
    options: Options


@dataclass(slots=True)
class Opened:
    kernels: list[Checked | Waiting] = field(default_factory=list)
    warnings: tuple[Note, ...] = ()
    used: set[str] = field(default_factory=set)
    error: InputError | None = None


def is_cuda(path: str) -> bool:
    return LANGUAGES.get(suffix(path)) == "cuda"


def open_file(path: str, request: Request) -> Opened:
    """Load a file. A protocol is verified at once; CUDA's kernels each get a task of their own."""
    try:
        _solver(request.settings.resolve(request.given))  # it starts while the parser loads
        loaded = loading.load(path, request.settings, request.given)
        if request.alone:
            refuse_unused(Options(**request.given), loaded.used)
    except InputError as error:
        return Opened(error=error)
    opened, comments = Opened([], loaded.warnings, loaded.used), Comments()
    for program, options in loaded.programs:
        if request.exhaustive or comments.bear_on(program):
            options = replace(options, max_findings=None)
        if is_cuda(path):
            packed = pickle.dumps(program, pickle.HIGHEST_PROTOCOL)
            opened.kernels.append(Waiting(_blank(program), packed, options))
        else:
            opened.kernels.append(_verify(program, options))
    return opened


def verify_kernel(waiting: Waiting) -> Checked:
    return _verify(pickle.loads(waiting.program), waiting.options)


def undecided(blank: KernelReport, reason: str) -> KernelReport:
    return replace(blank, unknown=(Note(reason, blank.file, blank.line),))


def internal(cause: str) -> str:
    return f"internal error, which is a bug in mapsmt: {cause}"


def _verify(program: Program, options: Options) -> Checked:
    blank = _blank(program)
    try:
        solver = _solver(options)
        from mapsmt.checking import verify  # after the solver, whose start it then overlaps

        with _alarm(options.time_limit):
            return Checked(verify(program, options, solver))
    except InputError as error:
        if not (error.span.file or isinstance(error, SolverError)):
            error = InputError(error.message, Span(blank.file), error.hint)
        return Checked(undecided(blank, error.message), error)
    except LimitError as error:
        return Checked(undecided(blank, str(error)))
    except MemoryError:
        return Checked(undecided(blank, "the analysis ran out of memory"))
    except Exception as error:  # one kernel's failure must not cost the others their verdicts
        return Checked(undecided(blank, internal(f"{type(error).__name__}: {error}")))


@contextmanager
def _alarm(limit: float) -> Iterator[None]:
    """Stop a pass that overruns without looking at the clock. In the caller's own process nothing
    else can, and a worker is spared its death. A caller's own use of the alarm is left alone."""

    def ring(*_: object) -> None:
        raise LimitError(f"the time limit of {limit:g} s ran out (raise --time-limit)")

    in_main = threading.current_thread() is threading.main_thread()
    if not in_main or signal.getsignal(signal.SIGALRM) is not signal.SIG_DFL:
        yield
        return
    signal.signal(signal.SIGALRM, ring)
    signal.setitimer(signal.ITIMER_REAL, min(limit, _LONGEST_ALARM) + OVERRUN, 1)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, signal.SIG_DFL)


def _solver(options: Options) -> Solver:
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
        launch=launch and Note.at(launch, "the launch"),
        complete=False,
    )
