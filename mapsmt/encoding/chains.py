"""Divide by a product one factor at a time, so that the digits of an index come from one chain.

Kernels take `i` apart as `i % W`, `i / W % H` and `i / (W * H)`. To a solver the last has nothing
to do with the others until it is written `i / W / H`. With C's truncation the two are equal at
every sign, unless the divisor is zero, and then the value is never used.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mapsmt.algebra.arithmetic import quot, rem
from mapsmt.algebra.linear import ZERO, add, const, content, expand, factors, monomial, parts, scale
from mapsmt.algebra.logic import and_
from mapsmt.algebra.rewriting import Substitution
from mapsmt.algebra.terms import NONLINEAR, Op, Term, walk
from mapsmt.encoding.purification import division_rule
from mapsmt.phases.pairs import mirror

_MAX_LINKS = 8
_MAX_CONSTANT = 1024
_MAX_MONOMIALS = 32


class _Link(NamedTuple):
    """A division, to be made by `first` and then by `rest`."""

    division: Term
    first: Term
    rest: Term

    @property
    def quotient(self) -> Term:
        return quot(quot(self.division.args[0], self.first), self.rest)

    @property
    def remainder(self) -> Term:
        dividend, first = self.division.args[0], self.first
        return add(expand(first, rem(quot(dividend, first), self.rest)), rem(dividend, first))


def chained(condition: Term, seeds: Sequence[Term] = ()) -> list[Term]:
    """The same terms, with no dividend that has both a divisor and a multiple of it.

    The condition keeps the rule of each division that it loses, which no lemma would bring back.
    """
    terms = [condition, *seeds]
    for _ in range(_MAX_LINKS):
        results, rules = {}, []
        for link in _links(terms):
            (dividend, divisor), both = link.division.args, (link.quotient, link.remainder)
            results[link.division] = both[link.division.op is Op.REM]
            rules.append(division_rule(dividend, divisor, *both))
        if not results:
            break
        terms = list(map(Substitution(results), [and_(terms[0], *rules), *terms[1:]]))
    return terms


def _links(terms: Sequence[Term]) -> Iterator[_Link]:
    nonlinear = walk(*terms, enter=lambda term: bool(term.flags & NONLINEAR))
    divisions = [term for term in nonlinear if term.op in (Op.QUOT, Op.REM)]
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
                yield _Link(division, first, rest)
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
