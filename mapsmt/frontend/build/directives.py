"""The headers that a text names, under whatever `#if`. Nothing is preprocessed."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

_PIECE = re.compile(
    r"//[^\n]*|/\*.*?\*/|\"(?:\\.|[^\"\\\n])*\"|'(?:\\.|[^'\\\n])'"
    r"|^[ \t]*\#[ \t]*(include|define|if|elif)\b((?:<[^>\n]*>|\\\n|/(?![/*])|[^\n/])*)",
    re.DOTALL | re.MULTILINE,
)
_NAME = re.compile(r'"([^"\n\0]+)"|<([^<>\s\0]+)>')
_BARE_NAME = re.compile(r"[\w./-]+\.(?:cuh?|h|hh|hpp|hxx|inl|inc|def)\b")
_TESTED = re.compile(r"__has_include\s*\(([^()]*)\)")
_DEFINITION = re.compile(r"\s*(\w+)(.*)", re.DOTALL)
_WORD = re.compile(r"[A-Za-z_]\w*")


class Include(NamedTuple):
    name: str
    quoted: bool


class Directives(NamedTuple):
    includes: tuple[Include, ...]
    computed: tuple[str, ...]
    """What follows `#include` where that is a macro."""
    tested: tuple[str, ...]
    """The names in `__has_include`."""
    macros: tuple[tuple[str, str], ...]


def scan(text: str) -> Directives:
    includes: list[Include] = []
    computed, macros = [], []
    tested: list[str] = []
    last = max(text.rfind("include"), text.rfind("define"))
    for piece in _PIECE.finditer(text):
        if piece.start() > last:
            break
        kind, rest = piece.groups()
        if kind == "include" and (name := _NAME.match(rest.lstrip())):
            includes.append(_include(name))
        elif kind == "include":
            computed.append(rest)
        elif kind == "define" and (definition := _DEFINITION.match(rest)):
            macros.append((definition[1], definition[2]))
        elif kind:
            tested += (name.strip(' <>"') for name in _TESTED.findall(rest))
    return Directives(tuple(includes), tuple(computed), tuple(tested), tuple(macros))


def named_by(operand: str, macros: Mapping[str, list[str]]) -> Iterator[Include]:
    """Each header that `#include operand` could mean, by any definition of its macros."""
    waiting, seen = [operand], set()
    while waiting:
        text = waiting.pop()
        yield from map(_include, _NAME.finditer(text))
        text = _NAME.sub("", text)
        yield from (Include(name, quoted=True) for name in _BARE_NAME.findall(text))
        for word in _WORD.findall(text):
            if word not in seen:
                seen.add(word)
                waiting += macros.get(word, ())


def _include(name: re.Match[str]) -> Include:
    return Include(name[1] or name[2], quoted=name[1] is not None)
