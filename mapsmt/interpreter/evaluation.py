"""Expressions, compiled to functions of a thread's variables."""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from mapsmt.core import expressions as e
from mapsmt.core.functions import FUNCTIONS

Slots: TypeAlias = list[int | None]
"""The values of a thread's variables; `None` is undefined."""
Evaluator: TypeAlias = Callable[[Slots], int]

_MAX_BITS = 1 << 16
"""Products and shifts beyond this size are undefined, so that a run cannot fill the memory."""


class Undefined(Exception):
    """The value depends on one that the run cannot vouch for."""


def _divide(left: int, right: int) -> int:
    quotient = abs(left) // abs(right)
    return quotient if (left < 0) == (right < 0) else -quotient


def _multiply(left: int, right: int) -> int:
    product = left * right
    if product.bit_length() > _MAX_BITS:
        raise Undefined
    return product


def _distance(count: int) -> int:
    if not 0 <= count <= _MAX_BITS:
        raise Undefined
    return count


_BINARY: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": _multiply,
    "/": _divide,
    "%": lambda a, b: a - b * _divide(a, b),
    "<<": lambda a, b: _multiply(a, 1 << _distance(b)),
    ">>": lambda a, b: a >> _distance(b),
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
    "==": lambda a, b: 1 if a == b else 0,
    "!=": lambda a, b: 1 if a != b else 0,
    "<": lambda a, b: 1 if a < b else 0,
    "<=": lambda a, b: 1 if a <= b else 0,
    ">": lambda a, b: 1 if a > b else 0,
    ">=": lambda a, b: 1 if a >= b else 0,
}
_UNARY: dict[str, Callable[[int], int]] = {
    "-": operator.neg,
    "~": operator.invert,
    "!": lambda a: 0 if a else 1,
}


@dataclass(frozen=True, slots=True)
class World:
    """What expressions see of the run."""

    address: Callable[[str], int]
    unknown: Callable[[str, tuple[int, ...]], int]
    wrap_signed: bool
    strict: bool


def compile_expression(root: e.Expr, slot: Callable[[str], int], world: World) -> Evaluator:
    """The evaluator raises `Undefined`, or `ZeroDivisionError`."""
    nodes = list(e.subexpressions(root))
    inner = [id(part) for node in nodes for part in e.operands(node) if e.operands(part)]
    shared = {key for key, uses in Counter(inner).items() if uses > 1} if len(inner) > 1 else ()
    done: dict[int, Evaluator] = {}
    values: dict[int, int] = {}
    for node in nodes:
        evaluator = _compile(node, done, slot, world)
        done[id(node)] = _once(evaluator, id(node), values) if id(node) in shared else evaluator
    whole = done[id(root)]

    def afresh(slots: Slots) -> int:
        values.clear()
        return whole(slots)

    return afresh if shared else whole


def _once(evaluator: Evaluator, key: int, values: dict[int, int]) -> Evaluator:
    """For a node with several parents, which would otherwise cost time for each path to it."""

    def remembered(slots: Slots) -> int:
        if key not in values:
            values[key] = evaluator(slots)
        return values[key]

    return remembered


def _compile(
    node: e.Expr, done: Mapping[int, Evaluator], slot: Callable[[str], int], world: World
) -> Evaluator:
    parts = [done[id(operand)] for operand in e.operands(node)]
    match node:
        case e.Num(value):
            return lambda _: value
        case e.Var(name):
            return _variable(slot(name))
        case e.Address(array):
            return lambda _: world.address(array)
        case e.Unary(symbol):
            unary, (operand,) = _UNARY[symbol], parts
            return lambda slots: unary(operand(slots))
        case e.Binary(symbol, _, e.Num(number)) if symbol in _BINARY:
            apply, left = _BINARY[symbol], parts[0]
            return lambda slots: apply(left(slots), number)
        case e.Binary(symbol):
            return _binary(symbol, *parts)
        case e.Cond():
            test, then, otherwise = parts
            return lambda slots: then(slots) if test(slots) else otherwise(slots)
        case e.Convert(_, kind, undefined):
            return _convert(parts[0], kind, undefined and not world.wrap_signed)
        case e.Call(function):
            return _call(function, parts, guess=not world.strict and function != "other")
        case e.Unknown(name, _, given):
            wrap = given.wrap if given else int
            return lambda slots: wrap(world.unknown(name, tuple([p(slots) for p in parts])))


def _variable(position: int) -> Evaluator:
    def read(slots: Slots) -> int:
        value = slots[position]
        if value is None:
            raise Undefined
        return value

    return read


def _binary(symbol: str, left: Evaluator, right: Evaluator) -> Evaluator:
    if symbol == "&&":
        return lambda slots: 1 if left(slots) and right(slots) else 0
    if symbol == "||":
        return lambda slots: 1 if left(slots) or right(slots) else 0
    apply = _BINARY[symbol]
    return lambda slots: apply(left(slots), right(slots))


def _convert(operand: Evaluator, kind: e.IntType, undefined: bool) -> Evaluator:
    low, high = kind.low, kind.high

    def convert(slots: Slots) -> int:
        value = operand(slots)
        if low <= value <= high:
            return value
        if undefined:
            raise Undefined
        return kind.wrap(value)

    return convert


def _call(name: str, arguments: list[Evaluator], guess: bool) -> Evaluator:
    function = FUNCTIONS[name]

    def call(slots: Slots) -> int:
        values = [argument(slots) for argument in arguments]
        try:
            return function.compute(*values)
        except ArithmeticError:
            if guess:
                return function.low or 0
            raise Undefined from None

    return call
