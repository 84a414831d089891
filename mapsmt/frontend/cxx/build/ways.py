"""Which values to give the macros that a build leaves open, so that each kernel meets them all."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from itertools import product
from math import prod
from typing import NamedTuple, TypeAlias

from mapsmt.frontend.cxx.build.command_line import ABSENT, Flags, last_flags
from mapsmt.frontend.cxx.build.dependence import Dependence
from mapsmt.frontend.cxx.build.doubt import UNKNOWN
from mapsmt.frontend.cxx.build.switches import is_switch

Open: TypeAlias = Mapping[str, tuple[str, ...]]
"""For each macro, the flags that may have the last word on it."""
Way: TypeAlias = dict[str, str]

_MAX_WAYS = 8


class Ways(NamedTuple):
    chosen: list[Way]
    """Each has a flag for every open macro."""
    untried: frozenset[str] = frozenset()
    """A kernel that depends on one of these may be built in a way that is not among them."""


def with_unnamed(
    flags: Flags, dependence: Dependence, spelt: Callable[[str], list[str]]
) -> dict[str, tuple[str, ...]]:
    """The open macros, with those that a part of the command line which is not known may set."""
    found, sure = dict(flags.open), last_flags(flags.macros)
    if not flags.unnamed:
        return found
    used = (name for uses in dependence.of_kernels() for name in uses.whole if name.isupper())
    needed = set(filter(dependence.needs, used))
    for name in sorted({*filter(is_switch, dependence.tested | needed), *sure}):
        fitting = [pattern for pattern in flags.unnamed if re.fullmatch(pattern, name)]
        more = [f"-D{name}={UNKNOWN}"] if set(fitting) - {".*"} else spelt(name) if fitting else []
        # That a name stands apart says nothing if it makes a flag that is in sight. And without
        # a value for a name that the text needs, the error says enough.
        more = [flag for flag in more if UNKNOWN not in flag or name not in {*sure, *needed}]
        options = tuple(dict.fromkeys([*found.get(name, [sure.get(name, ABSENT)]), *more]))
        if more and options[1:]:
            found[name] = options
    return found


def ways_of(opened: Open, dependence: Dependence) -> Ways:
    """Kernels that depend on different macros share the ways, so there are few."""
    options = {name: _telling(name, flags, dependence) for name, flags in opened.items()}
    varied = {name for name, flags in options.items() if flags[1:]}
    groups = {tuple(sorted(uses.whole & varied)) for uses in dependence.of_kernels() if varied}
    chosen: list[Way] = [{}]
    covered: set[str] = set()
    left: list[tuple[str, ...]] = []
    for names in sorted(groups, key=lambda names: (len(names), names)):
        few = prod(len(options[name]) for name in names) <= _MAX_WAYS
        if few and (more := _fitted(chosen, _every(names, options))):
            chosen = more
            covered.update(names)
        else:
            left.append(names)
    # What room is left goes to one change at a time, which may still find a race.
    for names in left:
        first = {name: options[name][0] for name in names}
        for name, flag in ((each, flag) for each in names for flag in options[each]):
            chosen = _fitted(chosen, iter([{**first, name: flag}])) or chosen
    untried = frozenset(name for names in left for name in set(names) - covered or names)
    return Ways(
        [{n: way.get(n, flags[0]) for n, flags in options.items()} for way in chosen], untried
    )


def _every(names: Collection[str], options: Open) -> Iterator[Way]:
    for flags in product(*(options[name] for name in names)):
        yield dict(zip(names, flags, strict=True))


def _fitted(chosen: list[Way], wanted: Iterator[Way]) -> list[Way] | None:
    """`chosen`, filled in and added to until each of `wanted` is a part of one."""
    ways = [dict(way) for way in chosen]
    for want in wanted:
        fits = (way for way in ways if all(way.get(n, flag) == flag for n, flag in want.items()))
        if (way := next(fits, None)) is None:
            ways.append(way := {})
        way.update(want)
    return ways if len(ways) <= _MAX_WAYS else None


def _telling(name: str, flags: tuple[str, ...], dependence: Dependence) -> tuple[str, ...]:
    """The flags that the text can tell apart and compile with. Those that are known come first."""
    found = [f"{flag}=1" if flag == f"-D{name}" else flag for flag in flags]
    values = dependence.telling_values(name)
    if values and any(UNKNOWN in flag for flag in found):
        found = [f for f in found if UNKNOWN not in f] + [f"-D{name}={v}" for v in values]
    spelt = {f"-D{name}=1": f"-D{name}"} if f"-D{name}=1" not in flags else {}
    if ABSENT in found:
        spelt[f"-U{name}"] = ABSENT
    defining = [flag for flag in found if flag.startswith("-D")]
    found = defining if defining and dependence.needs(name) else found
    distinct = dict.fromkeys(spelt.get(flag, flag) for flag in found)
    return tuple(sorted(distinct, key=lambda flag: (UNKNOWN in flag, flag != ABSENT)))
