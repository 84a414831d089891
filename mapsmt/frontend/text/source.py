"""The text that is being parsed, with all the state of one parse, so that grammars have none."""

from __future__ import annotations

import re
from bisect import bisect_right

from mapsmt.core.errors import InputError
from mapsmt.core.expressions import Expr, operands
from mapsmt.core.span import Span

MAX_HEIGHT = 1000
"""How many operators may lie on one path through an expression, once sums are balanced."""

_VISIBLE = re.compile(r"[^\n]")


class Source(str):
    """The text with its comments blanked out. pyparsing hands it to every parse action."""

    def __new__(cls, text: str, file: str, comments: re.Pattern[str]) -> Source:
        """`comments` has the group `comment`; its other matches are text that may hold one."""
        return super().__new__(
            cls, comments.sub(lambda m: _VISIBLE.sub(" ", m[0]) if m["comment"] else m[0], text)
        )

    def __init__(self, text: str, file: str, comments: re.Pattern[str]) -> None:
        self.file = file
        self.depths = {"blocks": 0, "brackets": 0}
        self.last_barrier = -1
        self.paired = False
        """Whether this place speaks of a pair of threads, so that `1@x` means something."""
        self.abbreviations: dict[str, Expr] = {}
        self.distinct: dict[int, tuple[str, ...]] = {}
        """The names of each `distinct`, by the identity of the expression that it became."""
        self._ranks: dict[str, tuple[int, int]] = {}
        self._heights: dict[int, int] = {}
        self._lines = [0, *(match.end() for match in re.finditer("\n", text))]

    def span(self, offset: int) -> Span:
        line = bisect_right(self._lines, offset)
        return Span(self.file, line, offset - self._lines[line - 1] + 1)

    def error(self, offset: int, message: str, hint: str = "") -> InputError:
        return InputError(message, self.span(offset), hint)

    def words(self, start: int, end: int) -> str:
        """A stretch of the text, on one line."""
        return " ".join(self[start:end].split())

    def node(self, offset: int, expression: Expr) -> Expr:
        """Admit a new inner node. The later passes recurse, so its height is bounded here."""
        heights = self._heights
        height = 1 + max([heights.get(id(e), 0) for e in operands(expression)], default=0)
        if height > MAX_HEIGHT:
            message = f"the expression nests too deep: the limit is {MAX_HEIGHT} operators"
            raise self.error(offset, message)
        heights[id(expression)] = height
        return expression

    def check_rank(self, offset: int, array: str, rank: int) -> None:
        """Accesses that differ in their number of indices would never be seen to meet."""
        first, where = self._ranks.setdefault(array, (rank, offset))
        if rank != first:
            here = "1 index" if rank == 1 else f"{rank} indices"
            raise self.error(
                offset,
                f"`{array}` has {here} here, but {first} on line {self.span(where).line}",
                "give an array the same number of indices everywhere",
            )
