"""Divide by a product one factor at a time, so that the digits of an index come from one chain.

Kernels take `i` apart as `i % W`, `i / W % H` and `i / (W * H)`. To a solver the last has nothing
to do with the others until it is written `i / W / H`. With C's truncation the two are equal at
every sign, unless the divisor is zero, and then the value is never used.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from mapsmt.algebra.arithmetic import quot, rem
from mapsmt.algebra.linear import ZERO, add, const, content, expand, factors, monomial, parts, scale
from mapsmt.algebra.logic import and_
from mapsmt.algebra.rewriting import Substitution
from mapsmt.algebra.terms import NONLINEAR, Op, Term, walk
from mapsmt.encoding.purification import Division
from mapsmt.phases.pairs import mirror

_MAX_LINKS = 8
_MAX_CONSTANT = 1024
_MAX_MONOMIALS = 32


def chained(condition: Term, seeds: Sequence[Term] = ()) -> list[Term]:
    """The same terms, with no dividend that has both a divisor and a multiple of it.

    The condition gains the rule of each chain as one division, which no lemma would give.
    """
    terms = [condition, *seeds]
    for _ in range(_MAX_LINKS):
        steps = dict(_steps(terms))
        if not steps:
            break
        terms = list(map(Substitution(steps), terms))
    return [and_(terms[0], *_rules(terms)), *terms[1:]]


def _divisions(terms: Sequence[Term]) -> list[Term]:
    nonlinear = walk(*terms, enter=lambda term: bool(term.flags & NONLINEAR))
    return [term for term in nonlinear if term.op in (Op.QUOT, Op.REM)]


def _rules(terms: Sequence[Term]) -> Iterator[Term]:
    for dividend, divisor in dict.fromkeys(division.args for division in _divisions(terms)):
        quotient, remainder = quot(dividend, divisor), rem(dividend, divisor)
        while dividend.op is Op.QUOT:
            dividend, first = dividend.args
            divisor = expand(first, divisor)
            remainder = add(expand(first, remainder), rem(dividend, first))
            if dividend.op is not Op.QUOT:
                yield Division(dividend, divisor, quotient, remainder).rule()


def _in_two_steps(division: Term, first: Term, rest: Term) -> Term:
    dividend = division.args[0]
    if division.op is Op.QUOT:
        return quot(quot(dividend, first), rest)
    return add(expand(first, rem(quot(dividend, first), rest)), rem(dividend, first))


def _steps(terms: Sequence[Term]) -> Iterator[tuple[Term, Term]]:
    divisions = _divisions(terms)
    present = set(walk(*terms)) if divisions else set()
    divisors: dict[Term, list[Term]] = defaultdict(list)
    # Both threads get the same chain, even if only one of them has the access that suggests it.
    for division in (*divisions, *map(mirror(), divisions)):
        if division.op in (Op.QUOT, Op.REM):
            divisors[division.args[0]].append(division.args[1])
    for division in divisions:
        dividend, divisor = division.args
        candidates = [*_constants(dividend, divisor, present), *divisors[dividend]]
        for first in sorted(candidates, key=lambda term: (_degree(term), term.order)):
            rest = _cofactor(divisor, first)
            if rest is not None and not (rest.is_const and rest.data < 2):
                yield division, _in_two_steps(division, first, rest)
                break


def _constants(dividend: Term, divisor: Term, present: set[Term]) -> Iterator[Term]:
    """The numbers in `divisor` by which the goal divides `dividend` elsewhere."""
    whole = content(divisor)
    for number in range(2, min(whole, _MAX_CONSTANT) + 1):
        if whole % number == 0:
            digits = quot(dividend, const(number)), rem(dividend, const(number))
            if any(digit in present and not digit.is_const for digit in digits):
                yield const(number)


def _degree(term: Term) -> int:
    return max((len(factors(product)) for product in parts(term)[1]), default=0)


def _leading(term: Term) -> tuple[Counter[Term], int]:
    """The factors and the coefficient of the greatest monomial, in an order that products keep."""
    constant, coefficients = parts(term)
    if not coefficients:
        return Counter(), constant
    greatest = max(coefficients, key=lambda m: (len(factors(m)), [f.order for f in factors(m)]))
    return Counter(factors(greatest)), coefficients[greatest]


def _cofactor(product: Term, factor: Term) -> Term | None:
    """The polynomial that gives `product` when multiplied by `factor`, by long division."""
    result, left = ZERO, product
    below, unit = _leading(factor)
    for _ in range(_MAX_MONOMIALS):
        above, coefficient = _leading(left)
        if not below <= above or coefficient % unit:
            return None
        step = scale(monomial((above - below).elements()), coefficient // unit)
        result, left = add(result, step), add(left, scale(expand(step, factor), -1))
        if left is ZERO:
            return result
    return None
