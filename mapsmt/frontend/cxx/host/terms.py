"""Expressions over the unknown values of host code."""

from __future__ import annotations

import functools
import random
from collections.abc import Iterator, Mapping, Sequence

from mapsmt.core.expressions import (
    Address,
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
from mapsmt.frontend.cxx.syntax import arithmetic

_TRIES = 200


def substitute(
    term: Expr, values: Mapping[str, Expr], plain: bool = False,
    choices: Mapping[Expr, Expr] | None = None,
) -> Expr:  # fmt: skip
    """Replace names and `choices`, and fold what becomes constant. `plain` drops the wide
    conversions."""

    def go(inner: Expr) -> Expr:
        match inner:
            case Var(name) | Address(name):
                return values.get(name, inner)
            case Binary("&&" | "||" as op, left, right):
                return connected(op, go(left), go(right))
            case Binary(op, left, right):
                return arithmetic.exact(op, go(left), go(right))
            case Unary("!", operand):
                return arithmetic.negation(go(operand))
            case Unary(op, operand):
                new = go(operand)
                return Num(-new.value) if op == "-" and isinstance(new, Num) else Unary(op, new)
            case Cond() if choices and inner in choices:
                return choices[inner]
            case Cond(test, then, otherwise):
                return arithmetic.choice(go(test), go(then), go(otherwise))
            case Convert(operand, bits, undefined):
                is_shown = not plain or bits.bits < 32
                return (
                    go(operand) if not is_shown else arithmetic.wrap(go(operand), bits, undefined)
                )
            case Call(function, arguments):
                return arithmetic.call(function, *map(go, arguments))
        return inner

    return go(term)


def connected(op: str, left: Expr, right: Expr) -> Expr:
    """`&&` or `||` of two tests."""
    for one, other in ((left, right), (right, left)):
        if isinstance(one, Num):
            return other if bool(one.value) == (op == "&&") else Num(int(op == "||"))
    return arithmetic.exact(op, left, right)


def clauses(condition: Expr, symbols: Mapping[str, Variable]) -> list[Expr]:
    """The condition in parts that all hold, since only some may be about the launch."""
    negation = arithmetic.negation
    match condition:
        case Binary("&&", left, right):
            parts = [left, right]
        case Unary("!", Binary("||", left, right)):
            parts = [negation(left), negation(right)]
        case Unary("!", Unary("!", inner)):
            parts = [inner]
        case Unary("!", Binary("!=", left, right)):
            parts = [arithmetic.exact("==", left, right)]
        case Binary("==", Call("pow2") as test, Num(1)):
            parts = [test]
        case Cond(test, then, Num(0)):
            parts = [test, then]
        case Cond(test, Num(0), otherwise):
            parts = [negation(test), otherwise]
        case Unary("!", Cond(test, then, otherwise)):
            parts = [Cond(test, negation(then), negation(otherwise))]
        case Binary("==", Cond() as chosen, Num(number)):
            parts = [_is_number(chosen, number, symbols)]
        case _:
            return [condition]
    return [clause for part in parts for clause in clauses(part, symbols)]


def _is_number(term: Expr, number: int, symbols: Mapping[str, Variable]) -> Expr:
    match term:
        case Cond(test, then, otherwise):
            return Cond(test, *(_is_number(side, number, symbols) for side in (then, otherwise)))
        case Var(name) if _clamp(number, symbols[name]) != number:
            return arithmetic.ZERO
    return arithmetic.exact("==", term, Num(number))


def equalities(conditions: Sequence[Expr]) -> dict[str, Expr]:
    """The names that the clauses fix."""
    found: dict[str, Expr] = {}
    for condition in conditions:
        match condition:
            case Binary("==", Var(name), Num() as number) | Binary(
                "==", Num() as number, Var(name)
            ):
                found[name] = number
    return found


def signed_counts(size: Expr, symbols: Mapping[str, Variable]) -> Iterator[Expr]:
    """The values that may be negative, and that `size` divides as unsigned: `width / block.x`."""
    match size:
        case Binary("/" | ">>", Convert(operand, of)) if of.bits >= 32 and not of.signed:
            count = _unconverted(operand, of.bits)
            if any((symbols[name].low or 0) < 0 for name in names(count)):
                yield count
        case Convert(operand):
            yield from signed_counts(operand, symbols)
        case Binary("+" | "-" | "*", left, right):
            yield from (*signed_counts(left, symbols), *signed_counts(right, symbols))


def _unconverted(term: Expr, bits: int) -> Expr:
    """A polynomial, without the conversions that leave its low `bits` as they are."""
    match term:
        case Convert(operand, of) if of.bits >= bits:
            return _unconverted(operand, bits)
        case Binary("+" | "-" | "*" as op, left, right):
            return arithmetic.exact(op, _unconverted(left, bits), _unconverted(right, bits))
    return term


def consistent(conditions: Sequence[Expr], symbols: Mapping[str, Variable]) -> list[Expr]:
    """As many of the conditions as a short search finds common values for, earlier ones first.

    Assumptions that contradict each other would prove anything, so only these are used.
    """
    free = names(*conditions)
    numbered = {name: Var(str(number)) for number, name in enumerate(free)}
    met = _met_together(
        tuple(substitute(condition, numbered) for condition in conditions),
        tuple(Variable("", symbols[name].low, symbols[name].high) for name in free),
    )
    return [condition for condition, holds in zip(conditions, met, strict=True) if holds]


@functools.lru_cache(maxsize=256)  # The instances of a template tend to ask the same.
def _met_together(conditions: tuple[Expr, ...], symbols: tuple[Variable, ...]) -> list[bool]:
    """The names in `conditions` are positions in `symbols`."""
    numbers = {e.value for e in subexpressions(*conditions) if isinstance(e, Num)}
    near = {number + offset for number in numbers for offset in (-1, 0, 1)}
    exponents = {number.bit_length() - 1 for number in numbers}  # For `1 << n == 128`.
    pool = sorted(near | exponents | {1 << power for power in range(21)})
    chance, used = random.Random(0), [[*map(int, names(each))] for each in conditions]

    @functools.cache
    def holds(position: int, *given: int) -> bool:
        pairs = zip(used[position], given, strict=True)
        values = {str(at): Num(_clamp(number, symbols[at])) for at, number in pairs}
        result = substitute(conditions[position], values)
        return isinstance(result, Num) and result.value != 0

    def met(guess: Mapping[int, int]) -> list[bool]:
        return [holds(position, *(guess[at] for at in own)) for position, own in enumerate(used)]

    free = range(len(symbols))
    guess = dict.fromkeys(free, 1024)
    best = current = met(guess)
    for _ in range(_TRIES if free else 0):
        if all(best):
            break
        changed = {**guess, **dict.fromkeys(chance.choices(free, k=2), chance.choice(pool))}
        if sum(outcome := met(changed)) >= sum(current):
            guess, current = changed, outcome
        best = max(best, outcome)
    return best


def _clamp(number: int, symbol: Variable) -> int:
    number = number if symbol.low is None else max(number, symbol.low)
    return number if symbol.high is None else min(number, symbol.high)
