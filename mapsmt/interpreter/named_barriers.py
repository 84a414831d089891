"""The block's numbered barriers, at which whole warps arrive.

Each arrival of a warp is a meeting, which those who wait for its phase come to know. A use that the
PTX ISA forbids is recorded as a divergence, and the run goes on as if the thread had been slower.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from mapsmt.core.signals import NAMED_BARRIERS
from mapsmt.core.signature import WARP_SIZE, Scope
from mapsmt.interpreter.evaluation import Undefined
from mapsmt.interpreter.history import Divergence, Ending, Execution, Instance
from mapsmt.interpreter.setup import Index
from mapsmt.interpreter.thread import Halt, Scoped, Thread

_EXITED = (Ending.FINISHED, Ending.RETURNED)


@dataclass(slots=True)
class Knowledge:
    """What threads bring to a barrier, for those who wait there."""

    known: int = 0
    heard: int = 0
    fenced: Scoped = field(default_factory=Scoped)
    observed: Scoped = field(default_factory=Scoped)


def pass_on(giver: Thread | Knowledge, taker: Thread | Knowledge) -> None:
    taker.known |= giver.known
    taker.heard |= giver.heard
    taker.fenced |= giver.fenced
    taker.observed |= giver.observed


@dataclass(slots=True, eq=False)
class _Arrival:
    """That of one warp. It counts once each of its lanes has come or has exited."""

    first: Thread
    instance: Instance
    count: int
    aligned: bool
    meeting: int
    brought: Knowledge = field(default_factory=Knowledge)
    lanes: dict[Thread, int] = field(default_factory=dict)
    """Each with the number of arrivals in its trace, this one included."""
    waiting: dict[Thread, int | None] = field(default_factory=dict)
    """Each with its vote."""
    phase: _Phase | None = None
    """Set when the phase ends."""

    @property
    def warp(self) -> int:
        return _warp_of(self.first)


@dataclass(frozen=True, slots=True)
class _Phase:
    arrivals: Sequence[_Arrival]
    brought: Knowledge
    votes: int | None
    needed_exits: bool


@dataclass(slots=True)
class _Barrier:
    gathering: dict[int, _Arrival] = field(default_factory=dict)
    queue: list[_Arrival] = field(default_factory=list)
    latest: dict[Thread, _Arrival] = field(default_factory=dict)
    last: _Arrival | None = None
    """One of the last phase that has ended since the block's own barrier."""


def _warp_of(thread: Thread) -> int:
    return thread.trace.number // WARP_SIZE


def _knows_the_end(thread: Thread, arrival: _Arrival) -> bool:
    """Whether no schedule lets `thread` get here before the phase of `arrival` has ended. One that
    has polled a flag may know more than its meetings say."""
    if thread.known & arrival.meeting or thread.polled:
        return True
    if arrival.phase is None or arrival.phase.needed_exits:
        return False
    return all(
        each.warp == _warp_of(thread)
        or any(thread.known & lane.trace.arrivals_from(at) for lane, at in each.lanes.items())
        for each in arrival.phase.arrivals
    )


def _in_turn(queue: Sequence[_Arrival]) -> list[_Arrival]:
    """Warps that wait could have come in any order. If more are there than a phase takes, the
    program most likely means neighbours to meet, so those go into different phases."""
    waiting = [each for each in queue if len(each.waiting) == len(each.lanes)]
    apart = itertools.chain.from_iterable(zip(waiting, reversed(waiting), strict=True))
    return [each for each in queue if each not in waiting] + list(dict.fromkeys(apart))


class NamedBarriers:
    """`blocks` are those that are run whole."""

    def __init__(self, execution: Execution, blocks: Mapping[Index, Sequence[Thread]]) -> None:
        self._execution, self._blocks = execution, blocks
        self._barriers: dict[Index, dict[int, _Barrier]] = defaultdict(dict)
        self._halted: dict[Thread, tuple[_Arrival, Callable[[_Phase], None]]] = {}
        """The arrival whose phase each waits for, and what it does then."""

    def _barrier(self, thread: Thread, number: int) -> _Barrier:
        block = thread.trace.id.block
        if block not in self._blocks or thread.view.doubts_all or thread.unmodelled:
            raise Undefined
        if number not in self._barriers[block]:
            self._barriers[block][number] = _Barrier()
        return self._barriers[block][number]

    def _forbid(self, instance: Instance, thread: Thread, other: Thread) -> None:
        found, own = self._execution.divergences, thread.trace.id
        if all(each.arrived.block != own.block for each in found):
            found.append(Divergence(instance, own, other.trace.id))

    def _halt(
        self, thread: Thread, halt: Halt, arrival: _Arrival, then: Callable[[_Phase], None]
    ) -> None:
        thread.halt, self._halted[thread] = halt, (arrival, then)

    def join(
        self, thread: Thread, number: int, count: int, instance: Instance, aligned: bool
    ) -> None:
        """A warp may not come again before its last phase there has ended."""
        if count <= 0 or not 0 <= number < NAMED_BARRIERS:
            raise Undefined
        barrier = self._barrier(thread, number)
        previous = barrier.latest.get(thread)

        def arrive(_: _Phase | None = None) -> None:
            if previous and not _knows_the_end(thread, previous):
                self._forbid(instance, thread, self._stranger(thread, previous))
            self._arrive(barrier, thread, count, instance, aligned)

        if previous and previous.phase is None:
            self._halt(thread, Halt(number, 0, instance), previous, arrive)
        else:
            arrive()

    def _arrive(
        self, barrier: _Barrier, thread: Thread, count: int, instance: Instance, aligned: bool
    ) -> None:
        warp = _warp_of(thread)
        if warp not in barrier.gathering:
            meeting = self._execution.orders.new()
            barrier.gathering[warp] = _Arrival(thread, instance, count, aligned, meeting)
        arrival = barrier.latest[thread] = barrier.gathering[warp]
        astray = (aligned or arrival.aligned) and instance != arrival.instance
        if astray or count != arrival.count:
            self._forbid(arrival.instance, arrival.first, thread)
        if (last := barrier.last) and last.count != count and not _knows_the_end(thread, last):
            self._forbid(instance, thread, self._stranger(thread, last))
        self._bring(thread, arrival)
        arrival.lanes[thread] = len(thread.trace.arrivals)
        if len(arrival.lanes) == len(self._lanes(arrival)):
            barrier.queue.append(barrier.gathering.pop(warp))

    def _bring(self, thread: Thread, arrival: _Arrival) -> None:
        self._execution.memory.commit(thread.view)
        thread.trace.arrivals.append(arrival.meeting)
        pass_on(thread, arrival.brought)

    def _lanes(self, arrival: _Arrival) -> Sequence[Thread]:
        first = arrival.warp * WARP_SIZE
        return self._blocks[arrival.first.trace.id.block][first : first + WARP_SIZE]

    def has_joined(self, thread: Thread, number: int) -> bool:
        barrier = self._barriers[thread.trace.id.block].get(number)
        return barrier is not None and thread in barrier.latest

    def stay(
        self, thread: Thread, number: int, instance: Instance, vote: int | None, slot: int | None
    ) -> None:
        """Wait for the phase of the latest arrival. `slot` gets the number of its votes."""
        arrival = self._barrier(thread, number).latest[thread]
        arrival.waiting[thread] = vote

        def leave(phase: _Phase) -> None:
            pass_on(phase.brought, thread)
            thread.pending.learn(thread.known)
            if slot is not None:
                thread.slots[slot] = phase.votes

        self._halt(thread, Halt(number, 0, instance), arrival, leave)

    def holds(self, thread: Thread) -> bool:
        return thread in self._halted

    def passes(self, thread: Thread) -> bool:
        arrival, then = self._halted[thread]
        if arrival.phase is not None:
            thread.halt = None
            del self._halted[thread]
            then(arrival.phase)
        return arrival.phase is not None

    def settle(self, block: Index) -> None:
        """End each phase that has its warps."""
        for barrier in self._barriers[block].values():
            queue = barrier.queue = _in_turn(barrier.queue)
            while queue:
                taken = queue[: -(-queue[0].count // WARP_SIZE)]
                for other in (each for each in taken if each.count != queue[0].count):
                    self._forbid(other.instance, other.first, queue[0].first)
                if len(taken) * WARP_SIZE < queue[0].count:
                    break
                self._end(barrier, taken, needed_exits=False)

    def _end(self, barrier: _Barrier, taken: Sequence[_Arrival], needed_exits: bool) -> None:
        brought = Knowledge()
        for arrival in taken:
            pass_on(arrival.brought, brought)
            brought.known |= arrival.meeting
        votes = [each.waiting.get(lane) for each in taken for lane in each.lanes]
        phase = _Phase(
            taken, brought, None if None in votes else sum(map(bool, votes)), needed_exits
        )
        for arrival in taken:
            arrival.phase = phase
        barrier.last = taken[0]
        del barrier.queue[: len(taken)]

    def excuse(self, block: Index) -> bool:
        """Nobody can go on. No barrier waits for threads that have exited: count a warp or end a
        phase that this completes, and say whether there was one."""
        threads, awaited = self._blocks.get(block, ()), {a for a, _ in self._halted.values()}
        for barrier in self._barriers[block].values():
            for warp, arrival in barrier.gathering.items():
                if self._excused(arrival, self._lanes(arrival), [arrival]):
                    barrier.queue.append(barrier.gathering.pop(warp))
                    return True
            queue = barrier.queue
            fits = queue and queue[0].count < len(threads) + WARP_SIZE
            if fits and not awaited.isdisjoint(queue) and self._excused(queue[0], threads, queue):
                self._end(barrier, list(queue), needed_exits=True)
                return True
        return False

    def _excused(self, at: _Arrival, threads: Sequence[Thread], there: Sequence[_Arrival]) -> bool:
        """Whether all of `threads` that are not `there` have exited. One that returned counts as
        arrived. One that ran to the end orders nothing, and has gone past an aligned barrier."""
        present = {lane for arrival in there for lane in arrival.lanes}
        gone = [thread for thread in threads if thread not in present]
        if not all(thread.trace.ending in _EXITED for thread in gone):
            return False
        for thread in gone:
            if thread.trace.ending is Ending.RETURNED:
                self._bring(thread, at)
            elif waiter := next((each for each in there if each.aligned), None):
                self._forbid(waiter.instance, waiter.first, thread)
        return True

    def meet_block(self, threads: Iterable[Thread]) -> None:
        """`threads` pass an ordinary barrier. That of the block is number 0, so each phase there
        must have ended before any of them came."""
        used: dict[Index, _Arrival | None] = {}
        for thread in threads:
            passage, block = thread.waiting, thread.trace.id.block
            barrier = self._barriers[block].get(0)
            if not (barrier and passage and passage.scope in (Scope.BLOCK, Scope.GRID)):
                continue
            if block not in used:
                self.settle(block)
                used[block] = next(
                    iter((*barrier.queue, *barrier.gathering.values())), barrier.last
                )
                barrier.last = None
            if (arrival := used[block]) and not _knows_the_end(thread, arrival):
                self._forbid(passage.instance, thread, self._stranger(thread, arrival))

    def _stranger(self, thread: Thread, arrival: _Arrival) -> Thread:
        """A thread of another warp, from the phase of `arrival` if it has one."""
        phase = (each.first for each in (arrival.phase.arrivals if arrival.phase else [arrival]))
        others = itertools.chain(phase, self._blocks[thread.trace.id.block])
        return next((other for other in others if _warp_of(other) != _warp_of(thread)), thread)

    def absent(self, waiter: Thread, halt: Halt) -> Thread:
        """A thread that has not arrived in the phase, or else one of another warp."""
        block = waiter.trace.id.block
        latest = self._barriers[block][halt.barrier].latest
        late = (t for t in self._blocks[block] if t not in latest or latest[t].phase)
        return next(late, self._stranger(waiter, latest[waiter]))
