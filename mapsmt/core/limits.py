"""Bounds on the size of inputs and on the time spent on them."""

from __future__ import annotations

import math
import resource
import sys
import time

from mapsmt.core.errors import LimitError

MAX_FILE_BYTES = 10 * 1024 * 1024
MAX_NESTING = 200
"""How deep blocks, or brackets in an expression, may nest."""

_FRAMES = 50_000


def allow_deep_recursion() -> None:
    """Make room for the passes that recurse over statements nested `MAX_NESTING` deep."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _FRAMES))


def peak_megabytes() -> int:
    """The most memory that this process has held."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak >> (20 if sys.platform == "darwin" else 10)


class Deadline:
    """The time left for one kernel. Long-running passes call `check` as they go."""

    def __init__(self, seconds: float = math.inf) -> None:
        self.restart(seconds)

    def restart(self, seconds: float) -> None:
        self.seconds = seconds
        self._end = time.monotonic() + seconds

    def remaining(self) -> float:
        return self._end - time.monotonic()

    def check(self) -> None:
        if time.monotonic() >= self._end:
            raise LimitError(f"the time limit of {self.seconds:g} s ran out (raise --time-limit)")
