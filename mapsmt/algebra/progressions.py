"""Closed forms for counters that a loop changes under conditions, as those of a pipeline are.

Three steps take a system apart: a test that is the same in all turns gives two systems; a test
that changes once gives two stretches of turns; and what is left must advance by the same amounts
every few turns, which is guessed from the first turns and then proved by induction.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TypeAlias

from mapsmt.algebra.arithmetic import div, mod, mul
from mapsmt.algebra.counting import first_failure, slope
from mapsmt.algebra.linear import ZERO, add, const, scale, sub, variable
from mapsmt.algebra.logic import FALSE, TRUE, and_, ite, le, lt, maximum, minimum, not_
from mapsmt.algebra.rewriting import Substitution, substitute
from mapsmt.algebra.terms import INF, Op, Term, mentions, walk

Row: TypeAlias = Sequence[Term]
TURN = variable("#turn", 0, INF)
"""The number of turns that have been run, in a closed form."""
_LAP = variable("#lap", 0, INF)
_MAX_PERIOD = 32
_MAX_CASES = 100


def closed_forms(heads: Row, firsts: Row, nexts: Row, turn: Term) -> Row | None:
    """Each of `heads` starts at its first value, and `turn` changes it to its next. Gives their
    values after `TURN` turns."""
    return _System(heads).solve(firsts, _replaced(nexts, {turn: TURN}))


def _replaced(row: Row, mapping: dict[Term, Term]) -> Row:
    return list(map(Substitution(mapping), row))


def _given(row: Row, test: Term) -> Row:
    return _replaced(row, {test: TRUE, not_(test): FALSE})


class _System:
    def __init__(self, heads: Row) -> None:
        self._heads, self._cases = heads, 0

    def solve(self, firsts: Row, nexts: Row) -> Row | None:
        self._cases += 1
        if self._cases > _MAX_CASES:
            return None
        steps = list(map(sub, nexts, self._heads))
        tests = list(self._tests(steps))
        if fixed := next((test for test in tests if not mentions(test, [TURN])), None):
            return self._by_cases(firsts, nexts, fixed)
        for test in tests:
            factor, _ = slope(test, TURN) or (TURN, ZERO)
            if factor.is_const:
                return self._in_stretches(firsts, nexts, test, factor.data > 0)
        if not any(mentions(step, [*self._heads, TURN]) for step in steps):
            return [add(first, mul(step, TURN)) for first, step in zip(firsts, steps, strict=True)]
        if found := self._periodic(firsts, nexts):
            return found
        fixed = next(self._tests(firsts), None)
        return None if fixed is None else self._by_cases(firsts, nexts, fixed)

    def _tests(self, row: Row) -> Iterator[Term]:
        for term in walk(*row, enter=lambda term: term.op not in (Op.APP, Op.LE, Op.EQ)):
            if term.op in (Op.LE, Op.EQ) and not mentions(term, self._heads):
                yield term

    def _by_cases(self, firsts: Row, nexts: Row, test: Term) -> Row | None:
        then, otherwise = (
            self.solve(_given(firsts, case), _given(nexts, case)) for case in (test, not_(test))
        )
        if then is None or otherwise is None:
            return None
        return [ite(test, a, b) for a, b in zip(then, otherwise, strict=True)]

    def _in_stretches(self, firsts: Row, nexts: Row, test: Term, rises: bool) -> Row | None:
        if test.op is Op.EQ:
            both = and_(le(test.args[0], ZERO), le(ZERO, test.args[0]))
            return self.solve(firsts, _replaced(nexts, {test: both}))
        early = test if rises else not_(test)
        change = first_failure(early, TURN)
        before = self.solve(firsts, _given(nexts, early))
        if change is None or before is None:
            return None
        later = _replaced(_given(nexts, not_(early)), {TURN: add(TURN, change)})
        after = self.solve(_replaced(before, {TURN: change}), later)
        if after is None:
            return None
        return [
            ite(le(TURN, change), a, substitute(b, {TURN: sub(TURN, change)}))
            if mentions(b, [TURN])
            else substitute(a, {TURN: minimum(TURN, change)})
            for a, b in zip(before, after, strict=True)
        ]

    def _advanced(self, row: Row, nexts: Row, turn: Term) -> Row:
        return _replaced(nexts, {TURN: turn, **dict(zip(self._heads, row, strict=True))})

    def _periodic(self, firsts: Row, nexts: Row) -> Row | None:
        """The first period may differ from the rest, as the first lap of a ring does."""
        rows = [firsts]
        for period in range(1, _MAX_PERIOD + 1):
            while len(rows) <= 2 * period:
                rows.append(self._advanced(rows[-1], nexts, const(len(rows) - 1)))
                if not all(sub(a, b).is_const for a, b in zip(rows[-1], firsts, strict=True)):
                    return None
            if self._repeats(rows, nexts, period):
                return [
                    add(first, _fitted([sub(value, first).data for value in (first, *values)]))
                    for first, *values in zip(*rows, strict=True)
                ]
        return None

    def _repeats(self, rows: Sequence[Row], nexts: Row, period: int) -> bool:
        gains = [mul(sub(b, a), _LAP) for a, b in zip(rows[period], rows[-1], strict=True)]
        return all(
            self._advanced(list(map(add, rows[turn], gains)), nexts, scale(_LAP, period, turn))
            == list(map(add, rows[turn + 1], gains))
            for turn in range(period, 2 * period)
        )


def _fitted(values: list[int]) -> Term:
    """A term for a sequence, from its first two periods and the value after them."""
    period = len(values) // 2
    gain, steady = values[-1] - values[period], range(period, 2 * period)

    def fits(term: Term, turns: range) -> bool:
        return all(substitute(term, {TURN: const(k)}) is const(values[k]) for k in turns)

    start = max(period * values[k] - gain * k for k in steady)
    later = div(scale(TURN, gain, start), period)
    if not fits(later, steady):
        offsets = [values[k] - gain for k in steady]
        later = add(_table(mod(TURN, period), offsets), scale(div(TURN, period), gain))
    for term in (later, *([maximum(later, ZERO)] if gain > 0 else [])):
        if fits(term, range(2 * period)):
            return term
    return ite(lt(TURN, const(period)), _table(TURN, values[:period]), later)


def _table(index: Term, values: list[int]) -> Term:
    term = const(values[-1])
    for position in reversed(range(len(values) - 1)):
        if values[position] != values[position + 1]:
            term = ite(le(index, const(position)), const(values[position]), term)
    return term
