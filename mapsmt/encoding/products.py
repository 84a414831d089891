"""Linear facts about products, which split non-linear indices into digits.

If `a*W + x == b*W + y` with `0 <= x, y < W`, then `a == b` and `x == y`. All that this needs from
multiplication is that `W*(a - b)` is 0, at least `W` or at most `-W`, by the sign of `a - b`. With
that stated, each product can be an opaque variable, and the solver proves the side conditions
itself, in linear arithmetic. Every lemma is true of real multiplication, so `unsat` carries over.
"""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Callable, Iterator

from mapsmt.algebra.linear import (
    ONE,
    ZERO,
    add,
    const,
    content,
    expand,
    factors,
    monomial,
    parts,
    plus,
    polynomial,
    scale,
    split_by,
    sub,
)
from mapsmt.algebra.logic import TRUE, and_, any_of, eq, implies, le, lt, ne
from mapsmt.algebra.terms import NONLINEAR, Op, Term, walk
from mapsmt.encoding.purification import Division
from mapsmt.phases.pairs import mirror

_MAX_SPLITS = 400
_SMALL_BOUND = 1 << 16
"""Greater bounds, such as those of a type, say little and slow the solver down."""


def products_in(*terms: Term) -> list[Term]:
    found = walk(*terms, enter=lambda term: bool(term.flags & NONLINEAR))
    return [term for term in found if term.op is Op.PRODUCT]


def cofactor(product: Term, factor: Term) -> Term:
    rest = list(factors(product))
    rest.remove(factor)
    return monomial(rest)


def at_value(product: Term, factor: Term, value: int) -> Term:
    return implies(eq(factor, const(value)), eq(product, scale(cofactor(product, factor), value)))


class Lemmas:
    def __init__(self, domain: Callable[[Term], list[int] | None]) -> None:
        self._domain = domain
        self._mirror = mirror()
        self._splits: dict[tuple[Term, Term], None] = {}
        self._seen: set[Term] = set()
        self.exact = True
        """Whether every product is fixed by the few values of its factors."""

    def about(
        self, conditions: list[Term], seeds: list[Term], divisions: list[Division], strides: bool
    ) -> list[Term]:
        """The lemmas on `strides` are many, and seldom needed."""
        products = products_in(*conditions)
        if not products:
            return []
        nonlinear = walk(*conditions, enter=lambda term: bool(term.flags & NONLINEAR))
        sums = [term for term in nonlinear if term.op is Op.SUM and term.flags & NONLINEAR]
        twins = [sub(p, self._mirror(p)) for p in products if self._mirror(p) in products]
        # Equal digits make equal dividends, which may then have to be split in their turn.
        twins += [sub(each.dividend, self._mirror(each.dividend)) for each in divisions]
        for term in (*seeds, *sums, *twins, *self._neighbours(products)):
            self._split(term)
        for term in (*seeds, *sums) if strides else ():
            self._split_by_strides(term)
        lemmas = [lemma for split in self._splits for lemma in by_sign(*split)]
        for division in divisions if strides else ():
            lemmas += self._scaled(division, products)
        pending, handled = products_in(*conditions, *lemmas), set[Term]()
        while pending:
            product = pending.pop()
            if product not in handled:
                handled.add(product)
                own = list(self._of_product(product))
                lemmas += own
                pending += products_in(*own)
        return [lemma for lemma in dict.fromkeys(lemmas) if lemma is not TRUE]

    def _is_shared(self, term: Term) -> bool:
        return self._mirror(term) is term

    def _neighbours(self, products: list[Term]) -> Iterator[Term]:
        """Such as `b*d - g*d`, which turns `b < g` into a bound on `b*d`."""
        for shared, other in itertools.product(filter(self._is_shared, products), products):
            if shared is not other and not set(shared.args).isdisjoint(other.args):
                yield sub(shared, other)

    def _split(self, term: Term) -> None:
        _, coefficients = parts(term)
        products = [m for m in coefficients if m.op is Op.PRODUCT]
        if not products or term in self._seen or len(self._splits) >= _MAX_SPLITS:
            return
        self._seen.add(term)
        candidates = list(dict.fromkeys(factor for product in products for factor in product.args))
        for radix in [factor for factor in candidates if self._is_shared(factor)] or candidates:
            digit, rest = split_by(term, radix)
            for version in (digit, plus(digit, -parts(digit)[0])):
                if not version.is_const and (lowest := lowest_terms(version)).op is Op.SUM:
                    self._splits[radix, lowest] = None
            self._split(digit)
            self._split(rest)

    def _split_by_strides(self, term: Term) -> None:
        """A stride such as `C*H*W` is one radix for what lies below it, as `j < C*H*W` does."""
        products = [m for m in parts(term)[1] if m.op is Op.PRODUCT]
        for stride in dict.fromkeys(tuple(filter(self._is_shared, p.args)) for p in products):
            digit = term
            for factor in stride:
                digit, _ = split_by(digit, factor)
            for version in (digit, plus(digit, -parts(digit)[0])) if len(stride) > 1 else ():
                if not version.is_const and len(self._splits) < 2 * _MAX_SPLITS:
                    self._splits[monomial(stride), lowest_terms(version)] = None

    def _scaled(self, division: Division, products: list[Term]) -> Iterator[Term]:
        """The rule of a division, times each stride that its results are multiplied by."""
        dividend, divisor, quotient, remainder = division
        uses = [cofactor(p, d) for p in products for d in (quotient, remainder) if d in p.args]
        shared = [list(filter(self._is_shared, factors(use))) for use in uses]
        strides = (stride for each in shared for stride in (monomial(each), *each))
        for stride in dict.fromkeys(strides):
            if stride is not ONE and stride is not divisor:
                whole, part = (expand(stride, term) for term in (divisor, remainder))
                total = add(expand(whole, quotient), part)
                yield implies(ne(divisor, ZERO), eq(expand(stride, dividend), total))
                for a, b, c in itertools.product((1, -1), repeat=3):
                    signs = le(ZERO, scale(dividend, a)), lt(ZERO, scale(divisor, b))
                    size, unit = scale(part, a * c), scale(stride, c)
                    bounded = and_(le(ZERO, size), le(add(size, unit), scale(whole, b * c)))
                    yield implies(and_(*signs, le(ZERO, unit)), bounded)

    def _of_product(self, product: Term) -> Iterator[Term]:
        listed = [(values, f) for f in product.args if (values := self._domain(f))]
        if listed:
            values, factor = min(listed, key=lambda entry: len(entry[0]))
            yield from (at_value(product, factor, value) for value in values)
        else:
            self.exact = False
        for factor in dict.fromkeys(product.args):
            rest = cofactor(product, factor)
            yield from by_sign(rest, factor)
            yield from _by_bounds(factor, rest)


def lowest_terms(term: Term) -> Term:
    constant, coefficients = parts(term)
    divisor = content(term) * (1 if next(iter(coefficients.values())) > 0 else -1)
    return polynomial(constant // divisor, {m: c // divisor for m, c in coefficients.items()})


def by_sign(radix: Term, digit: Term) -> Iterator[Term]:
    product = expand(radix, digit)
    yield implies(eq(digit, ZERO), eq(product, ZERO))
    for sign in (1, -1):
        size, whole = scale(radix, sign), scale(product, sign)
        if size.high > 0:
            yield implies(and_(le(ZERO, size), le(ONE, digit)), le(size, whole))
            yield implies(and_(le(ZERO, size), lt(digit, ZERO)), le(add(whole, size), ZERO))


def _by_bounds(factor: Term, rest: Term) -> Iterator[Term]:
    """The distance of a factor from its bound is never negative."""
    for bound, sign in ((factor.low, 1), (factor.high, -1)):
        if 0 < abs(bound) <= _SMALL_BOUND and (sign < 0 or bound > 1):
            distance = scale(factor, sign, -sign * int(bound))
            yield implies(le(ZERO, rest), le(ZERO, expand(distance, rest)))


def radices(products: list[Term], size: Callable[[Term], int] = lambda _: 0) -> list[Term]:
    """Factors that make every product linear once their values are fixed: those of the least
    `size`, and of these the shared ones."""
    swap = mirror()
    uses = Counter(factor for product in products for factor in product.args)
    chosen: dict[Term, None] = {}
    for product in products:
        ranked = sorted(
            product.args, key=lambda f: (size(f), swap(f) is not f, -uses[f], f.high - f.low)
        )
        while len(left := [factor for factor in ranked if factor not in chosen]) > 1:
            chosen[left[0]] = None
    return list(chosen)


def pinned(products: list[Term], values: dict[Term, list[int]]) -> tuple[Term, ...]:
    """That each factor has one of its `values`, and what each product then is."""
    conditions = [any_of(eq(f, const(value)) for value in listed) for f, listed in values.items()]
    for product in products:
        while product.op is Op.PRODUCT:
            factor = next(factor for factor in product.args if factor in values)
            conditions += [at_value(product, factor, value) for value in values[factor]]
            product = cofactor(product, factor)
    return tuple(conditions)
