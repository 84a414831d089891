"""Tasks run one by one in the caller's process, when their results are asked for."""

from __future__ import annotations

import os
import time
from collections import deque
from collections.abc import Callable
from typing import Any

from mapsmt.execution.executor import Executor, Result, failure_of
from mapsmt.execution.residents import Residents


class InlineExecutor(Executor):
    """It cannot stop a task, so it ignores their limits."""

    def __init__(self) -> None:
        super().__init__()
        self._queue: deque[tuple[int, Callable[[], Any]]] = deque()
        self._residents = Residents()

    def workers(self) -> int:
        return 1

    def window(self) -> int:
        return 1

    def close(self) -> None:
        self._queue.clear()
        self._residents.close()

    def _enqueue(self, index: int, task: Callable[[], Any], limit: float) -> None:
        self._queue.append((index, task))

    def _collect(self) -> Result[Any]:
        index, task = self._queue.popleft()
        start = time.perf_counter()
        try:
            value = self._residents.run(task)
        except Exception as error:
            value = failure_of(error)
        return Result(index, value, time.perf_counter() - start, os.uname().nodename)
