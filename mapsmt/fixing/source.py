"""A source file as text that encodes back to the same bytes, with its code told from the rest."""

from __future__ import annotations

import codecs
import json
import re
from bisect import bisect_right
from typing import NamedTuple

from mapsmt.core.extents import Point

_MARK = "\ufeff"
_LINE_END = re.compile(r"\r\n|\r|\n")
_REST = r"(?:\\(?:\r\n|\r|\n)|[^\r\n])*"
_STRING = (
    r"""R"(?P<tag>\w*)\(.*?\)(?P=tag)"|"""
    r""""(?:\\.|[^"\\\r\n])*"|(?<![0-9A-Fa-f])'(?:\\.|[^'\\\r\n])*'"""
)
_OF_C = re.compile(
    rf"(?P<comment>//{_REST}|/\*.*?\*/)|{_STRING}"
    rf"""|(?P<directive>\#(?://{_REST}|/\*.*?\*/|"[^"\r\n]*"|\\(?:\r\n|\r|\n)|[^\r\n])*)""",
    re.DOTALL,
)
_OF_TEXT = re.compile(
    r"""(?P<comment>\#\|.*?\|\#|(?://|\#)[^\r\n]*)|"[^"\r\n]*"|`[^`\r\n]*`""", re.DOTALL
)


class Aside(NamedTuple):
    """A comment, or a directive with the word that follows its `#`."""

    start: int
    end: int
    directive: str | None


class Source:
    def __init__(self, data: bytes, is_c: bool) -> None:
        """Raises `UnicodeError` for UTF-16 or UTF-32 that is damaged."""
        self._encoding = _encoding(data)
        self._errors = "surrogateescape" if self._encoding == "utf-8" else "surrogatepass"
        self.text = data.decode(self._encoding, self._errors)
        ends = (end.end() for end in _LINE_END.finditer(self.text))
        self._lines = [int(self.text.startswith(_MARK)), *ends]
        self.asides: list[Aside] = []
        self.code = (_OF_C if is_c else _OF_TEXT).sub(self._masked, self.text)
        """The text with spaces for its asides, and quotes for what its strings hold."""

    def _masked(self, found: re.Match[str]) -> str:
        if found.lastgroup not in ("comment", "directive"):
            return '"' * len(found[0])
        word = re.match(r"#\s*(\w*)", found[0]) if found.lastgroup == "directive" else None
        self.asides.append(Aside(*found.span(), word and word[1]))
        return " " * len(found[0])

    def encoded(self, text: str) -> bytes:
        return text.encode(self._encoding, self._errors)

    def offset(self, point: Point) -> int:
        line, column = point
        return min(self._lines[min(line, len(self._lines)) - 1] + column - 1, len(self.text))

    def is_countable(self, point: Point) -> bool:
        """Bytes that are no UTF-8, as in a Latin-1 comment, may be fewer columns to a check."""
        before = self.text[self.offset((point[0], 1)) : self.offset(point)]
        return len(self.encoded(before).decode(self._encoding, "replace")) == len(before)

    def point(self, offset: int) -> Point:
        line = bisect_right(self._lines, offset)
        return line, offset - self._lines[line - 1] + 1

    def line_start(self, offset: int) -> int:
        return self._lines[self.point(offset)[0] - 1]

    def begins_line(self, offset: int) -> bool:
        return not self.text[self.line_start(offset) : offset].strip()

    def indentation(self, offset: int) -> str:
        before = self.text[self.line_start(offset) : offset]
        return before[: len(before) - len(before.lstrip())]

    def line_end(self, offset: int) -> str:
        """That of the line, or else of the file's first."""
        found = _LINE_END.search(self.text, offset) or _LINE_END.search(self.text)
        return found[0] if found else "\n"

    def next_line(self, offset: int) -> int | None:
        """Where it starts, if no code follows `offset` on its own."""
        found = re.compile(r"[^\S\r\n]*(?:\r\n|\r|\n)").match(self.code, offset)
        return found.end() if found else None

    def code_before(self, offset: int) -> int:
        """Just past the last token before `offset`."""
        return len(self.code[:offset].rstrip())

    def code_after(self, offset: int) -> int:
        """The start of the first token from `offset` on."""
        return len(self.code) - len(self.code[offset:].lstrip())

    def between(self, start: int, end: int) -> list[Aside]:
        return [aside for aside in self.asides if start <= aside.start < end]


def _encoding(data: bytes) -> str:
    """One that keeps a byte order mark as a character."""
    name = json.detect_encoding(data).removesuffix("-sig")
    if name in ("utf-16", "utf-32"):
        return f"{name}-le" if data.startswith(codecs.BOM_UTF16_LE) else f"{name}-be"
    return name
