"""Loads, stores and atomics. An address is the same number in every state space."""

from __future__ import annotations

from typing import cast

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Address, Expr, IntType, Num, Var
from mapsmt.core.signals import Ordering
from mapsmt.core.signature import Array, Scope, Space
from mapsmt.frontend.cxx.lowering import clusters
from mapsmt.frontend.cxx.lowering.ptx.grammar import Operand
from mapsmt.frontend.cxx.lowering.ptx.machine import LANE, SINK, Step
from mapsmt.frontend.cxx.syntax.arithmetic import exact, plus

_ORDERED = ("relaxed", "acquire", "release", "acq_rel")
_OPERATORS = ("add", "min", "max", "and", "or", "xor", "inc", "dec", "exch", "cas")
_RESTRICTED = ("sync_restrict::shared::cta", "sync_restrict::shared::cluster")
_ROW = IntType(128, signed=False)
_ROWS = {"x1": 8, "x2": 16, "x4": 32}


def _elements(step: Step, operand: Operand) -> tuple[IntType, tuple[Operand, ...]]:
    if len(step.types) != 1:
        raise step.refusal()
    return step.types[0], step.elements(operand)


def _staging(step: Step) -> Address:
    """A private array, so that a vector is one access of shared or global memory."""
    name = step.cx.fresh("vector")
    step.cx.arrays[name] = Array(name, Space.PRIVATE)
    step.cx.emit(k.Declare(name, step.cx.here))
    return Address(name)


def _scope(step: Step) -> Scope:
    return Scope.BLOCK if step.has("cta") else Scope.GRID


def _ordering(step: Step, otherwise: Ordering) -> Ordering:
    return next((Ordering[word.upper()] for word in _ORDERED if step.has(word)), otherwise)


def fence(step: Step) -> None:
    """One that is restricted to shared memory has the scope of a cluster, which is as good as that
    of a block while no block reaches into another."""
    cx, ordering = step.cx, _ordering(step, Ordering.ACQ_REL)
    if step.has("mbarrier_init"):
        return
    if step.has(*_RESTRICTED) and not cx.lessons.maps_shared:
        cx.emit(k.Fence(cx.here, Scope.BLOCK, ordering, unordered=(Space.GLOBAL,)))
    elif step.has("cluster", *_RESTRICTED):
        raise step.refusal()
    else:
        cx.emit(k.Fence(cx.here, _scope(step), ordering))


def _atomically(
    step: Step, address: Expr, bits: IntType, operator: str, operands: tuple[Expr, ...]
) -> Var:
    cx, old, ordering = step.cx, step.cx.temporary("old"), _ordering(step, Ordering.RELAXED)
    place, which = k.Bytes(address, bits), cast(k.AtomicOperator, operator)
    cx.emit(k.Atomic(old, place, which, operands, _scope(step), None, cx.here, ordering))
    return Var(old)


def load(step: Step) -> None:
    cx, address = step.cx, step.address(1)
    bits, targets = _elements(step, step.operands[0])
    size, volatile = bits.bits // 8, step.has("volatile")
    if len(targets) > 1 and not (volatile or step.has(*_ORDERED) or SINK in targets):
        source, address = address, _staging(step)
        cx.emit(k.Copy(address, source, Num(size * len(targets)), cx.here))
    for position, target in enumerate(targets):
        at = plus(address, position * size)
        if target == SINK and len(targets) > 1:
            continue
        if step.has(*_ORDERED):
            value = _atomically(step, at, bits, "load", ())
        else:
            value = Var(cx.temporary())
            cx.emit(k.Load(value.name, k.Bytes(at, bits, volatile=volatile), cx.here))
        step.machine.write(target, value, bits)


def store(step: Step) -> None:
    cx, destination = step.cx, step.address(0)
    bits, sources = _elements(step, step.operands[1])
    size, volatile = bits.bits // 8, step.has("volatile")
    staged = len(sources) > 1 and not (volatile or step.has(*_ORDERED) or SINK in sources)
    address = _staging(step) if staged else destination
    for position, source in enumerate(sources):
        if source == SINK:
            continue
        at, value = plus(address, position * size), step.machine.value(source, bits)
        if step.has(*_ORDERED):
            _atomically(step, at, bits, "store", (value,))
        else:
            cx.emit(k.Store(k.Bytes(at, bits, volatile=volatile), value, cx.here))
    if staged:
        cx.emit(k.Copy(destination, address, Num(size * len(sources)), cx.here))


def atomic(step: Step, gives: bool) -> None:
    """`atom` gives the old value, and `red` does not. A vector is atomic element by element."""
    address, given = step.address(gives), step.operands[gives + 1 :]
    operator = step.which(_OPERATORS)
    bits, elements = _elements(step, given[0])
    if operator is None:
        raise step.refusal()
    if step.on_floats and operator != "exch":
        operator = "other"
    results = []
    for position, element in enumerate(elements):
        operands = tuple(step.machine.value(operand, bits) for operand in (element, *given[1:]))
        old = _atomically(step, plus(address, position * bits.bits // 8), bits, operator, operands)
        results.append(old)
    for target, old in zip(step.elements(step.operands[0]) if gives else (), results, strict=False):
        step.machine.write(target, old, bits)


def in_block(step: Step) -> None:
    if not step.has("u64"):
        raise step.refusal()
    step.give(clusters.in_block(step.cx, step.value(1), step.value(2)))


def matrices(step: Step, stores: bool) -> None:
    """Each of the first lanes gives the address of a row, and that row counts as its access."""
    cx, address = step.cx, step.address(0 if stores else 1)
    rows = next((count for word, count in _ROWS.items() if step.has(word)), None)
    if rows is None or not step.has("m8n8"):
        raise step.refusal()

    cx.note("a row of `ldmatrix` or `stmatrix` is accessed by the lane that gives its address")

    def move() -> None:
        row = k.Bytes(address, _ROW)
        if stores:
            cx.emit(k.Store(row, cx.havoc(_ROW, "a matrix fragment"), cx.here))
        else:
            cx.emit(k.Load(cx.temporary(), row, cx.here))

    cx.branch(Num(1) if step.has("x4") else exact("<", LANE, Num(rows)), move, lambda: None)
    if not stores:
        step.give(None)
