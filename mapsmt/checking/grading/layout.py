"""An array's layout, as its indices show it: which stride steps over what.

An index is a sum of digits, each times its unit: `y * pitch + x` has `x` in units of 1, and `y` in
units of `pitch`. No two cells coincide if each unit holds all the values of the digit below it.
"""

from __future__ import annotations

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mapsmt.algebra.arithmetic import div, mul
from mapsmt.algebra.linear import (
    ONE,
    ZERO,
    add,
    const,
    content,
    factors,
    monomial,
    parts,
    plus,
    polynomial,
    scale,
    sub,
)
from mapsmt.algebra.logic import conjuncts
from mapsmt.algebra.terms import DATA, Op, Term, mentions, walk
from mapsmt.checking.grading.outline import VARYING, Limit, Outline, indices, limits, split
from mapsmt.phases.paths import Occurrence

_NARROW = 1 << 16


class Digit(NamedTuple):
    """It has `extent / per` values, if that is known. A constant has no `value`."""

    unit: Term
    value: Term = ZERO
    extent: Term | None = None
    per: Term = ONE


class Step(NamedTuple):
    """That `stride` is at least `length`, for it to hold the digit `inner`."""

    stride: Term
    length: Term
    inner: Digit
    outer: Digit
    is_exact: bool
    """Whether all that lies below the stride is accounted for."""


def steps(
    outline: Outline, accesses: Sequence[Occurrence], strides: Sequence[Term]
) -> Iterator[Step]:
    """`strides` are the parameters that bound nothing, in the order of their declaration."""
    places = [(each, each.indices[-1]) for each in accesses if each.indices]
    read = [_digits(outline, index, access.guard) for access, index in places]
    order = _innermost_first(outline, [digit for own in read for digit in own], strides)
    offsets = [parts(_units(index)[ONE])[1] for _, index in places]
    for (access, index), digits, offset in zip(places, read, offsets, strict=True):
        fields = [parts(other)[0] for _, other in places if sub(other, index).is_const]
        size = plus(access.size, max(fields) - min(fields))
        record = [] if size.flags & VARYING else [Digit(ONE, ZERO, size)]
        # What all the accesses add is where the array starts, and takes no room in a row.
        shift = {m: c for m, c in offset.items() if c > min(own.get(m, 0) for own in offsets)}
        yield from _between(outline, [*digits, *record], order, shift, not any(offsets))


def tiles(outline: Outline, accesses: Sequence[Occurrence]) -> Iterator[Step]:
    """The steps within each sum, as in `i = threadIdx.x + 128 * k`, whatever bounds the whole; and
    those from one access to the next, as from `tile[i]` to `tile[128 + i]`."""
    whole = indices(accesses)
    starts = [parts(index)[0] for index in whole]
    apart = math.gcd(*(start - min(starts) for start in starts))
    for term in walk(*whole):
        if term.flags & VARYING and (term.op is Op.SUM or term in whole):
            beside = [Digit(const(apart))] if apart and term in whole else []
            yield from _between(outline, [*_digits(outline, term, None), *beside], (), {}, False)


def _between(
    outline: Outline,
    digits: Sequence[Digit],
    order: Sequence[Term],
    shift: dict[Term, int],
    is_exact: bool,
) -> Iterator[Step]:
    def rank(digit: Digit) -> tuple[int, int, int, int]:
        own = outline.parameters(digit.unit)
        place = max((order.index(each) for each in own if each in order), default=-1)
        degree = max((len(factors(each)) for each in parts(digit.unit)[1]), default=0)
        return place, len(own), degree, content(digit.unit)

    def strides(term: Term) -> set[Term]:
        return set(order).intersection(outline.parameters(term))

    groups = [list(alike) for _, alike in itertools.groupby(sorted(digits, key=rank), rank)]
    for (inner, *beside), (outer, *_) in itertools.pairwise(groups):
        is_exact &= inner.extent is not None and all(each.extent is ONE for each in beside)
        if inner.extent is None:
            continue
        own = {m: c for m, c in shift.items() if strides(m) == strides(inner.unit)}
        start = polynomial(0, own if inner.value is not ZERO else {})
        end = add(mul(inner.unit, inner.extent), mul(start, inner.per))
        stride, length = _reduced(mul(outer.unit, inner.per), end)
        if sub(stride, length).low < 0:
            yield Step(stride, length, inner, outer, is_exact)
            is_exact &= bool(outline.parameters(stride))


def _units(index: Term) -> dict[Term, Term]:
    """By what they multiply. That which is added to all is the unit of 1."""
    constant, coefficients = parts(index)
    units: dict[Term, Term] = defaultdict(lambda: ZERO, {ONE: const(constant)})
    for product, coefficient in coefficients.items():
        varying, weight = split(product)
        units[varying] = add(units[varying], scale(weight, coefficient))
    return dict(units)


def _digits(outline: Outline, index: Term, guard: Term | None) -> list[Digit]:
    """What a test of the guard bounds is one digit, however many terms it has."""
    units = {value: unit for value, unit in _units(index).items() if value is not ONE}
    bounds = list(limits(conjuncts(guard))) if guard else []
    digits = []
    weights = outline.parameters(*units.values())

    def preference(limit: Limit) -> tuple[int, bool, bool]:
        counter, bound = limit
        return -len(parts(counter)[1]), not mentions(bound, weights), bound.is_const

    for counter, bound in sorted(bounds, key=preference):
        per = content(counter)
        own = {v: w for v, w in _units(div(counter, per)).items() if v is not ONE}
        unit = next((units.get(value) for value, weight in own.items() if weight is ONE), None)
        if unit and all(units.get(value) is mul(unit, weight) for value, weight in own.items()):
            digits.append(Digit(unit, counter, bound, const(per)))
            units = {value: unit for value, unit in units.items() if value not in own}
    digits += [Digit(unit, value, *_count(outline, value, bounds)) for value, unit in units.items()]
    return [d._replace(unit=scale(d.unit, -1)) if d.unit.high <= 0 else d for d in digits]


def _count(outline: Outline, value: Term, bounds: Sequence[Limit]) -> tuple[Term | None, Term]:
    """How many values a term has, as a fraction."""
    known = outline.threads | outline.blocks | dict(bounds)
    if value in known:
        return known[value], ONE
    if value.op in (Op.DIV, Op.QUOT):
        divisor = const(value.data) if value.op is Op.DIV else value.args[1]
        whole, per = _count(outline, value.args[0], bounds)
        if whole and not divisor.flags & VARYING:
            return whole, mul(per, divisor)
    if value.op is Op.REM and not value.args[1].flags & VARYING:
        return value.args[1], ONE
    return const(int(value.high) + 1) if value.high < _NARROW else None, ONE


def _innermost_first(
    outline: Outline, digits: Sequence[Digit], strides: Sequence[Term]
) -> Sequence[Term]:
    """Authors list strides in order, one way or the other. Neighbouring threads tend to differ in
    the innermost digit."""
    axes = [*outline.threads, *outline.blocks]

    def slowness(digit: Digit) -> tuple[int, ...]:
        found = list(walk(digit.value))
        fastest = min((axes.index(term) for term in found if term in axes), default=len(axes))
        divisions = sum(len(factors(t.args[-1])) for t in found if t.op in (Op.QUOT, Op.DIV))
        return digit.value.flags & DATA, fastest, divisions, digit.value.op not in (Op.REM, Op.MOD)

    own = ([slowness(d) for d in digits if each in outline.parameters(d.unit)] for each in strides)
    pairs = list(itertools.combinations([min(each) for each in own if each], 2))
    rises = sum(a < b for a, b in pairs) > sum(a > b for a, b in pairs)
    return strides if rises else strides[::-1]


def _reduced(one: Term, other: Term) -> tuple[Term, Term]:
    """Without the factors that the two have in common."""
    number = math.gcd(content(one), content(other)) or 1
    sides = [parts(div(each, number)) for each in (one, other)]
    products = [Counter(factors(m)) for _, own in sides for m in own]
    if not products or any(constant for constant, _ in sides):
        return polynomial(*sides[0]), polynomial(*sides[1])
    common = Counter({f: min(each[f] for each in products) for f in products[0]})
    left, right = (
        {monomial((Counter(factors(m)) - common).elements()): c for m, c in own.items()}
        for _, own in sides
    )
    return polynomial(left.pop(ONE, 0), left), polynomial(right.pop(ONE, 0), right)
