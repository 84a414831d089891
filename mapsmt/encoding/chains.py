"""Divide by a product one factor at a time, so that the digits of an index come from one chain.

Kernels take `i` apart as `i % W`, `i / W % H` and `i / (W * H)`. To a solver the last has nothing
to do with the others until it is written `i / W / H`. With C's truncation the two are equal at
every sign, unless the divisor is zero, and then the value is never used.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from mapsmt.algebra.arithmetic import quot, rem
from mapsmt.algebra.linear import (
    ZERO,
    add,
    const,
    content,
    expand,
    parts,
    plus,
    split_by,
    sub,
)
from mapsmt.algebra.logic import TRUE, and_, implies, le, lt, or_
from mapsmt.algebra.long_division import degree, exact_cofactor
from mapsmt.algebra.rewriting import Rewriter, Substitution
from mapsmt.algebra.terms import NONLINEAR, Op, Term, walk
from mapsmt.encoding.products import products_in
from mapsmt.encoding.purification import Division
from mapsmt.phases.pairs import mirror

_MAX_LINKS = 8
_MAX_CONSTANT = 1024
_MAX_TESTS = 24


def chained(condition: Term, seeds: Sequence[Term] = ()) -> list[Term]:
    """The same terms, with no dividend that has both a divisor and a multiple of it.

    The condition gains the rule of each chain as one division, and the bound on its quotient.
    """
    terms = list(map(Rewriter(with_remainders, NONLINEAR), [condition, *seeds]))
    terms = list(map(Rewriter(_remainder_last, NONLINEAR), terms))
    for _ in range(_MAX_LINKS):
        links = list(_links(terms))
        if not links:
            break
        steps = {old: new.quotient if old.op is Op.QUOT else new.remainder for old, new in links}
        terms[0] = and_(terms[0], *(new.rule() for _, new in links))
        terms = list(map(Substitution(steps), terms))
    return [and_(terms[0], *_rules(terms)), *terms[1:]]


def with_remainders(term: Term) -> Term:
    """Write `i - i / W * W` as `i % W`, wherever that leaves a sum with fewer parts."""
    products = products_in(term) if term.op is Op.SUM else []
    quotients = dict.fromkeys(f for p in products for f in p.args if f.op is Op.QUOT)
    while True:
        forms = (form for quotient in quotients for form in _restated(term, quotient))
        shorter = next((f for f in forms if len(parts(f)[1]) < len(parts(term)[1])), None)
        if shorter is None:
            return term
        term = shorter


def _restated(term: Term, quotient: Term) -> Iterator[Term]:
    """The same sum, less the multiples of a division's rule that cancel one of its parts."""
    dividend, divisor = quotient.args
    zero = sub(dividend, add(expand(quotient, divisor), rem(dividend, divisor)))
    if (multiple := split_by(term, quotient)[0]) is ZERO:
        return
    if (stride := exact_cofactor(multiple, divisor)) is not None:
        yield add(term, expand(stride, zero))
    for part, coefficient in parts(dividend)[1].items():
        if coefficient == 1 and part.op is not Op.PRODUCT:
            yield sub(term, expand(split_by(term, part)[0], zero))


def _remainder_last(term: Term) -> Term:
    """Write `i % (W * H) / W` as `i / W % H`, and `i % (W * H) % W` as `i % W`."""
    if term.op not in (Op.QUOT, Op.REM) or term.args[0].op is not Op.REM:
        return term
    (dividend, whole), first = term.args[0].args, term.args[1]
    if (rest := exact_cofactor(whole, first)) is None:
        return term
    return rem(dividend, first) if term.op is Op.REM else rem(quot(dividend, first), rest)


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
    count = exact_cofactor(sub(plus(dividend, 1), test.args[0]), divisor)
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
        for first in sorted(candidates, key=lambda term: (degree(term), term.order)):
            rest = exact_cofactor(divisor, first)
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
