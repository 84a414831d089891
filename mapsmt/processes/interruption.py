"""SIGINT and SIGTERM as a request to stop, which takes effect only where the program waits.

So no book-keeping is left half done, and a report can still be made of what was finished.
"""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class Interrupted(BaseException):
    """Like `KeyboardInterrupt`, it passes every handler of errors."""


class Interruption:
    def __init__(self) -> None:
        self.signal: signal.Signals | None = None
        """The first that came. `timeout` sends its signal twice, so later ones mean nothing."""
        self._waiting = False

    @contextmanager
    def listening(self) -> Iterator[None]:
        """A signal that is ignored, as SIGINT is in a background job, stays so."""
        in_main = threading.current_thread() is threading.main_thread()
        numbers = (signal.SIGINT, signal.SIGTERM) if in_main else ()
        before = {
            number: signal.signal(number, self._receive)
            for number in numbers
            if signal.getsignal(number) not in (signal.SIG_IGN, None)
        }
        try:
            yield
        finally:
            for number, handler in before.items():
                signal.signal(number, handler)

    @contextmanager
    def waiting(self) -> Iterator[None]:
        """Raises `Interrupted` if a signal has come, or as soon as one does."""
        self._waiting = True
        try:
            if self.signal:
                raise Interrupted
            yield
        finally:
            self._waiting = False

    def _receive(self, number: int, _: object) -> None:
        self.signal = self.signal or signal.Signals(number)
        if self._waiting:
            self._waiting = False
            raise Interrupted
