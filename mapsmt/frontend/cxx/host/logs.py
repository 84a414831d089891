"""The contents of a region, as the history of what was done to it. A log never changes, so that
branches share it."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple, TypeAlias

from mapsmt.core.expressions import Expr, IntType
from mapsmt.frontend.cxx.host.regions import EVERYTHING, START, Offset, Region


class Scalar(NamedTuple):
    value: Expr
    bits: IntType
    is_pointer: bool


class Filled(NamedTuple):
    byte: Expr


class Copied(NamedTuple):
    log: Log
    region: Region
    at: Offset


Piece: TypeAlias = Scalar | Filled | Copied


class Cause(Enum):
    ELSEWHERE = "code that was not handed the region, or a write through another pointer"
    HANDED = "code that was handed it"
    KERNEL = "a launch"
    LOOP = "earlier iterations"


@dataclass(eq=False, slots=True)
class Log:
    """By itself, the contents that a region has before anything is done to it."""

    held: frozenset[Region] = frozenset()
    """Where the pointers that were put there may point."""
    known: dict[Hashable, Expr] = field(default_factory=dict, kw_only=True)
    """What has been read here, so that a second read gives the same."""

    @property
    def earlier(self) -> tuple[Log, ...]:
        return ()


@dataclass(eq=False, slots=True, kw_only=True)
class Change(Log):
    below: Log
    at: Offset = START
    size: int = EVERYTHING
    origins: frozenset[Region] = frozenset()
    """Where the pointers that this change puts there may point."""

    @property
    def earlier(self) -> tuple[Log, ...]:
        return (self.below,)

    def touches(self, at: Offset, size: int) -> bool:
        is_whole = self.size == EVERYTHING and self.at is START
        return is_whole or self.at.overlaps(self.size, at, size)

    def covers(self, at: Offset, size: int) -> bool:
        start = at.constant - self.at.constant
        is_whole = self.size == EVERYTHING and self.at is START
        return is_whole or (at.rest is self.at.rest and 0 <= start <= self.size - size)


@dataclass(eq=False, slots=True, kw_only=True)
class Write(Change):
    piece: Piece
    is_exact: bool = True
    """Otherwise it ends somewhere before `size`."""


@dataclass(eq=False, slots=True, kw_only=True)
class Forgotten(Change):
    cause: Cause
    writer: Hashable = None
    """The kernel of a launch, and how it came by the region."""
    repeats: list[Log] = field(default_factory=list)
    """At the head of a loop: the contents at the end of an iteration."""


@dataclass(eq=False, slots=True, kw_only=True)
class Either(Log):
    test: Expr
    then: Log
    otherwise: Log

    @property
    def earlier(self) -> tuple[Log, ...]:
        return self.then, self.otherwise


def both(one: frozenset[Region], other: frozenset[Region]) -> frozenset[Region]:
    """Their union. Logs are many and their sets mostly equal, so that they share them."""
    if one is other or other <= one:
        return one
    return other if one <= other else one | other


def either(test: Expr, then: Log, otherwise: Log) -> Log:
    if then is otherwise:
        return then
    return Either(both(then.held, otherwise.held), test=test, then=then, otherwise=otherwise)


def forgotten(
    below: Log, cause: Cause, origins: frozenset[Region] = frozenset(), at: Offset = START,
    size: int = EVERYTHING, writer: Hashable = None,
) -> Forgotten:  # fmt: skip
    held = both(below.held, origins)
    return Forgotten(
        held, below=below, at=at, size=size, origins=origins, cause=cause, writer=writer
    )


def stale(log: Log) -> Log:
    """With nothing known of the values. A log that nothing has read may be so already."""
    if isinstance(log, Forgotten) and log.size == EVERYTHING and not log.known:
        return log
    return forgotten(log, Cause.ELSEWHERE)


def changes_since(log: Log, start: Log, seen: set[Log] | None = None) -> Iterator[Change]:
    """On any path from `start` to `log`."""
    seen, pending = set() if seen is None else seen, [log]
    while pending:
        if (log := pending.pop()) is not start and log not in seen:
            seen.add(log)
            pending += log.earlier
            if isinstance(log, Change):
                yield log


def bearing_on(log: Log, at: Offset, size: int) -> Iterator[Log]:
    """All that may have left its mark on some bytes, the first contents included."""
    seen, pending = set(), [log]
    while pending:
        if (log := pending.pop()) not in seen:
            seen.add(log)
            touches = not isinstance(log, Change) or log.touches(at, size)
            if touches:
                yield log
            if not (touches and isinstance(log, Write) and log.is_exact and log.covers(at, size)):
                pending += (*log.earlier, *(log.repeats if isinstance(log, Forgotten) else ()))
