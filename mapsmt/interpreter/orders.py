"""The orders of a run: one for each kind of access that barriers and fences can tell apart.

A barrier or a fence may ignore some memory, and a volatile access acquires where a plain one does
not. So a meeting has a bit in each order, and what passes knowledge on leaves out some orders.
"""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from mapsmt.core import kernel as k
from mapsmt.core import protocol as p
from mapsmt.core.signals import Ordering
from mapsmt.core.signature import SHAREABLE, Space


@dataclass(slots=True, eq=False)
class Order:
    bits: int = 0
    """Those of all meetings so far."""


class Orders:
    """Kinds of access that nothing among `statements` tells apart share one order."""

    def __init__(self, statements: Iterable[k.Statement | p.Statement] = ()) -> None:
        by_space = by_volatility = False
        for statement in statements:
            by_space |= _is_partial(statement)
            by_volatility |= k.is_volatile(statement)
        made: dict[tuple[Space | None, bool], Order] = {}
        self._kinds = {
            (space, volatile): made.setdefault(
                (space if by_space else None, volatile and by_volatility), Order()
            )
            for space, volatile in itertools.product(SHAREABLE, (False, True))
        }
        self._orders, self._count = list(made.values()), 0

    def new(self) -> int:
        """The bits of a new meeting."""
        meeting = 0
        for order in self._orders:
            self._count += 1
            order.bits |= 1 << self._count
            meeting |= 1 << self._count
        return meeting

    def of(self, space: Space, volatile: bool) -> Order:
        return self._kinds[space, volatile]

    def without(self, meetings: int, spaces: Collection[Space]) -> int:
        """`meetings`, as far as they order other memory."""
        for space, volatile in itertools.product(spaces, (False, True)):
            meetings &= ~self._kinds[space, volatile].bits
        return meetings

    def for_volatile(self, meetings: int) -> int:
        """`meetings`, as far as they order volatile accesses."""
        for space in SHAREABLE:
            meetings &= ~self._kinds[space, False].bits
        return meetings


def _is_partial(statement: k.Statement | p.Statement) -> bool:
    match statement:
        case k.Barrier() | k.Fence() | p.Sync():
            return bool(statement.unordered)
        case k.Atomic(ordering=ordering):
            return Ordering.OWN_SPACE in ordering
    return False
