"""The pieces of a kernel that only work out values. A run need not know which way they branch."""

from __future__ import annotations

from typing import NamedTuple

from mapsmt.core import kernel as k


class Calculation(NamedTuple):
    """It touches no memory, meets no other thread, and has no loop."""

    assigned: frozenset[str] = frozenset()
    exits: frozenset[str] = frozenset()
    """The blocks around it that it may leave."""


class Calculations:
    def __init__(self) -> None:
        self._known: dict[int, Calculation | None] = {}

    def of(self, statement: object) -> Calculation | None:
        if id(statement) not in self._known:
            self._known[id(statement)] = self._find(statement)
        return self._known[id(statement)]

    def _find(self, statement: object) -> Calculation | None:
        match statement:
            case k.Assign(target) | k.Havoc(target, exchange=None):
                return Calculation(frozenset([target]))
            case k.Break(label):
                return Calculation(exits=frozenset([label]))
            case k.If(_, then, otherwise):
                return self._joined((*then, *otherwise), "")
            case k.Block(label, body):
                return self._joined(body, label)
        return None

    def _joined(self, body: k.Body, label: str) -> Calculation | None:
        assigned, exits = set[str](), set[str]()
        for part in map(self.of, body):
            if part is None:
                return None
            assigned |= part.assigned
            exits |= part.exits
        return Calculation(frozenset(assigned), frozenset(exits - {label}))
