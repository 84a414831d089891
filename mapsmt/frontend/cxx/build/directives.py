"""The headers that a text names, under whatever `#if`. Nothing is preprocessed."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

_PIECE = re.compile(
    r"//[^\n]*|/\*.*?\*/|\"(?:\\.|[^\"\\\n])*\"|'(?:\\.|[^'\\\n])'"
    r"|^[ \t]*\#(?:[ \t]|/\*[^\n]*?\*/)*(include|define|if|elif)\b"
    r"((?:<[^>\n]*>|\"[^\"\n]*\"|/\*.*?\*/|/(?!/)|[^\n/])*)",
    re.DOTALL | re.MULTILINE,
)
_COMMENT = re.compile(r"/\*.*?\*/", re.DOTALL)
_NAME = re.compile(r'"([^"\n\0]+)"|<([^<>\s\0]+)>')
_BARE_NAME = re.compile(r"[\w./-]+\.(?:cuh?|h|hh|hpp|hxx|inl|inc|def)\b")
_TESTED = re.compile(rf"__has_(?:include|include_next|embed)\s*\(\s*(?:{_NAME.pattern})\s*\)")
_HARMLESS = re.compile(r"\bdefined\s*\(?\s*\w+")
_MAY_TEST = re.compile(r"__has_(?:include|embed)|##|%:%:")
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
    """The names in `__has_include`, where a condition spells that out."""
    conditions: tuple[str, ...]
    """What else follows `#if` and `#elif`."""
    macros: tuple[tuple[str, str], ...]


def scan(text: str) -> Directives:
    includes: list[Include] = []
    computed, conditions, macros = [], [], []
    tested: list[str] = []
    text = text.replace("\\\n", "")
    last = text.rfind("#")
    for piece in _PIECE.finditer(text):
        if piece.start() > last:
            break
        if not (kind := piece[1]):
            continue
        rest = _COMMENT.sub(" ", piece[2])
        if kind == "include" and (name := _NAME.match(rest.lstrip())):
            includes.append(_include(name))
        elif kind == "include":
            computed.append(rest)
        elif kind == "define" and (definition := _DEFINITION.match(rest)):
            macros.append((definition[1], definition[2]))
        else:
            tested += (quoted or angled for quoted, angled in _TESTED.findall(rest))
            conditions.append(_HARMLESS.sub("", _TESTED.sub("", rest)))
    return Directives(
        tuple(includes), tuple(computed), tuple(tested), tuple(conditions), tuple(macros)
    )


def named_by(operand: str, macros: Mapping[str, list[str]]) -> Iterator[Include]:
    """Each header that `#include operand` could mean, by any definition of its macros."""
    for text in _expansions([operand], macros):
        yield from map(_include, _NAME.finditer(text))
        yield from (Include(name, quoted=True) for name in _BARE_NAME.findall(_NAME.sub("", text)))


def may_test_for_files(conditions: Iterable[str], macros: Mapping[str, list[str]]) -> bool:
    """Whether a condition may come to `__has_include` by a macro. Pasting can make any name."""
    return any(map(_MAY_TEST.search, _expansions(conditions, macros)))


def _expansions(texts: Iterable[str], macros: Mapping[str, list[str]]) -> Iterator[str]:
    """The texts, and every definition of every macro that they lead to."""
    waiting, seen = list(texts), set()
    while waiting:
        yield (text := waiting.pop())
        for word in _WORD.findall(text):
            if word not in seen:
                seen.add(word)
                waiting += macros.get(word, ())


def _include(name: re.Match[str]) -> Include:
    return Include(name[1] or name[2], quoted=name[1] is not None)
