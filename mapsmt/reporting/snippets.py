"""Diagnostics after rustc's: a heading, the place, the source lines with carets, then notes.

Whatever comes from a user's file passes through `printable`, so it cannot steer a terminal.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from itertools import groupby

from mapsmt.core.report import Note
from mapsmt.frontend.files.reading import SourceLines

_COLOURS = {
    "error": "1;31", "racy": "1;31", "divergent": "1;31", "suppressed": "1;36",
    "warning": "1;33", "suspect": "1;33", "unknown": "1;35", "race-free": "1;32",
    "frame": "1;34", "strong": "1", "note": "1;36",
}  # fmt: skip
_WIDTH = 140
_TOKEN = re.compile(r"\w+")


def printable(text: str) -> str:
    return text if text.isprintable() else "".join(c if c.isprintable() else "?" for c in text)


def place(note: Note) -> str:
    return ":".join(str(part) for part in (note.file, note.line, note.column) if part)


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


class Page:
    """Lines of a report under construction."""

    def __init__(self, colour: bool = False) -> None:
        self._colour = colour
        self._lines: list[str] = []
        self._sources = SourceLines()
        self._margin = " "

    def text(self) -> str:
        return "\n".join(self._lines)

    def paint(self, style: str, text: str) -> str:
        """A style such as `error[defect]` is that of its first word."""
        text, code = printable(text), _COLOURS[style.partition("[")[0]]
        return f"\x1b[{code}m{text}\x1b[0m" if self._colour else text

    def add(self, line: str = "") -> None:
        self._lines.append(line)

    def heading(self, kind: str, message: str) -> None:
        first, *rest = message.split("\n")
        self.add(self.paint(kind, kind) + self.paint("strong", f": {first}"))
        self._lines.extend("  " + printable(line) for line in rest)
        self._margin = " "

    def brief(self, kind: str, note: Note) -> None:
        """A diagnostic on one line."""
        where = f"{place(note)}: " if place(note) else ""
        self.add(self.paint(kind, kind) + printable(f": {where}{note.message}"))
        self._margin = " "

    def row(self, where: Note, painted: str) -> None:
        """One of several places under a heading."""
        parts = filter(None, [printable(place(where)), painted])
        self.add(f" {self.paint('frame', '-->')} {': '.join(parts)}")

    def diagnostic(self, kind: str, note: Note, hint: str = "") -> None:
        self.heading(kind, note.message)
        self.quote(kind, [Note("", note.file, note.line, note.column)])
        if hint:
            self.note("help", hint)

    def note(self, label: str, message: str) -> None:
        lead = f"{self._margin} {self.paint('frame', '=')} {self.paint('strong', label)}"
        self.add(f"{lead}: {printable(message)}")

    def quote(self, kind: str, marks: Sequence[Note]) -> None:
        """Show the line of each mark, with a caret and the mark's message under its column."""
        self._margin = " " * max(len(str(mark.line)) for mark in marks)
        files = [mark.file for mark in marks]
        ordered = sorted(marks, key=lambda m: (files.index(m.file), m.line, m.column))
        for _, group in groupby(ordered, key=lambda mark: mark.file):
            in_file = list(group)
            if in_file[0].file:
                arrow = self.paint("frame", "-->")
                self.add(f"{self._margin}{arrow} {printable(place(in_file[0]))}")
            last = 0
            for number, on_line in groupby(in_file, key=lambda mark: mark.line):
                if last:
                    self._between(in_file[0].file, last, number)
                self._quote_line(kind, list(on_line))
                last = number

    def _between(self, file: str, before: int, after: int) -> None:
        """One line is shown, and more are a row of dots."""
        line = self._sources.line(file, before + 1)
        if line is not None and after == before + 2:
            self.add(f"{self._gutter(str(before + 1))} {''.join(_window(line, 0))}".rstrip())
        elif line is not None and after > before + 2:
            self.add(self.paint("frame", "..."))

    def _quote_line(self, kind: str, marks: list[Note]) -> None:
        line = self._sources.line(marks[0].file, marks[0].line)
        shown = None
        for mark in marks:
            if line is None:
                if mark.message:
                    self.note(f"line {mark.line}" if mark.line else "at", mark.message)
                continue
            before, after = _window(line, max(mark.column - 1, 0))
            if before + after != shown:
                shown = before + after
                if self._lines[-1].startswith(f"{self._margin}{self.paint('frame', '-->')}"):
                    self.add(self._gutter())
                self.add(f"{self._gutter(str(mark.line))} {shown}".rstrip())
            token = _TOKEN.match(after)
            carets = "^" * (_columns(token.group()) if token else 1)
            label = self.paint(kind, f"{carets} {mark.message}".rstrip())
            self.add(f"{self._gutter()} {' ' * _columns(before)}{label}")

    def _gutter(self, number: str = "") -> str:
        return self.paint("frame", f"{number:>{len(self._margin)}} |")


def _window(line: str, column: int) -> tuple[str, str]:
    """The text before and from `column`, cut down to fit a screen."""
    before, after = line[:column], line[column:]
    if len(line) > _WIDTH:
        half = _WIDTH // 2
        before = "..." + before[-half:] if len(before) > half else before
        after = after[:half] + "..." if len(after) > half else after
    return printable(before.replace("\t", "    ")), printable(after.replace("\t", "    "))


def _columns(text: str) -> int:
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1
        for c in text
    )
