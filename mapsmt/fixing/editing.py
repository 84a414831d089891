"""The text that puts barriers beside statements. It is only ever inserted, so every byte of the
file stays, and each statement keeps the branch, the loop and the pragma that it had."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from mapsmt.core.extents import Point
from mapsmt.core.report import Insertion
from mapsmt.fixing.source import Source

_DEPTH = {"if": 1, "ifdef": 1, "ifndef": 1, "endif": -1}
_LOOP = re.compile(r"(?:for|while|do)\b")
_HINT = re.compile(r"\b\w*(?:unroll|pragma)\w*(\s*\([^;{}]*\))?\Z", re.IGNORECASE)
"""A macro for a pragma, which may stand for nothing in the build that was read."""
_BINDER = re.compile(r"\blet\s+(?:[^\s=]+|`[^`]*`)\s*=\s*\Z")
"""In BabyCUDA, a load is placed at what it reads."""
_NEAR = 400


class NoPlaceError(Exception):
    """The text has no place for a barrier, for the reason given."""


class Piece(NamedTuple):
    """Pieces sort into the order in which they are inserted."""

    offset: int
    rank: tuple[int, int, int]
    text: str
    barrier: Insertion | None = None
    """`None` for a brace."""


def pieces(source: Source, barriers: Mapping[Insertion, Sequence[str]], is_c: bool) -> list[Piece]:
    """`barriers` has the lines of each."""
    by_statement: dict[Point, list[Insertion]] = defaultdict(list)
    for barrier in barriers:
        by_statement[barrier.line, barrier.column].append(barrier)
    found: list[Piece] = []
    for own in by_statement.values():
        statement = _Statement(source, own[0], is_c)
        found += (statement.beside(barrier, barriers[barrier]) for barrier in own)
        found += statement.braces() if own[0].unbraced else ()
    return sorted(found, key=lambda piece: piece[:2])


def inserted(text: str, ordered: Iterable[Piece]) -> str:
    parts, at = list[str](), 0
    for piece in ordered:
        parts += text[at : piece.offset], piece.text
        at = piece.offset
    return "".join([*parts, text[at:]])


class _Statement:
    def __init__(self, source: Source, barrier: Insertion, is_c: bool) -> None:
        self._source, self._unbraced, self._stated_end = source, barrier.unbraced, barrier.end
        if not source.is_countable((barrier.line, barrier.column)):
            raise NoPlaceError("the line has text that is not UTF-8 before the statement")
        start = source.offset((barrier.line, barrier.column))
        self._start = self._with_prefix(source.code_after(start), is_c)
        self._previous = source.code_before(self._start)
        """Just past the token before it."""
        self._eol = source.line_end(self._start)
        self._indentation = source.indentation(self._start)
        if re.fullmatch(r"\w\w", source.code[max(self._start - 1, 0) : self._start + 1]):
            raise NoPlaceError("the start of the statement was not found in the text")
        follows_statement = source.code[self._previous - 1 : self._previous] in ";{}:"
        if self._unbraced or not follows_statement:
            self._refuse_conditions(self._previous, self._start)

    def _with_prefix(self, start: int, is_c: bool) -> int:
        code, near = self._source.code, max(start - _NEAR, 0)
        if not is_c:
            binder = _BINDER.search(code, near, start)
            return binder.start() if binder else start
        hint = _LOOP.match(code, start) and _HINT.search(
            code, near, self._source.code_before(start)
        )
        # With arguments, it may be the head of the loop whose body this is.
        is_head = hint and self._unbraced and hint[1] and "pragma" not in hint[0].lower()
        return hint.start() if hint and not is_head else start

    def _refuse_conditions(self, start: int, end: int) -> None:
        depth = 0
        for word in (aside.directive or "" for aside in self._source.between(start, end)):
            depth += _DEPTH.get(word, 0)
            if depth < 0 or (not depth and word.startswith("el")):
                depth = -1
                break
        if depth:
            raise NoPlaceError("an `#if` cuts through the statement that the barrier goes beside")

    def _end(self) -> int:
        """Just past its semicolon or its brace."""
        source = self._source
        end = source.offset(self._stated_end or (0, 0))
        # Its last token may be an argument of a macro.
        depth = source.code.count("(", self._start, end) - source.code.count(")", self._start, end)
        while depth > 0 and end < len(source.code):
            depth, end = depth + (source.code[end] == "(") - (source.code[end] == ")"), end + 1
        following = source.code_after(end)
        if source.code[end - 1] != ";" and source.code.startswith(";", following):
            end = following + 1
        if self._stated_end and not source.is_countable(self._stated_end):
            raise NoPlaceError("the line has text that is not UTF-8 before the statement's end")
        if self._stated_end is None or source.code[end - 1] not in ";}":
            raise NoPlaceError("the statement that the barrier goes beside ends inside a macro")
        self._refuse_conditions(self._start, end)
        if not self._unbraced and re.compile(r"\s*else\b").match(source.code, end):
            raise NoPlaceError("an `#if` cuts through the statement that the barrier goes beside")
        return end

    def _top(self) -> int:
        """The start of what belongs to the statement above it: its pragmas, with the conditions
        that hold only those, and the comments that touch it, of which one may be a suppression."""
        source, top, depth, has_pragma = self._source, self._start, 0, False
        for aside in reversed(source.between(self._previous, self._start)):
            word = aside.directive
            if not depth and (word or "").startswith(("if", "el")):
                break
            depth -= _DEPTH.get(word or "", 0)
            has_pragma |= word == "pragma"
            touches = source.point(top)[0] - source.point(aside.end)[0] <= 1
            if not depth and source.begins_line(aside.start):
                top = aside.start if has_pragma or (word is None and touches) else top
                has_pragma = False
        return top

    def _is_one_line(self) -> bool:
        """Whether an unbraced statement stands wholly on the line of its head."""
        lines = {self._source.point(at)[0] for at in (self._previous, self._end())}
        return self._unbraced and len(lines) == 1

    def beside(self, barrier: Insertion, lines: Sequence[str]) -> Piece:
        source = self._source
        if barrier.side == "before":
            top, rank = self._top(), (1, self._start, 1)
            if source.begins_line(top):
                return Piece(source.line_start(top), rank, self._own_lines(lines), barrier)
            return Piece(top, rank, self._in_line(lines, "", " "), barrier)
        end, rank = self._end(), (0, -self._start, 0)
        if (below := self._below(end)) is not None:
            return Piece(below, rank, self._own_lines(lines), barrier)
        return Piece(end, rank, self._in_line(lines, " ", ""), barrier)

    def braces(self) -> Iterator[Piece]:
        source, end, closing = self._source, self._end(), (0, -self._start, 1)
        if source.begins_line(self._top()):
            yield Piece(self._previous, (1, self._start, 0), " {")
        else:
            yield Piece(self._start, (1, self._start, 0), "{ ")
        if (below := self._below(end)) is not None:
            yield Piece(below, closing, f"{source.indentation(self._head())}}}{self._eol}")
        else:
            yield Piece(end, closing, " }")

    def _below(self, end: int) -> int | None:
        return None if self._is_one_line() else self._source.next_line(end)

    def _head(self) -> int:
        """A place on the first line of the `if`, the `else` or the loop that holds it."""
        depth, code = 0, self._source.code
        for at in reversed(range(self._previous)):
            depth += (code[at] == ")") - (code[at] == "(")
            if not depth:
                return at
        return 0

    def _own_lines(self, lines: Sequence[str]) -> str:
        indented = (line if line.startswith("#") else self._indentation + line for line in lines)
        return "".join(line + self._eol for line in indented)

    def _in_line(self, lines: Sequence[str], before: str, after: str) -> str:
        if any(line.startswith("#") for line in lines):
            return self._eol + self._own_lines(lines) + self._indentation
        return before + " ".join(lines) + after
