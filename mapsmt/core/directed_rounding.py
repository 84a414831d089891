"""Floating point operations that round down, up or towards zero, as `__fadd_rd` does."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from mapsmt.core.floats import BINARY, TERNARY, UNARY, Format

MODES = ("rd", "ru", "rz")


class Operation(NamedTuple):
    arity: int
    roughly: Callable[..., float]
    """Right if an operand is infinite or NaN, or if it divides by zero."""
    exactly: Callable[..., Fraction]


def _root(x: Fraction) -> Fraction:
    """The square root, or a number with no float between the two."""
    scale = 1 << 1100
    square = x.numerator * scale * scale // x.denominator
    whole = math.isqrt(square)
    return Fraction(2 * whole + (whole * whole != square), 2 * scale)


OPERATIONS = {
    "add": Operation(2, BINARY["add"], lambda a, b: a + b),
    "sub": Operation(2, BINARY["sub"], lambda a, b: a - b),
    "mul": Operation(2, BINARY["mul"], lambda a, b: a * b),
    "div": Operation(2, BINARY["div"], lambda a, b: a / b),
    "sqrt": Operation(1, UNARY["sqrt"], _root),
    "fma": Operation(3, TERNARY["fma"], lambda a, b, c: a * b + c),
}
NARROWING = Operation(1, float, lambda x: x)


def rounded(exact: Fraction, into: Format, mode: str) -> int:
    """The bits of `exact` in a format. Those of one sign are ordered as their magnitudes are."""
    magnitude, outwards = abs(exact), mode == ("rd" if exact < 0 else "ru")
    try:
        bits = into.encode(float(magnitude))
    except OverflowError:
        bits = into.encode(math.inf)
    if outwards:
        bits += into.decode(bits) < magnitude
    else:
        bits -= into.decode(bits) > magnitude
    return bits | (exact < 0) << (into.bits - 1)


def apply(operation: Operation, source: Format, into: Format, mode: str, *patterns: int) -> int:
    operands = [source.decode(pattern) for pattern in patterns]
    try:
        exact = operation.exactly(*map(Fraction, operands))
    except (ValueError, OverflowError, ZeroDivisionError):
        return into.encode(operation.roughly(*operands))
    if exact:
        return rounded(exact, into, mode)
    if mode == "rd" and operation in _SUMS:  # Only here do opposites cancel to minus zero.
        negated = [x if operation.arity == 3 and n == 1 else -x for n, x in enumerate(operands)]
        return into.encode(-operation.roughly(*negated))
    return into.encode(operation.roughly(*operands))


_SUMS = [OPERATIONS[name] for name in ("add", "sub", "fma")]
