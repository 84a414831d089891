"""Marks, inside the strings of a build file, on what only running the build would tell.

They travel with a string through whatever is done to it, so the readers need no other account of
what they know. A macro that bears one is never defined.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

UNKNOWN = "\ue000"
"""Stands for any text, such as the output of a command."""
DOUBTFUL = "\ue001"
"""Follows a word that is there only if a condition holds that cannot be decided."""

_WORD = re.compile(r"[^\s;]+")


def is_sure(text: str) -> bool:
    return UNKNOWN not in text and DOUBTFUL not in text


def doubted(text: str) -> str:
    return _WORD.sub(lambda word: plain(word[0]) + DOUBTFUL, text)


def plain(text: str) -> str:
    return text.replace(DOUBTFUL, "")


def either(values: Sequence[str], separator: str) -> str:
    """A value that is one of `values`. The words that all of them have stay sure."""
    if len(set(values)) == 1:
        return values[0]
    words = [_WORD.findall(value) for value in values]
    sure = set(words[0]).intersection(*words)
    longest = max(values, key=len)
    first = _WORD.sub(lambda word: word[0] if word[0] in sure else doubted(word[0]), longest)
    seen = set(_WORD.findall(longest))
    rest = dict.fromkeys(doubted(word) for each in words for word in each if word not in seen)
    merged = separator.join([first, *rest])
    return UNKNOWN if is_sure(merged) else merged


def all_hold(truths: Iterable[bool | None]) -> bool | None:
    """In a logic of three values, where None is "cannot be decided"."""
    result: bool | None = True
    for truth in truths:
        if truth is False:
            return False
        if truth is None:
            result = None
    return result


def any_holds(truths: Iterable[bool | None]) -> bool | None:
    return negated(all_hold(map(negated, truths)))


def negated(truth: bool | None) -> bool | None:
    return None if truth is None else not truth
