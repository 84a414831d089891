"""Running independent tasks here, on a local pool or on Dask, behind one interface."""

from __future__ import annotations

import os

from mapsmt.core.errors import InputError
from mapsmt.core.options import Options
from mapsmt.execution.executor import Executor, Failure, Result
from mapsmt.execution.residents import warm_solver

__all__ = ["Executor", "Failure", "Result", "open_executor", "warm_solver"]


def open_executor(options: Options, *, tasks: int | None = None, isolate: bool = False) -> Executor:
    """The executor for `options.jobs` and `options.scheduler`; use it in a `with`.

    With one job, or when at most one task is expected, tasks run in this process, which is quickest
    but stops neither a crash nor an overrun. `isolate` asks for a worker process even then.
    """
    if options.scheduler:
        try:
            from mapsmt.execution.cluster import ClusterExecutor
        except ImportError as error:
            hint = "pip install 'mapsmt[distributed]'"
            raise InputError(f"--scheduler needs Dask: {error}", hint=hint) from None
        return ClusterExecutor(options.scheduler)
    jobs = options.jobs or _processors()
    if not isolate and (jobs == 1 or (tasks is not None and tasks <= 1)):
        from mapsmt.execution.inline import InlineExecutor

        return InlineExecutor()
    from mapsmt.execution.pool import PoolExecutor

    return PoolExecutor(jobs)


def _processors() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
