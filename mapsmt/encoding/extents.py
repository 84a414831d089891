"""Give a name to each size that a goal computes and then divides by, as `W - K + 1` is.

The lemmas on digits look for one variable that many products share, and multiplying out hides it.
Writing `extent + K - 1` for `W` brings it back. The new goal has a model if the old one has, so it
serves to refute; its models say nothing of `W`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from mapsmt.algebra.linear import ZERO, add, factors, parts, scale, split_by, sub, variable
from mapsmt.algebra.rewriting import Substitution
from mapsmt.algebra.terms import NONLINEAR, Op, Term, mentions, walk
from mapsmt.encoding.conflicts import Goal
from mapsmt.encoding.products import products_in
from mapsmt.phases.pairs import side_of

_MAX_EXTENTS = 4


def with_named_extents(goal: Goal) -> Goal:
    """`goal` has no quantifier, under which a size could have many values."""
    for number in range(_MAX_EXTENTS):
        uses = Counter(f for product in products_in(goal.condition) for f in product.args)
        choices = list(_choices(goal.condition))
        if not choices:
            break
        size, part = min(choices, key=lambda choice: uses[choice[1]])
        sign, extent = parts(size)[1][part], variable(f"#extent{number}", size.low, size.high)
        change = Substitution({part: add(part, scale(sub(extent, size), sign))})
        goal = Goal(change(goal.condition), tuple(map(change, goal.seeds)))
    return goal


def _choices(condition: Term) -> Iterator[tuple[Term, Term]]:
    """Each sum that is a factor of a divisor, with each of its parts that it can be solved for."""
    for term in walk(condition, enter=lambda term: bool(term.flags & NONLINEAR)):
        size = _without_common_factors(term.args[1]) if term.op in (Op.QUOT, Op.REM) else ZERO
        constant, coefficients = parts(size)
        is_sum = len(coefficients) + bool(constant) > 1
        if not is_sum or any(t.op is Op.VAR and side_of(t.name) for t in walk(size)):
            continue
        if all(part.op is not Op.PRODUCT for part in coefficients):
            for part, coefficient in coefficients.items():
                others = sub(size, scale(part, coefficient))
                if abs(coefficient) == 1 and not mentions(others, [part]):
                    yield size, part


def _without_common_factors(term: Term) -> Term:
    for factor in [f for product in list(parts(term)[1])[:1] for f in factors(product)]:
        multiple, rest = split_by(term, factor)
        term = multiple if rest is ZERO else term
    return term
