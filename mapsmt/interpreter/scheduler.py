"""Rule PAR with barriers: each thread runs alone until it waits, and then barriers open.

After threads have disagreed on a barrier, all of them are let through. A phase is named by the
barrier instance that opened it, so the history keeps its meaning.
"""

from __future__ import annotations

import math
import operator
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Sequence
from typing import TypeAlias

from mapsmt.core import kernel, protocol
from mapsmt.core.expressions import FALSE, names
from mapsmt.core.kernel import Kernel
from mapsmt.core.limits import Deadline, allow_deep_recursion
from mapsmt.core.signature import CLUSTER_SIZES, Assumption, Scope, Signature
from mapsmt.core.unit import Program
from mapsmt.core.work import Cost, spend
from mapsmt.interpreter import lanes
from mapsmt.interpreter.control import PAUSE, Code
from mapsmt.interpreter.divergence import Referee
from mapsmt.interpreter.evaluation import Slots, Undefined
from mapsmt.interpreter.history import Ending, Execution, Instance, Trace
from mapsmt.interpreter.memory import Memory
from mapsmt.interpreter.orders import Orders
from mapsmt.interpreter.outside import Outside
from mapsmt.interpreter.releases import can_release
from mapsmt.interpreter.setup import Index, Setup, ThreadId, all_threads, parameter_values
from mapsmt.interpreter.thread import Thread

_Tile: TypeAlias = tuple[int, int, int, Instance | None]
"""Those who wait at a warp's barrier together agree on the tile, its width, the mask and
`Passage.only`."""
_GOING_OR_GONE = (None, Ending.FINISHED, Ending.RETURNED)
_VOTES: dict[str, Callable[[list[bool]], int]] = {"and": all, "or": any, "count": sum}


def run(
    program: Program,
    setup: Setup,
    deadline: Deadline | None = None,
    until: Callable[[Execution], bool] | None = None,
) -> Execution:
    """`until` is asked at the start and at some of the barriers, and can end the run there."""
    allow_deep_recursion()
    spared: set[Hashable] = set()
    while True:
        attempt = _Run(program, setup, deadline or Deadline(), until, spared)
        execution = attempt.finish()
        if attempt.outside.overtaken <= spared:
            break
        spared |= attempt.outside.overtaken
    if not attempt.outside.is_borne_out():
        execution.broken.append(Assumption(FALSE, "no thread raises a flag that is left to others"))
    return execution


class _Run:
    def __init__(
        self,
        program: Program,
        setup: Setup,
        deadline: Deadline,
        until: Callable[[Execution], bool] | None,
        spared: Collection[Hashable],
    ) -> None:
        signature = self._signature = program.signature
        parameters = parameter_values(signature, setup)
        self._setup, self._deadline, self._until = setup, deadline, until
        self._asked_at, self._over = 0, False
        memory = Memory(signature, setup, isinstance(program, Kernel) and program.machine)
        self._execution = Execution(setup, parameters, memory, _orders(program))
        broken = (name for name, table in memory.tables.items() if not table.is_kept)
        self._execution.broken += [Assumption(FALSE, f"the order of `{name}`") for name in broken]
        self._code = Code(program, self._execution)
        self._is_kernel = isinstance(program, Kernel)
        ids = all_threads(signature, parameters) if setup.threads is None else setup.threads
        spend(Cost.PREPARE, len(ids) + len(self._code.instructions))
        self._check_ranges(ids)
        self._check_assumptions(ids)
        self._blocks: dict[Index, list[Thread]] = defaultdict(list)
        for identity in ids:
            trace = Trace(identity, _number(signature, parameters, identity))
            thread = Thread(trace, self._slots(self._values(identity)), self._execution)
            thread.view.doubts_written = setup.strict and setup.warp_sync is not None
            self._execution.traces.append(trace)
            self._blocks[identity.block].append(thread)
        self._everyone = [thread for threads in self._blocks.values() for thread in threads]
        self._block_size = math.prod(parameters[axis.size] for axis in signature.threads)
        self._grid_size = math.prod(parameters[axis.size] for axis in signature.blocks)
        self._referee = Referee(self._execution, self._code.nests)
        self._meetings = self._code.meetings
        self.outside = Outside(self._execution, self._everyone, spared)
        self._needs_all = bool(setup.flags) or (
            isinstance(program, Kernel) and can_release(program.body)
        )
        """Whether a thread that is not run might release or acquire for those at a barrier."""
        for block, threads in self._blocks.items() if self._meetings.active else ():
            if len(threads) == self._block_size:
                self._meetings.blocks[block] = sorted(threads, key=lambda t: t.trace.number)

    def _values(self, identity: ThreadId) -> dict[str, int]:
        signature = self._signature
        coordinates = signature.coordinates(Scope.THREAD)
        values = {variable.name: 0 for variable in signature.locals} | self._execution.parameters
        values.update(zip(coordinates, identity.thread + identity.block, strict=True))
        return values | dict(identity.locals)

    def _slots(self, values: dict[str, int]) -> Slots:
        slots: Slots = [None] * self._code.size
        for name, slot in self._code.names.items():
            # Any other free name of a protocol is a parameter; of a kernel, a variable not yet set.
            slots[slot] = values.get(name, None if self._is_kernel else 0)
        return slots

    def _check_ranges(self, ids: Sequence[ThreadId]) -> None:
        signature = self._signature
        faults: dict[str, None] = {}
        if len({(one.thread, one.block) for one in ids}) < len(ids):
            faults["the threads are distinct"] = None
        for number, values in enumerate(map(self._values, ids)):
            for axis in (*signature.threads, *signature.blocks):
                if not 0 <= values[axis.index] < values[axis.size]:
                    faults[f"0 <= {axis.index} < {axis.size}"] = None
            for v in signature.locals if number else (*signature.parameters, *signature.locals):
                value = values[v.name]
                if (v.low is not None and value < v.low) or (v.high is not None and value > v.high):
                    faults[f"{v.name} lies within its range"] = None
        self._execution.broken += [Assumption(FALSE, text) for text in faults]

    def _check_assumptions(self, ids: Sequence[ThreadId]) -> None:
        pair = {
            f"{side}@{name}": value
            for side, identity in enumerate(ids[:2], 1)
            for name, value in self._values(identity).items()
        }
        own = {
            *self._signature.coordinates(Scope.THREAD),
            *(v.name for v in self._signature.locals),
        }
        for assumption in self._signature.assumptions:
            used = names(assumption.condition)
            if len(ids) < 2 and any("@" in name for name in used):
                continue
            holds = self._code.expression(assumption.condition)
            asked = ids[:1] if own.isdisjoint(used) else ids
            try:
                met = all(holds(self._slots(self._values(one) | pair)) for one in asked)
            except (Undefined, ZeroDivisionError):
                met = False
            if not met:
                self._execution.broken.append(assumption)

    def finish(self) -> Execution:
        everyone = self._everyone
        whole = len(everyone) == self._block_size * self._grid_size
        turns = {at.turn for nest in self._code.nests for at in nest if at.turn is not None}
        if self._until and self._until(self._execution):
            return self._execution
        while True:
            for threads in self._blocks.values():
                self._run_block(threads)
                if self._over:
                    return self._execution
            if spinning := [thread for thread in everyone if thread.spins]:
                if self._has_seen_enough():
                    return self._execution
                self.outside.after_round(turns, whole)
                for thread in spinning:
                    thread.spins = None
                continue
            if self._open_clusters():
                continue
            for thread in everyone:
                self._execution.memory.commit(thread.view)
            if self._abandon(everyone) or not any(thread.waiting for thread in everyone):
                return self._execution
            self._open(everyone, whole)

    def _open_clusters(self) -> bool:
        """Says whether any had a barrier to open."""
        sizes = [self._execution.parameters.get(name, 1) for name in CLUSTER_SIZES]
        clusters: dict[Index, list[Thread]] = defaultdict(list)
        for block, threads in self._blocks.items():
            clusters[tuple(map(operator.floordiv, block, sizes))] += threads
        ready = [threads for threads in clusters.values() if _waiting(threads, Scope.CLUSTER)]
        for threads in ready:
            if not self._abandon(threads):
                self._open(threads, whole=len(threads) == self._block_size * math.prod(sizes))
        return bool(ready)

    def _run_block(self, threads: list[Thread]) -> None:
        """Run until every thread has ended, spins, or waits for the grid or for one that spins."""
        whole = len(threads) == self._block_size
        while True:
            for thread in threads:
                stands = thread.waiting or thread.offer or thread.halt or thread.spins
                if not (stands or thread.trace.ending):
                    self._deadline.check()
                    self._advance(thread)
            if ready := _complete_tiles(threads, self._ends_unsure):
                self._referee.at_tiles(ready, threads, opens=True)
                self._release(ready, whole, threads)
                continue
            halted = self._meetings.active and any(thread.halt for thread in threads)
            if halted and self._meetings.wake(threads):
                if self._has_seen_enough():
                    return
                continue
            may_spin = self._meetings.active or bool(self._code.polls)
            spins = may_spin and any(thread.spins for thread in threads)
            if lanes.exchange(threads, self._signature.warp, whole, patient=spins):
                continue
            if spins:
                return
            if halted:
                self._stall(threads)
                continue
            scopes = {thread.waiting.scope for thread in threads if thread.waiting}
            if Scope.WARP in scopes:
                self._referee.at_tiles(_waiting(threads, Scope.WARP), threads, opens=False)
                if not self._abandon(threads):
                    self._release(_waiting(threads, Scope.WARP), whole, threads)
            elif Scope.BLOCK in scopes and not self._abandon(threads):
                self._open(threads, whole)
                if self._has_seen_enough():
                    return
            else:
                return

    def _stall(self, threads: list[Thread]) -> None:
        """No thread can go on, and some wait at split barriers."""
        sure = all(t.trace.ending in _GOING_OR_GONE and not t.unmodelled for t in threads)
        if sure and self._meetings.excuse(threads):
            return
        waiter, halt = next((thread, thread.halt) for thread in threads if thread.halt)
        if sure and not self._meetings.guessed:
            absent = self._meetings.absent(waiter, halt, threads)
            self._referee.record(halt.instance, waiter, absent)
        for thread in threads:
            if stop := thread.halt or thread.waiting:
                thread.trace.ending, thread.trace.ended_at = Ending.ABANDONED, stop.instance.span
                thread.halt = thread.waiting = None

    def _has_seen_enough(self) -> bool:
        """Asks each time the history has doubled, so that asking costs little in all."""
        recorded = len(self._execution.events) + len(self._execution.divergences)
        if self._until and not self.outside.is_pending and recorded > 2 * self._asked_at:
            self._asked_at, self._over = recorded, self._until(self._execution)
        return self._over

    def _advance(self, thread: Thread) -> None:
        """Run one thread until it waits or ends."""
        instructions, position, trace = self._code.instructions, thread.position, thread.trace
        allowed = paid = thread.steps
        spend(Cost.RESUME)
        try:
            while True:
                thread.steps -= 1
                if thread.steps < 0:
                    trace.ending = Ending.EXHAUSTED
                    break
                if not thread.steps & 0xFFF:
                    spend(Cost.RUN, paid - thread.steps)
                    paid = thread.steps
                    self._deadline.check()
                target = instructions[position](thread)
                if target == PAUSE:
                    break
                position = position + 1 if target is None else target
        except Undefined:
            trace.ending = Ending.STUCK
        except ZeroDivisionError:
            trace.ending = Ending.BLOCKED
        spend(Cost.RUN, paid - thread.steps)
        self._execution.steps += allowed - thread.steps
        if trace.ending:
            thread.position, trace.ended_at = position, self._code.spans[position]

    def _ends_unsure(self, thread: Thread) -> bool:
        """Whether the thread stopped short of what it would have written before its barrier."""
        ending = thread.trace.ending
        unsure = ending in (Ending.STUCK, Ending.EXHAUSTED, Ending.ABANDONED)
        return unsure or (ending is Ending.BLOCKED and self._setup.strict)

    def _abandon(self, threads: list[Thread]) -> bool:
        """Stop the waiting threads, if what they would see after their barrier is not known."""
        if not any(self._ends_unsure(thread) for thread in threads):
            return False
        self._referee.at_barrier(_arrived(threads), threads)
        for thread in threads:
            if thread.waiting:
                thread.trace.ended_at = thread.waiting.instance.span
                thread.waiting, thread.trace.ending = None, Ending.ABANDONED
        return True

    def _open(self, threads: list[Thread], whole: bool) -> None:
        self._referee.at_barrier(_arrived(threads), threads)
        for thread in threads:
            self._execution.memory.commit(thread.view)
        arrived = _arrived(threads)
        ballots = [thread.ballot for thread in arrived if thread.ballot]
        certain = whole and all(ballot.value is not None for ballot in ballots)
        for thread in arrived:
            if thread.ballot:
                result = _VOTES[thread.ballot.operator]([bool(b.value) for b in ballots])
                guessed = certain or not self._setup.strict
                thread.slots[thread.ballot.slot] = int(result) if guessed else None
        passage = arrived[0].waiting if arrived else None
        self._release(arrived, whole, threads)
        for thread in threads:
            if passage and thread.pending.events and thread.trace.ending is Ending.RETURNED:
                thread.known |= arrived[0].known
                thread.enter_phase(passage)

    def _release(self, threads: list[Thread], whole: bool, among: list[Thread]) -> None:
        murky = any(thread.view.doubts_all for thread in self._everyone)
        if self._meetings.active:
            gone = [thread for thread in among if thread.trace.ending is Ending.RETURNED]
            for (tile, width, *_), group in _groups(threads).items():
                near = [t for t in gone if not width or t.trace.number // width == tile]
                passages = (thread.waiting for thread in group if thread.waiting)
                ignored = set.intersection(*(set(passage.unordered) for passage in passages))
                self._meetings.hold(group + near, tuple(ignored))
        for thread in threads:
            self._execution.memory.commit(thread.view)
            thread.view.doubts_all |= murky
            thread.view.doubts_written |= self._setup.strict and not whole
            thread.pass_barrier()
            if self._needs_all and thread.trace.id.block not in self._meetings.blocks:
                thread.trace.ending = Ending.STUCK


def _orders(program: Program) -> Orders:
    if isinstance(program, Kernel):
        return Orders(kernel.statements(program.body))
    return Orders(protocol.statements(program.body))


def _number(signature: Signature, parameters: dict[str, int], identity: ThreadId) -> int:
    number = 0
    for axis, coordinate in reversed(list(zip(signature.threads, identity.thread, strict=True))):
        number = number * parameters[axis.size] + coordinate
    return number


def _waiting(threads: list[Thread], scope: Scope) -> list[Thread]:
    return [thread for thread in threads if thread.waiting and thread.waiting.scope is scope]


def _arrived(threads: list[Thread]) -> list[Thread]:
    return (
        _waiting(threads, Scope.BLOCK)
        or _waiting(threads, Scope.CLUSTER)
        or _waiting(threads, Scope.GRID)
    )


def _groups(threads: list[Thread]) -> dict[_Tile, list[Thread]]:
    groups: dict[_Tile, list[Thread]] = defaultdict(list)
    for thread in threads:
        assert thread.waiting is not None
        _, scope, width, mask, *_, only = thread.waiting
        tile = thread.trace.number // width, width, mask, only
        groups[tile if scope is Scope.WARP else (0, 0, 0, None)].append(thread)
    return groups


def _complete_tiles(threads: list[Thread], unsure: Callable[[Thread], bool]) -> list[Thread]:
    """The threads at warp barriers whose members have all arrived or ended."""
    groups = _groups(_waiting(threads, Scope.WARP))
    by_number = {thread.trace.number: thread for thread in threads}
    ready = []
    for (tile, width, mask, _), arrived in groups.items():
        members = (by_number.get(tile * width + lane) for lane in range(width) if mask >> lane & 1)
        if all(m is None or m in arrived or (m.trace.ending and not unsure(m)) for m in members):
            ready += arrived
    return ready
