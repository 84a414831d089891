"""Releases and acquires: how a thread comes to know meetings through fences and atomics.

A release is a meeting at which one thread arrives. An atomic write leaves what its thread has
released at its location, where later updates keep it; an atomic read observes that, and an acquire
makes what was observed known. Each exists for the thread's warp, its block and the grid.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

from mapsmt.core import kernel
from mapsmt.core.signals import Ordering
from mapsmt.core.signature import SHAREABLE, Scope, Space
from mapsmt.interpreter.memory import Memory
from mapsmt.interpreter.orders import Orders
from mapsmt.interpreter.setup import Index
from mapsmt.interpreter.thread import Extent, Scoped, Thread

_BITS_IN_A_STEP = 9
"""As a power of two. Knowledge takes memory, so a run pays for it."""


@dataclass(slots=True)
class _Flag:
    near: dict[Index, int] = field(default_factory=dict)
    """What was released by each block, to its own threads."""
    far: int = 0
    tiles: dict[tuple[Index, int], int] = field(default_factory=dict)
    """What was released by each warp, to its own lanes."""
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
    def __init__(self, orders: Orders, memory: Memory, warp: int) -> None:
        self._orders, self._memory, self._warp = orders, memory, warp
        self._flags: dict[Hashable, _Flag] = defaultdict(_Flag)

    def mark(self) -> int:
        return self._orders.new()

    def fence(self, thread: Thread, fence: kernel.Fence) -> None:
        scope, ignored = fence.scope, fence.unordered
        if Ordering.ACQUIRE in fence.ordering:
            wider = 0 if scope is Scope.WARP else thread.observed.through(scope, ignored).all
            thread.known |= self._orders.without(wider | thread.observed_in_warp, ignored)
        if Ordering.RELEASE in fence.ordering and scope is Scope.WARP:
            thread.fenced_in_warp |= self._release(thread, ignored).all
        elif Ordering.RELEASE in fence.ordering:
            thread.fenced |= self._release(thread, ignored).through(scope, ignored)

    def before_volatile(self, thread: Thread) -> None:
        thread.known |= self._orders.for_volatile(thread.observed.all | thread.observed_in_warp)

    def _release(self, thread: Thread, ignored: Sequence[Space]) -> Scoped:
        self._memory.commit(thread.view)
        meeting = self._orders.new()
        thread.trace.arrivals.append(meeting)
        thread.steps -= meeting.bit_length() >> _BITS_IN_A_STEP
        given = self._orders.without(thread.known | meeting, ignored)
        return Scoped(given, given, given)

    def atomic(
        self, thread: Thread, atomic: kernel.Atomic, extent: Extent, swaps: bool | None, mark: int
    ) -> None:
        """`swaps` is how a compare-and-swap went, if that is known. `mark` is the meeting that
        stands for the write, if a history has it."""
        block, scope, ordering = thread.trace.id.block, atomic.scope, atomic.ordering
        space = extent.array.space
        is_shared = space is Space.SHARED
        ignored = [s for s in SHAREABLE if s is not space] if Ordering.OWN_SPACE in ordering else []
        key = extent.array.name, extent.indices, is_shared and block
        if atomic.operator == "store":
            self._flags.pop(key, None)
        flag = self._flags[key]
        near = flag.near.get(block, 0)
        seen = Scoped(shared=near) if is_shared else Scoped(near, flag.far).through(scope)
        tile = block, thread.trace.number // self._warp
        from_warp = flag.tiles.get(tile, 0)
        thread.observed |= seen
        thread.observed_in_warp |= from_warp
        thread.heard |= flag.heard
        thread.known |= flag.writes
        excuse = Ordering.UNLESS_SWAPPED if swaps else Ordering.IF_SWAPPED
        if Ordering.ACQUIRE in ordering and (swaps is None or excuse not in ordering):
            thread.known |= self._orders.without(seen.all | from_warp, ignored)
        thread.steps -= thread.known.bit_length() >> _BITS_IN_A_STEP
        if atomic.operator == "load":
            return
        given = thread.fenced
        if Ordering.RELEASE in ordering:
            given |= self._release(thread, ignored)
        if released := given.shared if is_shared else given.near:
            flag.near[block] = near | released
            flag.far |= given.through(scope).far
            flag.heard |= released | thread.heard
        if released or thread.fenced_in_warp:
            flag.tiles[tile] = from_warp | released | thread.fenced_in_warp
        flag.writes |= mark
