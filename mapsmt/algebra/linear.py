"""Polynomials with integer coefficients: sums of monomials, in one fixed order."""

from __future__ import annotations

import math
from collections.abc import Iterable
from operator import attrgetter

from mapsmt.algebra.terms import INF, Bound, Op, Term, make

_MAX_MONOMIALS = 96
"""A product of sums that would expand to more keeps them as factors."""
_MAX_DEGREE = 8
_in_order = attrgetter("order")


def const(value: int) -> Term:
    return make(Op.CONST, (), value)


ZERO = const(0)
ONE = const(1)


def variable(name: str, low: Bound = -INF, high: Bound = INF, flags: int = 0) -> Term:
    return const(int(low)) if low == high else make(Op.VAR, (), (name, low, high, flags))


def application(
    name: str, arguments: Iterable[Term], low: Bound = -INF, high: Bound = INF, flags: int = 0
) -> Term:
    if low == high:
        return const(int(low))
    return make(Op.APP, tuple(arguments), (name, low, high, flags))


def parts(term: Term) -> tuple[int, dict[Term, int]]:
    """The constant, and the coefficient of each monomial."""
    if term.op is Op.SUM:
        return term.data[0], dict(zip(term.args, term.data[1], strict=True))
    return (term.data, {}) if term.op is Op.CONST else (0, {term: 1})


def factors(monomial: Term) -> tuple[Term, ...]:
    return monomial.args if monomial.op is Op.PRODUCT else (monomial,)


def polynomial(constant: int, coefficients: dict[Term, int]) -> Term:
    """The inverse of `parts`."""
    monomials = sorted([m for m, c in coefficients.items() if c], key=_in_order)
    if not monomials:
        return const(constant)
    if constant == 0 and len(monomials) == 1 and coefficients[monomials[0]] == 1:
        return monomials[0]
    return make(Op.SUM, tuple(monomials), (constant, tuple([coefficients[m] for m in monomials])))


def combination(constant: int, scaled: Iterable[tuple[Term, int]]) -> Term:
    """`constant` plus each term times its factor."""
    total: dict[Term, int] = {}
    for term, factor in scaled:
        if term.op is Op.CONST:
            constant += factor * term.data
        elif term.op is Op.SUM:
            constant += factor * term.data[0]
            for monomial, coefficient in zip(term.args, term.data[1], strict=True):
                total[monomial] = total.get(monomial, 0) + factor * coefficient
        else:
            total[term] = total.get(term, 0) + factor
    return polynomial(constant, total)


def add(left: Term, right: Term) -> Term:
    return combination(0, ((left, 1), (right, 1)))


def sub(left: Term, right: Term) -> Term:
    return combination(0, ((left, 1), (right, -1)))


def scale(term: Term, factor: int, plus: int = 0) -> Term:
    return combination(plus, ((term, factor),))


def plus(term: Term, constant: int) -> Term:
    return scale(term, 1, constant) if constant else term


def monomial(terms: Iterable[Term]) -> Term:
    ordered = sorted(terms, key=_in_order)
    return make(Op.PRODUCT, tuple(ordered)) if len(ordered) > 1 else ordered[0] if ordered else ONE


def expand(left: Term, right: Term) -> Term:
    """The product, multiplied out."""
    if left.is_const or right.is_const:
        return scale(right, left.data) if left.is_const else scale(left, right.data)
    (a, xs), (b, ys) = parts(left), parts(right)
    degree = max(len(factors(x)) for x in xs) + max(len(factors(y)) for y in ys)
    if len(xs) * len(ys) > _MAX_MONOMIALS or degree > _MAX_DEGREE:
        return monomial((left, right))
    scaled = [(x, c * b) for x, c in xs.items()] + [(y, c * a) for y, c in ys.items()]
    for x, c in xs.items():
        scaled += [(monomial(factors(x) + factors(y)), c * d) for y, d in ys.items()]
    return combination(a * b, scaled)


def content(term: Term) -> int:
    """The greatest number that surely divides `term`; 0 for 0."""
    constant, coefficients = parts(term)
    return math.gcd(constant, *coefficients.values())


def split_by(term: Term, factor: Term) -> tuple[Term, Term]:
    """`(a, r)` with `term == a * factor + r`, where no monomial of `r` has `factor`."""
    constant, coefficients = parts(term)
    multiple, rest = [], {}
    for product, coefficient in coefficients.items():
        remaining = list(factors(product))
        if factor in remaining:
            remaining.remove(factor)
            multiple.append((monomial(remaining), coefficient))
        else:
            rest[product] = coefficient
    return combination(0, multiple), polynomial(constant, rest)
