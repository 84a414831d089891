"""The wall-clock time and the peak memory of whole processes."""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import IO

_MAXRSS_PER_MEGABYTE = 2**20 if sys.platform == "darwin" else 2**10


@dataclass(frozen=True, slots=True)
class Measurement:
    seconds: float
    megabytes: float
    """The peak resident size of the largest process, workers included."""
    output: str = ""
    stopped: bool = False
    """Whether it was stopped at the limit, which then counts as its time."""


def measure(pipeline: Sequence[Sequence[str]], limit: float) -> Measurement:
    """Run the commands with each one's output as the next one's input."""
    processes: list[subprocess.Popen[bytes]] = []

    def stop() -> None:
        for process in processes:
            if process.returncode is None:
                with suppress(OSError):
                    os.killpg(process.pid, signal.SIGKILL)

    timer = threading.Timer(limit, stop)
    with tempfile.TemporaryFile() as output:
        start, peak = time.perf_counter(), 0
        try:
            for position, command in enumerate(pipeline, 1):
                source = processes[-1].stdout if processes else None
                processes.append(
                    _start(command, source, output if position == len(pipeline) else None)
                )
            timer.start()
            for process in processes:
                _, status, usage = os.wait4(process.pid, 0)
                process.returncode = os.waitstatus_to_exitcode(status)
                peak = max(peak, usage.ru_maxrss)
            seconds = time.perf_counter() - start
        finally:
            timer.cancel()
            stop()
        output.seek(0)
        text = output.read().decode(errors="replace")
    return Measurement(min(seconds, limit), peak / _MAXRSS_PER_MEGABYTE, text, seconds >= limit)


def _start(
    command: Sequence[str], source: IO[bytes] | None, sink: IO[bytes] | None
) -> subprocess.Popen[bytes]:
    process = subprocess.Popen(
        command,
        stdin=source or subprocess.DEVNULL,
        stdout=sink or subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    if source:
        source.close()
    return process


def side_by_side(contenders: Sequence[Callable[[], Measurement]], runs: int) -> list[Measurement]:
    """The median run of each. They take turns, and one that had to be stopped is not run again."""
    taken: list[list[Measurement]] = [[] for _ in contenders]
    for _ in range(runs):
        for contender, own in zip(contenders, taken, strict=True):
            if not (own and own[0].stopped):
                own.append(contender())
    return [sorted(own, key=lambda each: each.seconds)[len(own) // 2] for own in taken]
