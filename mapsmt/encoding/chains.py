"""Divide by a product one factor at a time, so that the digits of an index come from one chain.

Kernels take `i` apart as `i % W`, `i / W % H` and `i / (W * H)`. To a solver the last has nothing
to do with the others until it is written `i / W / H`. With C's truncation the two are equal at
every sign, unless the divisor is zero, and then the value is never used.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from mapsmt.algebra.arithmetic import quot, rem
from mapsmt.algebra.linear import (
    ZERO,
    add,
    const,
    content,
    expand,
    factors,
    monomial,
    parts,
    plus,
    scale,
    split_by,
    sub,
)
from mapsmt.algebra.logic import TRUE, and_, implies, le, lt, or_
from mapsmt.algebra.rewriting import Rewriter, Substitution
from mapsmt.algebra.terms import NONLINEAR, Op, Term, walk
from mapsmt.encoding.products import products_in
from mapsmt.encoding.purification import Division
from mapsmt.phases.pairs import mirror

_MAX_LINKS = 8
_MAX_CONSTANT = 1024
_MAX_MONOMIALS = 32
_MAX_TESTS = 24


def chained(condition: Term, seeds: Sequence[Term] = ()) -> list[Term]:
    """The same terms, with no dividend that has both a divisor and a multiple of it.

    The condition gains the rule of each chain as one division, and the bound on its quotient.
    """
    terms = list(map(Rewriter(_with_remainders, NONLINEAR), [condition, *seeds]))
    for _ in range(_MAX_LINKS):
        links = list(_links(terms))
        if not links:
            break
        steps = {old: new.quotient if old.op is Op.QUOT else new.remainder for old, new in links}
        terms[0] = and_(terms[0], *(new.rule() for _, new in links))
        terms = list(map(Substitution(steps), terms))
    return [and_(terms[0], *_rules(terms)), *terms[1:]]


def _with_remainders(term: Term) -> Term:
    """Write `i - i / W * W` as `i % W`, wherever that leaves a sum with fewer parts."""
    products = products_in(term) if term.op is Op.SUM else []
    for quotient in dict.fromkeys(f for p in products for f in p.args if f.op is Op.QUOT):
        (dividend, divisor), (multiple, rest) = quotient.args, split_by(term, quotient)
        if multiple is not ZERO and (stride := _cofactor(multiple, divisor)) is not None:
            shorter = add(rest, expand(stride, sub(dividend, rem(dividend, divisor))))
            term = shorter if len(parts(shorter)[1]) < len(parts(term)[1]) else term
    return term


def _divisions(terms: Sequence[Term]) -> list[Term]:
    nonlinear = walk(*terms, enter=lambda term: bool(term.flags & NONLINEAR))
    return [term for term in nonlinear if term.op in (Op.QUOT, Op.REM)]


def _rules(terms: Sequence[Term]) -> Iterator[Term]:
    divisions = dict.fromkeys(division.args for division in _divisions(terms))
    nonlinear = walk(terms[0], enter=lambda term: bool(term.flags & NONLINEAR)) if divisions else ()
    tests = [term for term in nonlinear if term.op is Op.LE and term.flags & NONLINEAR]
    for dividend, divisor in divisions:
        whole = Division(dividend, divisor, quot(dividend, divisor), rem(dividend, divisor))
        while whole.dividend.op is Op.QUOT:
            root, first = whole.dividend.args
            remainder = add(expand(first, whole.remainder), rem(root, first))
            whole = Division(root, expand(first, whole.divisor), whole.quotient, remainder)
        if whole.dividend is not dividend:
            yield whole.rule()
        for test in tests[:_MAX_TESTS]:
            yield _bound(whole, test)


def _bound(division: Division, test: Term) -> Term:
    """That `i < n * W` leaves `i / W` short of `n`, if the test has that form."""
    dividend, divisor, quotient, _ = division
    count = _cofactor(sub(plus(dividend, 1), test.args[0]), divisor)
    if count is None:
        return TRUE
    below = and_(lt(ZERO, divisor), lt(quotient, count))
    above = and_(lt(divisor, ZERO), lt(count, quotient))
    return implies(and_(test, le(ZERO, dividend)), or_(below, above))


def _in_two_steps(division: Term, first: Term, rest: Term) -> Division:
    dividend, divisor = division.args
    between = quot(dividend, first)
    remainder = add(expand(first, rem(between, rest)), rem(dividend, first))
    return Division(dividend, divisor, quot(between, rest), remainder)


def _links(terms: Sequence[Term]) -> Iterator[tuple[Term, Division]]:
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
        result, left = add(result, step), sub(left, expand(step, factor))
        if left is ZERO:
            return result
    return None
