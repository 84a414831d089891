"""The pure functions that an expression may call."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Function:
    """A function over integers, whose result lies in `low..=high` (`None`: unbounded).

    `compute` raises `ArithmeticError` where the result is not known for certain. The encoder gives
    meaning to the few functions that it knows; of the rest it uses the range alone, and that equal
    arguments give equal results.
    """

    arity: int
    compute: Callable[..., int]
    low: int | None = None
    high: int | None = None


def _power(base: int, exponent: int) -> int:
    if not 0 <= exponent <= 4096:
        raise ArithmeticError(f"exponent {exponent}")
    return int(base**exponent)


def _other(_: int) -> int:
    raise ArithmeticError("one thread cannot tell the value in another")


FUNCTIONS: dict[str, Function] = {
    "min": Function(2, min),
    "max": Function(2, max),
    "pow": Function(2, _power),
    "pow2": Function(1, lambda n: int(n > 0 and n & (n - 1) == 0), 0, 1),
    # In an assumption: the value of the argument in the other thread of the pair.
    "other": Function(1, _other),
}
