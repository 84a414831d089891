"""Bounds that follow from conditions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from mapsmt.algebra.linear import const, parts
from mapsmt.algebra.logic import conjuncts, le, not_
from mapsmt.algebra.terms import INF, Bound, Op, Range, Term, bounds

_ROUNDS = 4
_CHOICES = 2


def implied_ranges(conditions: Iterable[Term]) -> dict[Term, Range] | None:
    """Bounds on monomials that follow from `conditions`, or `None` if these cannot hold."""
    known: dict[Term, Range] = {}
    inequalities: list[tuple[int, dict[Term, int]]] = []
    for condition in conjuncts(*conditions):
        if condition.op is Op.BOOL:
            return None
        if condition.op in (Op.LE, Op.EQ):
            constant, coefficients = parts(condition.args[0])
            inequalities.append((constant, coefficients))
            if condition.op is Op.EQ:
                inequalities.append((-constant, {m: -c for m, c in coefficients.items()}))
    for _ in range(_ROUNDS):
        before = dict(known)
        if not all(_tighten(known, *inequality) for inequality in inequalities):
            return None
        if known == before:
            break
    return known


def within(term: Term, low: Bound, high: Bound) -> list[Term]:
    above = [] if low == -INF else [le(const(int(low)), term)]
    return above + ([] if high == INF else [le(term, const(int(high)))])


def deep_ranges(conditions: Iterable[Term], choices: int = _CHOICES) -> dict[Term, Range] | None:
    """As `implied_ranges`, and on into operands: `(n + 255) / 256 > 0` leaves `n` above 0."""
    facts = conjuncts(*conditions)
    for _ in range(_ROUNDS):
        known = implied_ranges(facts)
        inner = (_of_operands(term, *extent, choices) for term, extent in (known or {}).items())
        before, facts = len(facts), conjuncts(*facts, *(c for each in inner for c in each))
        if len(facts) == before:
            break
    return known


def _of_operands(term: Term, low: Bound, high: Bound, choices: int) -> Iterator[Term]:
    if term.op is Op.DIV:
        yield from within(term.args[0], low * term.data, (high + 1) * term.data - 1)
    elif term.op is Op.QUOT and low > 0 and term.args[1].low > 0:
        yield le(term.args[1], term.args[0])
    elif term.op is Op.MIN:
        yield from (bound for each in term.args for bound in within(each, low, INF))
    elif term.op is Op.ITE and choices:
        test, then, otherwise = term.args
        cases = [test, *within(then, low, high)], [not_(test), *within(otherwise, low, high)]
        for case, other in (cases, cases[::-1]):
            yield from case if deep_ranges(other, choices - 1) is None else ()


def _tighten(known: dict[Term, Range], constant: int, coefficients: dict[Term, int]) -> bool:
    """Use `constant + sum <= 0`; return whether it can hold."""
    ranges = {m: known.get(m, (m.low, m.high)) for m in coefficients}
    least = {m: bounds(Op.SUM, (0, (c,)), [ranges[m]])[0] for m, c in coefficients.items()}
    unbounded = [m for m in least if least[m] == -INF]
    total = constant + sum(int(value) for value in least.values() if value != -INF)
    if not unbounded and total > 0:
        return False
    for monomial in unbounded or coefficients if len(unbounded) < 2 else ():
        room = (0 if unbounded else int(least[monomial])) - total
        coefficient, (low, high) = coefficients[monomial], ranges[monomial]
        if coefficient > 0:
            high = min(high, room // coefficient)
        else:
            low = max(low, -(room // -coefficient))
        if low > high:
            return False
        if (low, high) != ranges[monomial]:
            known[monomial] = low, high
    return True
