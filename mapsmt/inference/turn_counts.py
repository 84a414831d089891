"""How many turns a loop takes, from the condition under which it goes on."""

from __future__ import annotations

from typing import NamedTuple

from mapsmt.algebra.linear import const, parts
from mapsmt.algebra.logic import FALSE, TRUE, conjuncts
from mapsmt.algebra.ranges import implied_ranges
from mapsmt.algebra.rewriting import Substitution
from mapsmt.algebra.terms import DATA, INF, Op, Term
from mapsmt.inference.recurrences import Form, Recurrence

_MAX_SIMULATED = 66


class Limit(NamedTuple):
    """No turn after the one numbered `last` begins. With `definite`, that one always does."""

    last: int
    definite: bool


def rising(again: Term) -> set[Term]:
    """The terms that the loop's condition bounds from above."""
    tests = [test for test in conjuncts(again) if test.op is Op.LE]
    return {term for test in tests for term, factor in parts(test.args[0])[1].items() if factor > 0}


def computable(recurrences: list[Recurrence]) -> list[Recurrence]:
    """Those that are hard on the solver, but easy to follow turn by turn."""
    return [r for r in recurrences if r.form is not Form.LINEAR and not r.next.flags & DATA]


def static_limit(again: Term, turn: Term) -> Limit | None:
    """The limit that bounds alone give; `again` is in closed form."""
    known = implied_ranges([again])
    if known is None:
        return Limit(0, True)
    last = known.get(turn, (0, INF))[1] + 1
    if last == INF:
        return None
    early = range(int(last)) if last < _MAX_SIMULATED else [0, int(last) - 1]
    return Limit(int(last), all(Substitution({turn: const(k)})(again) is TRUE for k in early))


def simulated_limit(again: Term, turn: Term, recurrences: list[Recurrence]) -> Limit | None:
    """The limit that shows when the `recurrences` that `again` depends on are followed."""
    if not computable(recurrences):
        return None
    followed = {r.head: r for r in computable(recurrences) if r.form is Form.ABSTRACT}
    values = {head: recurrence.first for head, recurrence in followed.items()}
    definite = True
    for number in range(_MAX_SIMULATED):
        at_turn = Substitution({turn: const(number)})
        others = {r.head: at_turn(r.closed) for r in recurrences if r.head not in followed}
        now = Substitution({turn: const(number), **others, **values})
        goes_on = now(again)
        if goes_on is FALSE:
            return Limit(number, definite)
        definite &= goes_on is TRUE
        values = {head: now(recurrence.next) for head, recurrence in followed.items()}
    return None
