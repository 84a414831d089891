"""Whether the threads of a run disagree on a barrier. The first case in each block is recorded."""

from __future__ import annotations

from collections.abc import Sequence

from mapsmt.core.signature import Scope
from mapsmt.interpreter.control import Nest
from mapsmt.interpreter.history import Divergence, Ending, Execution, Instance
from mapsmt.interpreter.setup import Index
from mapsmt.interpreter.thread import Thread

_LEFT = (Ending.RETURNED, Ending.TRAPPED, Ending.BLOCKED)
_ENDED = (Ending.RETURNED, Ending.TRAPPED, Ending.FINISHED)


class Referee:
    def __init__(self, execution: Execution, nests: Sequence[Nest]) -> None:
        self._execution, self._nests = execution, nests
        self._diverged: set[Index] = set()
        self._guessed: set[Index] = set()

    def at_barrier(self, arrived: Sequence[Thread], threads: Sequence[Thread]) -> None:
        """`arrived` wait for a block or the grid, and no other of `threads` can go on."""
        for waiter in arrived[:1]:
            for other in threads:
                waits = other.waiting
                elsewhere = waits and waits.scope is not Scope.WARP and waits != waiter.waiting
                if (elsewhere or self._went_past(other, waiter)) and self._record(waiter, other):
                    return

    def at_tiles(self, waiters: Sequence[Thread], block: Sequence[Thread], opens: bool) -> None:
        """The barriers of warps pair up by their lanes, wherever they stand. Unless they are about
        to open, a lane that waits for anything else does so for ever."""
        # Past a mask that is not known, nor is it known which barriers pair up.
        self._guessed.update(
            w.trace.id.block for w in waiters if w.waiting and not w.waiting.certain
        )
        if block[0].trace.id.block in self._guessed:
            return
        by_number = {thread.trace.number: thread for thread in block}
        # One that could not go on might have freed a lane from the barrier that holds it.
        stuck = not opens and all(t.waiting or t.trace.ending in _ENDED for t in block)
        groups = {(w.trace.number // w.waiting.width, w.waiting): w for w in waiters if w.waiting}
        for (tile, passage), waiter in groups.items():
            lanes = (n for n in range(passage.width) if passage.mask >> n & 1)
            for other in filter(None, (by_number.get(tile * passage.width + n) for n in lanes)):
                waits = other.waiting
                elsewhere = stuck and waits and waits[1:] != passage[1:]
                if (elsewhere or self._went_past(other, waiter)) and self._record(waiter, other):
                    return

    def _record(self, waiter: Thread, absent: Thread) -> bool:
        assert waiter.waiting is not None
        return self.record(waiter.waiting.instance, waiter, absent)

    def record(self, barrier: Instance, waiter: Thread, absent: Thread) -> bool:
        """Returns whether the block has its divergence."""
        block = waiter.trace.id.block
        if not (waiter.unmodelled or absent.unmodelled or block in self._diverged):
            self._diverged.add(block)
            found = Divergence(barrier, waiter.trace.id, absent.trace.id)
            self._execution.divergences.append(found)
        return block in self._diverged

    def _went_past(self, thread: Thread, waiter: Thread) -> bool:
        """Whether `thread` ended after the barrier at which `waiter` stands. One that left before
        it, or in the other branch of a condition around it, counts as arrived; but the grid waits
        for one that returned."""
        ending = thread.trace.ending
        if ending not in _LEFT:
            return ending is Ending.FINISHED
        if ending is Ending.RETURNED and waiter.waiting and waiter.waiting.scope is Scope.GRID:
            return True
        barrier, nests = waiter.position - 1, self._nests
        for ours, theirs in zip(nests[thread.position], nests[barrier], strict=False):
            if ours.site != theirs.site or ours.turn != theirs.turn:
                break
            if ours.then != theirs.then:
                return False
            if ours.turn is not None and thread.slots[ours.turn] != waiter.slots[ours.turn]:
                return (thread.slots[ours.turn] or 0) > (waiter.slots[ours.turn] or 0)
        return thread.position > barrier
