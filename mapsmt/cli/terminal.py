"""What every command writes to standard error: errors, warnings and progress."""

from __future__ import annotations

import os
import shutil
import sys
import threading
import time
from collections.abc import Callable
from types import TracebackType
from typing import TextIO

from mapsmt.core.errors import InputError, internal
from mapsmt.core.report import Note
from mapsmt.reporting.snippets import Page, printable


def coloured(stream: TextIO, choice: str = "auto") -> bool:
    """Whether to write colour to `stream`, by the flag, then NO_COLOR and FORCE_COLOR."""
    if choice != "auto":
        return choice == "always"
    if os.environ.get("NO_COLOR"):
        return False
    return bool(os.environ.get("FORCE_COLOR")) or _is_terminal(stream)


def _is_terminal(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"


def as_fault(error: Exception) -> InputError:
    """What to tell the user of the exception that ended a command."""
    if isinstance(error, InputError):
        return error
    if isinstance(error, OSError) and not isinstance(error, BrokenPipeError):
        place = f"{error.filename}: " if error.filename else ""
        return InputError(f"{place}{error.strerror or error}")
    if isinstance(error, BrokenPipeError) or os.environ.get("MAPSMT_TRACEBACK"):
        raise error
    cause = f"{type(error).__name__}: {error}"
    return InputError(internal(cause), hint="MAPSMT_TRACEBACK=1 shows where")


def error(fault: InputError, colour: str = "auto") -> None:
    page = Page(coloured(sys.stderr, colour))
    page.diagnostic("error", Note.at(fault.span, fault.message), fault.hint)
    print(page.text(), file=sys.stderr)


def warning(note: Note, colour: str = "auto") -> None:
    page = Page(coloured(sys.stderr, colour))
    page.brief("warning", note)
    print(page.text(), file=sys.stderr)


class Progress:
    """Says how far a run is, once it has taken long enough for anyone to wonder.

    A terminal gets one line that is redrawn. A log gets a new line now and then. `ask` stands in
    for `update`, where that would be costly, and also gives further counts.
    """

    def __init__(
        self, total: int, unit: str = "files", ask: Callable[[], tuple[int, str, str]] | None = None
    ) -> None:
        self._total = total
        self._unit = unit
        self._done = 0
        self._waiting_for = ""
        self._ask = ask or (lambda: (self._done, "", self._waiting_for))
        self._drawn = False
        self._terminal = _is_terminal(sys.stderr)
        self._start = time.monotonic()
        self._lock = threading.Lock()
        self._stop = threading.Event()
        self._ticker = threading.Thread(target=self._tick, daemon=True)

    def __enter__(self) -> Progress:
        self._ticker.start()
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        exception: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self._stop.set()
        self._ticker.join()
        self._erase()

    def update(self, done: int, waiting_for: str = "") -> None:
        self._done, self._waiting_for = done, waiting_for

    def write(self, text: str, stream: TextIO) -> None:
        """Print `text` without mixing it with the progress line."""
        with self._lock:
            self._erase()
            print(text, file=stream, flush=True)

    def _tick(self) -> None:
        while not self._stop.wait(1 if self._terminal else 30):
            elapsed = time.monotonic() - self._start
            done, counts, waiting_for = self._ask()
            parts = filter(None, [f"{done}/{self._total} {self._unit}", counts, f"{elapsed:.0f} s"])
            line = f"[{', '.join(parts)}] {printable(waiting_for)}"
            with self._lock:
                if self._terminal:
                    line = "\r\x1b[K" + line[: shutil.get_terminal_size().columns - 1]
                    self._drawn = True
                print(line, end="" if self._terminal else "\n", file=sys.stderr, flush=True)

    def _erase(self) -> None:
        if self._drawn:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
            self._drawn = False
