"""Where an object lives, and how to read and write it there.

A small local object starts as one variable for each of its scalars. When something needs its
address after all, that is recorded and the kernel is lowered again with the object in memory.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Expr, IntType, Num, Var
from mapsmt.core.signature import Space
from mapsmt.core.span import Span
from mapsmt.frontend.cxx.lowering.context import Context
from mapsmt.frontend.cxx.lowering.storage import (
    Alias,
    Choice,
    Constant,
    Local,
    Memory,
    Place,
    Registers,
)
from mapsmt.frontend.cxx.syntax.arithmetic import ZERO, choice, exact, narrow, plus, wrap
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.types import Field, Type, UnsupportedError

MAX_REGISTERS = 32


def allocate(cx: Context, of: Type, name: str, origin: Node) -> Registers | Memory:
    """A new local object, with arbitrary contents."""
    leaves = None if cx.needs_memory(origin) else of.leaves(MAX_REGISTERS)
    if leaves is None:
        if of.category == "array" and not of.count:
            raise UnsupportedError(f"a local array of type `{of}`")
        of.size  # noqa: B018 (refuses a type that has no layout)
        address = cx.array(name, Space.PRIVATE, of)
        cx.emit(k.Declare(address.array, cx.here))
        return Memory(of, address)
    local = Local(origin, {})
    for leaf in leaves:
        variable = cx.fresh(name + leaf.path)
        local.variables[leaf.offset] = (variable, leaf.type.bits)
        reason = f"the uninitialised `{name}{leaf.path}`"
        cx.emit(k.Havoc(variable, leaf.type.bits, reason, free=True, span=cx.here))
    return Registers(of, local)


def address(cx: Context, place: Place) -> Expr:
    match place:
        case Memory(_, at, None):
            return at
        case Registers(_, local):
            cx.lessons.escaped.add(local.origin)
            return ZERO  # this pass is thrown away
        case Alias() | Constant() | Memory():
            raise UnsupportedError(f"the address of this `{place.type}`")
    return choice(place.test, address(cx, place.then), address(cx, place.otherwise))


def pinned(cx: Context, place: Place, hint: str = "p") -> Place:
    """The same object, whatever is assigned later to the variables that locate it."""
    return (
        replace(place, address=cx.pin(place.address, hint)) if isinstance(place, Memory) else place
    )


def part(place: Place, of: Type, offset: int = 0) -> Place:
    """The object of type `of` at `offset` bytes into `place`."""
    match place:
        case Memory(_, at):
            return Memory(of, plus(at, offset), place.bits if offset == 0 else None)
        case Registers(_, local, start):
            return Registers(of, local, start + offset)
        case Choice(_, test, then, otherwise):
            return Choice(of, test, part(then, of, offset), part(otherwise, of, offset))
    if offset:
        raise UnsupportedError(f"a part of this `{place.type}`")
    return replace(place, type=of)


def member(cx: Context, place: Place, which: Field, of: Type | None = None) -> Place:
    if which.bits is None:
        return part(place, of or which.type, which.offset)
    return Memory(of or which.type, plus(address(cx, place), which.offset), which.bits)


def _variable(cx: Context, place: Registers) -> tuple[str, IntType] | None:
    found = place.local.variables.get(place.offset)
    if found is None or found[1].bits != place.type.bits.bits:
        address(cx, place)
        return None
    return found


def location(place: Memory) -> k.Bytes:
    bits = IntType(8 * place.bits[2], signed=False) if place.bits else place.type.bits
    return k.Bytes(place.address, bits, place.type.is_address, place.type.is_volatile)


def load(cx: Context, place: Place, span: Span) -> Expr:
    match place:
        case Constant(_, value):
            return value
        case Alias(_, target):
            return address(cx, target)
        case Registers(of, local, offset):
            if offset in local.bound:
                return address(cx, local.bound[offset])
            found = _variable(cx, place)
            return ZERO if found is None else narrow(Var(found[0]), found[1], of.bits)
        case Choice(_, test, then, otherwise):
            name = cx.fresh("t")
            cx.branch(
                test,
                lambda: cx.assign(name, load(cx, then, span)),
                lambda: cx.assign(name, load(cx, otherwise, span)),
            )
            return Var(name)
    name = cx.temporary()
    anchor = cx.anchor(place.address) if place.type.is_address else None
    cx.emit(k.Load(name, replace(location(place), anchor=anchor), span))
    if place.bits:
        shift, width, _ = place.bits
        return wrap(exact(">>", Var(name), Num(shift)), IntType(width, place.type.bits.signed))
    return exact("!=", Var(name), ZERO) if place.type.category == "bool" else Var(name)


def store(cx: Context, place: Place, value: Expr, span: Span) -> None:
    match place:
        case Registers(of):
            cx.writes += 1
            if found := _variable(cx, place):
                cx.emit(k.Assign(found[0], narrow(value, of.bits, found[1]), span))
        case Choice(_, test, then, otherwise):
            cx.branch(
                test,
                lambda: store(cx, then, value, span),
                lambda: store(cx, otherwise, value, span),
            )
        case Memory(_, _, (shift, width, size)):
            old = cx.temporary()
            cx.emit(k.Load(old, location(place), span))
            others = Num((1 << 8 * size) - 1 - (((1 << width) - 1) << shift))
            own = exact("<<", wrap(value, IntType(width, signed=False)), Num(shift))
            cx.emit(k.Store(location(place), exact("+", exact("&", Var(old), others), own), span))
        case Memory():
            cx.emit(k.Store(location(place), value, span))
        case _:
            raise UnsupportedError("a write to a constant")


def bind(cx: Context, reference: Place, target: Place, span: Span) -> None:
    """Make a member that is a reference, or a captured `this`, refer to `target`."""
    if isinstance(reference, Registers):
        local, offset = reference.local, reference.offset
        known = target if isinstance(target, Registers) else None
        if local.initialised.setdefault(offset, known) != known:
            address(cx, reference)  # two branches bind it, each in its own way
        if known is not None:
            local.bound[offset] = known
            return
    store(cx, reference, address(cx, target), span)


def referent(cx: Context, reference: Place, span: Span, of: Type | None = None) -> Place:
    """What a stored pointer or reference refers to."""
    of = of or reference.type.target
    if isinstance(reference, Alias):
        return part(reference.target, of)
    if isinstance(reference, Registers) and reference.offset in reference.local.bound:
        return part(reference.local.bound[reference.offset], of)
    return Memory(of, load(cx, reference, span))


def copy(
    cx: Context, target: Place, source: Place, span: Span, source_span: Span | None = None
) -> None:
    """Copy an object of the type of `target` byte for byte."""
    of, read_at = target.type, source_span or span
    if of.is_empty:
        return
    if isinstance(source, Choice):
        then, otherwise = source.then, source.otherwise
        cx.branch(
            source.test,
            lambda: copy(cx, target, then, span, read_at),
            lambda: copy(cx, target, otherwise, span, read_at),
        )
        return
    leaves = of.leaves(MAX_REGISTERS)
    sides = [side for side in (target, source) if isinstance(side, Memory)]
    is_whole = len(sides) == 2 and len(leaves or ()) != 1 and not cx.copies_parts
    if leaves is None or isinstance(target, Choice) or is_whole:
        cx.emit(k.Copy(address(cx, target), address(cx, source), Num(of.data_size), span))
    elif len(leaves) > 1 and sides and not cx.is_private(sides[0].address):
        # One access of the whole object, not one for each of its scalars.
        staged = Memory(of, at := cx.array("copy", Space.PRIVATE, of))
        cx.emit(k.Declare(at.array, span))
        copy(cx, staged, source, read_at)
        copy(cx, target, staged, span)
    else:
        for leaf in leaves:
            into, out_of = (part(side, leaf.type, leaf.offset) for side in (target, source))
            if isinstance(out_of, Registers) and out_of.offset in out_of.local.bound:
                bind(cx, into, out_of.local.bound[out_of.offset], span)
            elif leaf.type.category == "reference":
                bind(cx, into, referent(cx, out_of, read_at), span)
            else:
                store(cx, into, load(cx, out_of, read_at), span)


def components(place: Place) -> list[Place]:
    """Of a vector."""
    lane = place.type.target
    return [part(place, lane, number * lane.size) for number in range(place.type.count)]


def gather(cx: Context, place: Place, site: Node) -> list[Expr]:
    """The values of a vector, by one access."""
    if isinstance(place, Memory) and not cx.is_private(place.address):
        whole, place = place, allocate(cx, place.type, "vector", site)
        copy(cx, place, whole, cx.span(site))
    return [cx.pin(load(cx, each, cx.span(site))) for each in components(place)]


def spread(cx: Context, place: Place, values: Sequence[Expr], site: Node) -> None:
    """The reverse of `gather`."""
    is_public = isinstance(place, Memory) and not cx.is_private(place.address)
    staged = allocate(cx, place.type, "vector", site) if is_public else place
    for each, value in zip(components(staged), values, strict=True):
        store(cx, each, value, cx.span(site))
    if is_public:
        copy(cx, place, staged, cx.span(site))


def clear(cx: Context, place: Place, span: Span) -> None:
    leaves = place.type.leaves(MAX_REGISTERS)
    if place.type.is_scalar:
        store(cx, place, ZERO, span)
    elif leaves is None or (
        leaves and isinstance(place, Memory) and not cx.is_private(place.address)
    ):
        cx.emit(k.Fill(address(cx, place), ZERO, Num(place.type.data_size), span))
    else:
        for leaf in leaves:
            store(cx, part(place, leaf.type, leaf.offset), ZERO, span)


def forget(cx: Context, place: Place, reason: str, free: bool = False) -> None:
    """Give all of the local object around `place` a value that is not modelled."""
    match place:
        case Registers(_, local):
            cx.writes += 1
            for name, bits in local.variables.values():
                if name not in cx.stable:
                    cx.emit(k.Havoc(name, bits, reason, free=free, span=cx.here))
        case Choice(_, test, then, otherwise):
            cx.branch(
                test,
                lambda: forget(cx, then, reason, free),
                lambda: forget(cx, otherwise, reason, free),
            )
        case Alias(_, target):
            forget(cx, target, reason, free)
        case Memory(_, at) if cx.is_private(at) and (array := cx.base(at)):
            cx.emit(k.Declare(array.name, cx.here))
