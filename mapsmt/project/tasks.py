"""What a worker does for a check: load a file, or verify a kernel. Input errors come as values."""

from __future__ import annotations

import hashlib
import os
import pickle
import signal
import threading
import zlib
from collections import ChainMap
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from mapsmt.core import digest
from mapsmt.core.errors import InputError, LimitError
from mapsmt.core.kernel import Kernel
from mapsmt.core.options import Options
from mapsmt.core.report import KernelReport, Note, Race, Verdict
from mapsmt.core.span import Span
from mapsmt.core.unit import Program
from mapsmt.execution import warm_solver
from mapsmt.frontend.build.discovery import LANGUAGES, suffix
from mapsmt.frontend.narrowing import applied, refuse_unused
from mapsmt.frontend.rationing import Instance, Ration, instance_of
from mapsmt.project import loading
from mapsmt.project.comments import Comments
from mapsmt.project.entries import Checked, Entry, Opened, Work, undecided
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


def is_cuda(path: str) -> bool:
    return LANGUAGES.get(suffix(path)) == "cuda"


def open_file(path: str, request: Request, ration: Ration) -> Opened:
    """Load a file. A protocol is verified at once; CUDA's kernels each get a task of their own."""
    try:
        _solver(request.settings.resolve(request.given))  # it starts while the parser loads
        with ration.in_force():
            loaded = loading.load(path, request.settings, request.given)
        partial = any(isinstance(p, Kernel) and p.deferred for p, _ in loaded.programs)
        if request.alone and not partial:
            refuse_unused(Options(**request.given), loaded.used)
    except InputError as error:
        return Opened(error=error)
    comments = Comments()
    # By instance, so that the order does not hang on which instances the ration admits.
    entries: dict[Instance, list[Entry]] = {}
    for program, options in loaded.programs:
        if request.exhaustive or comments.bear_on(program):
            options = replace(options, max_findings=None)
        entry = Entry(_blank(program), instance_of(program.name, program.span))
        if isinstance(program, Kernel) and is_cuda(path):
            _prepare(entry, program, options)
        else:
            entry.checked = _verify(program, options, {}, ())
        entries.setdefault(entry.instance, []).append(entry)
    return Opened(
        [entry for group in entries.values() for entry in group],
        warnings=loaded.warnings,
        worked_out=loaded.worked_out,
        left_out=loaded.left_out,
        files=tuple(map(os.path.realpath, loaded.files)),
        used=loaded.used,
        lowering=ration.spent,
    )


def _prepare(entry: Entry, kernel: Kernel, options: Options) -> None:
    entry.standing, entry.deferred = kernel.standing, kernel.deferred
    if not kernel.deferred:
        entry.digest = digest.of_kernel(kernel) + hashlib.sha256(repr(options).encode()).digest()
        entry.notes, entry.stated = kernel.signature.notes, applied(kernel.signature, options)
        entry.work = Work(zlib.compress(pickle.dumps(kernel, pickle.HIGHEST_PROTOCOL), 1), options)


def verify_kernel(work: Work, proofs: dict[bytes, int], precedents: Sequence[Race]) -> Checked:
    return _verify(pickle.loads(zlib.decompress(work.program)), work.options, proofs, precedents)


def internal(cause: str) -> str:
    return f"internal error, which is a bug in mapsmt: {cause}"


def _verify(
    program: Program, options: Options, proofs: dict[bytes, int], precedents: Sequence[Race]
) -> Checked:
    blank = _blank(program)
    try:
        solver = _solver(options)
        from mapsmt.checking import verify  # after the solver, whose start it then overlaps

        with _alarm(options.time_limit):
            # Where findings are accepted, one of them must not stand for the rest.
            if precedents and isinstance(program, Kernel) and options.max_findings is not None:
                from mapsmt.checking.precedents import by_precedent

                if report := by_precedent(program, options, precedents, solver):
                    return Checked(report)
            new: dict[bytes, int] = {}
            return Checked(verify(program, options, solver, ChainMap(new, proofs)), proofs=new)
    except InputError as error:
        if not (error.span.file or isinstance(error, SolverError)):
            error = type(error)(error.message, Span(blank.file), error.hint)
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
        launch=launch and Note.at(launch, "launched here"),
        complete=False,
    )
