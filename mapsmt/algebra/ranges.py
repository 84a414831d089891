"""Bounds that follow from conditions."""

from __future__ import annotations

from collections.abc import Iterable

from mapsmt.algebra.linear import parts
from mapsmt.algebra.logic import conjuncts
from mapsmt.algebra.terms import INF, Op, Range, Term, bounds

_ROUNDS = 4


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
