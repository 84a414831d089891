"""Work, counted in place of time, so that no verdict depends on the machine or on its load.

Each kind of step has a price: the microseconds that a slow machine would take over it. A limit of
so many seconds allows that much work, and a machine of today does it in a third of the time.
"""

from __future__ import annotations

import threading
import time
from enum import Enum

MICROSECONDS = 1_000_000


class Cost(Enum):
    """What is counted must not hang on what the process has done before, as a cache's misses do."""

    RUN = 10, "an instruction of the interpreter"
    PREPARE = 150, "a thread or an instruction that is made ready for a run"
    RESUME = 20, "a thread's turn in a run"
    PARSE = 2, "a byte that is parsed"
    HOST = 200, "a statement of host code that is run"
    LOWER = 400, "a statement that is lowered"
    INFER = 400, "a statement that is inferred"
    SPLIT = 300, "a node of the flow, or its summary"
    PAIR = 300, "a pair of accesses that is compared"
    ENCODE = 750, "a definition or a lemma of a problem"
    QUERY = 20_000, "a query, however small"
    NODE = 100, "a node of a query"


class _Meter(threading.local):
    work = 0
    """In whole microseconds, so that differences are exact."""
    waited = 0.0
    """The seconds that solvers have taken."""
    alarms = 0
    """How often the clock has ended something."""
    mishaps = 0
    """How often something failed that another run may well do: a crash, or a wait on the wall."""


METER = _Meter()


def spend(step: Cost, count: int = 1) -> None:
    METER.work += step.value[0] * count


def clock() -> float:
    """The seconds that this thread and its solvers have run, less those spent queueing to run."""
    return time.thread_time() + METER.waited
