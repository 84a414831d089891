"""Relations between the variables of a loop that have no closed form, such as `low <= high`.

Each candidate holds in the first turn by the way it is built. Those are kept that a solver proves
to hold after any turn that begins with all the kept ones true, so they hold in every turn.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

from mapsmt.algebra.linear import ONE, ZERO, add, const, parts, plus, scale, sub
from mapsmt.algebra.logic import TRUE, all_of, and_, eq, le, maximum, minimum, not_
from mapsmt.algebra.rewriting import Substitution
from mapsmt.algebra.terms import HEAD, Op, Term, walk
from mapsmt.inference.recurrences import Form, Recurrence, cases, unconverted

Refuter: TypeAlias = Callable[[Term], bool]
"""Says that a condition has no model, if it can show that."""

_MAX_CANDIDATES = 24
_MAX_CASES = 16


def candidates(recurrences: Sequence[Recurrence], again: Term, turn: Term) -> list[Term]:
    """Over the heads of the recurrences, and `turn`. `again` is the test for a further turn."""
    vague = {r.head: r for r in recurrences if r.form is Form.ABSTRACT and _counts(r)}
    at_first = Substitution({turn: ZERO, **{r.head: r.first for r in recurrences}})
    found: list[Term] = []
    for gap in _gaps([again, *(r.next for r in vague.values())], vague):
        # A gap that a test watches is closed, and is not overshot by more than a step.
        start = at_first(gap)
        found += [le(gap, maximum(start, ONE)), le(gap, maximum(start, ZERO))]
        found += [le(minimum(start, const(-1)), gap), le(minimum(start, ZERO), gap)]
    pairs = itertools.combinations(vague.values(), 2)
    found[:0] = (law for one, other in pairs for law in _conserved(one, other, turn))
    found[:0] = (
        le(*two) for r in vague.values() for two in itertools.permutations((r.first, r.head))
    )
    return [each for each in dict.fromkeys(found) if each.flags & HEAD][:_MAX_CANDIDATES]


def _counts(recurrence: Recurrence) -> bool:
    """Whether it is computed as an index is. A sum of floats or a hash has no order to keep."""
    arithmetic = (Op.SUM, Op.DIV, Op.ITE, Op.CONVERT, Op.MIN, Op.MAX, Op.UNSIGNED)
    inner = (
        term
        for case in itertools.islice(cases(recurrence.next), _MAX_CASES)
        for term in walk(case, enter=lambda term: term.op in arithmetic)
    )
    return not any(term.op is Op.APP and term.flags & HEAD for term in inner)


def _gaps(terms: Sequence[Term], vague: dict[Term, Recurrence]) -> Iterator[Term]:
    """The differences that are tested, where they are linear in what changes."""
    for test in walk(*terms, enter=lambda term: bool(term.flags & HEAD) and term.op is not Op.APP):
        if test.op in (Op.LE, Op.EQ):
            gap = Substitution(_conversions(test))(test.args[0])
            changing = [part for part in parts(gap)[1] if part.flags & HEAD]
            if any(part in vague for part in changing) and all(p.op is Op.VAR for p in changing):
                yield gap


def _conversions(test: Term) -> dict[Term, Term]:
    return {part: part.args[0] for part in parts(test.args[0])[1] if part.op is Op.CONVERT}


def _conserved(one: Recurrence, other: Recurrence, turn: Term) -> Iterator[Term]:
    """A sum or a difference that each turn changes alike, as `i + j` in a merge."""
    ours, theirs = (_steps(each) for each in (one, other))
    for sign in (1, -1) if ours and theirs else ():
        now, first = (
            add(a, scale(b, sign)) for a, b in ((one.head, other.head), (one.first, other.first))
        )
        # Whichever step one takes, the other has one that makes up the total.
        totals = set.intersection(*({a + sign * b for b in theirs} for a in ours))
        yield from (eq(now, add(first, scale(turn, total))) for total in sorted(totals))


def _steps(recurrence: Recurrence) -> set[int]:
    """Empty unless each is a constant."""
    step = sub(unconverted(recurrence.next, recurrence)[0], recurrence.head)
    if step.high - step.low == 1:
        return {int(step.low), int(step.high)}
    bare = cases(unconverted(recurrence.next, recurrence)[0])
    steps = [sub(case, recurrence.head) for case in itertools.islice(bare, _MAX_CASES)]
    return {step.data for step in steps} if all(step.is_const for step in steps) else set()


def proved(
    hoped: Sequence[Term],
    recurrences: Sequence[Recurrence],
    turn: Term,
    known: Term,
    refutes: Refuter,
) -> list[Term]:
    """The invariants among `hoped`, in closed form. `known` holds of each turn that is followed by
    another."""
    closed = Substitution({r.head: r.closed for r in recurrences})
    advanced = Substitution({turn: plus(turn, 1), **{r.head: closed(r.next) for r in recurrences}})
    claims = {closed(each): advanced(each) for each in hoped}
    while True:
        before = and_(closed(known), all_of(claims))
        kept = {
            now: then
            for now, then in claims.items()
            if then is TRUE or refutes(and_(before, not_(then)))
        }
        if len(kept) == len(claims):
            return [each for each in kept if each is not TRUE]
        claims = kept
