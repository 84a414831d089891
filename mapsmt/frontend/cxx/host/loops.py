"""Loops, and the handlers of exceptions.

A loop is unrolled if constants end it soon. Otherwise one iteration stands for all: it starts with
stand-ins for whatever the loop changes, and is run again until it shows no further change.
"""

from __future__ import annotations

import itertools

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Address, Expr, Num, Var, names
from mapsmt.core.signature import ANONYMOUS
from mapsmt.frontend.cxx.host import recurrences
from mapsmt.frontend.cxx.host.footprints import Footprint
from mapsmt.frontend.cxx.host.logs import Cause, forgotten
from mapsmt.frontend.cxx.host.machine import Machine
from mapsmt.frontend.cxx.host.reading import Cell
from mapsmt.frontend.cxx.host.recurrences import Orbit, Recurrence
from mapsmt.frontend.cxx.host.regions import Kind, part_at
from mapsmt.frontend.cxx.host.state import State
from mapsmt.frontend.cxx.host.statements import Try
from mapsmt.frontend.cxx.host.unknowns import OFFSET
from mapsmt.frontend.cxx.syntax.arithmetic import ZERO, exact, negation

_UNROLLED, _WITH_LAUNCHES, _STEPS = 33, 4, 2_000
"""The iterations that are unrolled, those of them that launch, and the steps that it may take."""
_PATIENCE = 6


def loop(m: Machine, statement: k.Loop) -> None:
    mark, footprint = m.mark(), Footprint(m.unknowns, m.memory.state.copy())
    summarised = m.frames[-1].summarised
    if isinstance(earlier := summarised.get(statement), Footprint):
        footprint.seed(earlier)
    elif _unroll(m, statement, footprint):
        return
    summarised[statement] = footprint
    summary = _Summary(m, footprint)
    for runs in itertools.count():
        if runs == _PATIENCE:
            footprint.give_up()
        m.go_back(mark)
        exposed = len(m.memory.exposed)
        head = m.memory.state = summary.head()
        m.memory.state = head.copy()
        m.run(statement.body)
        if not m.is_reached:
            return
        end, m.is_reached = m.memory.state, False
        is_exposing = any(each.born <= footprint.born for each in m.memory.exposed[exposed:])
        if (footprint.learn(head, end) or is_exposing) and runs <= 2 * _PATIENCE:
            summary.distrust()
        elif not summary.refine(head, end):
            summary.conclude(head, end)
            return


def _unroll(m: Machine, statement: k.Loop, footprint: Footprint) -> bool:
    """Whether all paths have left the loop. If not, the footprint has learnt from an iteration."""
    body, gaps, steps = statement.body, m.operators.gaps, m.steps
    has_test = any(isinstance(each, k.If) for each in body)
    tested, launching = list[int](), 0
    for count in range(_UNROLLED):
        records, decided = len(m.records), list[int]()
        for part in body:
            gaps.clear()
            m.run((part,))
            decided += gaps if not (has_test and isinstance(part, k.Block)) else ()
        if not m.is_reached:
            return True
        if count == 0:
            footprint.learn(footprint.entry, m.memory.state)
        launching += len(m.records) > records
        tested += decided[-1:]
        if not decided or launching > _WITH_LAUNCHES or m.steps - steps > _STEPS or _is_far(tested):
            break
    return False


def _is_far(gaps: list[int]) -> bool:
    """Whether a counter nears its bound in equal steps, and too slowly."""
    if len(gaps) < 3 or gaps[-3] - gaps[-2] != gaps[-2] - gaps[-1]:
        return False
    return gaps[-1] > (gaps[-2] - gaps[-1]) * _UNROLLED


class _Summary:
    """The values of the changing cells at the head of a loop."""

    def __init__(self, m: Machine, footprint: Footprint) -> None:
        self._unknowns, self._footprint = m.unknowns, footprint
        self._values: dict[Cell, Expr] = {}
        self._offsets: dict[Cell, tuple[Var, int]] = {}
        """Of the pointers that stay in one region: how many steps of what size they have moved."""
        self._phase: tuple[Var, Orbit] | None = None
        self._is_refined = False

    def distrust(self) -> None:
        self._values, self._offsets, self._phase, self._is_refined = {}, {}, None, False

    def head(self) -> State:
        for cell in () if self._values else self._footprint.cells:
            label, path = cell.region.label, part_at(cell.region.type, cell.at.constant).path
            self._values[cell] = self._footprint.stand_in(
                cell, label + path if label else ANONYMOUS
            )
        return self._footprint.generalised(self._values)

    def _recurrences(self, head: State, end: State) -> dict[Cell, Recurrence]:
        """Of the cells that have stand-ins, unless another cell overlaps them."""
        value, entry = self._footprint.value, self._footprint.entry
        return {
            cell: Recurrence(now, value(entry, cell), value(end, cell))
            for cell, now in self._values.items()
            if isinstance(now, Var | Address)
            and value(head, cell) == now
            and not self._is_older(now)
        }

    def _is_older(self, leaf: Expr) -> bool:
        born = self._footprint.born
        if isinstance(leaf, Address):
            region = self._unknowns.regions[leaf.array]
            # An input gets its region when it is first read, which may be in the loop.
            while region.born > born and region.holder and region.at.written is None:
                region = region.holder
            return region.born <= born or (region.kind is Kind.CONSTANT and not region.holder)
        return self._unknowns.symbols[recurrences.name_of(leaf)].born <= born

    def refine(self, head: State, end: State) -> bool:
        """Put what the recurrences say in the place of stand-ins. Whether there was any."""
        if self._is_refined:
            return False
        self._is_refined, found = True, self._recurrences(head, end)
        cells, unknowns = list(found), self._unknowns
        if orbit := recurrences.orbit_of(list(found.values()), self._is_older):
            phase = unknowns.between("phase", 0, len(orbit.states) - 1)
            self._phase = phase, orbit
            tested = names(*(found[cells[number]].next for number in orbit.members))
            changing = {own.now for n, own in enumerate(found.values()) if n not in orbit.members}
            unknowns.symbols[phase.name].is_a_guess = any(Var(n) in changing for n in tested)
            for number, values in zip(orbit.members, zip(*orbit.states, strict=True), strict=True):
                self._values[cells[number]] = recurrences.by_phase(phase, values)
                del found[cells[number]]
        for cell, (now, first, following) in found.items():
            moved = unknowns.targets(following) if isinstance(now, Address) else ()
            if len(moved) == 1 and moved[0].region and moved[0].region.address == now:
                step = unknowns.divisor(moved[0].offset)
                count, _ = self._offsets[cell] = unknowns.number(ANONYMOUS, OFFSET), step
                self._values[cell] = exact("+", first, exact("*", count, Num(step)))
        return bool(orbit or self._offsets)

    def conclude(self, head: State, end: State) -> None:
        unknowns, footprint = self._unknowns, self._footprint
        going_on, found = end.conditions[len(head.conditions) :], self._recurrences(head, end)
        for cell, (count, step) in self._offsets.items():
            moved = unknowns.difference(footprint.value(end, cell), self._values[cell])
            if moved is not None:
                found[cell] = Recurrence(count, ZERO, exact("+", count, Num(moved // step)))
        for own in found.values():
            recurrences.describe(unknowns, own, going_on)
        if self._phase:
            links = (recurrences.link(unknowns, *self._phase, own) for own in found.values())
            unknowns.symbols[self._phase[0].name].links = tuple(filter(None, links))
        for region, mark in footprint.marks.items():
            mark.repeats.append(end.log(region))


def attempt(m: Machine, statement: Try) -> None:
    """A handler starts from the state before the `try`, less all that may have changed since."""
    footprint = Footprint(m.unknowns, m.memory.state.copy())
    thrown, is_thrown = list[State](), m.unknowns.flag()

    def body() -> None:
        m.thrown.append(thrown)
        try:
            m.run(statement.body)
        finally:
            m.thrown.pop()

    def handler() -> None:
        for state in thrown:
            footprint.learn(footprint.entry, state)
        values = {cell: footprint.stand_in(cell, ANONYMOUS) for cell in footprint.cells}
        logs = m.memory.state.logs = footprint.generalised(values).logs
        for region, log in logs.items():  # Destructors have run, and may have written there.
            if region.is_pointed_to and region.kind is not Kind.CONSTANT:
                logs[region] = forgotten(log, Cause.ELSEWHERE)
        m.memory.forget_exposed()
        m.is_reached = bool(thrown)
        m.run(statement.handler)

    m.either([((negation(is_thrown),), body), ((is_thrown,), handler)])
