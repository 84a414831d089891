"""One running thread, and its accesses to memory."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mapsmt.core.expressions import IntType
from mapsmt.core.protocol import Mode
from mapsmt.core.signature import SHAREABLE, Array, Scope, Space
from mapsmt.interpreter.evaluation import Slots
from mapsmt.interpreter.flights import Pending
from mapsmt.interpreter.history import Event, Execution, Flight, Instance, Passage, Trace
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


class Halt(NamedTuple):
    """A thread's wait for a phase of a split barrier."""

    barrier: int
    phase: int
    instance: Instance


@dataclass(frozen=True, slots=True)
class Scoped:
    """Meetings that go through flags: through global ones within the thread's block, through
    global ones in the whole grid, and through those in shared memory."""

    near: int = 0
    far: int = 0
    shared: int = 0

    def __or__(self, other: Scoped) -> Scoped:
        if other is self or not (other.near or other.far or other.shared):
            return self
        return Scoped(self.near | other.near, self.far | other.far, self.shared | other.shared)

    def mapped(self, change: Callable[[int], int]) -> Scoped:
        return Scoped(change(self.near), change(self.far), change(self.shared))

    def through(self, scope: Scope, ignored: Sequence[Space] = ()) -> Scoped:
        """What concerns a fence or an atomic of `scope` that ignores flags in some memory."""
        near, far = (0, 0) if Space.GLOBAL in ignored else (self.near, self.far)
        return Scoped(
            near, far if scope is Scope.GRID else 0, 0 if Space.SHARED in ignored else self.shared
        )

    @property
    def all(self) -> int:
        return self.near | self.far | self.shared


_NOTHING = Scoped()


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
        self.fenced = self.observed = _NOTHING
        self.fenced_in_warp = self.observed_in_warp = 0
        self.heard = 0
        """What was released to it, by any chain and in any scope, whether it acquired it or not."""
        self.polled: dict[int, tuple[Index, int | None]] = {}
        """What each poll last read, and where."""
        self.spins: Extent | None = None
        """The flag that it has found as before, so that it lets the others go first."""
        self.on_update: Callable[[Thread, Extent, int | None], None] | None = None
        """Is told what its atomics store, unless they only leave what they found."""
        self._events, self._overtaken = execution.events, execution.overtaken
        self._orders = execution.orders

    def record(
        self,
        mode: Mode,
        extent: Extent,
        instance: Instance | None,
        stored: Sequence[Content] = (),
        scope: Scope = Scope.GRID,
        changes: bool = True,
        flight: Flight | None = None,
        mark: int = 0,
        volatile: bool = False,
    ) -> None:
        """Add an access to the history, unless it is private, empty or not watched."""
        array, indices, size, _ = extent
        if instance is None or size <= 0 or array.space is Space.PRIVATE:
            return
        trace = self.trace
        phases = self.block_phases.get(array.space), self.grid_phase
        when = len(trace.passages), *phases, self.unmodelled
        event = Event(
            trace, mode, array, indices, size, instance, *when, stored, scope, changes,
            self.known, len(trace.arrivals), flight, mark, self.heard,
            self._orders.of(array.space, volatile),
        )  # fmt: skip
        self._events.append(event)
        if self.pending.events:
            self.steps -= len(self.pending.events) // 8
            self._overtaken += [(old, event) for _, old in self.pending.events if old.meets(event)]
        if flight:
            self.pending.events.append((flight, event))

    def poll(self, site: int, extent: Extent, value: int | None) -> None:
        self.spins = extent if self.polled.get(site) == (extent.indices, value) else None
        self.polled[site] = extent.indices, value

    def pass_barrier(self) -> None:
        passage, self.waiting, self.ballot = self.waiting, None, None
        assert passage is not None
        self.enter_phase(passage)

    def enter_phase(self, passage: Passage) -> None:
        """No barrier waits for a copy, so one that is pending is an access of the new phase too."""
        self.trace.passages.append(passage)
        for space in SHAREABLE if passage.scope is not Scope.WARP else ():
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
