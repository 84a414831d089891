"""What a runner, and all that it starts, uses of the machine during one request.

CPU time is the kernel's own count, taken as each process is reaped. The memory of several processes
at one moment, and their waits for a core, are in no such count, so they are sampled from `/proc`.
"""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

METER_ALL, METER_CHILDREN, USAGE = b"A", b"C", b"U"
"""Orders to a supervisor, which answers each with the usage so far."""

_FIRST_PAUSE, _LONGEST_PAUSE, _GROWTH = 0.001, 0.05, 1.25
_FORK_KILOBYTES = 4096
"""What a fork may add to its parent's memory before it becomes another program."""
_LOADING_KILOBYTES = 256
"""A program that was never seen to hold more was seen only while it was being loaded."""
_KILOBYTE = 1024 if sys.platform == "darwin" else 1


class Usage(NamedTuple):
    cpu_seconds: float = 0.0
    peak_megabytes: float = 0.0
    waited_seconds: float = 0.0
    """The longest that one process was ready to run, and had no core."""


class Last(NamedTuple):
    """A request after which the runner does nothing more, so that nothing more is counted."""

    request: object


class Meter:
    """Lives in the supervisor. Without `own`, the runner only serves, and is left out."""

    def __init__(self, runner: int, own: bool) -> None:
        self._runner, self._own = runner, own
        self._our_command = _read("self", "cmdline")
        self._cpu = -_cpu_seconds(runner) if own else 0.0
        self._waited_before = _waited(runner)
        self._waited = 0.0
        self._peak = self._inherited = self._largest = 0
        self.pause = _FIRST_PAUSE
        self.sample()

    def sample(self) -> None:
        self.pause = min(self.pause * _GROWTH, _LONGEST_PAUSE)
        together = 0
        for pid in _descendants(os.getpid()):
            before = self._waited_before if pid == self._runner else 0.0
            self._waited = max(self._waited, _waited(pid) - before)
            counts = self._own or _read(pid, "cmdline") != self._our_command
            now, most = _kilobytes(pid)
            if counts:
                together += now
                self._peak = max(self._peak, most, together)
            else:
                self._inherited = max(self._inherited, most + _FORK_KILOBYTES)

    def reap(self, pid: int) -> int:
        """Wait for a process that was killed, count it, and return its status."""
        if pid == self._runner and not self._own and sys.platform == "linux":
            os.waitid(os.P_PID, pid, os.WEXITED | os.WNOWAIT)
            self._cpu -= _cpu_seconds(pid)
        _, status, used = os.wait4(pid, 0)
        self._cpu += used.ru_utime + used.ru_stime
        self._largest = max(self._largest, used.ru_maxrss // _KILOBYTE)
        return status

    def usage(self) -> Usage:
        # The kernel's peak for a program is never below that of the runner, of which it was a fork.
        telling = self._largest > self._inherited or self._peak < _LOADING_KILOBYTES
        peak = max(self._peak, self._largest * telling)
        return Usage(round(max(self._cpu, 0.0), 6), round(peak / 1024, 1), round(self._waited, 6))


def children(pid: int) -> list[int]:
    """On Linux, those of all its threads."""
    try:
        threads = os.listdir(f"/proc/{pid}/task")
    except OSError:
        return []
    return [int(word) for each in threads for word in _read(pid, f"task/{each}/children").split()]


def _descendants(pid: int) -> Iterator[int]:
    pending = children(pid)
    while pending:
        yield (child := pending.pop())
        pending += children(child)


def _read(pid: int | str, name: str) -> bytes:
    with suppress(OSError), open(f"/proc/{pid}/{name}", "rb", buffering=0) as file:
        return file.read()
    return b""


def _kilobytes(pid: int) -> tuple[int, int]:
    """What is resident now, and the most so far."""
    lines = (line.split() for line in _read(pid, "status").splitlines() if line.startswith(b"Vm"))
    sizes = {words[0]: int(words[1]) for words in lines}
    return sizes.get(b"VmRSS:", 0), sizes.get(b"VmHWM:", 0)


def _waited(pid: int) -> float:
    fields = _read(pid, "schedstat").split()
    return int(fields[1]) / 1e9 if len(fields) > 1 else 0.0


def _cpu_seconds(pid: int) -> float:
    """Without its children. The clock's number is what `clock_getcpuclockid` gives on Linux."""
    with suppress(OSError):
        return time.clock_gettime(~pid << 3 | 2) if sys.platform == "linux" else 0.0
    return 0.0
