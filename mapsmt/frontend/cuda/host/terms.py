"""Expressions over the unknown values of host code."""

from __future__ import annotations

import itertools
import random
from collections.abc import Mapping, Sequence

from mapsmt.core.expressions import (
    Binary,
    Call,
    Cond,
    Convert,
    Expr,
    Num,
    Unary,
    Var,
    names,
    subexpressions,
)
from mapsmt.core.signature import Variable
from mapsmt.frontend.cuda import arithmetic

_TRIES = 200


def substitute(term: Expr, values: Mapping[str, Expr], plain: bool = False) -> Expr:
    """Replace names and fold what becomes constant. `plain` drops the conversions, for reading."""

    def go(inner: Expr) -> Expr:
        match inner:
            case Var(name):
                return values.get(name, inner)
            case Binary(op, left, right):
                return arithmetic.exact(op, go(left), go(right))
            case Unary("!", operand):
                return arithmetic.negation(go(operand))
            case Unary(op, operand):
                new = go(operand)
                return Num(-new.value) if op == "-" and isinstance(new, Num) else Unary(op, new)
            case Cond(test, then, otherwise):
                return arithmetic.choice(go(test), go(then), go(otherwise))
            case Convert(operand, bits, undefined):
                return go(operand) if plain else arithmetic.wrap(go(operand), bits, undefined)
            case Call(function, arguments):
                return arithmetic.call(function, *map(go, arguments))
        return inner

    return go(term)


def equalities(conditions: Sequence[Expr]) -> dict[str, Expr]:
    """The names that the conditions fix."""
    found: dict[str, Expr] = {}
    for condition in conditions:
        match condition:
            case Binary("==", Var(name), Num() as number) | Binary(
                "==", Num() as number, Var(name)
            ):
                found[name] = number
            case Unary("!", Binary("!=", Var(name), Num() as number)):
                found[name] = number
            case Binary("&&", left, right):
                found.update(equalities([left, right]))
    return found


def can_hold(conditions: Sequence[Expr], symbols: Mapping[str, Variable]) -> bool:
    """Whether a short search finds values that meet all the conditions.

    Assumptions that contradict each other would prove anything, so only those that pass are used.
    """
    free = names(*conditions)
    numbers = {e.value for e in subexpressions(*conditions) if isinstance(e, Num)}
    pool = sorted({0, 1, 2, 32, 64, 256, 1024} | {n + d for n in numbers for d in (-1, 0, 1)})
    chance = random.Random(0)
    alike = (dict.fromkeys(free, number) for number in pool)
    mixed = ({name: chance.choice(pool) for name in free} for _ in range(_TRIES))
    for guess in itertools.chain(alike, mixed):
        values = {name: Num(_clamp(number, symbols[name])) for name, number in guess.items()}
        results = (substitute(condition, values) for condition in conditions)
        if all(isinstance(result, Num) and result.value for result in results):
            return True
    return False


def _clamp(number: int, symbol: Variable) -> int:
    number = number if symbol.low is None else max(number, symbol.low)
    return number if symbol.high is None else min(number, symbol.high)
