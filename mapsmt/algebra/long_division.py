"""Long division of polynomials."""

from __future__ import annotations

from collections import Counter

from mapsmt.algebra.linear import ZERO, add, expand, factors, monomial, parts, scale, sub
from mapsmt.algebra.terms import Term

_MAX_MONOMIALS = 96


def degree(term: Term) -> int:
    return max((len(factors(product)) for product in parts(term)[1]), default=0)


def _leading(term: Term) -> tuple[Counter[Term], int]:
    """The factors and the coefficient of the greatest monomial, in an order that products keep."""
    constant, coefficients = parts(term)
    if not coefficients:
        return Counter(), constant
    greatest = max(coefficients, key=lambda m: (len(factors(m)), [f.order for f in factors(m)]))
    return Counter(factors(greatest)), coefficients[greatest]


def divided(whole: Term, factor: Term, exact: bool = False) -> tuple[Term, Term]:
    """`(q, r)` with `whole == q * factor + r`. With `exact`, it stops at the first remainder."""
    result, rest, left = ZERO, ZERO, whole
    below, unit = _leading(factor)
    for _ in range(_MAX_MONOMIALS):
        if left is ZERO:
            break
        above, coefficient = _leading(left)
        if below <= above and not coefficient % unit:
            step = scale(monomial((above - below).elements()), coefficient // unit)
            result, left = add(result, step), sub(left, expand(step, factor))
        elif exact:
            break
        else:
            head = scale(monomial(above.elements()), coefficient)
            rest, left = add(rest, head), sub(left, head)
    return result, add(rest, left)


def exact_cofactor(product: Term, factor: Term) -> Term | None:
    """The polynomial that gives `product` when multiplied by `factor`."""
    result, rest = divided(product, factor, exact=True)
    return result if rest is ZERO else None
