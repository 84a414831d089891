"""Just enough of SMT-LIB's syntax to take expressions apart, however deep they are."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TypeAlias

Tree: TypeAlias = "str | list[Tree]"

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


def tree(expression: str) -> Tree:
    """One whole expression as nested lists, without its comments."""
    stack: list[list[Tree]] = [[]]
    for word in _TOKEN.findall(expression):
        if word == "(":
            stack.append([])
        elif word == ")":
            closed = stack.pop()
            stack[-1].append(closed)
        elif word[0] != ";":
            stack[-1].append(word)
    return stack[0][0]


def text_of(root: Tree) -> str:
    words: list[str] = []
    pending = [root]
    while pending:
        part = pending.pop()
        if words and words[-1] != "(" and part != ")":
            words.append(" ")
        if isinstance(part, list):
            words.append("(")
            pending += [")", *reversed(part)]
        else:
            words.append(part)
    return "".join(words)
