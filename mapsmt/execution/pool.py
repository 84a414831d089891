"""Tasks run on warm local workers, which start as they are needed."""

from __future__ import annotations

import math
import os
from collections import deque
from collections.abc import Callable
from typing import Any

from mapsmt.execution.executor import Executor, Result
from mapsmt.execution.worker import pack, renew_if_bloated, start_worker, unpack
from mapsmt.processes.child import Child, wait


class PoolExecutor(Executor):
    def __init__(self, jobs: int) -> None:
        super().__init__()
        self._jobs = jobs
        self._queue: deque[tuple[int, bytes, float]] = deque()
        self._idle: list[Child] = []
        self._busy: dict[Child, tuple[int, float]] = {}
        self._done: deque[Result[Any]] = deque()

    def workers(self) -> int:
        return self._jobs

    def window(self) -> int:
        return 2 * self._jobs

    def close(self) -> None:
        self._queue.clear()
        for worker in [*self._idle, *self._busy]:
            worker.close()
        self._idle.clear()
        self._busy.clear()

    def _enqueue(self, index: int, task: Callable[[], Any], limit: float) -> None:
        self._queue.append((index, pack(task), limit))
        self._advance(0)

    def _collect(self) -> Result[Any]:
        self._advance(0)
        while not self._done:
            self._advance(math.inf)
        return self._done.popleft()

    def _advance(self, patience: float) -> None:
        for worker in wait(self._busy, patience) if self._busy else ():
            if (ending := worker.poll()) is not None:
                index, limit = self._busy.pop(worker)
                renew_if_bloated(worker, ending)
                self._idle.append(worker)
                self._done.append(unpack(index, ending, limit, os.uname().nodename))
        while self._queue and len(self._busy) < self._jobs:
            index, request, limit = self._queue.popleft()
            worker = self._idle.pop() if self._idle else start_worker()
            self._busy[worker] = (index, limit)
            worker.ask(request, limit)
