"""Marks, inside the strings of a build file, on what only running the build would tell.

They travel with a string through whatever is done to it, so the readers need no other account of
what they know. `UNKNOWN` stands for any text. A choice stands for one of a few texts, and has no
separator in it, so that it stays within its word. A word that may be absent is a choice between
itself and nothing.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import islice, product
from math import prod

UNKNOWN = "\ue000"
MOST = 32
"""A text that could be more things than this is not spelt out."""

_OPEN, _OR, _CLOSE = "\ue001\ue002\ue003"
_MARK = re.compile("[\ue000-\ue003]")
_BRACKET = re.compile("[\ue001-\ue003]")
_CHOICE = re.compile(f"{_OPEN}([^{_OPEN}{_CLOSE}]*){_CLOSE}")
_WORD = re.compile(r"[^\s;]+")
_LED_WORD = re.compile(r"([\s;]*)([^\s;]+)")


def is_sure(text: str) -> bool:
    return not _MARK.search(text)


def _spelt(text: str) -> Iterator[str]:
    if found := _CHOICE.search(text):
        for option in found[1].split(_OR):
            yield from _spelt(text[: found.start()] + option + text[found.end() :])
    else:
        yield _BRACKET.sub(UNKNOWN, text)  # of a choice that was cut through


def _few(text: str) -> list[str] | None:
    found = list(islice(_spelt(text), MOST + 1)) if text.count(_OPEN) <= MOST else None
    return list(dict.fromkeys(found)) if found and len(found) <= MOST else None


def alternatives(text: str) -> list[str]:
    """All that a text may be. They have no choice in them, but may have `UNKNOWN`."""
    if not _BRACKET.search(text):
        return [text]
    return _few(text) or [_BRACKET.sub(UNKNOWN, _CHOICE.sub(UNKNOWN, text))]


def combinations(texts: Sequence[str], most: int = MOST) -> list[tuple[str, ...]] | None:
    """All that the texts may be together, if that is not too much."""
    each = [_few(text) or range(most + 1) for text in texts]
    return None if prod(map(len, each)) > most else list(product(*each))  # type: ignore[arg-type]


def choice(words: Iterable[str]) -> str:
    options = list(dict.fromkeys(each for word in words for each in alternatives(word)))
    if len(options) > MOST:
        return UNKNOWN
    return f"{_OPEN}{_OR.join(options)}{_CLOSE}" if options[1:] else "".join(options)


def doubted(text: str) -> str:
    """Each word of the text may be absent."""
    return _WORD.sub(lambda word: choice([word[0], ""]), text)


def plain(text: str) -> str:
    """With the first thing that each choice can be, if that is something."""
    count = 1
    while count:
        text, count = _CHOICE.subn(lambda found: found[1].lstrip(_OR).partition(_OR)[0], text)
    return text


def is_there(text: str) -> bool | None:
    """Whether a text has any word."""
    words = (alternatives(word) for word in _WORD.findall(text))
    return any_holds(agreed(bool(o.strip(UNKNOWN)) or (o and None) for o in w) for w in words)


def either(values: Sequence[str], separator: str) -> str:
    """A value that is one of `values`. The words that all of them have, in order, stay sure."""
    merged, *others = dict.fromkeys(values)
    for other in others:
        merged = _aligned(merged, other, separator)
    return merged if not others or not is_sure(merged) else merged + UNKNOWN


def _aligned(first: str, second: str, separator: str) -> str:
    ours, theirs = _LED_WORD.findall(first), _LED_WORD.findall(second)
    steps = SequenceMatcher(None, [w for _, w in ours], [w for _, w in theirs]).get_opcodes()
    merged: list[tuple[str, str]] = []
    for _, a, b, c, d in steps:
        if b - a == d - c:
            pairs = zip(ours[a:b], theirs[c:d], strict=True)
            merged += ((lead, w if w == v else choice([w, v])) for (lead, w), (_, v) in pairs)
        else:
            merged += ((lead, doubted(word)) for lead, word in (*ours[a:b], *theirs[c:d]))
    return "".join((lead or separator * bool(at)) + word for at, (lead, word) in enumerate(merged))


def changed(change: Callable[[str], str], word: str, separator: str) -> str:
    """What `change` makes of each thing that a word may be. An absent word stays absent."""
    if is_sure(word):
        return change(word)
    return either([option and change(option) for option in alternatives(word)], separator)


def decided(test: Callable[..., bool | None], *texts: str) -> bool | None:
    """What `test` says of the texts, if it says the same of all that they may be."""
    every = combinations(texts)
    if every is None or UNKNOWN in "".join(texts):
        return None
    return agreed(test(*each) for each in every)


def agreed(truths: Iterable[object]) -> bool | None:
    found = {None if truth is None else bool(truth) for truth in truths}
    return found.pop() if len(found) == 1 else None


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
