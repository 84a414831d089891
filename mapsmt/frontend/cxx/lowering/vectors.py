"""Vectors with operators and swizzles, as OpenCL has them: a value is a list, one for each lane."""

from __future__ import annotations

from collections.abc import Sequence

from mapsmt.core.expressions import Expr, IntType, Num
from mapsmt.frontend.cxx.lowering import places
from mapsmt.frontend.cxx.lowering.context import Context
from mapsmt.frontend.cxx.lowering.refusals import opened, unsupported
from mapsmt.frontend.cxx.lowering.storage import Memory, Place
from mapsmt.frontend.cxx.syntax import arithmetic
from mapsmt.frontend.cxx.syntax.arithmetic import ONE, ZERO, exact
from mapsmt.frontend.cxx.syntax.kinds import CALLS, Cast, Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.types import Type

_TESTS = ("==", "!=", "<", "<=", ">", ">=")
_STEPS = ("++", "--", "x++", "x--")
_TRUE = Num(-1)
"""What a test of vectors gives in a lane."""


def lane_of(of: Type) -> Type:
    return of.target if of.category == "vector" else of


def width_of(of: Type) -> int:
    return of.count if of.category == "vector" else 1


def lanes(cx: Context, node: Node) -> list[Expr]:
    """The values of a vector or a scalar, whatever is assigned later."""
    node = opened(node)
    values = [cx.value(node)] if node.type.is_scalar else computed(cx, node)
    return [cx.pin(value) for value in values]


def computed(cx: Context, node: Node) -> list[Expr]:
    """As `lanes`, for a node that has a vector as its value or as its operand."""
    of = node.type
    if node.kind == Kind.SWIZZLE and node.is_location:
        return [places.load(cx, each, cx.span(node)) for each in components(cx, node)]
    if node.kind == Kind.COMPOUND_ASSIGNMENT or node.operator in ("=", *_STEPS):
        return _assignment(cx, node)
    if node.is_location or node.kind in CALLS:
        return places.gather(cx, cx.place(node), node)
    if node.cast == Cast.READ or node.kind == Kind.COMPOUND_LITERAL:
        return lanes(cx, node.operand)
    if node.cast == Cast.SPLAT:
        return lanes(cx, node.operand) * of.count
    if node.cast == Cast.POINTER or node.kind == Kind.AS_TYPE:
        return _reinterpreted(lanes(cx, node.operand), node.operand.type, of)
    match node.kind:
        case Kind.SWIZZLE:
            whole = lanes(cx, node.operand)
            return [whole[min(n, len(whole) - 1)] for n in _chosen(node.accessor, len(whole))]
        case Kind.LIST | Kind.ZERO:
            given = [value for part in node.inside for value in lanes(cx, part)]
            return given + [ZERO] * (of.count - len(given))
        case Kind.UNARY:
            lane = node.operand.type.target
            return [_unary(node.operator, value, lane) for value in lanes(cx, node.operand)]
        case Kind.BINARY if node.operator == ",":
            cx.discard(node.operands[0])
            return lanes(cx, node.operands[1])
        case Kind.BINARY:
            left, right = node.operands
            return _binary(node.operator, lanes(cx, left), lanes(cx, right), lane_of(left.type))
        case Kind.CONDITIONAL:
            return _conditional(cx, node)
    raise unsupported(node)


def components(cx: Context, node: Node) -> list[Place]:
    """The scalars that an expression names. A swizzle touches those alone."""
    node = opened(node)
    if node.kind != Kind.SWIZZLE:
        is_pointer = node.type.category == "pointer"
        return places.components(places.pinned(cx, (cx.pointee if is_pointer else cx.place)(node)))
    whole = components(cx, node.operand)
    numbers = _chosen(node.accessor, len(whole))
    if max(numbers) == len(whole):  # Three lanes have room for a fourth, whose value is undefined.
        spare = places.allocate(cx, whole[0].type, "padding", node)
        whole.append(
            places.part(whole[2], spare.type, spare.type.size)
            if isinstance(whole[0], Memory)
            else spare
        )
    return [whole[number] for number in numbers]


def _chosen(accessor: str, count: int) -> Sequence[int]:
    every = range(count + count % 2)
    halves = {
        "lo": every[: len(every) // 2], "hi": every[len(every) // 2 :],
        "even": every[::2], "odd": every[1::2],
    }  # fmt: skip
    if accessor in halves:
        return halves[accessor]
    if accessor[0] in "sS":
        return [int(digit, 16) for digit in accessor[1:]]
    return ["xyzwrgba".index(letter) % 4 for letter in accessor]


def _assignment(cx: Context, node: Node) -> list[Expr]:
    left, op = opened(node.operands[0]), node.operator
    lane = left.type.target
    new: list[Expr] = [arithmetic.number(1, lane)] if op in _STEPS else lanes(cx, node.operands[1])
    parts = components(cx, left) if left.kind == Kind.SWIZZLE else []
    whole = None if parts else places.pinned(cx, cx.place(left))
    old: list[Expr] = []
    if op != "=":
        loads = (cx.pin(places.load(cx, each, cx.span(left))) for each in parts)
        old = places.gather(cx, whole, left) if whole else list(loads)
        new = [
            cx.pin(each) for each in _binary(op[-1] if op in _STEPS else op[:-1], old, new, lane)
        ]
    if whole:
        places.spread(cx, whole, new, left)
    for each, value in zip(parts, new, strict=False):
        places.store(cx, each, value, cx.span(left))
    return old if op.startswith("x") else new


def count_for(op: str, right: Expr, size: int) -> Expr:
    """OpenCL shifts by the count modulo the width."""
    return exact("&", right, Num(8 * size - 1)) if op in ("<<", ">>") else right


def _binary(op: str, left: list[Expr], right: list[Expr], lane: Type) -> list[Expr]:
    def one(a: Expr, b: Expr) -> Expr:
        if op in ("&&", "||"):
            tests = (arithmetic.binary("!=", value, ZERO, lane) for value in (a, b))
            return arithmetic.choice(exact(op, *tests), _TRUE, ZERO)
        if op in _TESTS:
            return arithmetic.choice(arithmetic.binary(op, a, b, lane), _TRUE, ZERO)
        b = count_for(op, b, lane.size)
        if lane.category == "integer" and lane.size < 4:  # Lanes are not promoted, and so wrap.
            return arithmetic.wrap(exact(op, a, b), lane.bits)
        return arithmetic.binary(op, a, b, lane)

    return [one(a, b) for a, b in zip(left, right * (len(left) // len(right)), strict=True)]


def _unary(op: str, value: Expr, lane: Type) -> Expr:
    if op == "!":
        return arithmetic.choice(arithmetic.binary("==", value, ZERO, lane), _TRUE, ZERO)
    return arithmetic.unary(op, value, lane)


def has_top_bit(value: Expr, lane: Type) -> Expr:
    """How a vector's lane is tested."""
    if lane.bits.signed:
        return exact("<", value, ZERO)
    return exact("==", exact(">>", value, Num(lane.bits.bits - 1)), ONE)


def _conditional(cx: Context, node: Node) -> list[Expr]:
    test, then, otherwise = node.operands
    if test.type.category == "vector":
        rows = zip(*(lanes(cx, operand) for operand in node.operands), strict=True)
        if test.type.is_gnu_vector:
            return [arithmetic.choice(exact("!=", c, ZERO), a, b) for c, a, b in rows]
        return [arithmetic.choice(has_top_bit(c, test.type.target), a, b) for c, a, b in rows]
    result = places.allocate(cx, node.type, "chosen", node)
    cx.branch(
        arithmetic.binary("!=", cx.value(test), ZERO, test.type),
        lambda: places.spread(cx, result, lanes(cx, then), node),
        lambda: places.spread(cx, result, lanes(cx, otherwise), node),
    )
    return places.gather(cx, result, node)


def _reinterpreted(values: list[Expr], source: Type, target: Type) -> list[Expr]:
    old, new, count = lane_of(source).bits, lane_of(target).bits, width_of(target)
    if old.bits == new.bits:
        return [arithmetic.narrow(value, old, new) for value in (*values, ZERO)[:count]]
    pattern: Expr = ZERO
    for number, value in enumerate(values):
        bits = arithmetic.narrow(value, old, IntType(old.bits, signed=False))
        pattern = exact("+", pattern, exact("<<", bits, Num(number * old.bits)))
    return [arithmetic.wrap(exact(">>", pattern, Num(n * new.bits)), new) for n in range(count)]
