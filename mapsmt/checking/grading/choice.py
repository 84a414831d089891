"""The fewest preconditions that rule out every run that has gone wrong so far.

A set that passes the proof is then a smallest one, since each smaller set admits one of those runs.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from typing import TypeAlias

from mapsmt.checking.grading.preconditions import Precondition

Chosen: TypeAlias = frozenset[Precondition]
_MOST = 12


def fewest(broken: Collection[Sequence[Precondition]], unfair: Collection[Chosen]) -> Chosen | None:
    """A set with one of each row of `broken`, earlier ones first, and with no part that is
    `unfair`."""
    rows = sorted(broken, key=len)

    def extended(chosen: Chosen, passed_over: Chosen, room: int) -> Iterator[Chosen]:
        if any(part <= chosen for part in unfair):
            return
        row = next((row for row in rows if chosen.isdisjoint(row)), None)
        if row is None:
            yield chosen
        for position, each in enumerate(row or ()) if room else ():
            if row and each not in passed_over:
                yield from extended(chosen | {each}, passed_over.union(row[:position]), room - 1)

    sizes = range(min(len(rows), _MOST) + 1)
    return next((found for n in sizes for found in extended(Chosen(), Chosen(), n)), None)
