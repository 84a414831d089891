"""What the functions of a file leave in members and global variables.

A function that other files call finds those as inputs, which are taken to be distinct, and a
`dim3` among them to have one axis. Where another function in sight leaves two of them pointing
into one buffer, or sets a further axis, that is not assumed.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import networkx as nx

from mapsmt.algebra.linear import ZERO as NO_REST
from mapsmt.core.expressions import Num, Var
from mapsmt.frontend.cxx.host.logs import Scalar, Write, changes_since
from mapsmt.frontend.cxx.host.machine import Machine
from mapsmt.frontend.cxx.host.reading import Cell, Source, read
from mapsmt.frontend.cxx.host.regions import Kind, Region, may_be_one, part_at
from mapsmt.frontend.cxx.host.unknowns import member_name


def member_of(cell: Cell) -> str:
    """The name of the `dim3` that holds the cell."""
    return member_name(cell.region, part_at(cell.region.type, cell.at.constant).members[:-1])


def names_behind(region: Region) -> Iterator[str]:
    return (each.member for each in region.places if each.member)


class Members:
    def __init__(self) -> None:
        self._copies: nx.Graph[str] = nx.Graph()
        """Joins two names if one gets the other's pointer, or both get the same."""
        self._shared: set[str] = set()
        """The names that are left with a pointer that another has too."""
        self._axes: set[tuple[str, str]] = set()

    def may_be_one(self, one: Region, other: Region) -> bool:
        return any(
            a != b
            and not (group := nx.node_connected_component(self._copies, a)).isdisjoint(self._shared)
            and b in group
            for a in names_behind(one)
            if a in self._copies
            for b in names_behind(other)
        )

    def sets_an_axis(self, name: str, axis: str) -> bool:
        return (name, axis) in self._axes

    def learn(self, m: Machine) -> None:
        """From the state at the end of a run."""
        state, left = m.memory.state, dict[Cell, tuple[str, frozenset[Region]]]()
        for cell in _written(m):
            region, value = cell.region, read(m.unknowns, state, state.log(cell.region), cell)
            part = part_at(region.type, cell.at.constant)
            if cell.is_pointer and (name := member_name(region, part.members)):
                regions = (each.region for each in m.unknowns.targets(value))
                left[cell] = name, frozenset(filter(None, regions))
            elif _is_an_axis(cell) and value != Num(1):
                source = m.unknowns.symbols[value.name].source if isinstance(value, Var) else None
                found = source if isinstance(source, Source) else None
                if not (found and found.is_from_outside and _is_an_axis(found.cell)):
                    self._axes.add((member_of(cell), part.members[-1]))
        for (cell, (name, own)), (other, (other_name, others)) in itertools.combinations(
            left.items(), 2
        ):
            pairs = itertools.product(own, others)
            if _are_of_one_object(cell.region, other.region) and any(may_be_one(*p) for p in pairs):
                self._join(name, other_name, is_shared=True)
        replaced = {(cell.region, cell.at.constant) for cell in left}
        for cell, (name, own) in left.items():
            for each in (place for region in own for place in region.places):
                if each.member and each.holder and _are_of_one_object(cell.region, each.holder):
                    self._join(name, each.member, (each.holder, each.at.constant) not in replaced)

    def _join(self, name: str, other: str, is_shared: bool) -> None:
        if name != other:
            self._copies.add_edge(name, other)
            self._shared.update([name] * is_shared)


def may_be_an_axis(cell: Cell) -> bool:
    return part_at(cell.region.type, cell.at.constant).owner is None or _is_an_axis(cell)


def _is_an_axis(cell: Cell) -> bool:
    owner = part_at(cell.region.type, cell.at.constant).owner
    return owner is not None and str(owner.plain) == "dim3"


def _are_of_one_object(one: Region, other: Region) -> bool:
    """A pointer that is copied to another object says nothing of which objects a launch gets."""
    return one is other or Kind.GLOBAL in (one.kind, other.kind)


def _written(m: Machine) -> Iterator[Cell]:
    state = m.memory.state
    for region, log in list(state.logs.items()):
        changes = changes_since(log, state.first) if region.type is not None else ()
        writes = (c for c in changes if isinstance(c, Write) and c.at.rest is NO_REST)
        seen = set()
        for write in writes:
            if isinstance(piece := write.piece, Scalar) and write.at.constant not in seen:
                seen.add(write.at.constant)
                yield Cell(region, write.at, piece.bits, piece.is_pointer)
