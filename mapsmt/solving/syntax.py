"""Just enough of SMT-LIB's syntax to tell where one expression ends and the next begins."""

from __future__ import annotations

import re
from collections.abc import Iterator

# A string or a quoted symbol may be cut short, by the end of what has arrived so far.
_TOKEN = re.compile(r';[^\n]*|[()]|"[^"]*+(?:""[^"]*+)*+"?|\|[^|]*+\|?|[^\s();"|]++')
_NESTING = re.compile(r';[^\n]*|[()]|"[^"]*+"?|\|[^|]*+\|?')


def spans(text: str, position: int = 0) -> Iterator[tuple[int, int | None]]:
    """Where each outermost expression starts and ends. The end is `None` if the text stops first.

    A stray `)` counts as an expression.
    """
    while token := _TOKEN.search(text, position):
        word, position = token[0], token.end()
        if word == "(":
            end = _closing(text, position)
            yield token.start(), end
            position = end or len(text)
        elif word[0] in '"|':
            yield token.start(), None if word.count(word[0]) % 2 else position
        elif word[0] != ";":
            yield token.start(), position


def _closing(text: str, position: int) -> int | None:
    depth = 1
    for token in _NESTING.finditer(text, position):
        word = token[0]
        depth += (word == "(") - (word == ")")
        if not depth:
            return token.end()
    return None


def items(expression: str) -> list[str]:
    """The members of a list in brackets; an atom has none."""
    inside = expression[1:-1] if expression.startswith("(") else ""
    return [inside[start:end] for start, end in spans(inside)]
