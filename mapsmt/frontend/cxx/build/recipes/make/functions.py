"""Make's functions on text, whose arguments are all expanded first."""

from __future__ import annotations

import os
from collections.abc import Callable
from itertools import zip_longest

from mapsmt.frontend.cxx.build.doubt import (
    UNKNOWN,
    changed,
    combinations,
    doubted,
    either,
    is_sure,
    plain,
)

_MAX_CASES = 8


def stem_of(pattern: str, word: str) -> str | None:
    """What `%` stands for, if the word fits the pattern."""
    before, wild, after = pattern.partition("%")
    if not wild:
        return "" if word == pattern else None
    fits = word.startswith(before) and word[len(before) :].endswith(after)
    return word[len(before) : len(word) - len(after)] if fits else None


def applied(name: str, arguments: list[str]) -> str:
    """To all that the arguments may be, if those are few."""
    function = FUNCTIONS[name][1]
    ways = combinations(arguments, _MAX_CASES) or [tuple(arguments)]
    return either([function(*way) for way in ways], " ")


def _each(change: Callable[[str], str], text: str) -> str:
    return " ".join(filter(None, (changed(change, word, " ") for word in text.split())))


def substituted(pattern: str, replacement: str, text: str) -> str:
    def change(word: str) -> str:
        stem = stem_of(pattern.strip(), word)
        new = replacement.replace("%", stem or "", "%" in pattern)
        if stem is None and UNKNOWN in word:
            return either([word, replacement.replace("%", UNKNOWN)], " ")
        return word if stem is None else new

    return _each(change, text) if is_sure(pattern) else f"{doubted(text)} {UNKNOWN}"


def _replaced(old: str, new: str, text: str) -> str:
    return UNKNOWN if not is_sure(old) else text.replace(old, new) if old else text + new


def _filtered(patterns: str, text: str, keep: bool) -> str:
    def change(word: str) -> str:
        if UNKNOWN in word:
            return doubted(word)
        fits = any(stem_of(pattern, word) is not None for pattern in patterns.split())
        return word * (fits == keep)

    return _each(change, text) if is_sure(patterns) else doubted(text)


def _found(part: str, text: str) -> str:
    if is_sure(part + text):
        return part * (part in text)
    return part if any(part in word and is_sure(word) for word in text.split()) else doubted(part)


def _words(text: str, first: int, last: int | None) -> str:
    return " ".join(text.split()[first:last]) if is_sure(text) else UNKNOWN


def _joined(first: str, second: str) -> str:
    pairs = zip_longest(first.split(), second.split(), fillvalue="")
    return " ".join(map("".join, pairs)) if is_sure(first + second) else UNKNOWN


FUNCTIONS: dict[str, tuple[int, Callable[..., str]]] = {
    "subst": (3, _replaced),
    "join": (2, _joined),
    "patsubst": (3, substituted),
    "strip": (1, lambda text: " ".join(text.split())),
    "findstring": (2, _found),
    "filter": (2, lambda patterns, text: _filtered(patterns, text, keep=True)),
    "filter-out": (2, lambda patterns, text: _filtered(patterns, text, keep=False)),
    "sort": (
        1,
        lambda text: " ".join(sorted(set(text.split()), key=lambda word: (plain(word), word))),
    ),
    "word": (2, lambda number, text: _words(text, int(number) - 1, int(number))),
    "wordlist": (3, lambda first, last, text: _words(text, int(first) - 1, int(last))),
    "words": (1, lambda text: str(len(text.split())) if is_sure(text) else UNKNOWN),
    "firstword": (1, lambda text: _words(text, 0, 1)),
    "lastword": (1, lambda text: _words(text, -1, None)),
    "dir": (1, lambda text: _each(lambda word: word[: word.rfind("/") + 1] or "./", text)),
    "notdir": (1, lambda text: _each(os.path.basename, text)),
    "suffix": (1, lambda text: _each(lambda word: os.path.splitext(word)[1], text)),
    "basename": (1, lambda text: _each(lambda word: os.path.splitext(word)[0], text)),
    "addprefix": (2, lambda prefix, text: _each(lambda word: prefix + word, text)),
    "addsuffix": (2, lambda suffix, text: _each(lambda word: word + suffix, text)),
    **dict.fromkeys(("info", "warning", "error"), (1, lambda _: "")),
}
"""Each with the number of its arguments, the last of which takes any further commas."""
