"""The far side of a `Child`: a supervisor that loads a service once, and forks runners from it.

Only a runner does the work, which may hang in native code or crash. The supervisor just waits, so
it always sees its owner go, even by SIGKILL, and then kills the runner with all that it started.
A fork takes milliseconds, so killing a runner does not cost the service's imports again.
"""

from __future__ import annotations

import ctypes
import gc
import importlib
import os
import selectors
import signal
import socket
import sys
from contextlib import suppress
from typing import Any, NoReturn, Protocol

from mapsmt.processes import channel
from mapsmt.processes.usage import METER_ALL, METER_CHILDREN, USAGE, Last, Meter, Usage, children

_PR_SET_PDEATHSIG = 1
_PR_SET_CHILD_SUBREAPER = 36
_OUTPUT_KEPT = 4096
_OWNER_POLL_SECONDS = 0.5


class Service(Protocol):
    """What a `Child` runs. It is built in the supervisor, and used in each runner.

    If it has a method `close`, the supervisor calls that at its own end.
    """

    def prepare(self) -> None:
        """Get ready for a request; the owner is not waiting for this."""

    def handle(self, request: Any) -> object: ...


def main(descriptor: int, owner: int) -> NoReturn:
    control = socket.socket(fileno=descriptor)
    control.set_inheritable(False)
    _prctl(_PR_SET_CHILD_SUBREAPER, 1)
    runner: _Runner | None = None
    meter: Meter | None = None
    service: Service | str = ""
    try:
        service = _load(*channel.receive(control))
        # The collector would otherwise touch, and so copy, every page in every runner.
        gc.freeze()
        while _await_order(control, runner, owner):
            order, descriptors, _, _ = socket.recv_fds(control, 1, 1)
            if order in (METER_ALL, METER_CHILDREN, USAGE):
                if runner and order != USAGE:
                    meter = runner.meter = Meter(runner.pid, own=order == METER_ALL)
                elif runner and runner.meter:
                    runner.meter.sample()
                channel.send(control, meter.usage() if meter else Usage())
                continue
            ending = runner.stop() if runner else (0, "")
            runner = None
            if not order:
                break
            if descriptors:
                runner = _Runner(service, socket.socket(fileno=descriptors[0]), control)
            else:
                channel.send(control, ending)
    finally:
        try:
            if runner:
                runner.stop()
            if close := getattr(service, "close", None):
                close()
        finally:
            os._exit(0)


def die_with_parent() -> None:
    """A second line of defence, for when a supervisor is itself killed."""
    _prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def _prctl(option: int, value: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, ctypes.c_ulong(value), 0, 0, 0)


def _load(module: str, name: str, arguments: tuple[object, ...]) -> Service | str:
    """The service, or else why there is none."""
    try:
        service: Service = getattr(importlib.import_module(module), name)(*arguments)
    except Exception as error:
        return f"{type(error).__name__}: {error}"
    return service


def _await_order(control: socket.socket, runner: _Runner | None, owner: int) -> bool:
    meter = runner.meter if runner else None
    with selectors.DefaultSelector() as selector:
        selector.register(control, selectors.EVENT_READ)
        if runner:
            selector.register(runner.output, selectors.EVENT_READ)
        # A fork of the owner may hold the socket open after the owner has died.
        while os.getppid() == owner:
            events = selector.select(meter.pause if meter else _OWNER_POLL_SECONDS)
            if meter:
                meter.sample()
            for key, _ in events:
                if key.fileobj is control:
                    return True
                if runner and not runner.drain():
                    selector.unregister(runner.output)
    return False


class _Runner:
    def __init__(
        self, service: Service | str, connection: socket.socket, control: socket.socket
    ) -> None:
        self.output, writer = os.pipe()
        self._tail = b""
        self.meter: Meter | None = None
        self.pid = os.fork()
        if self.pid == 0:
            control.close()
            _serve(service, connection, writer)
        # Both sides set the group, so that it exists whichever runs first.
        with suppress(OSError):
            os.setpgid(self.pid, self.pid)
        connection.close()
        os.close(writer)
        os.set_blocking(self.output, False)

    def drain(self) -> bool:
        """Keep the end of what the runner prints. False when there is no more for now."""
        try:
            data = os.read(self.output, 1 << 16)
        except BlockingIOError:
            return False
        self._tail = (self._tail + data)[-_OUTPUT_KEPT:]
        return bool(data)

    def stop(self) -> tuple[int, str]:
        """Kill the runner and its descendants; return its exit code and last words."""
        with suppress(OSError):
            os.killpg(self.pid, signal.SIGKILL)
        status = self._reap(self.pid)
        # On Linux a runner's orphans fall to us, even those that left its process group.
        while orphans := children(os.getpid()):
            for orphan in orphans:
                os.kill(orphan, signal.SIGKILL)
                self._reap(orphan)
        self.drain()
        os.close(self.output)
        return os.waitstatus_to_exitcode(status), self._tail.decode(errors="replace")

    def _reap(self, pid: int) -> int:
        return self.meter.reap(pid) if self.meter else os.waitpid(pid, 0)[1]


def _serve(service: Service | str, connection: socket.socket, output: int) -> NoReturn:
    try:
        os.setpgid(0, 0)
        die_with_parent()
        connection.set_inheritable(False)
        os.dup2(output, 1)
        os.dup2(output, 2)
        if isinstance(service, str):
            raise SystemExit(service)
        service.prepare()
        channel.send(connection, os.getpid())
        while not isinstance(request := channel.receive(connection), Last):
            channel.send(connection, service.handle(request))
            service.prepare()
        channel.send(connection, service.handle(request.request))
        channel.receive(connection)
    except SystemExit as error:
        os.write(2, f"\n{error}\n".encode(errors="replace"))
    except BaseException as error:
        os.write(2, f"\n{type(error).__name__}: {error}\n".encode(errors="replace"))
    finally:
        os._exit(1)
