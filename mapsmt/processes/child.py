"""The near side of a helper process: start it, ask it one thing at a time, and kill it.

It is a new interpreter that imports nothing of the caller's `__main__`, and is no fork of the
caller. So it can be started from any script, any thread, and any other helper.
"""

from __future__ import annotations

import math
import os
import selectors
import signal
import socket
import subprocess
import sys
import time
import weakref
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from mapsmt.processes import channel
from mapsmt.processes.ending import describe_exit
from mapsmt.processes.search_paths import module_folders, program_path
from mapsmt.processes.usage import METER_ALL, METER_CHILDREN, USAGE, Last, Usage

_BOOT = (
    "import sys; sys.path[:] = sys.argv[3:]; from mapsmt.processes.supervisor import main; "
    "main(int(sys.argv[1]), int(sys.argv[2]))"
)
_PATIENCE = 120.0
"""Seconds for what should be quick, such as starting, on however busy a machine."""
_LONGEST_WAIT = 3600.0
_LEAST_EXTENSION = 0.005


@dataclass(frozen=True, slots=True)
class Reply:
    value: Any


@dataclass(frozen=True, slots=True)
class Crash:
    description: str
    """A verb phrase, such as "died of SIGSEGV"."""
    seconds: float


@dataclass(frozen=True, slots=True)
class Overrun:
    seconds: float


class Child:
    """A process that runs the `supervisor.Service` that `module.name(*arguments)` builds.

    It starts at once, and nothing waits for that but the first request, whose time limit does not
    count the wait. After a crash or an overrun, the next request gets a new process.
    """

    def __init__(
        self, module: str, name: str, *arguments: object, environment: Mapping[str, str] = {}
    ) -> None:
        self._service = (module, name, arguments)
        self._environment = environment
        self._request: tuple[object, float] | None = None
        """What is still to be sent, and its time limit."""
        self._ready = False
        self._working = False
        self._since = 0.0
        self._meter = b""
        self._used = False
        """Whether the present runner has had a request."""
        self.deadline = math.inf
        self._spawn()

    def ask(self, request: object, limit: float = math.inf) -> None:
        """Begin a request. Then call `poll` each time that `wait` returns this child."""
        if self._ready and _readable([self], 0):
            self.restart()  # Something killed it while it was idle, which is no request's fault.
        self._request = (request, limit)
        self._since = time.monotonic()
        self.deadline = self._since + _PATIENCE
        if self._ready:
            self._dispatch()

    def poll(self) -> Reply | Crash | Overrun | None:
        """How the request ended, or `None` while it runs."""
        seconds = time.monotonic() - self._since
        if not _readable([self], 0):
            if time.monotonic() < self.deadline:
                return None
            if not self._ready:
                self.close()
                self._spawn()
                return Crash(f"did not start within {_PATIENCE:g} s", 0.0)
            self.restart()
            return Overrun(seconds)
        try:
            message = channel.receive(self._connection)
        except (EOFError, OSError):
            description = self._last_words()
            crash = Crash(description, seconds if self._ready else 0.0)
            self.restart()
            return crash
        if self._ready:
            self._working = False
            return Reply(message)
        self._ready, self._runner = True, message
        self._dispatch()
        return None

    def call(self, request: object, limit: float = math.inf) -> Reply | Crash | Overrun:
        """Ask, and wait for the end."""
        try:
            self.ask(request, limit)
            while (result := self.poll()) is None:
                wait([self])
            return result
        finally:
            self.cancel()

    def measure(
        self, request: object, limit: float, own: bool, patient: bool = False
    ) -> tuple[Reply | Crash | Overrun, Usage]:
        """`call`, in a runner that serves nothing else. Without `own`, only what it starts counts.

        With `patient`, time spent waiting for a core does not count against the limit.
        """
        if self._used:
            self.restart()
        self._meter = METER_ALL if own else METER_CHILDREN
        try:
            self.ask(Last(request), limit)
            while True:
                wait([self])
                if patient and self._working and self.deadline <= time.monotonic():
                    later = self._since + limit + self._order(USAGE).waited_seconds
                    if later > time.monotonic():
                        self.deadline = later + _LEAST_EXTENSION
                started = self._working
                if (result := self.poll()) is not None:
                    break
        finally:
            self._meter = b""
            self.cancel()
        if self._used:
            self.restart()
        return result, self._order(USAGE) if started else Usage()

    def cancel(self) -> None:
        """Stop the request, if there is one."""
        self._request = None
        if self._working:
            self.restart()

    def restart(self) -> None:
        """Kill the process that does the work, and all that it started, and get a new one."""
        try:
            self._connect()
        except OSError:
            if self._runner:
                with suppress(OSError):
                    os.killpg(self._runner, signal.SIGKILL)
            self.close()
            self._spawn()

    def close(self) -> None:
        """Kill everything, and wait until it is gone."""
        if not self._runner and self.fileno() >= 0 and not _readable([self], 0):
            self._process.kill()  # It has done nothing yet, so do not sit out its imports.
        self._connection.close()
        self._finalizer()

    def fileno(self) -> int:
        return self._connection.fileno()

    def _spawn(self) -> None:
        self._control, theirs = socket.socketpair()
        self._control.settimeout(_PATIENCE)
        self._connection = socket.socket(socket.AF_UNIX)
        self._runner = 0
        with theirs:
            path = module_folders()
            self._process = subprocess.Popen(
                [sys.executable, "-c", _BOOT, str(theirs.fileno()), str(os.getpid()), *path],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                env={**os.environ, "PATH": program_path(), **self._environment},
                start_new_session=True,  # Ctrl-C reaches the owner alone, which ends the rest.
            )
            self._finalizer = weakref.finalize(
                self, _dismiss, self._process, self._control, os.getpid()
            )
            channel.send(self._control, self._service)
            self._connect()

    def _connect(self) -> None:
        self._connection.close()
        self._ready = self._working = self._used = False
        self._request = None
        self._connection, theirs = socket.socketpair()
        self._connection.settimeout(_PATIENCE)
        with theirs:
            socket.send_fds(self._control, [b"r"], [theirs.fileno()])

    def _dispatch(self) -> None:
        if self._request is None:
            return
        (request, limit), self._request = self._request, None
        self._working = self._used = True
        if self._meter:
            self._order(self._meter)
        with suppress(OSError):  # It has died, which `poll` will find.
            channel.send(self._connection, request)
        self._since = time.monotonic()
        self.deadline = self._since + limit

    def _order(self, order: bytes) -> Usage:
        with suppress(EOFError, OSError):  # The supervisor has died, and its count with it.
            self._control.sendall(order)
            usage: Usage = channel.receive(self._control)
            return usage
        return Usage()

    def _last_words(self) -> str:
        try:
            self._control.sendall(b"?")
            return describe_exit(*channel.receive(self._control))
        except (EOFError, OSError):
            self._process.kill()
            return describe_exit(self._process.wait(), "")


def wait(children: Iterable[Child], timeout: float = math.inf) -> list[Child]:
    """Block until some of these busy children have news or are due, and return those."""
    children = list(children)
    due = min(child.deadline for child in children) - time.monotonic()
    readable = _readable(children, max(0.0, min(due, timeout, _LONGEST_WAIT)))
    now = time.monotonic()
    return [child for child in children if child in readable or child.deadline <= now]


def _readable(children: list[Child], timeout: float) -> list[object]:
    with selectors.PollSelector() as selector:
        for child in children:
            selector.register(child, selectors.EVENT_READ)
        return [key.fileobj for key, _ in selector.select(timeout)]


def _dismiss(process: subprocess.Popen[bytes], control: socket.socket, owner: int) -> None:
    with control:
        if os.getpid() != owner:
            return  # A fork of the owner is exiting, and the helper is not its to end.
        with suppress(OSError):
            control.shutdown(socket.SHUT_WR)
            while control.recv(1 << 16):
                pass
    process.kill()
    process.wait()
