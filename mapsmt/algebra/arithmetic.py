"""Products, division, powers and bit operations, reduced to polynomials where that is exact."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable

from mapsmt.algebra.linear import (
    ONE,
    ZERO,
    add,
    combination,
    const,
    content,
    expand,
    factors,
    parts,
    plus,
    polynomial,
    scale,
    split_by,
    sub,
)
from mapsmt.algebra.logic import is_table, ite, le
from mapsmt.algebra.terms import INF, POINTER, Op, Term, make

_MAX_EXPONENT = 4096
_MAX_RUNS = 4
"""A mask with more runs of ones than this is not spelt out with divisions."""
_BITWISE: dict[Op, Callable[[int, int], int]] = {
    Op.BITAND: operator.and_,
    Op.BITOR: operator.or_,
    Op.BITXOR: operator.xor,
}


def by_cases(table: Term, apply: Callable[[Term], Term]) -> Term:
    """`apply` on each constant of a choice among constants."""
    if table.op is not Op.ITE:
        return apply(table)
    test, then, otherwise = table.args
    return ite(test, by_cases(then, apply), by_cases(otherwise, apply))


def _tabulated(term: Term) -> Term | None:
    """`term` as a choice among constants, if it is one up to a factor and a constant."""
    constant, coefficients = parts(term)
    if len(coefficients) != 1:
        return None
    ((table, factor),) = coefficients.items()
    return by_cases(table, lambda case: scale(case, factor, constant)) if is_table(table) else None


def mul(left: Term, right: Term) -> Term:
    if not (left.is_const or right.is_const):
        if table := _tabulated(left):
            return by_cases(table, lambda case: expand(case, right))
        if table := _tabulated(right):
            return by_cases(table, lambda case: expand(case, left))
    return expand(left, right)


def _split(term: Term, divisor: int) -> tuple[Term, Term]:
    """`(a, r)` with `term == a * divisor + r`."""
    constant, coefficients = parts(term)
    whole = {m: c // divisor for m, c in coefficients.items() if c % divisor == 0}
    rest = {m: c for m, c in coefficients.items() if c % divisor}
    return polynomial(constant // divisor, whole), polynomial(constant % divisor, rest)


def _cancel(term: Term, divisor: int) -> tuple[int, Term, int]:
    """`(g, a, r)` with `term == g * a + r`, where g divides `divisor` and `0 <= r < g`."""
    constant, coefficients = parts(term)
    common = math.gcd(divisor, *coefficients.values())
    reduced = polynomial(constant // common, {m: c // common for m, c in coefficients.items()})
    return common, reduced, constant % common


def _settled(term: Term, divisor: int) -> int | None:
    """The quotient, if it is the same over the whole range of `term`."""
    if term.low == -INF or term.high == INF or term.low // divisor != term.high // divisor:
        return None
    return int(term.low // divisor)


def div(term: Term, divisor: int) -> Term:
    """The quotient by a positive constant, rounded down."""
    whole, rest = _split(term, divisor)
    if (quotient := _settled(rest, divisor)) is not None:
        return plus(whole, quotient)
    if table := _tabulated(rest):
        return add(whole, by_cases(table, lambda case: div(case, divisor)))
    common, reduced, _ = _cancel(rest, divisor)
    if common > 1:
        return add(whole, div(reduced, divisor // common))
    if rest.op is Op.DIV:
        return add(whole, div(rest.args[0], rest.data * divisor))
    return add(whole, make(Op.DIV, (rest,), divisor))


def mod(term: Term, divisor: int) -> Term:
    """The remainder by a positive constant, which is never negative."""
    if (quotient := _settled(term, divisor)) is not None:
        return plus(term, -quotient * divisor)
    _, rest = _split(unwrap(term, divisor), divisor)
    if (quotient := _settled(rest, divisor)) is not None:
        return plus(rest, -quotient * divisor)
    if table := _tabulated(rest):
        return by_cases(table, lambda case: mod(case, divisor))
    common, reduced, remainder = _cancel(rest, divisor)
    if common > 1:
        return scale(mod(reduced, divisor // common), common, remainder)
    return make(Op.MOD, (rest,), divisor)


def unwrap(term: Term, modulus: int) -> Term:
    """A term that equals `term` modulo `modulus`, without the reductions that make no difference
    there, and with coefficients of least magnitude."""

    def period(factor: Term) -> int:
        if factor.op is Op.MOD:
            return int(factor.data)
        if factor.op is Op.CONVERT:
            return 1 << int(factor.data.bits)
        return 1 << factor.data if factor.op is Op.UNSIGNED else 1

    bare = replace_factors(
        term, lambda factor, c: period(factor) > 1 and c * period(factor) % modulus == 0
    )
    constant, coefficients = parts(bare)
    half = (modulus - 1) // 2
    least = {m: (c + half) % modulus - half for m, c in coefficients.items()}
    return polynomial((constant + half) % modulus - half, least)


def replace_factors(term: Term, chosen: Callable[[Term, int], bool]) -> Term:
    """Put its argument for each factor that is `chosen`, given the monomial's coefficient."""
    constant, coefficients = parts(term)
    if not any(chosen(f, c) for m, c in coefficients.items() for f in factors(m)):
        return term
    scaled = []
    for monomial, coefficient in coefficients.items():
        product = ONE
        for factor in factors(monomial):
            product = expand(product, factor.args[0] if chosen(factor, coefficient) else factor)
        scaled.append((product, coefficient))
    return combination(constant, scaled)


def _signed(term: Term, apply: Callable[[Term], Term]) -> Term:
    """Extend an operation on naturals to an odd function."""
    if term.low >= 0:
        return apply(term)
    return ite(le(ZERO, term), apply(term), scale(apply(scale(term, -1)), -1))


def _exact_quotient(dividend: Term, divisor: Term) -> Term | None:
    quotient, rest = (ONE, ZERO) if dividend is divisor else split_by(dividend, divisor)
    return quotient if rest is ZERO else None


def quot(dividend: Term, divisor: Term) -> Term:
    """C's `/`. A zero divisor gives any value within the term's bounds."""
    if table := _tabulated(divisor):
        return by_cases(table, lambda case: quot(dividend, case))
    if divisor is ZERO or dividend is ZERO:
        return ZERO
    if divisor.is_const:
        size = abs(divisor.data)
        exact = content(dividend) % size == 0
        quotient = div(dividend, size) if exact else _signed(dividend, lambda n: div(n, size))
        return scale(quotient, divisor.data // size)
    if divisor.high <= 0:
        return scale(quot(dividend, scale(divisor, -1)), -1)
    if 0 <= dividend.low <= dividend.high < divisor.low:
        return ZERO
    exact_quotient = _exact_quotient(dividend, divisor) if divisor.low > 0 else None
    return exact_quotient or make(Op.QUOT, (dividend, divisor))


def rem(dividend: Term, divisor: Term) -> Term:
    """C's `%`. A zero divisor gives any value within the term's bounds."""
    if table := _tabulated(divisor):
        return by_cases(table, lambda case: rem(dividend, case))
    if divisor is ZERO or _exact_quotient(dividend, divisor):
        return ZERO
    if divisor.is_const:
        return _signed(dividend, lambda n: mod(n, abs(divisor.data)))
    if divisor.high <= 0:
        return rem(dividend, scale(divisor, -1))
    if 0 <= dividend.low <= dividend.high < divisor.low:
        return dividend
    return make(Op.REM, (dividend, divisor))


def power(base: int, exponent: Term) -> Term:
    if exponent.high <= 0:
        return ONE
    if exponent.is_const and exponent.data <= _MAX_EXPONENT:
        return const(base**exponent.data)
    if table := _tabulated(exponent):
        return by_cases(table, lambda case: power(base, case))
    constant, coefficients = parts(exponent)
    rest = polynomial(0, coefficients)
    if 0 < constant <= _MAX_EXPONENT and rest.low >= 0:
        return scale(make(Op.POW, (rest,), base), base**constant)
    return make(Op.POW, (exponent,), base)


def shift_left(term: Term, count: Term) -> Term:
    return mul(term, power(2, count))


def shift_right(term: Term, count: Term) -> Term:
    divisor = power(2, count)
    if divisor.is_const:
        return div(term, divisor.data)
    complement = scale(quot(scale(term, -1, -1), divisor), -1, -1)
    return ite(le(ZERO, term), quot(term, divisor), complement)


def bitwise(op: Op, left: Term, right: Term) -> Term:
    """`&`, `|` or `^`, in two's complement of unbounded width."""
    if left.is_const and right.is_const:
        return const(_BITWISE[op](left.data, right.data))
    for one, other in ((left, right), (right, left)):
        if (
            other.is_const
            and op is not Op.BITAND
            and (fields := _with_constant(op, one, other.data))
        ):
            return fields
        shared = _shared_bits(one, other)
        if shared is not None:
            doubled = {Op.BITOR: 1, Op.BITXOR: 2}.get(op)
            return sub(add(left, right), scale(shared, doubled)) if doubled else shared
        if table := _tabulated(one):
            return by_cases(table, lambda case, rest=other: bitwise(op, rest, case))  # type: ignore[misc]
    return make(op, (left, right) if left.order <= right.order else (right, left))


def _with_constant(op: Op, term: Term, mask: int) -> Term | None:
    """`term | mask` or `term ^ mask` field by field, which keeps the bounds tight."""
    outside, inside = _masked(term, ~mask), _masked(term, mask)
    if outside is None or inside is None:
        return None
    return plus(sub(outside, inside) if op is Op.BITXOR else outside, mask)


def _shared_bits(term: Term, mask: Term) -> Term | None:
    """`term & mask`, where arithmetic can say it."""
    if term is mask:
        return term
    if mask.is_const:
        return _masked(term, mask.data)
    alignment = content(term) & -content(term)
    return ZERO if 0 <= mask.low <= mask.high < alignment else None


def _masked(term: Term, mask: int) -> Term | None:
    if mask < 0:
        cleared = _masked(term, ~mask)
        if cleared is None or term.flags & POINTER:  # An address stays in sight of inference.
            return cleared and sub(term, cleared)
        unit = 1 << (~mask).bit_length()
        kept = _masked(term, mask % unit)
        return kept and add(scale(div(term, unit), unit), kept)
    fields = []
    while mask:
        lowest = mask & -mask
        run = mask & ~(mask + lowest)
        fields.append((lowest, run // lowest + 1))
        mask ^= run
    if len(fields) > _MAX_RUNS:
        return None
    return combination(0, [(mod(div(term, unit), size), unit) for unit, size in fields])
