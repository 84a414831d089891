"""Split barriers, and the order that all barriers together give a run that has some.

A meeting is one phase of a split barrier, or one opening of any other. Each has bits. A thread
knows the meetings that ended before the point where it is, so one access precedes another if its
thread went on to arrive at a meeting that the other's thread knows.
"""

from __future__ import annotations

import functools
import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from mapsmt.core.signals import Operation
from mapsmt.core.signature import Space
from mapsmt.interpreter.evaluation import Undefined
from mapsmt.interpreter.history import Execution
from mapsmt.interpreter.named_barriers import Knowledge, NamedBarriers, pass_on
from mapsmt.interpreter.setup import Index
from mapsmt.interpreter.thread import Halt, Scoped, Thread

_Set = TypeVar("_Set", int, Scoped)


@dataclass(slots=True)
class _Barrier:
    """One in memory."""

    expected: int
    meeting: int
    """The bit of the current phase."""
    phase: int = 0
    arrived: int = 0
    owed: int = 0
    """Bytes that are expected, and not yet delivered."""
    brought: int = 0
    """What those who have arrived knew."""
    told: Knowledge = field(default_factory=Knowledge)
    """For a thread that waits. All but `known` is passed on at each arrival, before the phase has
    ended, which orders more and never less."""
    latest: dict[int, int] = field(default_factory=dict)
    """The phase of each thread's latest arrival."""


def _union(sets: Iterable[_Set]) -> _Set:
    """Most threads hold the very same object."""
    union: _Set = functools.reduce(operator.or_, {id(each): each for each in sets}.values())
    return union


class Meetings:
    def __init__(self, execution: Execution) -> None:
        self._orders, self.new = execution.orders, execution.orders.new
        self.active = False
        """Whether the program has a split barrier or a flag. Otherwise phases say all about the
        order."""
        self.guessed = False
        """Whether some bytes that were sent are a guess, so that no stall is a proof."""
        self.blocks: dict[Index, Sequence[Thread]] = {}
        """Those that are run whole: in any other, nobody can tell when a phase ends."""
        self._barriers: dict[tuple[Index, int], _Barrier] = {}
        self.named = NamedBarriers(execution, self.blocks)

    def hold(self, threads: Sequence[Thread], unordered: Sequence[Space]) -> None:
        """`threads` pass an ordinary barrier together, or have returned and count as arrived."""
        self.named.meet_block(threads)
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
        """Anything but a wait, on a barrier in memory. Gives the phase that it falls in."""
        created = _Barrier(amount, self.new()) if operation is Operation.INIT else None
        barrier = self._barrier(thread, name, created)
        phase = barrier.phase
        match operation:
            case Operation.ARRIVE:
                barrier.arrived += amount
            case Operation.EXPECT:
                barrier.owed += amount
            case Operation.SEND:
                barrier.owed -= amount
            case Operation.ATTACH:
                thread.pending.attach(barrier.meeting)
        if operation.arrives:
            thread.trace.arrivals.append(barrier.meeting)
            barrier.brought |= thread.known
            barrier.told.fenced |= thread.fenced
            barrier.told.observed |= thread.observed
            barrier.told.heard |= thread.heard
            barrier.latest[thread.trace.number] = phase
        if barrier.arrived > barrier.expected:
            raise Undefined
        if barrier.arrived >= barrier.expected > 0 and not barrier.owed:
            self._end(barrier)
        return phase

    def _end(self, barrier: _Barrier) -> None:
        barrier.told.known |= barrier.brought | barrier.meeting
        barrier.phase, barrier.meeting = barrier.phase + 1, self.new()
        barrier.arrived, barrier.brought = 0, 0

    def awaited(self, thread: Thread, name: int) -> int:
        """The phase of the thread's latest arrival."""
        phase = self._barrier(thread, name).latest.get(thread.trace.number)
        if phase is None:
            raise Undefined
        return phase

    def passes(self, thread: Thread, halt: Halt) -> bool:
        if self.named.holds(thread):
            return self.named.passes(thread)
        barrier = self._barrier(thread, halt.barrier)
        if not (barrier.phase - halt.phase) % 2:
            return False
        pass_on(barrier.told, thread)
        thread.pending.learn(thread.known)
        thread.halt = None
        return True

    def wake(self, threads: Sequence[Thread]) -> bool:
        """Let those go on whose phase has ended, and say whether any did."""
        self.named.settle(threads[0].trace.id.block)
        return bool([t for t in threads if t.halt and self.passes(t, t.halt)])

    def excuse(self, threads: Sequence[Thread]) -> bool:
        """Nobody can go on. Says whether threads that have exited were all that was missing."""
        return self.named.excuse(threads[0].trace.id.block)

    def absent(self, waiter: Thread, halt: Halt, threads: Sequence[Thread]) -> Thread:
        """A thread that has not arrived in the phase, or else the waiter itself."""
        if self.named.holds(waiter):
            return self.named.absent(waiter, halt)
        barrier = self._barrier(waiter, halt.barrier)
        late = [t for t in threads if barrier.latest.get(t.trace.number) != barrier.phase]
        elsewhere = (t for t in late if not t.halt or t.halt.barrier != halt.barrier)
        return next(elsewhere, late[-1] if late else waiter)
