"""A task in a process of its own: how it is packed, run and unpacked. The pool and Dask share this.

Tasks and values cross as bytes, so that one that does not pickle fails alone.
"""

from __future__ import annotations

import os
import pickle
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from mapsmt.core.limits import allow_deep_recursion, peak_megabytes
from mapsmt.execution.executor import Failure, Result, failure_of
from mapsmt.execution.residents import Residents
from mapsmt.frontend.files import drafts
from mapsmt.processes.child import Child, Crash, Overrun, Reply

_BLOATED_MEGABYTES = 350


class TaskRunner:
    """The service in the worker."""

    def __init__(self) -> None:
        allow_deep_recursion()
        self._residents = Residents()

    def prepare(self) -> None:
        """Tasks need nothing ahead of time."""

    def handle(self, request: bytes) -> tuple[bytes, float, int]:
        start = time.perf_counter()
        try:
            folder, edited, task = pickle.loads(request)
            with suppress(OSError):  # Another machine need not have the folder.
                os.chdir(folder)
            with drafts.in_force(edited):
                value = pickle.dumps(self._residents.run(task), pickle.HIGHEST_PROTOCOL)
        except Exception as error:
            value = pickle.dumps(failure_of(error))
        return value, time.perf_counter() - start, peak_megabytes()


def start_worker(environment: dict[str, str] | None = None) -> Child:
    return Child(__name__, TaskRunner.__name__, environment=environment or {})


def renew_if_bloated(worker: Child, ending: Reply | Crash | Overrun) -> None:
    """What one large task leaves in the heap would add to the needs of the next."""
    if isinstance(ending, Reply) and ending.value[2] > _BLOATED_MEGABYTES:
        worker.restart()


def pack(task: Callable[[], Any]) -> bytes:
    allow_deep_recursion()
    try:
        return pickle.dumps((os.getcwd(), drafts.current(), task), pickle.HIGHEST_PROTOCOL)
    except Exception as error:
        return pickle.dumps((os.curdir, {}, _Constant(failure_of(error))))


def unpack(index: int, ending: Reply | Crash | Overrun, limit: float, machine: str) -> Result[Any]:
    match ending:
        case Crash(description, seconds):
            return Result(index, Failure("crash", f"the worker {description}"), seconds, machine)
        case Overrun(seconds):
            failure = Failure("timeout", f"the worker was stopped after {limit:g} s")
            return Result(index, failure, seconds, machine)
    data, seconds, _ = ending.value
    try:
        return Result(index, pickle.loads(data), seconds, machine)
    except Exception as error:
        return Result(index, failure_of(error), seconds, machine)


class _Constant:
    def __init__(self, failure: Failure) -> None:
        self._failure = failure

    def __call__(self) -> Failure:
        return self._failure
