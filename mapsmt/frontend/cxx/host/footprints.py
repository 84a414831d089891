"""What a piece of code may change, learnt by running it, and the state that is left if that is
forgotten. Loops and the handlers of exceptions start from such a state."""

from __future__ import annotations

from typing import NamedTuple

from mapsmt.algebra.linear import ZERO as NO_REST
from mapsmt.algebra.linear import content, scale, variable
from mapsmt.core.expressions import Expr
from mapsmt.frontend.cxx.host.logs import (
    Cause,
    Change,
    Forgotten,
    Log,
    Scalar,
    Write,
    changes_since,
    forgotten,
)
from mapsmt.frontend.cxx.host.machine import TEMPORARY
from mapsmt.frontend.cxx.host.reading import Cell, read
from mapsmt.frontend.cxx.host.regions import ANYWHERE, EVERYTHING, MADE, START, Kind, Offset, Region
from mapsmt.frontend.cxx.host.state import State
from mapsmt.frontend.cxx.host.unknowns import OFFSET, Unknowns


class Stretch(NamedTuple):
    """Bytes of a region whose values are not followed one by one."""

    region: Region
    at: Offset
    size: int


class Footprint:
    def __init__(self, unknowns: Unknowns, entry: State) -> None:
        self._unknowns, self.entry, self.born = unknowns, entry, unknowns.clock
        self.cells: dict[Cell, set[Region]] = {}
        """The scalars that change, and where they may point."""
        self.stretches: dict[Stretch, set[Region]] = {}
        self.made: dict[Region, Log] = {}
        """The regions that the code has made, and that outlast it."""
        self.marks: dict[Region, Forgotten] = {}
        """What stands for earlier iterations in each log of the latest state."""
        self._seen: dict[Region, set[Log]] = {}
        self._index = variable(f"element#{self.born}", OFFSET.low, OFFSET.high)

    def learn(self, start: State, end: State) -> bool:
        """From one run of the code. Whether that shows anything new."""
        is_new = False
        for region, log in list(end.logs.items()):
            if region.kind in MADE and region not in self.entry.logs:
                if region.kind is not Kind.LOCAL:
                    self.made[region] = log
            elif log is not (first := start.log(region)) and not self._is_passing(region):
                for change in changes_since(log, first, self._seen.setdefault(region, set())):
                    is_new |= self._note(region, change, start, end)
        return is_new

    def _is_passing(self, region: Region) -> bool:
        """A write to what merely stands for other regions in one run is a write to those too."""
        return region.site is TEMPORARY or any(
            each.kind is Kind.UNKNOWN and each.born > self.born for each in region.holders()
        )

    def _note(self, region: Region, change: Change, start: State, end: State) -> bool:
        piece = change.piece if isinstance(change, Write) else None
        if isinstance(piece, Scalar) and change.at.rest is NO_REST:
            is_pointer = piece.is_pointer or (bool(change.origins) and change.size == 8)
            cell = Cell(region, change.at, piece.bits, is_pointer)
            values = [self.value(state, cell) for state in (start, end, self.entry)]
            if values[0] == values[1] and cell not in self.cells:
                return False
            is_new = cell not in self.cells
            origins = self._unknowns.mentioned(*values[1:])
            return self._grow(self.cells.setdefault(cell, set()), origins) or is_new
        at = change.at
        if at.rest is not NO_REST:
            at = at._replace(rest=scale(self._index, content(at.rest)), written=None)
        stretch = Stretch(region, at, change.size)
        is_new = stretch not in self.stretches
        return self._grow(self.stretches.setdefault(stretch, set()), change.origins) or is_new

    def _grow(self, origins: set[Region], more: frozenset[Region]) -> bool:
        """What one statement makes in different iterations counts as one thing."""
        if more <= origins:
            return False
        new, sites = more - origins, {each.site for each in origins if each.born > self.born}
        origins |= new
        return ANYWHERE not in origins - new and any(
            each.born <= self.born or each.holder or each.site not in sites
            for each in new
            if not self._is_passing(each)
        )

    def seed(self, earlier: Footprint) -> None:
        """With what the same code has changed before, as an inner loop has."""
        logs = self.entry.logs
        by_site = {each.site: each for each in logs if each.kind is Kind.LOCAL and each.site}

        def now(region: Region) -> Region | None:
            return region if region in logs else by_site.get(region.site)

        for cell in earlier.cells:
            if region := now(cell.region):
                own = cell._replace(region=region)
                self.cells[own] = set(self._unknowns.mentioned(self.value(self.entry, own)))
        for stretch in earlier.stretches:
            if region := now(stretch.region):
                self.stretches[stretch._replace(region=region)] = set()
        self._index = earlier._index

    def give_up(self) -> None:
        """On following where the pointers may point."""
        for origins in (*self.cells.values(), *self.stretches.values()):
            if origins:
                origins.add(ANYWHERE)

    def value(self, state: State, cell: Cell) -> Expr:
        return read(self._unknowns, state, state.log(cell.region), cell)

    def generalised(self, values: dict[Cell, Expr]) -> State:
        """The entry, with the stretches forgotten and with these values in the cells."""
        state = self.entry.copy()
        logs, self.marks, self._seen = state.logs, {}, {}
        for region, log in self.made.items():
            logs[region] = forgotten(log, Cause.HANDED)
        for (region, at, size), origins in self.stretches.items():
            whole = START if size == EVERYTHING and at == START else at
            mark = forgotten(state.log(region), Cause.LOOP, frozenset(origins), whole, size)
            logs[region] = self.marks[region] = mark
        for cell, value in values.items():
            old, held = state.log(cell.region), self._unknowns.mentioned(value)
            logs[cell.region] = Write(
                old.held | held, below=old, at=cell.at, size=cell.size, origins=held,
                piece=Scalar(value, cell.bits, cell.is_pointer),
            )  # fmt: skip
        return state

    def stand_in(self, cell: Cell, label: str) -> Expr:
        """An unknown for any value that the cell may have."""
        origins = self.cells[cell]
        if not cell.is_pointer:
            return self._unknowns.number(label, cell.bits, frozenset(origins))
        types = (each.type for each in sorted(origins, key=lambda each: each.born))
        return self._unknowns.somewhere(label, next(types, None), origins).address
