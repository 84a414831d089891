"""One running thread, and its accesses to memory."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from mapsmt.core.expressions import IntType
from mapsmt.core.protocol import Mode
from mapsmt.core.signature import Array, Scope, Space
from mapsmt.interpreter.evaluation import Slots
from mapsmt.interpreter.flights import Pending
from mapsmt.interpreter.history import Event, Execution, Flight, Instance, Passage, Trace
from mapsmt.interpreter.memory import Content, Location, View
from mapsmt.interpreter.setup import Index

_SHAREABLE = (Space.SHARED, Space.GLOBAL)


class Extent(NamedTuple):
    """The locations that one access covers."""

    array: Array
    indices: Index
    size: int
    locations: Sequence[Location]


class Ballot(NamedTuple):
    """A thread's part in the vote of the barrier at which it waits."""

    slot: int
    operator: str
    value: int | None


class Offer(NamedTuple):
    """A thread's part in the exchange at which it waits; see `kernel.Exchange`."""

    slot: int
    type: IntType
    operator: str
    mask: int | None
    progress: Index
    """Orders the points of a run: a thread with less may yet come to where one with more is."""
    value: int | None
    selector: int | None
    width: int | None


class Halt(NamedTuple):
    """A thread's wait for a phase of a split barrier."""

    barrier: int
    phase: int
    instance: Instance


class Thread:
    def __init__(self, trace: Trace, slots: Slots, execution: Execution) -> None:
        self.trace = trace
        self.slots = slots
        self.view = View(trace.id.block)
        self.position = 0
        self.steps = execution.setup.steps
        self.waiting: Passage | None = None
        self.ballot: Ballot | None = None
        self.offer: Offer | None = None
        self.block_phases: dict[Space, Instance] = {}
        self.grid_phase: Instance | None = None
        self.unmodelled = 0
        self.halt: Halt | None = None
        self.pending = Pending()
        self.known = 0
        """The meetings that precede where it is."""
        self._events, self._overtaken = execution.events, execution.overtaken

    def record(
        self,
        mode: Mode,
        extent: Extent,
        instance: Instance | None,
        stored: Sequence[Content] = (),
        scope: Scope = Scope.GRID,
        changes: bool = True,
        flight: Flight | None = None,
    ) -> None:
        """Add an access to the history, unless it is private, empty or not watched."""
        array, indices, size, _ = extent
        if instance is None or size <= 0 or array.space is Space.PRIVATE:
            return
        trace = self.trace
        when = (
            len(trace.passages),
            self.block_phases.get(array.space),
            self.grid_phase,
            self.unmodelled,
        )
        order = self.known, len(trace.arrivals), flight
        event = Event(
            trace, mode, array, indices, size, instance, *when, stored, scope, changes, *order
        )
        self._events.append(event)
        if self.pending.events:
            self.steps -= len(self.pending.events) // 8
            self._overtaken += [(old, event) for _, old in self.pending.events if old.meets(event)]
        if flight:
            self.pending.events.append((flight, event))

    def pass_barrier(self) -> None:
        passage, self.waiting, self.ballot = self.waiting, None, None
        assert passage is not None
        self.enter_phase(passage)

    def enter_phase(self, passage: Passage) -> None:
        """No barrier waits for a copy, so one that is pending is an access of the new phase too."""
        self.trace.passages.append(passage)
        for space in _SHAREABLE if passage.scope is not Scope.WARP else ():
            if space not in passage.unordered:
                self.block_phases[space] = passage.instance
        if passage.scope is Scope.GRID:
            self.grid_phase = passage.instance
        if self.pending.events:
            self.pending.learn(self.known)
            self.steps -= len(self.pending.events)
            passed, block, grid = len(self.trace.passages), self.block_phases.get, self.grid_phase
            self._events += [
                event._replace(passed=passed, block_phase=block(event.array.space), grid_phase=grid)
                for _, event in self.pending.events
            ]
