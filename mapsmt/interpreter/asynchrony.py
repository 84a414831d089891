"""The statements of asynchronous copies and split barriers, compiled to instructions.

A copy moves its data when it is issued, which is one of the times at which it may. What makes it
asynchronous is that its accesses stay pending.
"""

from __future__ import annotations

from collections.abc import Callable

from mapsmt.core import kernel as k
from mapsmt.core import protocol as p
from mapsmt.core.expressions import Expr
from mapsmt.core.protocol import Mode
from mapsmt.core.signals import Operation, Queue
from mapsmt.core.signature import Scope
from mapsmt.interpreter.accesses import MAX_COPY, Action, Site, attempt, extent_at, touch
from mapsmt.interpreter.evaluation import Evaluator, Slots, Undefined
from mapsmt.interpreter.history import Flight, Instance
from mapsmt.interpreter.meetings import Meetings
from mapsmt.interpreter.memory import Content
from mapsmt.interpreter.thread import Halt, Thread

_BARRIER_BYTES = 8


def _barrier_name(address: Expr, site: Site) -> Evaluator:
    """One number for a barrier in memory, however wide the pointer to it is."""
    pointer, memory = site.expression(address), site.memory

    def name(slots: Slots) -> int:
        array, offset = memory.locate(pointer(slots))
        return memory.address(array.name) + offset

    return name


def _issue(
    queue: Queue, barrier: Evaluator | None, meetings: Meetings
) -> Callable[[Thread], Flight]:
    if barrier is None:
        return lambda thread: thread.pending.issue(queue)
    return lambda t: t.pending.issue(queue, meetings.current(t, barrier(t.slots)))


def copy(statement: k.AsyncCopy, site: Site, meetings: Meetings) -> Action:
    destination, source, barrier = statement.destination, statement.source, statement.barrier
    to, origin = (None if end is None else site.expression(end) for end in (destination, source))
    size, taken = site.expression(statement.size), site.expression(statement.taken)
    name = None if barrier is None else _barrier_name(barrier, site)
    issue, memory = _issue(statement.queue, name, meetings), site.memory

    def act(thread: Thread) -> None:
        slots, view = thread.slots, thread.view
        count, read, instance = size(slots), taken(slots), site.instance(slots)
        if not 0 <= read <= count <= MAX_COPY:
            raise Undefined
        thread.steps -= count // 64
        contents: list[Content] = [None] * read
        if origin and read:
            extent = extent_at(memory, origin(slots), read)
            thread.record(Mode.READ, extent, instance, flight=issue(thread))
            contents = memory.read(view, extent.array, extent.locations)
        if to and count:
            extent = extent_at(memory, to(slots), count)
            thread.record(Mode.WRITE, extent, instance, flight=issue(thread))
            memory.write(view, extent.array, extent.locations, contents + [0] * (count - read))
            memory.publish(view, extent.array, extent.locations)
        if to and name and statement.boxed:
            box = extent_at(memory, to(slots), memory.box(extent.array))
            thread.steps -= box.size // 64
            # The tensor is an input like any other, and no witness gives it a value.
            memory.write(view, box.array, box.locations, [0] * box.size)
            memory.publish(view, box.array, box.locations)
            meetings.guessed = True
            meetings.act(thread, Operation.SEND, name(slots), box.size)

    return act


def lasting_touch(access: p.Access, queue: Queue, site: Site, meetings: Meetings) -> Action:
    barrier = None if access.barrier is None else site.expression(access.barrier)
    return touch(access, site, _issue(queue, barrier, meetings))


def wait_for_groups(statement: k.Await | p.Await, site: Site) -> Action:
    queue, spared = statement.queue, site.expression(statement.spared)
    return lambda t: t.pending.wait(
        queue, spared(t.slots), statement.reads_only, len(t.trace.arrivals)
    )


def signal(
    statement: k.Signal | p.Signal,
    site: Site,
    meetings: Meetings,
    instance: Callable[[Slots], Instance],
) -> Callable[[Thread], bool]:
    """The instruction says whether the thread has to wait."""
    operation, amount = statement.operation, site.expression(statement.amount)
    in_memory = isinstance(statement, k.Signal) and not statement.named
    name = (_barrier_name if in_memory else lambda e, _: site.expression(e))(
        statement.barrier, site
    )
    target = statement.target if isinstance(statement, k.Signal) else None
    slot = None if target is None else site.slot(target)
    mode = Mode.WRITE if operation is Operation.INIT else Mode.ATOMIC

    def act(thread: Thread) -> bool:
        slots = thread.slots
        barrier = name(slots)
        if operation is Operation.JOIN:
            meetings.named.join(thread, barrier, amount(slots), instance(slots), statement.aligned)
            return thread.halt is not None
        if operation is Operation.STAY and meetings.named.has_joined(thread, barrier):
            meetings.named.stay(thread, barrier, instance(slots), attempt(amount, slots), slot)
            return True
        number = amount(slots)
        if in_memory:
            extent = extent_at(site.memory, barrier, _BARRIER_BYTES)
            thread.record(mode, extent, site.instance(slots), (), Scope.GRID, not operation.waits)
        if operation.waits:
            phase = number if operation is Operation.WAIT else meetings.awaited(thread, barrier)
            halt = Halt(barrier, phase, instance(slots))
            thread.halt = None if meetings.passes(thread, halt) else halt
            return thread.halt is not None
        if operation.arrives:
            site.memory.commit(thread.view)
        phase = meetings.act(thread, operation, barrier, number)
        if slot is not None:
            slots[slot] = phase
        return False

    return act
