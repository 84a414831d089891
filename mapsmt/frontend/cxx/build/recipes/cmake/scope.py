"""CMake's variables, and the arguments that are made from them."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from mapsmt.frontend.cxx.build.doubt import UNKNOWN, alternatives, any_holds, either, is_sure
from mapsmt.frontend.cxx.build.recipes.cmake.syntax import Argument
from mapsmt.frontend.cxx.build.recipes.recipe import MAX_TEXT

_PIECE = re.compile(r"\\.|\$(?:ENV|CACHE)?\{|\}|[^\\$}]+|.", re.DOTALL)
_ESCAPES = {"\\n": "\n", "\\t": "\t", "\\r": "\r", "\\;": "\\;", "\\\n": ""}
_SEPARATOR = re.compile(r"(?<!\\);")
_SET_BY_CMAKE = re.compile(
    r"CMAKE_(INSTALL_(PREFIX|\w+DIR)|(HOST_)?SYSTEM(_VERSION)?|AR|LINKER|MAKE_PROGRAM|ROOT"
    r"|(C|CXX|CUDA|HIP)_(\w+_DEFAULT|COMPILE_(FEATURES|OBJECT)|(IMPLICIT|TOOLKIT)_\w+))"
)
POLICIES = "<policies>"
"""A variable of the reader's own, such as `CMP0077=NEW,CMP0126=OLD`. The last word counts."""
UNSET = "\ue004"
"""Leads the value of a variable that may not be set at all."""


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


def merged(values: Sequence[str]) -> str:
    """One of the values, which are lists or else flags with spaces between them."""
    spaced = any(" " in value for value in values) and ";" not in "".join(values)
    return either(values, " " if spaced else ";")


def joined(outcomes: Sequence[Mapping[str, str]]) -> dict[str, str]:
    """The variables after an undecided `if`, from those after each of its branches."""
    result = dict(outcomes[0])
    for name in {name for each in outcomes[1:] for name, _ in each.items() ^ outcomes[0].items()}:
        values = [outcome[name].removeprefix(UNSET) for outcome in outcomes if name in outcome]
        surely = all(is_set(outcome, name) for outcome in outcomes)
        result[name] = UNSET * (not surely) + merged(values)
    return result


def is_set(store: Mapping[str, str], name: str) -> bool | None:
    return name in store and (not store[name].startswith(UNSET) or None)


def set_default(store: dict[str, str], name: str, value: str) -> None:
    old = store.setdefault(name, value)
    if old.startswith(UNSET):
        store[name] = merged([old[1:], value])


class Scope:
    """That of a folder or of a call. It starts as a copy of its parent's."""

    def __init__(self, cache: dict[str, str], parent: Scope | None = None) -> None:
        self.cache, self.parent = cache, parent
        self.variables: dict[str, str] = dict(parent.variables) if parent else {}

    def get(self, name: str) -> str | None:
        value = self.variables.get(name, self.cache.get(name))
        if value is None:
            return f"/{UNKNOWN}" if _SET_BY_CMAKE.fullmatch(name) else None
        if not value.startswith(UNSET):
            return value
        behind = self.cache.get(name, "") if name in self.variables else ""
        return merged([value[1:], behind.removeprefix(UNSET)])

    def has(self, name: str) -> bool | None:
        stores = (is_set(self.variables, name), is_set(self.cache, name))
        return any_holds([*stores, bool(_SET_BY_CMAKE.fullmatch(name))])

    def __getitem__(self, name: str) -> str:
        if is_sure(name):
            return self.get(name) or ""
        names = alternatives(name)
        return UNKNOWN if UNKNOWN in names[0] else merged([self.get(n) or "" for n in names])

    def is_new(self, policy: str) -> bool:
        return self[POLICIES].rpartition(policy)[2].startswith("=NEW")

    def __setitem__(self, name: str, value: str) -> None:
        store = self.cache if name.startswith("ENV{") else self.variables
        store[name] = value if len(value) < MAX_TEXT else UNKNOWN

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
                name, kind = parts.pop(), opened.pop()
                if kind == "$CACHE{":
                    parts[-1] += Scope(self.cache)[name]
                else:
                    parts[-1] += self[f"ENV{{{name}}}" if kind == "$ENV{" else name]
            else:
                parts[-1] += _ESCAPES.get(piece, piece[1:]) if piece[0] == "\\" else piece
        return UNKNOWN if opened else parts[0]
