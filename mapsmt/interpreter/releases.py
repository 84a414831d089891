"""Releases and acquires: how a thread comes to know meetings through fences and atomics.

A release is a meeting at which one thread arrives. An atomic write leaves what its thread has
released at its location, where later updates keep it; an atomic read observes that, and an acquire
makes what was observed known. Each exists twice: for the thread's block, and for the grid.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, field

from mapsmt.core import kernel
from mapsmt.core.signals import Ordering
from mapsmt.core.signature import Scope, Space
from mapsmt.interpreter.meetings import Meetings
from mapsmt.interpreter.memory import Memory
from mapsmt.interpreter.setup import Index
from mapsmt.interpreter.thread import Extent, Scoped, Thread

_BITS_IN_A_STEP = 9
"""As a power of two. Knowledge takes memory, so a run pays for it."""


@dataclass(slots=True)
class _Flag:
    near: dict[Index, int] = field(default_factory=dict)
    """What was released by each block, to its own threads."""
    far: int = 0
    writes: int = 0
    """The atomic writes themselves, which precede all that follows a read of them."""
    heard: int = 0


def can_order(body: kernel.Body) -> bool:
    """Whether a thread can learn of another through an atomic."""
    return any(isinstance(s, kernel.Atomic) and s.target for s in kernel.statements(body))


def can_release(body: kernel.Body) -> bool:
    orderings = (
        s.ordering for s in kernel.statements(body) if isinstance(s, kernel.Atomic | kernel.Fence)
    )
    return any(Ordering.RELEASE in ordering for ordering in orderings) and can_order(body)


class Releases:
    def __init__(self, meetings: Meetings, memory: Memory) -> None:
        self._meetings, self._memory = meetings, memory
        self._flags: dict[Hashable, _Flag] = defaultdict(_Flag)

    def mark(self) -> int:
        return self._meetings.new()

    def fence(self, thread: Thread, scope: Scope, ordering: Ordering) -> None:
        if Ordering.ACQUIRE in ordering:
            thread.known |= thread.observed.within(scope)
        if Ordering.RELEASE in ordering:
            thread.fenced = thread.fenced.with_more(self._release(thread), scope)

    def _release(self, thread: Thread) -> int:
        self._memory.commit(thread.view)
        meeting = self._meetings.new()
        thread.trace.arrivals.append(meeting)
        thread.steps -= meeting.bit_length() >> _BITS_IN_A_STEP
        return thread.known | meeting

    def atomic(
        self, thread: Thread, atomic: kernel.Atomic, extent: Extent, swaps: bool, mark: int
    ) -> None:
        """`mark` is the meeting that stands for the write, if a history has it."""
        block, scope, ordering = thread.trace.id.block, atomic.scope, atomic.ordering
        key = extent.array.name, extent.indices, extent.array.space is Space.SHARED and block
        if atomic.operator == "store":
            self._flags.pop(key, None)
        flag = self._flags[key]
        seen = Scoped(flag.near.get(block, 0), flag.far if scope is Scope.GRID else 0)
        thread.observed |= seen
        thread.heard |= flag.heard
        thread.known |= flag.writes
        if Ordering.ACQUIRE in ordering and (swaps or Ordering.IF_SWAPPED not in ordering):
            thread.known |= seen.within(scope)
        thread.steps -= thread.known.bit_length() >> _BITS_IN_A_STEP
        if atomic.operator == "load":
            return
        given = thread.fenced
        if Ordering.RELEASE in ordering:
            given = given.with_more(self._release(thread), scope)
        if given.near:
            flag.near[block] = flag.near.get(block, 0) | given.near
            flag.far |= given.far if scope is Scope.GRID else 0
            flag.heard |= given.near | thread.heard
        flag.writes |= mark
