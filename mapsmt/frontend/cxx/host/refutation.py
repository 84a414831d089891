"""Shows, with no solver, that conditions cannot all hold."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from mapsmt.algebra.from_syntax import Translator, high_bound, low_bound
from mapsmt.algebra.linear import const, scale, variable
from mapsmt.algebra.logic import FALSE, all_of
from mapsmt.algebra.ranges import implied_ranges
from mapsmt.algebra.terms import Bound, Op, Term
from mapsmt.core.expressions import Binary, Expr, Num, names, subexpressions
from mapsmt.core.signature import Array, Variable

_MOST_CASES = 8
_DEPTH = 3


def is_refuted(conditions: Sequence[Expr], symbols: Mapping[str, Variable]) -> bool:
    """By ranges, and by the cases of a symbol that has few values or matters by its residue."""
    terms = {
        name: variable(name, low_bound(symbols[name].low), high_bound(symbols[name].high))
        for name in names(*conditions)
    }
    periods: dict[str, int] = {}
    for each in subexpressions(*conditions):
        if isinstance(each, Binary) and isinstance(each.right, Num) and each.operator in "%&^":
            period = each.right.value + (each.operator != "%")
            if 1 < period <= _MOST_CASES:
                periods.update(dict.fromkeys(names(each.left), period))
    return _fails(conditions, terms, periods, _DEPTH)


def _fails(
    conditions: Sequence[Expr], terms: dict[str, Term], periods: dict[str, int], depth: int
) -> bool:
    translator = Translator(terms.__getitem__, Array)
    whole = all_of([translator.truth(each) for each in conditions])
    ranges = None if whole is FALSE else implied_ranges([whole])
    if ranges is None or not depth:
        return ranges is None
    bounds = {name: ranges.get(term, (term.low, term.high)) for name, term in terms.items()}
    few = [n for n, (low, high) in bounds.items() if high - low < _MOST_CASES]
    name = next((n for n in (*periods, *few) if not terms[n].is_const), None)
    narrowed = {
        n: variable(t.data[0], *bounds[n]) if t.op is Op.VAR else t for n, t in terms.items()
    }
    if narrowed != terms and _fails(conditions, narrowed, periods, 0):
        return True
    if name is None:
        return False
    rest = {other: period for other, period in periods.items() if other != name}
    cases = _cases(name, *bounds[name], periods.get(name, 1))
    return all(_fails(conditions, {**terms, name: each}, rest, depth - 1) for each in cases)


def _cases(name: str, low: Bound, high: Bound, period: int) -> list[Term]:
    if high - low < _MOST_CASES:
        return [const(value) for value in range(int(low), int(high) + 1)]
    if low < 0 <= high:  # `%` goes by the sign.
        return [*_cases(name, low, -1, period), *_cases(name, 0, high, period)]

    def quotient(bound: Bound) -> Bound:
        return bound if math.isinf(bound) else bound // period

    own = variable(f"{name}/", quotient(low), quotient(high))
    return [scale(own, period, residue) for residue in range(period)]
