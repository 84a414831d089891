"""What runs on a Dask worker: each task goes to a process of ours, as in the local pool.

So a crash or an overrun costs one task and never the Dask worker, and solvers stay warm.
"""

from __future__ import annotations

import os
import threading
from dataclasses import dataclass, field

from distributed import Reschedule, get_worker

import mapsmt
from mapsmt.execution.worker import renew_if_bloated, start_worker
from mapsmt.processes.child import Child, Crash, Overrun, Reply, wait

_IDLE_SECONDS = 60.0
"""How long to keep the processes of a client that may have been killed."""
_CANCEL_POLL_SECONDS = 0.2


@dataclass(frozen=True, slots=True)
class Session:
    key: str
    version: str
    environment: dict[str, str]


@dataclass(slots=True)
class _Guests:
    """The processes of one session."""

    idle: list[Child] = field(default_factory=list)
    expiry: threading.Timer | None = None
    released: bool = False


_lock = threading.Lock()
_sessions: dict[str, _Guests] = {}


def run(session: Session, request: bytes, limit: float) -> tuple[Reply | Crash | Overrun, str]:
    """How the task ended, and on which machine."""
    machine = os.uname().nodename
    if session.version != mapsmt.__version__:
        versions = f"has mapsmt {mapsmt.__version__}, not {session.version}"
        return Crash(f"on {machine} {versions}", 0.0), machine
    with _lock:
        guests = _sessions.setdefault(session.key, _Guests())
        worker = guests.idle.pop() if guests.idle else start_worker(session.environment)
    try:
        worker.ask(request, limit)
        while (ending := worker.poll()) is None:
            if guests.released or _is_abandoned():
                raise Reschedule  # If anyone wants the result after all, it is computed anew.
            wait([worker], _CANCEL_POLL_SECONDS)
        renew_if_bloated(worker, ending)
        return ending, machine
    finally:
        worker.cancel()
        _put_back(guests, worker)


def release(key: str) -> None:
    """End a session's processes, busy or not. The mark stays, for tasks still on their way."""
    with _lock:
        guests = _sessions.setdefault(key, _Guests())
        guests.released = True
        _close_idle(guests)


def _is_abandoned() -> bool:
    """Dask cannot stop a thread. It only marks the task, as it does when a client is killed."""
    worker = get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    return task is None or task.state == "cancelled"


def _put_back(guests: _Guests, worker: Child) -> None:
    with _lock:
        guests.idle.append(worker)
        if guests.released:
            _close_idle(guests)
            return
        if guests.expiry:
            guests.expiry.cancel()
        guests.expiry = threading.Timer(_IDLE_SECONDS, _expire, [guests])
        guests.expiry.daemon = True
        guests.expiry.start()


def _expire(guests: _Guests) -> None:
    with _lock:
        _close_idle(guests)


def _close_idle(guests: _Guests) -> None:
    if guests.expiry:
        guests.expiry.cancel()
    while guests.idle:
        guests.idle.pop().close()
