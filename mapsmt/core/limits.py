"""Bounds on the size of inputs and on the work spent on them."""

from __future__ import annotations

import contextlib
import math
import resource
import sys
import time
from collections.abc import Iterator

from mapsmt.core.errors import LimitError
from mapsmt.core.work import METER, MICROSECONDS, clock

MAX_FILE_BYTES = 10 * 1024 * 1024
MAX_NESTING = 200
"""How deep blocks, or brackets in an expression, may nest."""

LEEWAY = 1.5
"""How many time limits the clock allows."""

_FRAMES = 50_000


def allow_deep_recursion() -> None:
    """Make room for the passes that recurse over statements nested `MAX_NESTING` deep."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _FRAMES))


def peak_megabytes() -> int:
    """The most memory that this process has held."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak >> (20 if sys.platform == "darwin" else 10)


class Deadline:
    """The work that is left for a kernel, in the seconds of `work`. Long passes call `check`.

    Not all work is counted, so the clock stands behind it.
    """

    def __init__(self, seconds: float = math.inf, whole: Deadline | None = None) -> None:
        self._alarms, self._whole = METER.alarms, whole
        self.restart(seconds)

    def restart(self, seconds: float) -> None:
        self.seconds, self._start = seconds, METER.work
        allowed = math.inf if self._whole else LEEWAY * seconds
        self._end = allowed if allowed == math.inf else clock() + allowed
        self._earliest_end = time.monotonic() + allowed

    def part(self, share: float) -> Deadline:
        """A share of the work, or what is left if that is less. It has no clock of its own."""
        return Deadline(min(share * self.seconds, self.remaining()), self._whole or self)

    def beside(self, share: float) -> Deadline:
        """As `part`, but in full however little is left."""
        return Deadline(share * self.seconds, self._whole or self)

    @property
    def has_rung(self) -> bool:
        """Whether the clock has ended anything since this began."""
        return METER.alarms > self._alarms

    def remaining(self) -> float:
        return self.seconds - (METER.work - self._start) / MICROSECONDS

    @contextlib.contextmanager
    def lent(self, seconds: float) -> Iterator[None]:
        """Allows this much for a while, and counts none of it afterwards."""
        before, spent = self.seconds, METER.work - self._start
        self.restart(seconds)
        try:
            yield
        finally:
            self.seconds, self._start = before, METER.work - spent

    def check(self) -> None:
        if self.remaining() <= 0:
            allowance = f"the work that the time limit of {self.seconds:g} s allows"
            raise LimitError(f"{allowance} ran out (raise --time-limit)")
        whole = self._whole or self
        # Reading `clock` takes a system call, and it runs no faster than the wall's.
        if time.monotonic() >= whole._earliest_end:
            if (left := whole._end - clock()) <= 0:
                raise out_of_time(whole.seconds)
            whole._earliest_end = time.monotonic() + left


def out_of_time(seconds: float) -> LimitError:
    METER.alarms += 1
    return LimitError(f"the time limit of {seconds:g} s ran out on the clock (raise --time-limit)")
