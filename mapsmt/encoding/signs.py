"""Split a goal by the signs of the parameters that it multiplies or divides by.

C's `int` sizes may be negative as far as a kernel knows. With the signs open, each lemma on a
product has two cases, and a solver drowns in their combinations; with them fixed, most goals
simplify away.
"""

from __future__ import annotations

import itertools
from collections import Counter

from mapsmt.algebra.linear import scale, variable
from mapsmt.algebra.ranges import implied_ranges
from mapsmt.algebra.rewriting import Substitution
from mapsmt.algebra.terms import NONLINEAR, Op, Term, walk
from mapsmt.encoding.conflicts import Goal
from mapsmt.phases.pairs import side_of

_MAX_SPLIT = 5


def signed_sizes(goal: Goal) -> list[Term]:
    nonlinear = list(walk(goal.condition, enter=lambda term: bool(term.flags & NONLINEAR)))
    uses = [factor for term in nonlinear if term.op is Op.PRODUCT for factor in term.args]
    uses += [term.args[1] for term in nonlinear if term.op in (Op.QUOT, Op.REM)]
    sizes = (t for t in uses if t.op is Op.VAR and t.low < 0 < t.high and not side_of(t.name))
    return [size for size, _ in Counter(sizes).most_common(_MAX_SPLIT)]


def with_known_signs(goal: Goal) -> Goal:
    """The same goal, where what it says of a variable's sign is in that variable's bounds."""
    known = implied_ranges([goal.condition]) or {}
    change = Substitution(
        {
            term: variable(term.name, min(low, 1), term.high, term.flags)
            for term, (low, _) in known.items()
            if term.op is Op.VAR and term.low < 0 <= low and not side_of(term.name)
        }
    )
    return Goal(change(goal.condition), tuple(map(change, goal.seeds)))


def by_signs(goal: Goal) -> list[Goal]:
    """Goals that are all refuted only if `goal` can be. A negative size is written as minus
    another."""
    sizes = signed_sizes(goal)
    cases = [
        (variable(t.name, 0, t.high, t.flags), scale(variable(t.name, 1, -t.low, t.flags), -1))
        for t in sizes
    ]
    changes = (
        Substitution(dict(zip(sizes, case, strict=True))) for case in itertools.product(*cases)
    )
    return [Goal(change(goal.condition), tuple(map(change, goal.seeds))) for change in changes]
