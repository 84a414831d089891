"""Tasks run on a Dask cluster, which runs again what a lost worker had."""

from __future__ import annotations

import logging
import os
import time
import uuid
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

from distributed import Client, KilledWorker, as_completed

import mapsmt
from mapsmt.core.errors import InputError
from mapsmt.execution import node
from mapsmt.execution.executor import Executor, Failure, Result, failure_of
from mapsmt.execution.worker import pack, unpack
from mapsmt.processes.ending import excerpt
from mapsmt.solving.config import VARIABLE

_RECOUNT_SECONDS = 5.0


class ClusterExecutor(Executor):
    """Dask's own setting `distributed.comm.timeouts.connect` bounds the wait for the scheduler,
    and then for its first worker."""

    def __init__(self, address: str) -> None:
        super().__init__()
        self._address = address
        environment = {VARIABLE: os.environ.get(VARIABLE, "")}
        self._session = node.Session(uuid.uuid4().hex, mapsmt.__version__, environment)
        self._futures: dict[Any, tuple[int, float]] = {}
        self._threads, self._counted = 1, -_RECOUNT_SECONDS
        self._client = _connect(address)
        self._finished: Any = as_completed(loop=self._client.loop)  # type: ignore[no-untyped-call]

    def workers(self) -> int:
        if time.monotonic() - self._counted >= _RECOUNT_SECONDS:  # Workers come and go.
            with suppress(Exception):  # `_collect` reports a scheduler that is gone.
                self._threads = sum(self._client.nthreads().values()) or 1
            self._counted = time.monotonic()
        return self._threads

    def window(self) -> int:
        return 4 * self.workers()

    def close(self) -> None:
        if self._client.status == "running":
            with suppress(Exception):  # Workers that cannot be told clean up when left idle.
                self._client.cancel(list(self._futures))
                self._client.run(node.release, self._session.key, on_error="ignore")
        self._futures.clear()
        self._client.close()

    def _enqueue(self, index: int, task: Callable[[], Any], limit: float) -> None:
        key = f"mapsmt-{self._session.key}-{index}"
        try:
            future = self._client.submit(node.run, self._session, pack(task), limit, key=key)
        except Exception as error:
            raise self._lost(error) from None
        self._futures[future] = (index, limit)
        self._finished.add(future)

    def _collect(self) -> Result[Any]:
        # Dask may compute a task twice, but a future is yielded once.
        future = next(self._finished)
        index, limit = self._futures.pop(future)
        try:
            ending, machine = future.result()
        except KilledWorker:
            failure = Failure("crash", "every Dask worker that took the task was lost")
            return Result(index, failure, 0.0, "")
        except Exception as error:
            if isinstance(error, CancelledError) or self._client.status != "running":
                raise self._lost(error) from None
            return Result(index, failure_of(error), 0.0, "")
        return unpack(index, ending, limit, machine)

    def _lost(self, error: Exception) -> InputError:
        return InputError(f"lost the Dask scheduler at {self._address}: {excerpt(str(error))}")


def _connect(address: str) -> Any:
    import dask

    # Dask's logs would interleave with the report; what matters comes back as an exception.
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    connect: Any = Client
    try:
        client = connect(address, set_as_default=False)
    except Exception as error:
        message = f"cannot reach a Dask scheduler at {address}: {excerpt(str(error))}"
        raise InputError(message, hint="start one with `dask scheduler`") from None
    try:
        client.wait_for_workers(1, timeout=dask.config.get("distributed.comm.timeouts.connect"))
    except Exception:
        client.close()
        hint = f"start one with `dask worker {address}`"
        raise InputError(f"the Dask scheduler at {address} has no worker", hint=hint) from None
    return client
