"""CMake's variables, and the arguments that are made from them."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from mapsmt.frontend.build.doubt import UNKNOWN
from mapsmt.frontend.build.recipes.cmake.syntax import Argument
from mapsmt.frontend.build.recipes.recipe import MAX_TEXT

_PIECE = re.compile(r"\\.|\$(?:ENV|CACHE)?\{|\}|[^\\$}]+|.", re.DOTALL)
_ESCAPES = {"\\n": "\n", "\\t": "\t", "\\r": "\r", "\\;": "\\;", "\\\n": ""}
_SEPARATOR = re.compile(r"(?<!\\);")


class Word(NamedTuple):
    text: str
    quoted: bool


def items(value: str) -> list[str]:
    """The members of a list, less the empty ones."""
    return [item.replace("\\;", ";") for item in _SEPARATOR.split(value) if item]


def sections(words: Iterable[str], keywords: Collection[str]) -> dict[str, list[str]]:
    """The words after each keyword that is there. Those before the first are under ``""``."""
    found: dict[str, list[str]] = {"": []}
    current = found[""]
    for word in words:
        if word in keywords:
            current = found.setdefault(word, [])
        else:
            current.append(word)
    return found


class Scope:
    """That of a folder or of a call. It starts as a copy of its parent's."""

    def __init__(self, cache: dict[str, str], parent: Scope | None = None) -> None:
        self.cache, self.parent = cache, parent
        self.variables: dict[str, str] = dict(parent.variables) if parent else {}

    def get(self, name: str) -> str | None:
        return self.variables.get(name, self.cache.get(name))

    def __getitem__(self, name: str) -> str:
        return UNKNOWN if UNKNOWN in name else self.get(name) or ""

    def __setitem__(self, name: str, value: str) -> None:
        self.variables[name] = value if len(value) < MAX_TEXT else UNKNOWN

    def words(self, arguments: Iterable[Argument]) -> Iterator[Word]:
        for text, kind in arguments:
            value = text if kind == "bracket" else self.expand(text)
            if kind == "plain":
                yield from (Word(item, quoted=False) for item in items(value))
            else:
                yield Word(value, quoted=True)

    def expand(self, text: str) -> str:
        """The environment holds only what the build file itself puts there."""
        if "$" not in text and "\\" not in text:
            return text
        opened, parts = [], [""]
        for piece in _PIECE.findall(text):
            if piece[0] == "$" and piece[-1] == "{":
                opened.append(piece)
                parts.append("")
            elif piece == "}" and opened:
                name = parts.pop()
                parts[-1] += self[f"ENV{{{name}}}" if opened.pop() == "$ENV{" else name]
            else:
                parts[-1] += _ESCAPES.get(piece, piece[1:]) if piece[0] == "\\" else piece
        return UNKNOWN if opened else parts[0]
