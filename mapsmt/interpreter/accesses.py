"""The statements that touch memory (rules READ and WRITE), compiled to actions."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from mapsmt.core import kernel, protocol
from mapsmt.core.expressions import Expr
from mapsmt.core.functions import FUNCTIONS
from mapsmt.core.protocol import Mode
from mapsmt.interpreter.evaluation import Evaluator, Slots, Undefined
from mapsmt.interpreter.history import Flight, Instance
from mapsmt.interpreter.memory import Content, Memory
from mapsmt.interpreter.releases import Releases
from mapsmt.interpreter.thread import Extent, Thread

Action: TypeAlias = Callable[[Thread], None]

MAX_COPY = 1 << 20

_ATOMICS: dict[str, Callable[..., int]] = {
    "add": operator.add,
    "sub": operator.sub,
    "min": min,
    "max": max,
    "and": operator.and_,
    "or": operator.or_,
    "xor": operator.xor,
    "inc": lambda old, bound: 0 if old >= bound else old + 1,
    "dec": lambda old, bound: bound if old == 0 or old > bound else old - 1,
    "exch": lambda _, new: new,
    "store": lambda _, new: new,
    "cas": lambda old, expected, new: new if old == expected else old,
    "load": lambda old: old,
}


@dataclass(frozen=True, slots=True)
class Site:
    """What a statement is compiled with."""

    memory: Memory
    expression: Callable[[Expr], Evaluator]
    slot: Callable[[str], int]
    instance: Callable[[Slots], Instance | None]
    """`None` where the site is not watched."""


def attempt(evaluator: Evaluator, slots: Slots) -> int | None:
    """The value, or `None` if it is undefined: that matters only if it is used to decide."""
    try:
        return evaluator(slots)
    except Undefined:
        return None


def load(statement: kernel.Load, site: Site, poll: int | None) -> Action:
    """`poll` numbers one that a loop may spin on."""
    place, locate, target = statement.place, _place(statement.place, site), statement.target
    slot, memory, volatile = site.slot(target), site.memory, kernel.is_volatile(statement)

    def act(thread: Thread) -> None:
        extent = locate(thread.slots)
        thread.record(Mode.READ, extent, site.instance(thread.slots), volatile=volatile)
        thread.slots[slot] = value = _fetch(memory, thread, place, extent)
        if poll is not None:
            thread.poll(poll, extent, value)

    return act


def store(statement: kernel.Store, site: Site) -> Action:
    place, locate = statement.place, _place(statement.place, site)
    value, volatile = site.expression(statement.value), kernel.is_volatile(statement)

    def act(thread: Thread) -> None:
        extent = locate(thread.slots)
        contents = _contents(place, attempt(value, thread.slots))
        thread.record(Mode.WRITE, extent, site.instance(thread.slots), contents, volatile=volatile)
        site.memory.write(thread.view, extent.array, extent.locations, contents)

    return act


def atomic(
    statement: kernel.Atomic, site: Site, releases: Releases | None, poll: int | None
) -> Action:
    """`poll` numbers one that a loop may spin on."""
    place, locate, memory = statement.place, _place(statement.place, site), site.memory
    operands = [site.expression(operand) for operand in statement.operands]
    slot = None if statement.target is None else site.slot(statement.target)
    update = _ATOMICS.get(statement.operator)
    if statement.function is not None:
        update = FUNCTIONS[statement.function].compute
    changes = statement.operator != "load"

    def act(thread: Thread) -> None:
        extent = locate(thread.slots)
        values = [_fetch(memory, thread, place, extent)]
        values += [attempt(operand, thread.slots) for operand in operands]
        try:
            new = None if update is None or None in values else update(*values)
        except ArithmeticError:
            new = None
        instance = site.instance(thread.slots)
        mark = releases.mark() if releases and instance and changes else 0
        thread.record(Mode.ATOMIC, extent, instance, (), statement.scope, changes, None, mark)
        if releases:
            compares = statement.operator == "cas" and None not in values
            swaps = values[0] == values[1] if compares else None
            releases.atomic(thread, statement, extent, swaps, mark)
        if poll is not None:
            thread.poll(poll, extent, values[0])
        if thread.on_update and (new != values[0] or statement.operator == "store"):
            thread.on_update(thread, extent, new)
        memory.write(thread.view, extent.array, extent.locations, _contents(place, new))
        memory.publish(thread.view, extent.array, extent.locations)
        if slot is not None:
            thread.slots[slot] = values[0]

    return act


def transfer(statement: kernel.Copy | kernel.Fill, site: Site) -> Action:
    destination, size = site.expression(statement.destination), site.expression(statement.size)
    is_copy, memory = isinstance(statement, kernel.Copy), site.memory
    source = site.expression(
        statement.source if isinstance(statement, kernel.Copy) else statement.value
    )

    def act(thread: Thread) -> None:
        slots = thread.slots
        count, instance = size(slots), site.instance(slots)
        if count == 0:
            return
        if not 0 < count <= MAX_COPY:
            raise Undefined
        thread.steps -= count // 16
        target = extent_at(memory, destination(slots), count)
        if is_copy:
            origin = extent_at(memory, source(slots), count)
            thread.record(Mode.READ, origin, instance)
            contents = memory.read(thread.view, origin.array, origin.locations)
        else:
            byte = attempt(source, slots)
            contents = [None if byte is None else byte & 0xFF] * count
        thread.record(Mode.WRITE, target, instance, contents)
        memory.write(thread.view, target.array, target.locations, contents)

    return act


def touch(
    access: protocol.Access, site: Site, issue: Callable[[Thread], Flight] | None = None
) -> Action:
    """An access of a protocol, which moves no data."""
    array, size = site.memory.array(access.array), site.expression(access.size)
    indices = [site.expression(index) for index in access.indices]
    value = None if access.value is None else site.expression(access.value)

    def act(thread: Thread) -> None:
        slots = thread.slots
        extent = Extent(array, tuple([index(slots) for index in indices]), size(slots), ())
        stored: Sequence[Content] = ()
        if value is not None:
            whole = attempt(value, slots)
            stored = [whole] if extent.size == 1 else _split(whole, min(extent.size, MAX_COPY))
        instance, flight = site.instance(slots), issue(thread) if issue else None
        thread.record(access.mode, extent, instance, stored, access.scope, access.changes, flight)

    return act


def _place(place: kernel.Place, site: Site) -> Callable[[Slots], Extent]:
    if isinstance(place, kernel.Bytes):
        address, size = site.expression(place.address), place.type.bits // 8
        return lambda slots: extent_at(site.memory, address(slots), size)
    array = site.memory.array(place.array)
    indices = [site.expression(index) for index in place.indices]

    def cell(slots: Slots) -> Extent:
        location = tuple([index(slots) for index in indices])
        return Extent(array, location, 1, (location,))

    return cell


def extent_at(memory: Memory, address: int, size: int) -> Extent:
    array, offset = memory.locate(address)
    return Extent(array, (offset,), size, range(offset, offset + size))


def _fetch(memory: Memory, thread: Thread, place: kernel.Place, extent: Extent) -> int | None:
    if (
        isinstance(place, kernel.Bytes)
        and isinstance(extent.locations, range)
        and not place.pointer
    ):
        quick = memory.plain_number(thread.view, extent.array, extent.locations)
        if quick is not None:
            return place.type.wrap(quick) if place.type.signed else quick
    contents = memory.read(thread.view, extent.array, extent.locations)
    if isinstance(place, kernel.Cell):
        return memory.number(contents)
    value = memory.number(contents, place.pointer)
    return None if value is None else place.type.wrap(value)


def _contents(place: kernel.Place, value: int | None) -> Sequence[Content]:
    return [value] if isinstance(place, kernel.Cell) else _split(value, place.type.bits // 8)


def _split(value: int | None, size: int) -> Sequence[Content]:
    if value is None:
        return [None] * size
    return (value % (1 << 8 * size)).to_bytes(size, "little")
