"""Talking to an SMT-LIB program over pipes, which can neither deadlock nor flood our memory."""

from __future__ import annotations

import math
import os
import selectors
import subprocess
import time
from collections import deque
from collections.abc import Callable, Sequence

from mapsmt.processes.ending import describe_exit, excerpt
from mapsmt.solving.outcome import SolverError
from mapsmt.solving.syntax import spans

_CHUNK = 1 << 16
_LONGEST_RESPONSE = 1 << 23
_MOST_RESPONSES = 1 << 20
_COMPLAINTS_KEPT = 4096
_POLL_SECONDS = 0.2


class Dialogue:
    """Commands are queued, and written while we wait for a response. The worker's owner keeps
    the time limit, so nothing here has one."""

    def __init__(
        self, command: Sequence[str], before_start: Callable[[], None], listens: bool
    ) -> None:
        pipe = subprocess.PIPE
        try:
            self._process = subprocess.Popen(
                command, stdin=pipe, stdout=pipe, stderr=pipe, preexec_fn=before_start
            )
        except OSError as error:
            raise SolverError(f"could not be started: {error.strerror}") from None
        assert self._process.stdin and self._process.stdout and self._process.stderr
        self._input, self._output = self._process.stdin.fileno(), self._process.stdout.fileno()
        os.set_blocking(self._input, False)
        if not listens:
            self._process.stdin.close()
        self._selector = selectors.DefaultSelector()
        self._selector.register(self._output, selectors.EVENT_READ)
        self._selector.register(self._process.stderr, selectors.EVENT_READ)
        self._unsent = bytearray()
        self._unread = ""
        self._responses: deque[str] = deque()
        self._complaints = b""
        self._ended = False

    def say(self, command: str) -> None:
        if not self._unsent:
            self._selector.register(self._input, selectors.EVENT_WRITE)
        self._unsent += command.encode(errors="surrogateescape") + b"\n"

    def hear(self) -> str:
        """The next response. Raises `SolverError` if the program ends without one."""
        while not self._responses:
            if not self._listen(_POLL_SECONDS):
                words = self._complaints.decode(errors="replace").strip() or self._unread
                raise SolverError(describe_exit(self.exit_code(), words))
        return self._responses.popleft()

    def rest(self, seconds: float = math.inf) -> list[str]:
        """The responses until the program ends, or until `seconds` have passed."""
        end = time.monotonic() + seconds
        while (left := end - time.monotonic()) > 0 and self._listen(min(left, _POLL_SECONDS)):
            if len(self._responses) > _MOST_RESPONSES:
                raise SolverError(f"printed without end: `{excerpt(self._responses[-1])}`")
        return list(self._responses)

    def exit_code(self) -> int:
        return self._process.wait()

    def _listen(self, seconds: float) -> bool:
        """False once the program has ended, and all that it printed has been read."""
        events = self._selector.select(0 if self._ended else seconds)
        for key, _ in events:
            self._exchange(key.fd)
        if not events:
            if self._ended:
                return False
            # A process that the program started may keep the pipes open after its death.
            self._ended = self._process.poll() is not None
        return True

    def close(self) -> None:
        self._selector.close()
        with self._process:
            self._process.kill()

    def _exchange(self, descriptor: int) -> None:
        if descriptor == self._input:
            try:
                del self._unsent[: os.write(descriptor, self._unsent[:_CHUNK])]
            except BrokenPipeError:
                self._unsent.clear()
            if not self._unsent:
                self._selector.unregister(descriptor)
            return
        data = os.read(descriptor, _CHUNK)
        if not data:
            self._selector.unregister(descriptor)
        if descriptor == self._output:
            self._ended |= not data
            self._split(data.decode(errors="replace") or "\n")
        else:
            self._complaints = (self._complaints + data)[-_COMPLAINTS_KEPT:]

    def _split(self, news: str) -> None:
        self._unread += news
        if len(self._unread) > _LONGEST_RESPONSE:
            raise SolverError(f"printed a response without end: `{excerpt(self._unread)}`")
        if "\n" not in news and not news.endswith(")"):
            return
        text = self._unread
        if text.startswith("((") and text.count("(") > text.count(")"):
            return  # A long model is still arriving.
        # The last line may stop in the middle of a word or a comment.
        used, whole_lines = 0, text.rfind("\n") + 1
        for start, end in spans(text):
            if end is None or (end == len(text) and text[start] != "("):
                used = start
                break
            self._responses.append(text[start:end])
            used = end
        else:
            used = max(used, whole_lines)
        self._unread = text[used:]
