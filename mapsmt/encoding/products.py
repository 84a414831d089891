"""Linear facts about products, which split non-linear indices into digits.

If `a*W + x == b*W + y` with `0 <= x, y < W`, then `a == b` and `x == y`. All that this needs from
multiplication is that `W*(a - b)` is 0, at least `W` or at most `-W`, by the sign of `a - b`. With
that stated, each product can be an opaque variable, and the solver proves the side conditions
itself, in linear arithmetic. Every lemma is true of real multiplication, so `unsat` carries over.
"""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Callable, Iterable, Iterator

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
from mapsmt.algebra.logic import TRUE, and_, any_of, eq, implies, le, lt
from mapsmt.algebra.terms import NONLINEAR, Op, Term, walk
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

    def about(self, conditions: list[Term], seeds: Iterable[Term]) -> list[Term]:
        products = products_in(*conditions)
        if not products:
            return []
        nonlinear = walk(*conditions, enter=lambda term: bool(term.flags & NONLINEAR))
        sums = [term for term in nonlinear if term.op is Op.SUM and term.flags & NONLINEAR]
        twins = [sub(p, self._mirror(p)) for p in products if self._mirror(p) in products]
        for term in (*seeds, *sums, *twins, *self._neighbours(products)):
            self._split(term)
        lemmas = [lemma for split in self._splits for lemma in _by_sign(*split)]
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
                if not version.is_const and (lowest := _lowest_terms(version)).op is Op.SUM:
                    self._splits[radix, lowest] = None
            self._split(digit)
            self._split(rest)

    def _of_product(self, product: Term) -> Iterator[Term]:
        listed = [(values, f) for f in product.args if (values := self._domain(f))]
        if listed:
            values, factor = min(listed, key=lambda entry: len(entry[0]))
            yield from (at_value(product, factor, value) for value in values)
        else:
            self.exact = False
        for factor in dict.fromkeys(product.args):
            rest = cofactor(product, factor)
            yield from _by_sign(rest, factor)
            yield from _by_bounds(factor, rest)


def _lowest_terms(term: Term) -> Term:
    constant, coefficients = parts(term)
    divisor = content(term) * (1 if next(iter(coefficients.values())) > 0 else -1)
    return polynomial(constant // divisor, {m: c // divisor for m, c in coefficients.items()})


def _by_sign(radix: Term, digit: Term) -> Iterator[Term]:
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


def radices(products: list[Term]) -> list[Term]:
    """Factors that make every product linear once their values are fixed, shared ones first."""
    swap = mirror()
    uses = Counter(factor for product in products for factor in product.args)
    chosen: dict[Term, None] = {}
    for product in products:
        ranked = sorted(product.args, key=lambda f: (swap(f) is not f, -uses[f], f.high - f.low))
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
