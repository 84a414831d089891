"""The functions on numbers, which take scalars and vectors alike."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import reduce

from mapsmt.core.expressions import Expr, IntType, Num
from mapsmt.frontend.cxx.lowering import places
from mapsmt.frontend.cxx.lowering.storage import Constant, Memory, Place
from mapsmt.frontend.cxx.lowering.use import Use
from mapsmt.frontend.cxx.lowering.vectors import has_top_bit, lane_of, width_of
from mapsmt.frontend.cxx.syntax import arithmetic
from mapsmt.frontend.cxx.syntax.arithmetic import ZERO, call, choice, exact, float_format
from mapsmt.frontend.cxx.syntax.kinds import Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.types import Type, UnsupportedError

_ROUNDINGS = {"e": "rint", "p": "ceil", "n": "floor"}
_OWN = "__mapsmt_lane_"
"""How the name begins of the prelude's function for one lane."""


def _rows(use: Use) -> Iterator[tuple[Expr, ...]]:
    """The arguments for each lane of the result. A scalar serves for all."""
    given, width = [use.cx.lanes(argument) for argument in use.arguments], width_of(use.type)
    return zip(*(each * (width // len(each)) for each in given), strict=True)


def _unknown(use: Use) -> list[Expr]:
    for argument in use.arguments:
        use.cx.discard(argument)
    reason, bits = f"the result of `{use.name}`", lane_of(use.type).bits
    return [use.cx.havoc(bits, reason) for _ in range(width_of(use.type))]


def _each_lane(use: Use, name: str) -> list[Expr]:
    cx, kinds = use.cx, [lane_of(argument.type).plain for argument in use.arguments]
    if use.type.category == "void" or any(each.is_address or each.is_image for each in kinds):
        raise UnsupportedError(f"the call of `{name}`")
    scalar = _for_one_lane(use, name, kinds)
    if scalar is None:
        return _unknown(use)
    calls = (
        cx.inline(scalar, None, list(map(Constant, kinds, row)), use.arguments[0])
        for row in _rows(use)
    )
    return [cx.pin(places.load(cx, result, cx.here)) for result in calls]


def _for_one_lane(use: Use, name: str, kinds: list[Type]) -> Node | None:
    declared = use.cx.faults.tree.declarations
    own = (each for each in declared if each.kind == Kind.FUNCTION and each.name == _OWN + name)
    return next((each for each in own if [p.plain for p in each.type.parameters] == kinds), None)


def _math(use: Use, name: str) -> list[Expr]:
    lane = lane_of(use.type)
    if lane.category != "float" or any(
        lane_of(a.type).plain is not lane.plain for a in use.arguments
    ):
        return _each_lane(use, use.name)
    return [call(f"{name}_{float_format(lane)}", *row) for row in _rows(use)]


def _two_results(use: Use) -> list[Expr]:
    cx, reason = use.cx, f"a result of `{use.name}`"
    *given, pointer = use.arguments
    target = places.pinned(cx, cx.pointee(pointer))
    for part in places.components(target) if target.type.category == "vector" else [target]:
        places.store(cx, part, cx.havoc(part.type.bits, reason), cx.here)
    return _unknown(Use(cx, use.name, given, use.type, use.into))


def _convert(use: Use, saturates: str, rounding: str) -> list[Expr]:
    source, target = lane_of(use.arguments[0].type), lane_of(use.type)
    if target.category == "float" and rounding not in ("", "e"):
        return _unknown(use)

    def one(value: Expr) -> Expr:
        if target.category == "float" or not (saturates or source.category == "float"):
            return arithmetic.convert(value, source, target)
        if source.category == "float":
            kind = float_format(source)
            value = (
                call(f"{_ROUNDINGS[rounding]}_{kind}", value) if rounding in _ROUNDINGS else value
            )
            value = call(
                f"{kind}_to_{IntType(max(target.bits.bits, 32), target.bits.signed)}", value
            )
        return call("max", call("min", value, Num(target.bits.high)), Num(target.bits.low))

    return [one(value) for (value,) in _rows(use)]


def _select(use: Use) -> list[Expr]:
    tested = use.arguments[2].type
    return [
        choice(c if tested.is_scalar else has_top_bit(c, tested.target), b, a)
        for a, b, c in _rows(use)
    ]


def _signs(use: Use, which: str) -> Expr:
    (argument,) = use.arguments
    tests = (has_top_bit(value, lane_of(argument.type)) for value in use.cx.lanes(argument))
    return reduce(lambda a, b: exact("||" if which == "any" else "&&", a, b), tests)


def _shuffle(use: Use) -> list[Expr]:
    *sources, masks = (use.cx.lanes(argument) for argument in use.arguments)
    values = [value for source in sources for value in source]

    def picked(mask: Expr) -> Expr:
        index, result = use.cx.pin(exact("%", mask, Num(len(values)))), values[0]
        for number, value in enumerate(values[1:], 1):
            result = choice(exact("==", index, Num(number)), value, result)
        return result

    return list(map(picked, masks))


def _elements(use: Use, aligned: str, width: int) -> list[Place]:
    """Of `vloadn` and `vstoren`, whose last arguments are an offset and a pointer."""
    cx, (offset, pointer) = use.cx, use.arguments[-2:]
    count, start, lane = cx.pin(cx.value(offset)), cx.value(pointer), pointer.type.target
    step = (4 if aligned and width == 3 else width) * lane.size
    first = cx.pin(arithmetic.advance(start, "+", count, offset.type.bits, step))
    return [Memory(lane, arithmetic.plus(first, number * lane.size)) for number in range(width)]


def _load(use: Use, aligned: str) -> list[Expr]:
    cx, lane = use.cx, lane_of(use.type)
    cells = _elements(use, aligned, width_of(use.type))
    return [arithmetic.convert(places.load(cx, at, cx.here), at.type, lane) for at in cells]


def _store(use: Use, aligned: str) -> Expr:
    cx, values = use.cx, use.cx.lanes(use.arguments[0])
    lane, is_directed = lane_of(use.arguments[0].type), re.search(r"_rt[zpn]$", use.name)
    for at, value in zip(_elements(use, aligned, len(values)), values, strict=True):
        stored = arithmetic.convert(value, lane, at.type)
        if is_directed:
            stored = cx.havoc(at.type.bits, f"what `{use.name}` rounds to")
        places.store(cx, at, stored, cx.here)
    return ZERO


NOTIONS: dict[str, Callable[..., Expr | list[Expr]]] = {
    "each lane": _each_lane,
    "math": _math,
    "two results": _two_results,
    "convert": _convert,
    "select": _select,
    "signs": _signs,
    "shuffle": _shuffle,
    "load": _load,
    "store": _store,
}
