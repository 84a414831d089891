"""The functions on unbounded integers that protocols may call, and that the encoder understands."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from mapsmt.core.floats import Format


@dataclass(frozen=True, slots=True)
class Function:
    """A function over integers, whose result lies in `low..=high` (`None`: unbounded).

    `compute` raises `ArithmeticError` where the result is not known for certain. The encoder gives
    meaning to the functions of this module and to bit counts; of any other it uses the range alone,
    and that equal arguments give equal results.
    """

    arity: int
    compute: Callable[..., int]
    low: int | None = None
    high: int | None = None
    takes: Format | None = None
    """The format of the arguments, if they are floats."""


def _within(value: int, low: int, high: float) -> int:
    if not low <= value <= high:
        raise ArithmeticError(f"{value} is out of range")
    return value


def _quotient(a: int, b: int) -> int:
    return 0 if b == 0 else abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def _other(_: int) -> int:
    raise ArithmeticError("one thread cannot tell the value in another")


_INF = float("inf")

INTEGER_FUNCTIONS: dict[str, Function] = {
    "min": Function(2, min),
    "max": Function(2, max),
    "pow": Function(2, lambda base, exponent: int(base ** _within(exponent, 0, 4096))),
    "pow2": Function(1, lambda n: int(n > 0 and n & (n - 1) == 0), 0, 1),
    "floordiv": Function(2, lambda a, b: a // _within(b, 1, _INF)),
    "floormod": Function(2, lambda a, b: a % _within(b, 1, _INF)),
    # `/` and `%` for where a zero divisor must not stop the thread; the result is then of no use.
    "quot": Function(2, _quotient),
    "rem": Function(2, lambda a, b: a - b * _quotient(a, b) if b else 0),
    # A number of so many bits that wraps below zero, and is assumed not to outgrow its type.
    "unsigned": Function(2, lambda n, bits: n % (1 << _within(bits, 1, 128)) if n < 0 else n, 0),
    # In an assumption: the value of the argument in the other thread of the pair.
    "other": Function(1, _other),
    # In an assumption, `reserves(counter, ?start(..), amount)`: this draw from `counter` shares
    # none of its `amount` numbers with one whose start has another function or other arguments.
    "reserves": Function(3, lambda *_: 1, 0, 1),
    # In an assumption, `distinct_at(table, index, value)`: entries of the table with this number
    # differ where their indices do. With `sorted_at`, they do not fall as their indices rise.
    "distinct_at": Function(3, lambda *_: 1, 0, 1),
    "sorted_at": Function(3, lambda *_: 1, 0, 1),
}
