"""Spreads the files and kernels of a run over an executor, and gives them back in order."""

from __future__ import annotations

import os
from collections.abc import Generator, Sequence

from mapsmt.core.errors import InputError
from mapsmt.core.report import KernelReport, Verdict
from mapsmt.core.span import Span
from mapsmt.execution import Failure, open_executor
from mapsmt.project import tasks
from mapsmt.project.tasks import Checked, Opened, Request, Waiting

_LOADING = 300
"""Seconds for a front end to read one file, on top of the time limit."""
_FEW_FILES, _FEW_BYTES = 50, 32_000
"""Protocols this small are checked in less time than it takes to start workers."""
_GRACE = tasks.OVERRUN + 10
"""Seconds by which a kernel may pass its time limit before its worker is killed."""


def opened_in_order(paths: Sequence[str], request: Request) -> Generator[Opened, None, None]:
    """One `Opened` for each path, with no kernel left waiting."""
    options = request.settings.resolve(request.given)
    cuda = any(map(tasks.is_cuda, paths))  # libclang can crash, so it never runs in this process
    limits = [
        request.settings.resolve(request.given, t).time_limit for t in request.settings.launches
    ]
    file_limit = _LOADING + options.time_limit + sum(limits)
    files: dict[int, Opened] = {}
    owners: dict[int, tuple[int, int | None]] = {}
    started = due = 0
    as_one = not cuda and options.jobs is None and _are_small(paths)
    with open_executor(options, tasks=1 if as_one else len(paths), isolate=cuda) as executor:
        while due < len(paths):
            while started < len(paths) and executor.pending < executor.window():
                task = executor.submit(tasks.open_file, paths[started], request, limit=file_limit)
                owners[task] = started, None
                started += 1
            result = executor.next_result()
            file, position = owners.pop(result.index)
            if position is None:
                files[file] = _opened(paths[file], result.value)
                for position, kernel in enumerate(files[file].kernels):
                    if isinstance(kernel, Waiting):
                        limit = kernel.options.time_limit + _GRACE
                        task = executor.submit(tasks.verify_kernel, kernel, limit=limit)
                        owners[task] = file, position
            else:
                kernels = files[file].kernels
                kernels[position] = _checked(kernels[position], result.value)
            while due in files and not any(isinstance(k, Waiting) for k in files[due].kernels):
                yield files.pop(due)
                due += 1


def _are_small(paths: Sequence[str]) -> bool:
    sizes = (os.path.getsize(path) for path in paths if os.path.isfile(path))
    return len(paths) <= _FEW_FILES and sum(sizes) <= _FEW_BYTES


def _opened(path: str, value: Opened | Failure) -> Opened:
    if not isinstance(value, Failure):
        return value
    if tasks.is_cuda(path):
        return Opened(error=InputError(f"the file was not read: {_cause(value)}", Span(path)))
    name = os.path.splitext(os.path.basename(path))[0]
    blank = KernelReport(name=name, verdict=Verdict.UNKNOWN, file=path, complete=False)
    return Opened([Checked(tasks.undecided(blank, _cause(value)))])


def _checked(kernel: Checked | Waiting, value: Checked | Failure) -> Checked:
    if not isinstance(value, Failure):
        return value
    assert isinstance(kernel, Waiting)
    return Checked(tasks.undecided(kernel.blank, _cause(value)))


def _cause(failure: Failure) -> str:
    if failure.kind == "timeout":
        return f"the time limit ran out: {failure.message} (raise --time-limit)"
    return tasks.internal(failure.message) if failure.kind == "exception" else failure.message
