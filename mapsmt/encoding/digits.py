"""The few lemmas that read the difference of two indices as a number in a mixed radix.

`products` splits a sum by each of its factors in every order, and states the sign of each product,
so that a solver drowns at five or six sizes. Most indices have one reading, Horner's:
`w + W*(h + H*c)`. Its lemmas hold at any signs of the sizes, and grow with the digits alone.

With strides of their own, as in `w*s0 + h*s1`, the radix is in a condition, `s1 >= W*s0`. The
lemmas then compare each digit with the extent that such a condition gives its stride.
"""

from __future__ import annotations

import functools
import itertools
import operator
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from mapsmt.algebra.linear import (
    ONE,
    ZERO,
    add,
    combination,
    factors,
    monomial,
    parts,
    plus,
    polynomial,
    scale,
    sub,
)
from mapsmt.algebra.logic import TRUE, and_, conjuncts, implies, le, lt
from mapsmt.algebra.long_division import degree, divided, exact_cofactor
from mapsmt.algebra.terms import NONLINEAR, Op, Term, walk
from mapsmt.encoding.products import by_sign, cofactor, lowest_terms, products_in
from mapsmt.encoding.purification import Division
from mapsmt.phases.pairs import mirror, side_of

_MAX_SPLITS = 200


def has_many_digits(condition: Term) -> bool:
    """Whether the goal divides by a size, multiplies by two, or has a stride hold a product."""
    nonlinear = walk(condition, enter=lambda term: bool(term.flags & NONLINEAR))
    return any(
        term.op in (Op.QUOT, Op.REM) or (term.op is Op.PRODUCT and len(term.args) > 2)
        for term in nonlinear
    ) or bool(_held(conjuncts(condition)))


def _held(facts: Iterable[Term]) -> list[Term]:
    """The products of sizes that have a bound, as `W*s0` has in `s1 >= W*s0`."""
    tests = (t.args[0] for t in facts if t.op is Op.LE and t.flags & NONLINEAR)
    steady = (parts(test)[1] for test in tests if not any(map(_is_of_a_thread, walk(test))))
    sums = (polynomial(0, {m: c for m, c in each.items() if c > 0}) for each in steady)
    return [each for each in sums if degree(each) > 1]


def _is_of_a_thread(term: Term) -> bool:
    return term.op is Op.VAR and bool(side_of(term.name))


class Digits:
    def __init__(self) -> None:
        self._mirror = mirror()
        self._splits: dict[tuple[Term, Term], None] = {}
        self._seen: set[Term] = set()
        self._digits: dict[tuple[Term, Term], None] = {}

    def about(
        self, conditions: Sequence[Term], seeds: Sequence[Term], divisions: Sequence[Division]
    ) -> list[Term]:
        nonlinear = walk(*conditions, enter=lambda term: bool(term.flags & NONLINEAR))
        tests = (t.args[0] for t in nonlinear if t.op in (Op.EQ, Op.LE) and t.flags & NONLINEAR)
        differences = [*seeds, *filter(self._has_both_threads, tests)]
        for dividend, divisor, quotient, _ in divisions:
            differences.append(sub(dividend, self._mirror(dividend)))
            self._note(divisor, sub(quotient, self._mirror(quotient)))
        for difference in differences:
            self._split(difference if difference.is_const else lowest_terms(difference))
        digits = list(self._digits)
        for whole in _held(fact for each in conditions for fact in conjuncts(each)):
            self._bound_by(whole, digits)
        lemmas = [lemma for split in self._splits for lemma in by_sign(*split)]
        lemmas += [lemma for division in divisions for lemma in _signs_of_results(division)]
        sizes = [p for p in products_in(*conditions, *lemmas) if self._mirror(p) is p]
        for size in sizes:
            while size.op is Op.PRODUCT:
                first = size.args[0]
                size = cofactor(size, first)
                lemmas += [*by_sign(size, first), *by_sign(first, size)]
        return [lemma for lemma in dict.fromkeys(lemmas) if lemma is not TRUE]

    def _has_both_threads(self, term: Term) -> bool:
        products = {m for m in parts(term)[1] if m.op is Op.PRODUCT}
        own = {factor for product in parts(term)[1] for factor in factors(product)}
        return bool(products) and any(self._mirror(f) in own - {f} for f in own)

    def _note(self, radix: Term, digit: Term) -> None:
        for version in (digit, plus(digit, -parts(digit)[0])):
            if not version.is_const:
                self._splits[radix, lowest_terms(version)] = None

    def _bound_by(self, whole: Term, digits: Sequence[tuple[Term, Term]]) -> None:
        for radix, digit in digits:
            extent = exact_cofactor(whole, radix)
            if extent is not None and not extent.is_const:
                for own, sign in itertools.product((digit, lowest_terms(digit)), (1, -1)):
                    self._note(radix, room := add(extent, scale(own, sign)))
                    self._split(room)

    def _split(self, term: Term) -> None:
        if term in self._seen or len(self._splits) >= _MAX_SPLITS:
            return
        self._seen.add(term)
        for radix in self._radices(term):
            digit, rest = divided(term, radix)
            self._note(radix, digit)
            self._digits.update({} if digit.is_const else {(radix, digit): None})
            self._split(digit)
            self._split(rest)

    def _radices(self, term: Term) -> list[Term]:
        """What divides all the strides of a sum, or else each of the least."""
        by_digit: dict[Term, list[tuple[Term, int]]] = defaultdict(list)
        for product, coefficient in parts(term)[1].items():
            own = [factor for factor in factors(product) if self._mirror(factor) is not factor]
            if own:
                shared = (factor for factor in factors(product) if factor not in own)
                by_digit[monomial(own)].append((monomial(shared), coefficient))
        weights = (combination(0, each) for each in by_digit.values())
        strides = list(dict.fromkeys(lowest_terms(each) for each in weights if not each.is_const))
        least = [each for each in strides if degree(each) == min(map(degree, strides))]
        for radix in least:
            if all(exact_cofactor(each, radix) is not None for each in strides):
                return [radix]
        common = _common_factors(strides)
        return least if common is ONE else [common]


def _common_factors(sums: Sequence[Term]) -> Term:
    if not sums or any(parts(each)[0] for each in sums):
        return ONE
    counts = (Counter(factors(product)) for each in sums for product in parts(each)[1])
    return monomial(functools.reduce(operator.and_, counts).elements())


def _signs_of_results(division: Division) -> Iterator[Term]:
    for a, b in itertools.product((1, -1), repeat=2):
        signs = and_(le(ZERO, scale(division.dividend, a)), lt(ZERO, scale(division.divisor, b)))
        quotient, remainder = scale(division.quotient, a * b), scale(division.remainder, a)
        yield implies(signs, and_(le(ZERO, quotient), le(ZERO, remainder)))
