"""An array's layout, as its indices show it: which stride steps over what.

An index is a sum of digits, each times its weight, which is a product of parameters. A parameter
that bounds anything but what it steps over is a size of the problem, and never a stride: that
`image[y * height + x]` is sound for `height >= width` is no excuse.
"""

from __future__ import annotations

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from mapsmt.algebra.arithmetic import div, mul, quot
from mapsmt.algebra.linear import (
    ONE,
    ZERO,
    add,
    combination,
    const,
    content,
    expand,
    factors,
    monomial,
    parts,
    plus,
    polynomial,
    scale,
)
from mapsmt.algebra.long_division import degree
from mapsmt.algebra.terms import BLOCK, DATA, THREAD, Op, Term, walk
from mapsmt.checking.grading.outline import VARYING, Limit, Outline, limits
from mapsmt.core.signature import HOST
from mapsmt.phases.paths import Occurrence

_NARROW = 1 << 16


class Extent(NamedTuple):
    """How many values a digit has, if the sizes are multiples of `tile`."""

    length: Term
    tile: int = 1


class Step(NamedTuple):
    """`stride` steps over `extent`. Both are counted in one unit."""

    stride: Term
    extent: Extent
    is_size: bool


class Layout:
    def __init__(self, outline: Outline, array: str) -> None:
        self._outline = outline
        self._indexed = [
            (occurrence, self._digits(occurrence.indices[-1]))
            for occurrence in outline.accesses(array)
            if occurrence.indices
        ]
        self._units: dict[Term, int] = defaultdict(int)
        for _, digits in self._indexed:
            for weight, digit in digits.items():
                self._units[weight] = math.gcd(self._units[weight], content(digit))
        self._sizes = self._find_sizes()

    def _digits(self, index: Term) -> dict[Term, Term]:
        """By their weights."""
        found: dict[Term, dict[Term, int]] = defaultdict(dict)
        for product, coefficient in parts(index)[1].items():
            own = [f for f in factors(product) if self._is_weight(f)]
            rest = monomial(f for f in factors(product) if f not in own)
            found[monomial(own)][rest] = coefficient
        digits = {weight: polynomial(terms.pop(ONE, 0), terms) for weight, terms in found.items()}
        for weight, digit in list(digits.items()):  # `i - q*n` is one digit
            signs = {c > 0 for m, c in parts(digit)[1].items() if m.flags & VARYING}
            if signs == {False} and weight is not ONE and (base := _base(weight, digits)):
                digits[base] = add(digits[base], expand(_ratio(weight, base), digits.pop(weight)))
        return digits

    def _is_weight(self, factor: Term) -> bool:
        return not factor.flags & VARYING and bool(self._outline.parameters_in(factor))

    def _find_sizes(self) -> set[Term]:
        outline = self._outline
        terms = [term for o in outline.accesses() for term in (o.guard, *o.indices)]
        bounded = [
            limit
            for guard in dict.fromkeys(o.guard for o in outline.accesses())
            for limit in limits(guard, everywhere=True)
        ]
        for term in walk(*terms):
            if term.op in (Op.QUOT, Op.REM, Op.MIN) and term.flags & VARYING:
                steady = (part for part in term.args if not part.flags & VARYING)
                bounded += [Limit(term, part) for part in steady]
        for index, size in (outline.threads | outline.blocks).items():
            if size in outline.definitions:
                bounded.append(Limit(index, outline.definitions[size]))
        sizes = {
            parameter
            for counter, bound, _ in dict.fromkeys(bounded)
            for parameter in _variables(bound)
            if not self._steps_over(parameter, counter)
        }
        sizes.update(self._summed())
        # What the host computes from sizes alone is one, and so is what a size is computed from.
        known = {k: set(_variables(v)) for k, v in outline.definitions.items()}
        sizes.update(*(used for name, used in known.items() if name in sizes and len(used) == 1))
        return sizes | {name for name, used in known.items() if used <= sizes}

    def _summed(self) -> set[Term]:
        """The parameters that weigh only in a sum, as those of `width + 2 * padding` do."""
        in_sums, alone = set[Term](), set[Term]()
        for _, digits in self._indexed:
            weights: dict[Term, list[set[Term]]] = defaultdict(list)
            for weight, digit in digits.items():
                for product in (m for m in parts(digit)[1] if m.flags & VARYING):
                    weights[product].append(set(_variables(weight)))
            own = set[Term]().union(
                *(set.union(*w) - set.intersection(*w) for w in weights.values())
            )
            in_sums |= own
            alone |= {each for weight in digits for each in _variables(weight)} - own
        return in_sums - alone

    def _steps_over(self, parameter: Term, counter: Term) -> bool:
        """Whether some index has `parameter` as a weight, and `counter` in a digit below it."""
        own = _coordinates(counter)
        for _, digits in self._indexed:
            above = [digit for weight, digit in digits.items() if parameter in walk(weight)]
            below = [digit for weight, digit in digits.items() if parameter not in walk(weight)]
            if above and own <= _coordinates(*below) and not own <= _coordinates(*above):
                return True
        return False

    def steps(self) -> Iterator[Step]:
        order = self._order()
        for occurrence, digits in self._indexed:
            weights = [weight for weight, digit in digits.items() if digit.flags & VARYING]
            weights.sort(key=lambda weight: self._rank(weight, digits, order))
            bounds = list(limits(occurrence.guard))
            for inner, outer in itertools.pairwise(dict.fromkeys([ONE, *weights])):
                lone = inner not in weights
                found = self._single(occurrence) if lone else self._extents(digits[inner], bounds)
                if not lone and self._bounds_itself(outer):
                    found = [each for each in found if self._outline.parameters_in(each.length)]
                from_zero = not (lone or any(limit.has_offset for limit in bounds))
                shifted = self._shifted(inner, digits, found if from_zero else [])
                for extent in (*found, *shifted, *self._records(inner, outer)):
                    if step := self._step(outer, inner, extent):
                        yield step

    def _bounds_itself(self, weight: Term) -> bool:
        """Whether it is also the length of the rows. They need not be as long as a block is."""
        found = walk(*(occurrence.guard for occurrence, _ in self._indexed))
        tests = (term for term in found if term.op is Op.LE and term.flags & THREAD)
        return weight.op is Op.VAR and any(weight in parts(test.args[0])[1] for test in tests)

    def _single(self, occurrence: Occurrence) -> list[Extent]:
        """One element, or the fields that constant offsets pick from a record."""
        if occurrence.size.flags & VARYING:
            return []
        record = parts(occurrence.indices[-1])[1]
        fields = (parts(other.indices[-1]) for other, _ in self._indexed)
        offsets = [offset for offset, terms in fields if terms == record]
        return [Extent(plus(occurrence.size, max(offsets) - min(offsets)))]

    def _records(self, inner: Term, outer: Term) -> list[Extent]:
        """All that the accesses reach below a stride, if that is a few bytes whatever the sizes."""
        users = [(o, digits) for o, digits in self._indexed if outer in digits and inner is ONE]
        starts = [digits.get(ONE, ZERO) for _, digits in users]
        if not users or any(start.flags & (THREAD | BLOCK) for start in starts):
            return []
        ends = (start.high + o.size.high for start, (o, _) in zip(starts, users, strict=True))
        length = max(ends) - min(start.low for start in starts)
        return [Extent(const(int(length)))] if length < _NARROW else []

    def _shifted(
        self, inner: Term, digits: Mapping[Term, Term], extents: Sequence[Extent]
    ) -> Iterator[Extent]:
        """For an access that starts where another ends, as in the second half of a row."""

        def offset(own: Mapping[Term, Term]) -> Term:
            steady = {w: digit for w, digit in own.items() if digit.is_const and w is not ONE}
            bases = [w for w in own if w not in steady] + [ONE]
            near = (w for w in steady if (_base(w, bases) or ONE) is inner)
            return combination(0, ((_ratio(w, inner), steady[w].data) for w in near))

        shift = offset(digits)
        if shift.low >= 0 and any(offset(own) is not shift for _, own in self._indexed):
            for extent in extents if shift is not ZERO else ():
                yield Extent(_rounded_up(add(extent.length, shift)))

    def _step(self, outer: Term, inner: Term, extent: Extent) -> Step | None:
        above, below = (Counter(() if w is ONE else factors(w)) for w in (outer, inner))
        stride, held = (monomial(each.elements()) for each in (above - below, below - above))
        unit = self._units[outer]
        common = math.gcd(unit, content(extent.length))
        if stride is ONE or not common:
            return None
        count = mul(held, div(extent.length, common))
        tile = extent.tile // unit if extent.tile % unit == 0 else 1
        is_size = self._sizes.issuperset(_variables(stride))
        return Step(scale(stride, unit // common), Extent(count, tile), is_size)

    def _order(self) -> list[Term]:
        """The strides, innermost first. Authors list them in order, one way or the other."""
        pace: dict[Term, tuple[int, ...]] = {}
        for _, digits in self._indexed:
            for weight, digit in digits.items():
                for stride in (
                    set(_variables(weight)) - self._sizes if digit.flags & VARYING else ()
                ):
                    own = len(factors(weight)), *self._slowness(digit)
                    pace[stride] = min(pace.get(stride, own), own)
        declared = [variable.name for variable in self._outline.launched.parameters]
        listed = sorted(pace, key=lambda stride: declared.index(stride.name))
        pairs = list(itertools.combinations(map(pace.__getitem__, listed), 2))
        return (
            listed if sum(a < b for a, b in pairs) > sum(a > b for a, b in pairs) else listed[::-1]
        )

    def _slowness(self, digit: Term) -> tuple[int, ...]:
        """Neighbouring threads tend to differ in the innermost digit."""
        axes = [*self._outline.threads, *self._outline.blocks]
        found = list(walk(digit))
        fastest = min((axes.index(term) for term in found if term in axes), default=len(axes))
        sizes = sum(degree(term.args[1]) for term in found if term.op is Op.QUOT)
        divisions = [term.op for term in found if term.op in (Op.QUOT, Op.DIV)]
        ends = not any(m.op in (Op.REM, Op.MOD) for m in parts(digit)[1])
        return bool(digit.flags & DATA), fastest, sizes, len(divisions), ends

    def _rank(
        self, weight: Term, digits: Mapping[Term, Term], order: Sequence[Term]
    ) -> tuple[int, int, int]:
        """A multiple of a stride, as in `(y * width + x) * stride`, comes straight after it."""
        root, varying = weight, [w for w, digit in digits.items() if digit.flags & VARYING]
        while (base := _base(root, varying)) and not set(order).isdisjoint(_variables(base)):
            root = base
        places = [order.index(term) for term in _variables(root) if term in order]
        return max(places, default=-1), len(_variables(weight)), self._units[weight]

    def _extents(self, digit: Term, bounds: Sequence[Limit]) -> list[Extent]:
        """By the tests on it, or else by what its leading term is. Constants are left out, since
        a caller that packs its rows tightly must meet the precondition."""
        terms = {m: c for m, c in parts(digit)[1].items() if m.flags & VARYING and c > 0}
        if not terms:
            return []
        top = max(terms, key=lambda m: (bool(m.flags & BLOCK), _is_wide(m), terms[m]))
        tested = []
        for counter, bound, _ in bounds:
            own = parts(counter)[1]
            ratios = {Fraction(terms.get(m, 0), c) for m, c in own.items()}
            if len(ratios) == 1 and (ratio := ratios.pop()) and (top in own or not bound.is_const):
                count = _without_constant(bound)
                count = div(scale(count, ratio.numerator), ratio.denominator)
                tested.append(Extent(count, int(ratio * content(counter))))
        return tested or list(self._natural(top, terms[top], bounds))

    def _natural(self, product: Term, coefficient: int, bounds: Sequence[Limit]) -> list[Extent]:
        counts = [self._count(factor, bounds) for factor in factors(product)]
        if None in counts:
            return []
        count, size = const(coefficient), const(coefficient)
        for factor, each in zip(factors(product), filter(None, counts), strict=True):
            count = mul(count, each)
            size = size if factor.flags & VARYING else mul(size, factor)
        blocks = [f for f in factors(product) if f in self._outline.blocks]
        covered = self._covered(blocks[0]) if blocks else None
        if covered and size.is_const and size.data % covered[1] == 0:
            count = scale(covered[0], size.data // covered[1])
        elif covered and not size.is_const:
            count = scale(covered[0], coefficient)
        return [Extent(count, size.data if blocks and size.is_const else 1)]

    def _covered(self, block: Term) -> tuple[Term, int] | None:
        """The size that the host divides among the blocks of an axis, and the share of each."""
        value = self._outline.definitions.get(self._outline.blocks[block])
        if value is None:
            return None
        quotients = [m for m in parts(value)[1] if m.op in (Op.DIV, Op.QUOT)]
        whole = _without_constant(quotients[0].args[0] if quotients else value)
        if quotients and quotients[0].op is Op.QUOT:
            whole = add(whole, scale(quotients[0].args[1], -1)) if whole.op is Op.SUM else whole
        share = quotients[0].data if quotients and quotients[0].op is Op.DIV else 1
        is_hosts = share == 1 and any(each.name.startswith(HOST) for each in _variables(whole))
        is_known = self._outline.parameters.issuperset(_variables(whole))
        return (whole, share) if is_known and not is_hosts else None

    def _count(self, factor: Term, bounds: Sequence[Limit]) -> Term | None:
        """How many values a factor of a digit has. One that does not vary stands for itself."""
        axes = self._outline.threads | self._outline.blocks
        if not factor.flags & VARYING:
            return factor
        if factor in axes:
            return axes[factor]
        if factor.op is Op.REM and not factor.args[1].flags & VARYING:
            return factor.args[1]
        if factor.op is Op.MIN:
            steady = (part for part in factor.args if not part.flags & VARYING)
            return next(map(_without_constant, steady), None)
        if factor.op in (Op.QUOT, Op.DIV):
            divisor = factor.args[1] if factor.op is Op.QUOT else const(factor.data)
            wholes = () if divisor.flags & VARYING else self._extents(factor.args[0], bounds)
            return next((_shares(whole.length, divisor) for whole in wholes), None)
        return const(int(factor.high) + 1) if not _is_wide(factor) else None


def _base(weight: Term, others: Iterable[Term]) -> Term | None:
    """The greatest of the `others` that is a proper factor of `weight`."""
    own = Counter(factors(weight))
    below = (w for w in others if w is ONE or Counter(factors(w)) < own)
    return max(below, key=lambda w: (w is not ONE) * len(factors(w)), default=None)


def _ratio(weight: Term, base: Term) -> Term:
    return monomial((Counter(factors(weight)) - Counter(factors(base))).elements())


def _rounded_up(length: Term) -> Term:
    """Two halves make a whole, also where it is odd."""
    constant, terms = parts(length)
    wholes = (
        (m.args[0], c // m.data) if m.op is Op.DIV and c % m.data == 0 else (m, c)
        for m, c in terms.items()
    )
    return combination(constant, wholes)


def _shares(whole: Term, divisor: Term) -> Term:
    """How many times `divisor` goes into `whole`, rounded up."""
    rest = Counter(factors(whole)) - Counter(factors(divisor))
    if mul(monomial(rest.elements()), divisor) is whole:
        return monomial(rest.elements())
    return quot(plus(add(whole, divisor), -1), divisor)


def _is_wide(term: Term) -> bool:
    return term.high > _NARROW


def _without_constant(term: Term) -> Term:
    return term if term.is_const else polynomial(0, parts(term)[1])


def _variables(term: Term) -> list[Term]:
    return [part for part in walk(term) if part.op is Op.VAR and not part.flags & VARYING]


def _coordinates(*terms: Term) -> set[Term]:
    found: Iterable[Term] = walk(*terms)
    return {part for part in found if part.op is Op.VAR and part.flags & (THREAD | BLOCK)}
