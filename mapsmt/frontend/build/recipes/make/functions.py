"""Make's functions on text, whose arguments are all expanded first."""

from __future__ import annotations

import os
from collections.abc import Callable

from mapsmt.frontend.build.doubt import DOUBTFUL, UNKNOWN, is_sure, plain


def stem_of(pattern: str, word: str) -> str | None:
    """What `%` stands for, if the word fits the pattern."""
    before, wild, after = pattern.partition("%")
    if not wild:
        return "" if word == pattern else None
    fits = word.startswith(before) and word[len(before) :].endswith(after)
    return word[len(before) : len(word) - len(after)] if fits else None


def _each(change: Callable[[str], str], text: str) -> str:
    changed = ((change(plain(word)), DOUBTFUL in word) for word in text.split())
    return " ".join(word + DOUBTFUL * doubtful for word, doubtful in changed if word)


def substituted(pattern: str, replacement: str, text: str) -> str:
    def change(word: str) -> str:
        stem = stem_of(pattern.strip(), word)
        return word if stem is None else replacement.replace("%", stem, 1)

    return _each(change, text)


def _filtered(patterns: str, text: str, keep: bool) -> str:
    def change(word: str) -> str:
        fits = any(stem_of(pattern, word) is not None for pattern in plain(patterns).split())
        return word if fits == keep or UNKNOWN in word else ""

    return _each(change, text) if is_sure(patterns) else _each(lambda w: w + DOUBTFUL, text)


def _found(part: str, text: str) -> str:
    if is_sure(part + text):
        return part * (part in text)
    return part if any(part in word and is_sure(word) for word in text.split()) else UNKNOWN


def _words(text: str, first: int, last: int | None) -> str:
    return " ".join(text.split()[first:last]) if is_sure(text) else UNKNOWN


FUNCTIONS: dict[str, tuple[int, Callable[..., str]]] = {
    "subst": (3, lambda old, new, text: text.replace(old, new) if old else text + new),
    "patsubst": (3, substituted),
    "strip": (1, lambda text: " ".join(text.split())),
    "findstring": (2, _found),
    "filter": (2, lambda patterns, text: _filtered(patterns, text, keep=True)),
    "filter-out": (2, lambda patterns, text: _filtered(patterns, text, keep=False)),
    "sort": (1, lambda text: " ".join(sorted(set(text.split())))),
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
