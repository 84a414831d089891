"""Inputs under `distinct(table)` and `sorted(table)`.

A setup lists a few entries of such a table. The others are made up so that the promise holds.
"""

from __future__ import annotations

import bisect
import itertools
from collections.abc import Mapping

from mapsmt.core.expressions import IntType
from mapsmt.core.signature import Array, Order, Signature
from mapsmt.interpreter.evaluation import Undefined
from mapsmt.interpreter.setup import Index, Setup


class Table:
    """With `typed`, entries are bytes. Whether those are read as signed is not known here, so they
    have to be in order either way."""

    def __init__(
        self, array: Array, orders: set[Order], listed: Mapping[Index, int], typed: bool
    ) -> None:
        self._orders = orders
        self._type = IntType(8 * array.unit, signed=True) if typed else None
        self._entries = {i[0]: self._wrapped(v) for i, v in sorted(listed.items()) if len(i) == 1}
        self._places, self._taken = list(self._entries), set(self._entries.values())

    def _wrapped(self, value: int) -> int:
        return self._type.wrap(value) if self._type else value

    @property
    def is_kept(self) -> bool:
        """Whether the listed entries keep the promises."""
        if "sorted" not in self._orders:
            return len(self._taken) == len(self._entries)
        gap = "distinct" in self._orders
        for (i, a), (j, b) in itertools.pairwise(self._entries.items()):
            if b - a < gap * (j - i) or (self._type and a < 0 <= b):
                return False
        return True

    def entry(self, index: int) -> int:
        """One that is not listed. Raises `Undefined` where the type has no room for it."""
        if index not in self._entries:
            value = self._in_order(index) if "sorted" in self._orders else self._unused(index)
            if value != self._wrapped(value):
                raise Undefined
            self._entries[index] = value
        return self._entries[index]

    def _unused(self, index: int) -> int:
        value = next(v for v in itertools.count(index) if v not in self._taken)
        self._taken.add(value)
        return value

    def _in_order(self, index: int) -> int:
        places = self._places or [0]
        place = places[max(bisect.bisect(places, index) - 1, 0)]
        start = self._entries.get(place, 0)
        value = start + (index - place) * ("distinct" in self._orders)
        if self._type and (value < 0) != (start < 0):
            raise Undefined
        return value


def tables(signature: Signature, setup: Setup, typed: bool) -> dict[str, Table]:
    orders: dict[str, set[Order]] = {}
    for promise in signature.promises:
        orders.setdefault(promise.array, set()).add(promise.order)
    return {
        name: Table(signature.array(name), own, setup.inputs.get(name, {}), typed)
        for name, own in orders.items()
    }
