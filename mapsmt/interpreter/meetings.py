"""Split barriers, and the order that all barriers together give a run that has some.

A meeting is one phase of a split barrier, or one opening of any other. Each has bits. A thread
knows the meetings that ended before the point where it is, so one access precedes another if its
thread went on to arrive at a meeting that the other's thread knows.
"""

from __future__ import annotations

import functools
import operator
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from mapsmt.core.signals import Operation
from mapsmt.core.signature import WARP_SIZE, Space
from mapsmt.interpreter.evaluation import Undefined
from mapsmt.interpreter.history import Ending
from mapsmt.interpreter.orders import Orders
from mapsmt.interpreter.setup import Index
from mapsmt.interpreter.thread import Halt, Scoped, Thread

_Set = TypeVar("_Set", int, Scoped)
_EXITED = (Ending.FINISHED, Ending.RETURNED)


@dataclass(slots=True)
class _Barrier:
    expected: int
    named: bool
    meeting: int
    """The bit of the current phase."""
    phase: int = 0
    arrived: int = 0
    owed: int = 0
    """Bytes that are expected, and not yet delivered."""
    lanes: set[int] = field(default_factory=set)
    brought: int = 0
    """What those who have arrived knew."""
    known: int = 0
    """What the phases that have ended tell a thread that waits."""
    fenced: Scoped = field(default_factory=Scoped)
    observed: Scoped = field(default_factory=Scoped)
    heard: int = 0
    """Those of all who have arrived. They are passed on early, which orders more and never less."""
    latest: dict[int, int] = field(default_factory=dict)
    """The phase of each thread's latest arrival."""


def _union(sets: Iterable[_Set]) -> _Set:
    """Most threads hold the very same object."""
    union: _Set = functools.reduce(operator.or_, {id(each): each for each in sets}.values())
    return union


class Meetings:
    def __init__(self, orders: Orders) -> None:
        self._orders, self.new = orders, orders.new
        self.active = False
        """Whether the program has a split barrier or a flag. Otherwise phases say all about the
        order."""
        self.guessed = False
        """Whether some bytes that were sent are a guess, so that no stall is a proof."""
        self.blocks: dict[Index, Sequence[Thread]] = {}
        """Those that are run whole: in any other, nobody can tell when a phase ends."""
        self._barriers: dict[tuple[Index, int], _Barrier] = {}

    def hold(self, threads: Sequence[Thread], unordered: Sequence[Space]) -> None:
        """`threads` pass an ordinary barrier together, or have returned and count as arrived."""
        meeting = self.new()
        known = _union(thread.known for thread in threads) | meeting
        heard = _union(thread.heard for thread in threads)
        fenced = _union(thread.fenced for thread in threads)
        observed = _union(thread.observed for thread in threads)
        if unordered:
            ordered = functools.partial(self._orders.without, spaces=unordered)
            known, heard = ordered(known), ordered(heard)
            fenced, observed = fenced.mapped(ordered), observed.mapped(ordered)
        for thread in threads:
            thread.trace.arrivals.append(meeting)
            own = thread.known, thread.heard, thread.fenced, thread.observed
            shared = known, heard, fenced, observed
            thread.known, thread.heard, thread.fenced, thread.observed = (
                map(operator.or_, own, shared) if unordered else shared
            )

    def _barrier(self, thread: Thread, name: int, create: _Barrier | None = None) -> _Barrier:
        block = thread.trace.id.block
        if create is not None:
            self._barriers[block, name] = create
        if block not in self.blocks or thread.view.doubts_all or thread.unmodelled:
            raise Undefined
        if (block, name) not in self._barriers:
            raise Undefined
        return self._barriers[block, name]

    def current(self, thread: Thread, name: int) -> int:
        return self._barrier(thread, name).meeting

    def act(self, thread: Thread, operation: Operation, name: int, amount: int) -> int:
        """Anything but a wait. Gives the number of the phase that it falls in."""
        is_new = operation is Operation.JOIN and (thread.trace.id.block, name) not in self._barriers
        created = None
        if operation is Operation.INIT or is_new:
            created = _Barrier(amount, is_new, self.new())
        barrier = self._barrier(thread, name, created)
        phase = barrier.phase
        match operation:
            case Operation.ARRIVE:
                barrier.arrived += amount
            case Operation.JOIN:
                if barrier.lanes and barrier.expected != amount:
                    raise Undefined
                barrier.expected = amount
                self._join(thread, barrier)
            case Operation.EXPECT:
                barrier.owed += amount
            case Operation.SEND:
                barrier.owed -= amount
            case Operation.ATTACH:
                thread.pending.attach(barrier.meeting)
        if operation.arrives:
            thread.trace.arrivals.append(barrier.meeting)
            barrier.brought |= thread.known
            barrier.fenced |= thread.fenced
            barrier.observed |= thread.observed
            barrier.heard |= thread.heard
            barrier.latest[thread.trace.number] = phase
        if barrier.arrived > barrier.expected and not barrier.named:
            raise Undefined
        if barrier.arrived >= barrier.expected > 0 and not barrier.owed:
            self._end(barrier)
        return phase

    def _join(self, thread: Thread, barrier: _Barrier) -> None:
        number = thread.trace.number
        barrier.lanes.add(number)
        first = number - number % WARP_SIZE
        warp = self.blocks[thread.trace.id.block][first : first + WARP_SIZE]
        if all(lane.trace.number in barrier.lanes for lane in warp):
            barrier.arrived += WARP_SIZE

    def _end(self, barrier: _Barrier) -> None:
        barrier.known |= barrier.brought | barrier.meeting
        barrier.phase, barrier.meeting = barrier.phase + 1, self.new()
        barrier.arrived, barrier.brought, barrier.lanes = 0, 0, set()

    def awaited(self, thread: Thread, name: int) -> int:
        """The phase of the thread's latest arrival."""
        phase = self._barrier(thread, name).latest.get(thread.trace.number)
        if phase is None:
            raise Undefined
        return phase

    def passes(self, thread: Thread, halt: Halt) -> bool:
        barrier = self._barrier(thread, halt.barrier)
        ahead = barrier.phase - halt.phase
        if not (ahead > 0 if barrier.named else ahead % 2):
            return False
        thread.known |= barrier.known
        thread.fenced |= barrier.fenced
        thread.observed |= barrier.observed
        thread.heard |= barrier.heard
        thread.pending.learn(thread.known)
        thread.halt = None
        return True

    def wake(self, threads: Sequence[Thread]) -> bool:
        """Let those go on whose phase has ended, and say whether any did."""
        return bool([t for t in threads if t.halt and self.passes(t, t.halt)])

    def excuse(self, threads: Sequence[Thread]) -> bool:
        """Nobody can go on. A named barrier counts whole warps, and does not wait for threads that
        have exited: end a phase that this completes, and say whether there was one."""
        live = {thread.trace.number for thread in threads if thread.trace.ending not in _EXITED}
        for barrier in self._named(threads[0].trace.id.block):
            late = {number // WARP_SIZE for number in live - barrier.lanes}
            there = {number // WARP_SIZE for number in barrier.lanes} - late
            if barrier.lanes and (not late or len(there) * WARP_SIZE >= barrier.expected):
                self._end(barrier)
                return True
        return False

    def _named(self, block: Index) -> Iterator[_Barrier]:
        return (b for (owner, _), b in self._barriers.items() if owner == block and b.named)

    def absent(self, waiter: Thread, halt: Halt, threads: Sequence[Thread]) -> Thread:
        """A thread that has not arrived in the phase, or else the waiter itself."""
        barrier = self._barrier(waiter, halt.barrier)
        late = [t for t in threads if barrier.latest.get(t.trace.number) != barrier.phase]
        elsewhere = (t for t in late if not t.halt or t.halt.barrier != halt.barrier)
        return next(elsewhere, late[-1] if late else waiter)
