"""C++'s operators and conversions on scalars, as expressions. Constants are folded."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import cast

from mapsmt.core.expressions import (
    Binary,
    BinaryOperator,
    Call,
    Cond,
    Convert,
    Expr,
    IntType,
    Num,
    Unary,
)
from mapsmt.core.floats import FORMATS
from mapsmt.core.functions import FUNCTIONS
from mapsmt.frontend.cxx.syntax.types import Type, UnsupportedError

INT = IntType(32, signed=True)
_OFFSET = IntType(64, signed=True)
ZERO, ONE = Num(0), Num(1)
_MAX_ALIGNMENT = 1 << 16


def _quotient(a: int, b: int) -> int:
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


_FOLD: dict[str, Callable[[int, int], int]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": _quotient,
    "%": lambda a, b: a - b * _quotient(a, b), "<<": operator.lshift, ">>": operator.rshift,
    "&": operator.and_, "|": operator.or_, "^": operator.xor, "==": operator.eq, "!=": operator.ne,
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
    "&&": lambda a, b: bool(a and b), "||": lambda a, b: bool(a or b),
}  # fmt: skip
_ON_FLOATS = {
    "+": "add", "-": "sub", "*": "mul", "/": "div",
    "==": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge",
}  # fmt: skip
_OVERFLOWING = ("+", "-", "*")


def exact(op: str, left: Expr, right: Expr) -> Expr:
    """The operator on unbounded integers."""
    if op not in _FOLD:
        raise UnsupportedError(f"the operator `{op}`")
    if isinstance(left, Num) and isinstance(right, Num):
        shift = op in ("<<", ">>") and not 0 <= right.value < 1024
        if not shift and not (op in ("/", "%") and right == ZERO):
            return Num(int(_FOLD[op](left.value, right.value)))
    if (op in ("+", "-", "<<", ">>") and right == ZERO) or (op in ("*", "/") and right == ONE):
        return left
    if (op, left) in (("+", ZERO), ("*", ONE)):
        return right
    return Binary(cast(BinaryOperator, op), left, right)


def plus(address: Expr, offset: int) -> Expr:
    match address:
        case Binary("+", base, Num(earlier)):
            return exact("+", base, Num(earlier + offset))
    return exact("+", address, Num(offset))


def negation(test: Expr) -> Expr:
    return Num(int(not test.value)) if isinstance(test, Num) else Unary("!", test)


def choice(test: Expr, then: Expr, otherwise: Expr) -> Expr:
    if isinstance(test, Num):
        return then if test.value else otherwise
    return Cond(test, then, otherwise)


def call(function: str, *arguments: Expr) -> Expr:
    numbers = [argument.value for argument in arguments if isinstance(argument, Num)]
    if FUNCTIONS[function].arity != len(arguments):
        raise UnsupportedError(f"`{function}` with {len(arguments)} arguments")
    if len(numbers) == len(arguments):
        try:
            return Num(FUNCTIONS[function].compute(*numbers))
        except ArithmeticError:
            pass
    return Call(function, arguments)


def wrap(value: Expr, bits: IntType, undefined: bool = False) -> Expr:
    if isinstance(value, Num):
        return Num(bits.wrap(value.value))
    return Convert(value, bits, undefined)


def narrow(value: Expr, source: IntType, target: IntType) -> Expr:
    fits = target.low <= source.low and source.high <= target.high
    return value if fits else wrap(value, target)


def float_format(of: Type) -> str:
    return f"f{of.bits.bits}"


def number(value: int | float, of: Type) -> Num:
    if of.category == "float":
        return Num(FORMATS[float_format(of)].encode(float(value)))
    return Num(of.bits.wrap(int(value)))


def convert(value: Expr, source: Type, target: Type) -> Expr:
    if source.plain is target.plain:
        return value
    if target.category == "bool":
        return binary("!=", value, ZERO, source)
    if source.category == "float" and target.category == "float":
        return call(f"{float_format(source)}_to_{float_format(target)}", value)
    if source.category == "float":
        wide = target.bits if target.size >= 4 else INT
        return narrow(call(f"{float_format(source)}_to_{wide}", value), wide, target.bits)
    if target.category == "float":
        return call(f"int_to_{float_format(target)}", value)
    return narrow(value, source.values if source.category == "bool" else source.bits, target.bits)


def binary(op: str, left: Expr, right: Expr, of: Type) -> Expr:
    """The operator on two operands of type `of`, which may not be pointer arithmetic."""
    if of.category == "float":
        return call(f"{_ON_FLOATS[op]}_{float_format(of)}", left, right)
    return integer(op, left, right, of.bits)


def integer(op: str, left: Expr, right: Expr, bits: IntType) -> Expr:
    result = exact(op, left, right)
    if result is left or result is right or op not in (*_OVERFLOWING, "<<"):
        return result
    return wrap(result, bits, undefined=bits.signed and op in _OVERFLOWING)


def masked(address: Expr, mask: Expr, of: Type) -> Expr:
    """`address & mask`. Clearing low bits is a subtraction, so the address keeps its array."""
    cleared = ~mask.value % (1 << of.bits.bits) if isinstance(mask, Num) else None
    if cleared is None or cleared >= _MAX_ALIGNMENT:
        return binary("&", address, mask, of)
    return exact("-", address, binary("&", address, Num(cleared), of))


def unary(op: str, operand: Expr, of: Type) -> Expr:
    if op == "+":
        return operand
    if op == "!":
        return negation(operand)
    if op == "-" and of.category == "float":
        return call(f"neg_{float_format(of)}", operand)
    if op == "-":
        negative = Num(-operand.value) if isinstance(operand, Num) else Unary("-", operand)
        return wrap(negative, of.bits, undefined=of.bits.signed)
    if op == "~":
        return exact("-", Num(-1 if of.bits.signed else of.bits.high), operand)
    raise UnsupportedError(f"the operator `{op}`")


def advance(address: Expr, op: str, count: Expr, counted_in: IntType, size: int) -> Expr:
    """`address + count` or `address - count`, for elements of `size` bytes."""
    offset = exact("*", narrow(count, counted_in, _OFFSET), Num(size))
    if isinstance(offset, Num):
        return plus(address, offset.value if op == "+" else -offset.value)
    return exact(op, address, offset)


def operate(op: str, left: Expr, right: Expr, left_type: Type, right_type: Type) -> Expr:
    """A binary operator on operands that have had their usual conversions."""
    pointers = (left_type.category == "pointer", right_type.category == "pointer")
    if op in ("+", "-") and pointers == (True, True):
        return exact("/", exact("-", left, right), Num(left_type.target.size))
    if op in ("+", "-") and pointers[0]:
        return advance(left, op, right, right_type.bits, left_type.target.size)
    if op == "+" and pointers[1]:
        return advance(right, op, left, left_type.bits, right_type.target.size)
    return binary(op, left, right, left_type)


def update(op: str, old: Expr, operand: Expr, of: Type, operand_type: Type) -> Expr:
    """What `x op= operand` stores in an `x` of type `of`."""
    if of.category == "pointer":
        return operate(op, old, operand, of, operand_type)
    if op in ("<<", ">>"):
        promoted = of.bits if of.size >= 4 else INT
        shifted = integer(op, old, operand, promoted)
        return (
            exact("!=", shifted, ZERO)
            if of.category == "bool"
            else narrow(shifted, promoted, of.bits)
        )
    # Clang has converted the operand to the type that the operator works in.
    result = binary(op, convert(old, of, operand_type), operand, operand_type)
    return convert(result, operand_type, of)


def step(op: str, old: Expr, of: Type) -> Expr:
    """What `++` (with `op` "+") or `--` stores."""
    if of.category == "pointer":
        return advance(old, op, ONE, INT, of.target.size)
    if of.category == "integer" and of.size < 4:
        return wrap(exact(op, old, ONE), of.bits)
    return binary(op, old, number(1, of), of)
