"""Spreads the files and kernels of a run over an executor, and gives them back in order."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Generator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from mapsmt.core.errors import InputError, internal
from mapsmt.core.report import KernelReport, Verdict
from mapsmt.core.span import Span
from mapsmt.execution import Executor, Failure, Result, open_executor
from mapsmt.frontend.discovery import Found
from mapsmt.frontend.families import family_of, has_launches
from mapsmt.frontend.instance_budget import Ration, instance_of
from mapsmt.processes.interruption import Interrupted, Interruption
from mapsmt.project import revisits, tasks
from mapsmt.project.agenda import Agenda, Lowering
from mapsmt.project.entries import Checked, Entry, Opened, failed, undecided
from mapsmt.project.ledger import Ledger
from mapsmt.project.revisits import Revisit
from mapsmt.project.tasks import Request, SolverError

_LOADING = 900
"""Seconds for a front end to read one file, on top of the time limit."""
_FEW_FILES, _FEW_BYTES = 50, 32_000
"""Protocols this small are checked in less time than it takes to start workers."""
_CROWDED, _GRACE = 10, tasks.OVERRUN + 10
"""A worker is killed after so many time limits and further seconds. It stops itself long before,
unless the machine is very busy."""
_Job: TypeAlias = int | Entry | Lowering | Revisit


@dataclass(frozen=True, slots=True)
class Headway:
    """How far a run is. Each pair is what is done, and what is known so far."""

    files: int
    functions: tuple[int, int]
    instances: tuple[int, int]
    current: str


class Schedule:
    def __init__(self, files: Sequence[Found], request: Request, stop: Interruption) -> None:
        self._files, self._request, self._stop = files, request, stop
        self._options = options = request.settings.resolve(request.given)
        self._launches = any(has_launches(found.path) for found in files)
        tables = (request.settings.resolve(request.given, t) for t in request.settings.launches)
        self._file_limit = _LOADING + options.time_limit + sum(t.time_limit for t in tables)
        self._agenda, self._ledger = Agenda(options.seconds_for_a_function, len(files)), Ledger()
        late = [family_of(f.path).is_header(f.path) and not f.named for f in files]
        self._unloaded = deque(file for file in range(len(files)) if not late[file])
        self._headers = [file for file in range(len(files)) if late[file]]
        """They wait for the other files, which will have read most of them."""
        self._loaded = False
        self._running: dict[int, _Job] = {}
        self._awaited = deque(self._unloaded)
        """The files whose entries the agenda is yet to get, which it does in this order."""
        self._templates: deque[Revisit] | None = None
        self._callers: dict[int, Revisit | None] = {}
        """The files whose first verdicts are in, each with the load for its callers, if any."""
        self._due = 0
        self.interrupted = False

    def results(self) -> Generator[tuple[Opened, list[Checked]], None, None]:
        """For each file in order, what it holds and the verdicts that are reported under it."""
        small = not self._launches and self._options.jobs is None and _are_small(self._files)
        with ExitStack() as stack:
            try:
                with self._stop.waiting():
                    # libclang can crash, so it never runs in this process.
                    size = 1 if small else len(self._files)
                    executor = open_executor(self._options, tasks=size, isolate=self._launches)
                    stack.enter_context(executor)
                while self._submit(executor):
                    yield from self._final()
                    with self._stop.waiting():
                        result = executor.next_result()
                    self._receive(result)
            except Interrupted:
                self._abandon()
        yield from map(self._report, range(self._due, len(self._files)))

    def headway(self) -> Headway:
        """Another thread may ask."""
        entries = [e for opened in list(self._ledger.files.values()) for e in opened.leaves()]
        done = [entry for entry in entries if entry.checked]
        functions = len({e.function for e in done}), len({e.function for e in entries})
        oldest = next(iter(list(self._running.values())), None)
        match oldest:
            case int(file) | Lowering(file) | Revisit(file):
                current = self._files[file].path
            case _:
                current = oldest.blank.name if oldest else ""
        return Headway(len(self._ledger.files), functions, (len(done), len(entries)), current)

    def _submit(self, executor: Executor) -> bool:
        """Whether any task is pending. Kernels are not queued ahead, since the outcome of one
        decides whether the next is worth its time."""
        room = executor.workers() if self._launches else executor.window()
        while executor.pending < room and (job := self._next()) is not None:
            match job:
                case Entry(work=work):
                    assert work
                    limit = _CROWDED * work.options.time_limit + _GRACE
                    known = *self._agenda.known(job.function), self._request.cache
                    task = executor.submit(tasks.verify_kernel, work, *known, limit=limit)
                case Lowering(file, _, ration) | Revisit(file, ration):
                    task = self._open(executor, file, ration)
                case _:
                    task = self._open(executor, job, self._agenda.ration())
            self._running[task] = job
        return executor.pending > 0

    def _open(self, executor: Executor, file: int, ration: Ration) -> int:
        path, limit = self._files[file].path, self._file_limit + ration.total
        return executor.submit(tasks.open_file, path, self._request, ration, limit=limit)

    def _next(self) -> _Job | None:
        if self._loaded:
            return self._agenda.next() or self._next_for_callers()
        if entry := self._agenda.first():
            return entry
        if self._unloaded:
            return self._unloaded.popleft()
        if self._templates:
            return self._templates.popleft()
        if any(isinstance(job, int | Revisit) for job in self._running.values()):
            return None
        if self._headers:
            self._queue_headers()
        elif self._templates is None:
            self._ledger.prune()
            paths, ration = [each.path for each in self._files], self._agenda.ration()
            self._templates = deque(revisits.for_templates(self._ledger.files, paths, ration))
        else:
            self._finish_loading()
        return self._next()

    def _next_for_callers(self) -> Revisit | None:
        for file in range(self._due, len(self._files)):
            opened = self._ledger.files[file]
            if file not in self._callers and all(entry.checked for entry in opened.leaves()):
                revisit = revisits.for_callers(file, opened, self._agenda.ration())
                if self._callers.setdefault(file, revisit):
                    return revisit
        return None

    def _is_final(self, file: int) -> bool:
        if not self._ledger.is_final(file):
            return False
        if file not in self._callers:
            return not revisits.for_callers(file, self._ledger.files[file], self._agenda.ration())
        revisit = self._callers[file]
        is_loaded = revisit not in self._running.values()
        return is_loaded and all(entry.checked for entry in (revisit.entries if revisit else ()))

    def _report(self, file: int) -> tuple[Opened, list[Checked]]:
        if revisit := self._callers.get(file):
            opened = self._ledger.files[file]
            opened.entries = revisits.with_callers(opened.leaves(), revisit)
        return self._ledger.report(file)

    def _queue_headers(self) -> None:
        for file in self._headers:
            if os.path.realpath(self._files[file].path) in self._ledger.read:
                self._ledger.add(file, Opened())
            else:
                self._unloaded.append(file)
                self._awaited.append(file)
        self._headers = []

    def _finish_loading(self) -> None:
        """Only now is it known which of the kernels with no launch are worth a check."""
        self._loaded = True
        self._ledger.prune()
        for file in range(self._due, len(self._files)):
            for entry in self._ledger.files[file].entries:
                if not entry.checked and not entry.is_in_use:
                    self._agenda.add(file, entry)

    def _receive(self, result: Result[Any]) -> None:
        job, value = self._running.pop(result.index), result.value
        if not isinstance(value, Failure) and isinstance(value.error, SolverError):
            raise value.error
        match job:
            case Entry():
                if isinstance(value, Failure):
                    value = Checked(_lost(job.blank, value), work=result.seconds)
                self._agenda.checked(job, value, result.seconds)
            case Lowering(file):
                opened = _opened(self._files[file].path, value)
                self._ledger.files[file].used |= opened.used
                self._agenda.lowered(job, opened, result.seconds)
            case Revisit(file) if not self._loaded:
                opened = _opened(self._files[file].path, value)
                self._ledger.files[file].used |= opened.used
                self._ledger.fill_in(file, opened.entries)
            case Revisit(file):
                entries = _opened(self._files[file].path, value).entries
                job.entries = [entry for entry in entries if not entry.deferred]
                for entry in job.entries:
                    self._agenda.add(file, entry)
            case _:
                self._ledger.add(job, _opened(self._files[job].path, value))
                self._admit()

    def _admit(self) -> None:
        while self._awaited and self._awaited[0] in self._ledger.files:
            file = self._awaited.popleft()
            for entry in self._ledger.files[file].entries:
                if not entry.checked and entry.is_in_use:
                    self._agenda.add(file, entry)

    def _final(self) -> Generator[tuple[Opened, list[Checked]], None, None]:
        """Any CUDA file may bear on any other, until all are loaded."""
        ledger = self._ledger
        if self._loaded or not self._launches:
            while self._due in ledger.files and self._is_final(self._due):
                self._due += 1
                yield self._report(self._due - 1)

    def _abandon(self) -> None:
        self.interrupted = True
        self._queue_headers()
        for file in range(len(self._files)):
            if file not in self._ledger.files:
                self._ledger.add(file, Opened(read=False))
        self._ledger.prune()
        for entry in self._ledger.entries():
            if not entry.checked:
                entry.pass_over("the run was interrupted")


def _are_small(files: Sequence[Found]) -> bool:
    sizes = (os.path.getsize(found.path) for found in files if os.path.isfile(found.path))
    return len(files) <= _FEW_FILES and sum(sizes) <= _FEW_BYTES


def _opened(path: str, value: Opened | Failure) -> Opened:
    if not isinstance(value, Failure):
        return value
    if has_launches(path):
        error = InputError(f"the file was not read: {_cause(value)}", Span(path))
        return Opened(error=error, failed=value.kind != "timeout")
    name = os.path.splitext(os.path.basename(path))[0]
    blank = KernelReport(name=name, verdict=Verdict.UNKNOWN, file=path, complete=False)
    checked = Checked(_lost(blank, value))
    return Opened([Entry(blank, instance_of(name, Span(path)), checked=checked)])


def _lost(blank: KernelReport, failure: Failure) -> KernelReport:
    if failure.kind == "timeout":
        return undecided(replace(blank, clocked=True), _cause(failure))
    return failed(blank, _cause(failure))


def _cause(failure: Failure) -> str:
    if failure.kind == "timeout":
        return f"the time limit ran out on the clock: {failure.message} (raise --time-limit)"
    return internal(failure.message) if failure.kind == "exception" else failure.message
