"""The fewest preconditions that rule out every run that has gone wrong so far.

A set that passes the proof is then a smallest one, since each smaller set admits one of those runs.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import TypeAlias

from mapsmt.checking.grading.preconditions import Kind, Precondition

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


def trimmed(
    enough: Sequence[Precondition], against: Callable[[Chosen], Sequence[Precondition] | None]
) -> Chosen:
    """As little of `enough` as nothing speaks `against`. That gives what a set may lack.

    Few signs are needed, so they are added one by one. The others mostly are, and are taken out so.
    """
    kept = Chosen(each for each in enough if each.kind is not Kind.SIGN)
    while len(kept) < len(enough) and (lacking := against(kept)) is not None:
        missing = [each for each in enough if each not in kept]
        named = [each for each in missing if each in lacking]
        kept = kept.union(named[:1] or missing[: (len(missing) + 1) // 2])
    # `n > 0` comes after `n >= 0`, and says it too.
    signs = {each.subject: each for each in enough if each in kept and each.kind is Kind.SIGN}
    kept = Chosen(e for e in kept if e.kind is not Kind.SIGN or signs[e.subject] is e)
    for each in reversed(enough):
        if each in kept and against(kept - {each}) is None:
            kept -= {each}
    return kept
