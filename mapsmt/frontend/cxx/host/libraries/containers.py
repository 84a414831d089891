"""Vectors, smart pointers and the like. In the prelude, each starts with a pointer to what it
holds, and one that holds a sequence goes on with their number."""

from __future__ import annotations

from functools import partial

from mapsmt.core.expressions import Expr, IntType, Num
from mapsmt.frontend.cxx.host.libraries.model import (
    Model,
    UnfitError,
    allocate,
    class_name,
    function_of,
    is_integer,
    rows,
)
from mapsmt.frontend.cxx.host.machine import Machine
from mapsmt.frontend.cxx.host.memory import is_pointer, size_of
from mapsmt.frontend.cxx.host.regions import EVERYTHING
from mapsmt.frontend.cxx.host.statements import Call, Operand
from mapsmt.frontend.cxx.syntax import classes
from mapsmt.frontend.cxx.syntax.arithmetic import ONE, ZERO, exact, plus
from mapsmt.frontend.cxx.syntax.types import ADDRESS, Type, UnsupportedError

COUNT = IntType(63, signed=False)
SEQUENCES = ("vector", "deque", "SmallVector", "ArrayRef", "initializer_list")


def elements(m: Machine, sequence: Expr) -> tuple[Expr, Expr]:
    """Where they start, and how many there are."""
    return m.memory.pointer(sequence), m.memory.load(plus(sequence, 8), COUNT)


def hold(m: Machine, sequence: Expr, first: Expr, count: Expr | None = None) -> None:
    m.memory.store(sequence, first, ADDRESS, is_pointer=True)
    m.memory.store(plus(sequence, 8), count or m.unknowns.number("value", COUNT), COUNT)


def _this(call: Call) -> Expr:
    assert call.this is not None
    return call.this.address


def _element_type(of: Type) -> Type:
    """From the first member of a container, which points to its elements."""
    return _element_type(of.bases[0][0]) if of.bases else of.fields[0].type.element.target


def _construct(m: Machine, call: Call) -> None:
    """The elements get memory of their own."""
    assert call.this is not None
    memory, given, of = m.memory, call.arguments, _element_type(call.this.type)
    first = allocate(m, call, of).address
    count: Expr | None = None if given else ZERO
    if given and class_name(given[0].type) in SEQUENCES and _is_plain(of):
        source, count = elements(m, given[0].address)
        memory.copy(first, source, Num(EVERYTHING))
    elif given and is_integer(given[0]):
        count = memory.value(given[0])
        is_zero = len(given) == 1 or (is_integer(given[1]) and memory.value(given[1]) == ZERO)
        if of.is_scalar and (is_zero or not given[1].type.is_scalar):
            memory.fill(first, ZERO, Num(EVERYTHING))
        else:
            memory.forget(first, origins=memory.derivable(given[1:]))
    elif given:
        memory.forget(first, origins=memory.derivable(given))
    hold(m, _this(call), first, count)


def _is_plain(of: Type) -> bool:
    try:
        return classes.copies_bytes(of) and size_of(of) < EVERYTHING
    except UnsupportedError:
        return False


def _assign(m: Machine, call: Call) -> None:
    """Also for a copy or a move of the part that all containers share."""
    source = call.arguments[0].address if call.arguments else None
    if source is None:
        return _construct(m, call)
    first, count = elements(m, source)
    if "&&" not in str(function_of(call).type):
        first, old = allocate(m, call).address, first
        m.memory.copy(first, old, Num(EVERYTHING))
    hold(m, _this(call), first, count)
    return m.memory.give(call.result, _this(call))


def _swap(m: Machine, call: Call) -> None:
    sides = _this(call), call.arguments[0].address
    for side, held in zip(sides, [elements(m, each) for each in reversed(sides)], strict=True):
        hold(m, side, *held)


def _size(m: Machine, call: Call) -> None:
    m.memory.give(call.result, elements(m, _this(call))[1])


def _is_empty(m: Machine, call: Call) -> None:
    m.memory.give(call.result, exact("==", elements(m, _this(call))[1], ZERO))


def _resize(m: Machine, call: Call) -> None:
    first, old = elements(m, _this(call))
    name, count = (
        function_of(call).name,
        ZERO if not call.arguments else m.memory.value(call.arguments[0]),
    )
    if name != "reserve":
        m.memory.forget(first, origins=m.memory.derivable(call.arguments[1:]))
    hold(m, _this(call), first, old if name == "reserve" else count)


def _append(m: Machine, call: Call) -> None:
    assert call.this is not None
    of = _element_type(call.this.type)
    if (
        len(call.arguments) != 1
        or call.arguments[0].type.plain is not of.plain
        or not _is_plain(of)
    ):
        raise UnfitError
    first, count = elements(m, _this(call))
    last = exact("+", first, exact("*", count, Num(of.size)))
    if of.is_scalar:
        m.memory.give(Operand(of, last), m.memory.value(call.arguments[0]))
    else:
        m.memory.copy(last, call.arguments[0].address, Num(of.size))
    hold(m, _this(call), first, exact("+", count, ONE))
    return m.memory.give(call.result, last)


def _element(m: Machine, call: Call, is_last: bool = False) -> None:
    """The first one, or that which the argument or `is_last` picks."""
    result, memory = call.result, m.memory
    if result is None or not all(map(is_integer, call.arguments)):
        raise UnfitError
    first = memory.pointer(_this(call))
    of = result.type.target if is_pointer(result.type) else result.type
    if call.arguments or is_last:
        index = memory.value(call.arguments[0]) if call.arguments else None
        index = index or exact("-", elements(m, _this(call))[1], ONE)
        first = exact("+", first, exact("*", index, Num(size_of(of))))
    if is_pointer(result.type) or class_name(of) == "device_ptr":
        return memory.store(result.address, first, ADDRESS, is_pointer=True)
    return memory.copy(result.address, first, Num(size_of(of)))


def _point(m: Machine, call: Call) -> None:
    """A smart pointer takes a pointer, or shares that of another."""
    given = call.arguments[0] if call.arguments else None
    if given is not None and given.type.category not in ("pointer", "record"):
        raise UnfitError
    m.memory.store(_this(call), m.memory.pointer(given.address) if given else ZERO, ADDRESS, True)
    return m.memory.give(call.result, _this(call))


def _view(m: Machine, call: Call) -> None:
    if len(call.arguments) != 1 or class_name(call.arguments[0].type) not in SEQUENCES:
        raise UnfitError
    return hold(m, _this(call), *elements(m, call.arguments[0].address))


def _remember(m: Machine, call: Call) -> None:
    """An object that takes any arguments. The function that it is handed to may look at them."""
    m.notes["made of", _this(call)] = call.arguments


def _methods(owners: str, table: dict[str, Model]) -> dict[tuple[str, str], Model]:
    """A constructor is named `new` in the table, and has no name in the result."""
    named = rows(table).items()
    return {(o, name.replace("new", "")): model for o in owners.split() for name, model in named}


METHODS = {
    **_methods("__container", {
        "new operator=": _assign, "swap": _swap, "size": _size, "empty": _is_empty,
        "clear reserve": _resize,
    }),
    **_methods("__sequence", {
        "new": _construct, "operator[] at front data": _element, "resize": _resize,
        "back": partial(_element, is_last=True), "push_back emplace_back": _append,
    }),
    **_methods("vector deque host_vector device_vector", {"new": _construct}),
    **_methods("device_vector", {"data begin cbegin": _element}),
    **_methods("ArrayRef", {"new": _view, "size": _size, "operator[] at front data": _element}),
    **_methods("unique_ptr shared_ptr", {"new operator= reset": _point}),
    **_methods("__owner __maybe intrusive_ptr", {
        "get __get operator-> operator* operator[]": _element,
    }),
    **_methods("__mapsmt_ignored", {"new": _remember}),
}  # fmt: skip
