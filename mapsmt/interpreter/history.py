"""What a run leaves behind, and the races in it (the paper's Definition 1)."""

from __future__ import annotations

import itertools
import operator
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

from mapsmt.core.protocol import Mode
from mapsmt.core.signals import Queue
from mapsmt.core.signature import Array, Assumption, Scope, Space
from mapsmt.core.span import NOWHERE, Span
from mapsmt.interpreter.memory import Content, Memory, View
from mapsmt.interpreter.orders import Order, Orders
from mapsmt.interpreter.setup import Index, Setup, ThreadId


class Instance(NamedTuple):
    """One execution of a statement: its site, and the turn of each loop around it."""

    site: int
    turns: Index
    span: Span


class Passage(NamedTuple):
    """A barrier that a thread has gone through."""

    instance: Instance
    scope: Scope
    width: int = 0
    mask: int = -1
    certain: bool = True
    """Whether the mask is known."""
    unordered: tuple[Space, ...] = ()
    only: Instance | None = None
    """Its instance, for a tile's barrier that pairs up with no other."""


class Ending(Enum):
    FINISHED = "reached the end"
    RETURNED = "returned"
    TRAPPED = "trapped"
    BLOCKED = "broke an assumption"
    STUCK = "needed a value that is undefined or not modelled"
    EXHAUSTED = "ran out of steps"
    ABANDONED = "was left waiting for a thread that could not go on"


@dataclass(slots=True, eq=False)
class Trace:
    """The course of one thread."""

    id: ThreadId
    number: int
    """Its position in the block, by which it belongs to a warp."""
    passages: list[Passage] = field(default_factory=list)
    ending: Ending | None = None
    ended_at: Span = NOWHERE
    arrivals: list[int] = field(default_factory=list)
    """In a run with split barriers or flags, the meetings that it has arrived at: each is a bit."""
    _later: list[int] = field(default_factory=list)

    def arrivals_from(self, position: int) -> int:
        if len(self._later) != len(self.arrivals) + 1:
            unions = itertools.accumulate(reversed(self.arrivals), operator.or_, initial=0)
            self._later = list(unions)[::-1]
        return self._later[position]


@dataclass(slots=True, eq=False)
class Flight:
    """How one side of a copy ends. Meetings are given as in `Trace.arrivals`."""

    queue: Queue
    group: int
    holds: int = 0
    """The meetings that cannot end before it does."""
    landed: int | None = None
    """How many arrivals its thread had made when it waited for the group."""


class Event(NamedTuple):
    """One access. It covers `size` locations along the last index."""

    trace: Trace
    mode: Mode
    array: Array
    indices: Index
    size: int
    instance: Instance
    passed: int
    """How many barriers the thread had gone through."""
    block_phase: Instance | None
    grid_phase: Instance | None
    """The last barrier that ordered the whole block, and the whole grid; `None` is the entry."""
    unmodelled: int
    """How many statements that might order threads, and are not modelled, the thread had run."""
    stored: Sequence[Content] = ()
    scope: Scope = Scope.GRID
    changes: bool = True
    known: int = 0
    """The meetings that precede it."""
    arrived: int = 0
    """How many arrivals the thread had made."""
    flight: Flight | None = None
    mark: int = 0
    """For an atomic write, the meeting that a thread knows once it has read it."""
    heard: int = 0
    order: Order = Order()
    """The one in which other accesses may precede it."""

    @property
    def thread(self) -> ThreadId:
        return self.trace.id

    @property
    def span(self) -> Span:
        return self.instance.span

    def meets(self, other: Event) -> bool:
        """Whether the two share a location."""
        if self.array is not other.array or self.indices[:-1] != other.indices[:-1]:
            return False
        gap = self.indices[-1] - other.indices[-1] if self.indices else 0
        return -self.size < gap < other.size

    def precedes(self, other: Event) -> bool:
        """Whether a chain of meetings leads from the end of this access to `other`."""
        flight = self.flight
        ended, holds = (flight.landed, flight.holds) if flight else (self.arrived, self.mark)
        known = other.known | (other.heard if self.mode is other.mode is Mode.ATOMIC else 0)
        later = self.trace.arrivals_from(ended) if known and ended is not None else 0
        return bool(known & (holds | later) & other.order.bits)


class Divergence(NamedTuple):
    """`arrived` waited at `barrier`, and `absent` waited elsewhere or reached the end."""

    barrier: Instance
    arrived: ThreadId
    absent: ThreadId


class Phase(NamedTuple):
    """The accesses of one block between two barriers, by thread."""

    block: Index
    opening: Instance | None
    events: dict[ThreadId, list[Event]]


@dataclass(slots=True)
class Execution:
    setup: Setup
    parameters: dict[str, int]
    memory: Memory
    orders: Orders
    traces: list[Trace] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    divergences: list[Divergence] = field(default_factory=list)
    """The first of each block."""
    broken: list[Assumption] = field(default_factory=list)
    """The assumptions of the signature that the setup does not meet."""
    steps: int = 0
    unmodelled: dict[Span, str] = field(default_factory=dict)
    """The statements that were reached and skipped."""
    overtaken: list[tuple[Event, Event]] = field(default_factory=list)
    """A pending copy, and a later access of its own thread to the same place."""

    def phases(self) -> list[Phase]:
        """The paper's history, earliest phase first."""
        found: dict[tuple[Index, Instance | None], Phase] = {}
        for event in self.events:
            key = event.thread.block, event.block_phase
            found.setdefault(key, Phase(*key, {})).events.setdefault(event.thread, []).append(event)
        return sorted(found.values(), key=lambda phase: phase.block)

    def value(self, event: Event) -> int | None:
        """What a write stored, if that is known."""
        return self.memory.number(event.stored) if event.stored else None

    def final(self, array: str, index: Index, size: int | None = None) -> int | None:
        """The last value of a global cell, or with `size` of the bytes from offset `index[0]`."""
        locations = [index] if size is None else range(index[0], index[0] + size)
        return self.memory.number(self.memory.read(View(()), self.memory.array(array), locations))

    def races(self) -> Iterator[tuple[Event, Event]]:
        """The pairs of accesses that race; within a thread, a block, and then across blocks."""
        yield from ((a, b) for a, b in self.overtaken if _changes(a) or _changes(b))
        within: dict[Hashable, list[Event]] = defaultdict(list)
        across: dict[Hashable, list[Event]] = defaultdict(list)
        several = len({trace.id.block for trace in self.traces}) > 1
        for event in self._distinct_events():
            row = event.array.name, event.indices[:-1], event.unmodelled
            within[row, event.thread.block, event.block_phase and event.block_phase[:2]].append(
                event
            )
            if several and event.array.space.spans_blocks:
                across[row, event.grid_phase and event.grid_phase[:2]].append(event)
        for events in within.values():
            for a, b in _overlapping(events, lambda event: event.trace, self._harmless_kind):
                if self._conflict(a, b) and not self._ordered_in_block(a, b):
                    yield a, b
        for events in across.values():
            for a, b in _overlapping(events, lambda event: event.thread.block, self._harmless_kind):
                if self._conflict(a, b) and not self._chained(a, b):
                    yield a, b

    def _distinct_events(self) -> Iterable[Event]:
        if self.setup.warp_sync or self.setup.allow_same_value:
            return self.events
        return {
            (e.trace, e.instance.site, e.mode, e.array.name, e.indices, e.size, e.passed,
             e.known, e.arrived, e.flight, e.heard): e
            for e in self.events
        }.values()  # fmt: skip

    def _harmless_kind(self, event: Event) -> Hashable:
        """Two events do not conflict if this is one true value for both."""
        if self.setup.allow_same_value and event.mode is Mode.WRITE and event.stored:
            stored = tuple(self.memory.number([content]) for content in event.stored)
            if self.setup.strict or None not in stored:
                return event.indices, stored
        return _is_harmless(event) and event.mode.name

    def _conflict(self, a: Event, b: Event) -> bool:
        if not (_changes(a) or _changes(b)):
            return False
        if a.mode is b.mode is Mode.ATOMIC:
            return a.thread.block != b.thread.block and Scope.BLOCK in (a.scope, b.scope)
        if self.setup.allow_same_value and a.mode is b.mode is Mode.WRITE:
            return self._may_differ(a, b)
        return True

    def _may_differ(self, a: Event, b: Event) -> bool:
        if not (a.stored and b.stored):
            return True
        start_a, start_b = (a.indices or (0,))[-1], (b.indices or (0,))[-1]
        shift = start_b - start_a
        for x, y in zip(a.stored[max(shift, 0) :], b.stored[max(-shift, 0) :], strict=False):
            values = {self.memory.number([x]), self.memory.number([y])}
            if not self.setup.strict if None in values else len(values) == 2:
                return True
        return False

    def _chained(self, a: Event, b: Event) -> bool:
        if a.array.space is Space.IMAGE:
            return False
        if self.setup.warp_sync and (a.heard or b.heard):
            return True  # Lock step may be a link of the chain, and leaves no trace.
        return a.precedes(b) or b.precedes(a)

    def _ordered_in_block(self, a: Event, b: Event) -> bool:
        if self._chained(a, b):
            return True
        width = self.setup.warp_sync
        if width and a.trace.number // width == b.trace.number // width:
            return a.instance != b.instance or a.mode is not b.mode
        relayed = _relayed(a, b) or _relayed(b, a)
        return relayed or _warp_barriers(a, b.trace) != _warp_barriers(b, a.trace)


def _changes(event: Event) -> bool:
    return event.mode is not Mode.READ and event.changes


def _warp_barriers(event: Event, other: Trace) -> int:
    """How many warp barriers that include `other` lie between the phase's start and `event`."""
    count = 0
    for position in reversed(range(event.passed)):
        passage = event.trace.passages[position]
        if event.array.space in passage.unordered:
            continue
        if passage.scope is not Scope.WARP:
            break
        tile, lane = divmod(other.number, passage.width)
        count += tile == event.trace.number // passage.width and passage.mask >> lane & 1
    return count


def _relayed(earlier: Event, later: Event) -> bool:
    """Whether a third thread is in a barrier after one access and in another before the other."""

    def in_warp(passage: Passage) -> bool:
        return passage.scope is Scope.WARP

    def near(passages: Iterable[Passage]) -> Iterable[Passage]:
        ordering = (passage for passage in passages if later.array.space not in passage.unordered)
        return itertools.takewhile(in_warp, ordering)

    after = near(earlier.trace.passages[earlier.passed :])
    before = near(reversed(later.trace.passages[: later.passed]))
    ours, theirs = ({(p.width, p.mask) for p in passages} for passages in (after, before))
    for (width, mask), (other_width, other) in itertools.product(ours, theirs):
        (tile, lane), (other_tile, other_lane) = (
            divmod(e.trace.number, width) for e in (earlier, later)
        )
        each_in_its_own = (mask & ~other) >> lane & (other & ~mask) >> other_lane & 1
        if (width, tile) == (other_width, other_tile) and each_in_its_own and mask & other:
            return True
    return False


def _is_harmless(event: Event) -> bool:
    """Whether it races with no access of its own mode."""
    return event.mode is not Mode.WRITE and event.scope is Scope.GRID


def _overlapping(
    events: list[Event], party: Callable[[Event], Hashable], kind: Callable[[Event], Hashable]
) -> Iterator[tuple[Event, Event]]:
    """The pairs from different parties that share a location, and are not two of a kind that is
    harmless. Events are grouped by range, party and kind, so that those cost nothing."""
    if all(event.mode is Mode.READ for event in events):
        return
    ranges: dict[tuple[int, int], dict[Hashable, dict[Hashable, list[Event]]]] = {}
    for event in events:
        start = (event.indices or (0,))[-1]
        kinds = ranges.setdefault((start, start + event.size), {})
        kinds.setdefault(kind(event), {}).setdefault(party(event), []).append(event)
    active: list[tuple[int, int]] = []
    for extent in sorted(ranges):
        active = [earlier for earlier in active if earlier[1] > extent[0]] + [extent]
        for earlier in active:
            for (kind_a, first), (kind_b, second) in itertools.product(
                ranges[earlier].items(), ranges[extent].items()
            ):
                if kind_a and kind_a == kind_b:
                    continue
                for one, other in itertools.product(first, second):
                    if one != other:
                        yield from itertools.product(first[one], second[other])
