"""One running thread, and its accesses to memory."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from mapsmt.core.expressions import IntType
from mapsmt.core.protocol import Mode
from mapsmt.core.signature import Array, Scope, Space
from mapsmt.interpreter.evaluation import Slots
from mapsmt.interpreter.history import Event, Execution, Instance, Passage, Trace
from mapsmt.interpreter.memory import Content, Location, View
from mapsmt.interpreter.setup import Index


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
        self.block_phase: Instance | None = None
        self.grid_phase: Instance | None = None
        self.unmodelled = 0
        self._events = execution.events

    def record(
        self,
        mode: Mode,
        extent: Extent,
        instance: Instance | None,
        stored: Sequence[Content] = (),
        scope: Scope = Scope.GRID,
        changes: bool = True,
    ) -> None:
        """Add an access to the history, unless it is private, empty or not watched."""
        array, indices, size, _ = extent
        if instance is not None and size > 0 and array.space is not Space.PRIVATE:
            when = len(self.trace.passages), self.block_phase, self.grid_phase, self.unmodelled
            self._events.append(
                Event(
                    self.trace, mode, array, indices, size, instance, *when, stored, scope, changes
                )
            )

    def pass_barrier(self) -> None:
        passage, self.waiting, self.ballot = self.waiting, None, None
        assert passage is not None
        self.trace.passages.append(passage)
        if passage.scope is not Scope.WARP:
            self.block_phase = passage.instance
        if passage.scope is Scope.GRID:
            self.grid_phase = passage.instance
