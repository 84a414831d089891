"""What the reader holds for a value of Python's. `UNKNOWN` stands for any value."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import product
from math import prod
from pathlib import PurePosixPath
from typing import Any

from mapsmt.frontend.cxx.build.doubt import (
    MOST,
    UNKNOWN,
    agreed,
    any_holds,
    either,
    is_sure,
    is_there,
)

ABSENT = object()
"""Among the things that a member of a list may be: not there."""


@dataclass(frozen=True, slots=True)
class Outside:
    """Something that was imported or is built in, by its full name."""

    name: str


@dataclass(frozen=True, slots=True, eq=False)
class OneOf:
    options: tuple[Any, ...]


class Instance(dict[str, Any]):
    """An object or a module, with its attributes."""


def options_of(value: object) -> tuple[Any, ...]:
    return value.options if isinstance(value, OneOf) else (value,)


def is_same(first: object, second: object) -> bool:
    """Two lists that are equal may yet be changed apart."""
    is_plain = type(first) is type(second) and not isinstance(first, list | dict)
    return first is second or (is_plain and first == second)


def one_of(values: Iterable[object]) -> Any:
    values, options = list(values), list[object]()
    if values and all(value is values[0] for value in values):
        return values[0]
    for option in (option for value in values for option in options_of(value)):
        if not any(is_same(option, each) for each in options):
            options.append(option)
    if len(options) > MOST:
        return UNKNOWN
    return options[0] if len(options) == 1 else OneOf(tuple(options))


def doubted(value: object) -> Any:
    return one_of([value, ABSENT])


def over(function: Callable[..., object], *values: object) -> Any:
    """Applies a function to all that the values may be."""
    options = [[o for o in options_of(value) if o is not ABSENT] for value in values]
    if not 0 < prod(map(len, options)) <= MOST:
        return UNKNOWN
    return one_of([function(*each) for each in product(*options)])


def aligned(first: list[Any], second: list[Any]) -> list[Any]:
    """One list for two. The members that both have, in order, stay sure."""
    if len(first) == len(second):
        return [one_of(pair) for pair in zip(first, second, strict=True)]
    short, long = sorted((first, second), key=len)
    merged, at = [], 0
    for member in long:
        is_shared = at < len(short) and is_same(member, short[at])
        merged.append(member if is_shared else doubted(member))
        at += is_shared
    return merged + list(map(doubted, short[at:]))


def members_of(value: object) -> list[Any]:
    """Of anything that can be looped over."""
    lists = [
        list(each) if isinstance(each, list | tuple | dict) else [doubted(UNKNOWN)]
        for each in options_of(value)
        if each is not ABSENT and each is not None
    ]
    merged = lists.pop() if lists else []
    for other in lists:
        merged = aligned(other, merged)
    return merged


def text_of(value: object) -> str:
    """As `str` gives it, with the marks of doubt that the other readers use."""
    texts = (
        "" if each is ABSENT else str(each) if is_plain(each) else UNKNOWN
        for each in options_of(value)
    )
    return either(list(texts), " ")


def is_plain(value: object) -> bool:
    return value is None or isinstance(value, str | int | float | PurePosixPath)


def is_known(value: object) -> bool:
    match value:
        case str() | PurePosixPath():
            return is_sure(str(value))
        case list() | tuple():
            return all(map(is_known, value))
    return is_plain(value) or type(value) is dict


def truth_of(value: object) -> bool | None:
    match value:
        case OneOf(options):
            return agreed(truth_of(each) for each in options if each is not ABSENT)
        case list() | tuple():
            return any_holds(ABSENT not in options_of(member) or None for member in value)
        case str() if not is_sure(value):
            return is_there(value)
    return bool(value) if is_known(value) else None


def containers_in(
    roots: Iterable[object], but: tuple[object, ...] = ()
) -> Iterator[list[Any] | dict[Any, Any]]:
    """Every list and dictionary that can be reached, once. A choice of `but` is passed over."""
    waiting, seen = list(roots), set()
    while waiting:
        value = waiting.pop()
        if isinstance(value, OneOf) and list(map(id, value.options)) == list(map(id, but)):
            continue
        if isinstance(value, list | dict | tuple | OneOf) and id(value) not in seen:
            seen.add(id(value))
            if isinstance(value, list | dict):
                yield value
            waiting += (
                value.values()
                if isinstance(value, dict)
                else value.options
                if isinstance(value, OneOf)
                else value
            )


def forget(roots: Iterable[object]) -> None:
    """After code that is not followed has had these values in its hands."""
    for container in list(containers_in(roots)):
        if isinstance(container, list):
            container[:] = [*map(doubted, container), doubted(UNKNOWN)]
        else:
            changed = {k: one_of([v, UNKNOWN]) for k, v in container.items() if is_plain(v)}
            container.update({**changed, UNKNOWN: UNKNOWN})
