"""Counters that an inner loop runs up to a bound, as the fetches of a pipeline run ahead of its
turns: `for (; fetched < n && fetched < turn + stages; ++fetched)`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from mapsmt.algebra.linear import ZERO, add, plus, split_by
from mapsmt.algebra.logic import FALSE, TRUE, eq, ite, lt, maximum, minimum, not_
from mapsmt.algebra.ranges import implied_ranges
from mapsmt.algebra.rewriting import Substitution, substitute
from mapsmt.algebra.terms import DATA, HEAD, THREAD, Op, Term, mentions, walk

_MAX_TURNS = 9
_MAX_TESTS = 4


def closed_form(head: Term, first: Term, step: Term, turn: Term) -> Term | None:
    """If `step` is what `head` lacks of the least of some bounds that never fall, its value is the
    greater of `first` and what that was in the turn before."""
    bounds = []
    for lack in step.args if step.op is Op.MIN else (step,):
        if lack.op is not Op.MAX or ZERO not in lack.args:
            return None
        bound = add(head, lack.args[lack.args[0] is ZERO])
        slope, rest = split_by(bound, turn)
        if mentions(bound, [head]) or mentions(rest, [turn]) or not slope.is_const or slope.low < 0:
            return None
        bounds.append(substitute(bound, {turn: plus(turn, -1)}))
    return ite(eq(turn, ZERO), first, maximum(first, minimum(bounds[0], bounds[-1])))


class Case(NamedTuple):
    """The outcomes of some tests, what they make of terms, and how many turns can then begin."""

    tests: tuple[Term, ...] = ()
    changes: tuple[Substitution, ...] = ()
    turns: int = 0


def cases(again: Term, counter: Term, path: tuple[Term, ...]) -> list[Case] | None:
    """If a loop's condition has choices in it, and the loop is short whichever way they go."""
    found = list(_cases(again, counter, path, Case()))
    return found if len(found) > 1 and all(case.turns for case in found) else None


def _cases(again: Term, counter: Term, path: tuple[Term, ...], case: Case) -> Iterator[Case]:
    if implied_ranges([*path, *case.tests]) is None:
        return
    choices = sorted(walk(again), key=lambda term: term.op is not Op.ITE)
    for term in choices if len(case.tests) < _MAX_TESTS else ():
        is_even = not (term.flags & (DATA | HEAD | THREAD) or mentions(term, [counter]))
        if term.op in (Op.ITE, Op.MIN, Op.MAX) and is_even:
            a, b = term.args[-2:]
            test = {Op.MIN: lt(a, b), Op.MAX: lt(b, a)}.get(term.op, term.args[0])
            for outcome, value in ((test, a), (not_(test), b)):
                change = Substitution({term: value, outcome: TRUE, not_(outcome): FALSE})
                narrower = Case((*case.tests, outcome), (*case.changes, change))
                yield from _cases(change(again), counter, path, narrower)
            return
    known = implied_ranges([*path, *case.tests, again])
    last = -1 if known is None else known.get(counter, (0, counter.high))[1]
    yield case._replace(turns=int(last) + 2 if last < _MAX_TURNS else 0)
