"""An array's layout, as its indices show it: which stride steps over what.

An index is a sum of digits, each times its unit: `y * pitch + x` has `x` in units of 1, and `y` in
units of `pitch`. No two cells coincide if each unit holds all the values of the digit below it.
"""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mapsmt.algebra import linear
from mapsmt.algebra.arithmetic import div, mul
from mapsmt.algebra.linear import ONE, ZERO, add, const, content, factors, parts, scale, sub
from mapsmt.algebra.logic import conjuncts
from mapsmt.algebra.terms import DATA, Op, Term, mentions, walk
from mapsmt.checking.grading.outline import VARYING, Limit, Outline, Use, limits, split
from mapsmt.phases.paths import Occurrence

_NARROW = 1 << 16


class Digit(NamedTuple):
    """It has `extent / per` values, if that is known. The bytes of a record have no `value`."""

    unit: Term
    value: Term = ZERO
    extent: Term | None = None
    per: Term = ONE


class Step(NamedTuple):
    """That `stride` is at least `length`, for it to hold the digit `inner`."""

    stride: Term
    length: Term
    inner: Term
    is_exact: bool
    """Whether all that lies below the stride is accounted for."""


def steps(use: Use) -> Iterator[Step]:
    outline, places = use.outline, [(o, o.indices[-1]) for o in use.accesses if o.indices]
    read = [_digits(outline, index, list(limits(conjuncts(o.guard)))) for o, index in places]
    order = _innermost_first(use, [digit for own in read for digit in own])
    offsets = [parts(_units(index)[ONE])[1] for _, index in places]
    for (access, index), digits, offset in zip(places, read, offsets, strict=True):
        fields = [parts(other)[0] for _, other in places if sub(other, index).is_const]
        size = linear.plus(access.size, max(fields) - min(fields))
        record = [] if size.flags & VARYING else [Digit(ONE, ZERO, size)]
        # What all the accesses add is where the array starts, and takes no room in a row.
        shift = {m: c for m, c in offset.items() if c > min(own.get(m, 0) for own in offsets)}
        yield from _between(outline, [*digits, *record], order, shift, not any(offsets))


def tiles(outline: Outline, accesses: Sequence[Occurrence]) -> Iterator[Step]:
    """The steps within each sum, as in `i = threadIdx.x + 128 * k`, whatever bounds the whole; and
    those from one access to the next, as from `tile[i]` to `tile[128 + i]`."""
    whole = [index for each in accesses for index in each.indices]
    apart = math.gcd(*(parts(index)[0] - parts(whole[0])[0] for index in whole))
    for term in (t for t in walk(*whole) if t.flags & VARYING and (t.op is Op.SUM or t in whole)):
        beside = [Digit(const(apart))] if apart and term in whole else []
        yield from _between(outline, [*_digits(outline, term, []), *beside], [], {}, False)


def _between(
    outline: Outline, digits: list[Digit], order: list[Term], shift: dict[Term, int], is_exact: bool
) -> Iterator[Step]:
    def place(unit: Term) -> int:
        return max((order.index(p) for p in outline.parameters(unit) if p in order), default=-1)

    def rank(digit: Digit) -> tuple[int, int, int, int]:
        degree = max((len(factors(each)) for each in parts(digit.unit)[1]), default=0)
        return place(digit.unit), len(outline.parameters(digit.unit)), degree, content(digit.unit)

    groups = [list(alike) for _, alike in itertools.groupby(sorted(digits, key=rank), rank)]
    for (inner, *beside), (outer, *_) in itertools.pairwise(groups):
        is_exact &= inner.extent is not None and all(each.extent is ONE for each in beside)
        if inner.extent is not None:
            own = {m: c for m, c in shift.items() if place(m) == place(inner.unit)}
            start = linear.polynomial(0, own if inner.value is not ZERO else {})
            end = add(mul(inner.unit, inner.extent), mul(start, inner.per))
            stride, length = _reduced(mul(outer.unit, inner.per), end)
            if sub(stride, length).low < 0:
                yield Step(stride, length, inner.value, is_exact)
                is_exact &= bool(outline.parameters(stride))


def _units(index: Term) -> dict[Term, Term]:
    """By what they multiply. That which is added to all is the unit of 1."""
    units: dict[Term, Term] = defaultdict(lambda: ZERO, {ONE: const(parts(index)[0])})
    for product, coefficient in parts(index)[1].items():
        varying, weight = split(product)
        units[varying] = add(units[varying], scale(weight, coefficient))
    return dict(units)


def _digits(outline: Outline, index: Term, bounds: list[Limit]) -> list[Digit]:
    """What one of the `bounds` limits is one digit, however many terms it has."""
    units = {value: unit for value, unit in _units(index).items() if value is not ONE}
    digits, weights = [], outline.parameters(*units.values())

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
    known = outline.threads | outline.blocks | dict(bounds)
    digits += [Digit(unit, value, *_count(value, known)) for value, unit in units.items()]
    return [d._replace(unit=scale(d.unit, -1)) if d.unit.high <= 0 else d for d in digits]


def _count(value: Term, known: dict[Term, Term]) -> tuple[Term | None, Term]:
    """How many values a term has, as a fraction."""
    if value in known:
        return known[value], ONE
    if value.op in (Op.DIV, Op.QUOT):
        divisor = const(value.data) if value.op is Op.DIV else value.args[1]
        whole, per = _count(value.args[0], known)
        if whole and not divisor.flags & VARYING:
            return whole, mul(per, divisor)
    if value.op is Op.REM and not value.args[1].flags & VARYING:
        return value.args[1], ONE
    return const(int(value.high) + 1) if value.high < _NARROW else None, ONE


def _innermost_first(use: Use, digits: Sequence[Digit]) -> list[Term]:
    """The strides. Authors declare them in order, one way or the other, and neighbouring threads
    tend to differ in the innermost digit."""
    outline, axes = use.outline, [*use.outline.threads, *use.outline.blocks]
    declared = (each for value in outline.passed.values() for each in outline.parameters(value))
    strides = [each for each in dict.fromkeys(declared) if each in use.strides]

    def slowness(digit: Digit) -> tuple[int, ...]:
        found = list(walk(digit.value))
        fastest = min((axes.index(term) for term in found if term in axes), default=len(axes))
        divisions = sum(len(factors(t.args[-1])) for t in found if t.op in (Op.QUOT, Op.DIV))
        return digit.value.flags & DATA, fastest, divisions, digit.value.op not in (Op.REM, Op.MOD)

    own = ([slowness(d) for d in digits if mentions(d.unit, [each])] for each in strides)
    pairs = itertools.combinations([min(each) for each in own if each], 2)
    return strides if sum((a < b) - (a > b) for a, b in pairs) > 0 else strides[::-1]


def _reduced(one: Term, other: Term) -> tuple[Term, Term]:
    """Without the factors that the two have in common."""
    number = math.gcd(content(one), content(other)) or 1
    sides = [parts(div(each, number)) for each in (one, other)]
    rests = [[*factors(m)] for _, own in sides for m in own]
    for factor in [*rests[0]] if rests and not any(constant for constant, _ in sides) else ():
        for rest in rests if all(factor in rest for rest in rests) else ():
            rest.remove(factor)
    left = map(linear.monomial, rests)
    one, other = (
        linear.combination(n, [(next(left), c) for c in own.values()]) for n, own in sides
    )
    return one, other
