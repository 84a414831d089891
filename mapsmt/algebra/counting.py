"""Conditions on the turn of a loop."""

from __future__ import annotations

from mapsmt.algebra.arithmetic import div
from mapsmt.algebra.linear import ZERO, scale, split_by
from mapsmt.algebra.logic import all_of, conjuncts, ite, maximum, minimum
from mapsmt.algebra.rewriting import substitute
from mapsmt.algebra.terms import Op, Term, mentions


def slope(test: Term, turn: Term) -> tuple[Term, Term] | None:
    """`(a, b)` if `test` compares `a * turn + b` with zero, and neither depends on the turn."""
    if test.op not in (Op.LE, Op.EQ):
        return None
    factor, rest = split_by(test.args[0], turn)
    return None if mentions(factor, [turn]) or mentions(rest, [turn]) else (factor, rest)


def is_convex(test: Term, turn: Term) -> bool:
    """Whether `test` holds in every turn between two in which it holds."""
    return not mentions(test, [turn]) or slope(test, turn) is not None


def first_failure(condition: Term, turn: Term) -> Term | None:
    """The first turn from 0 on in which `condition` is false, if that has a closed form."""
    count, at_start = None, []
    for test in conjuncts(condition):
        factor, rest = slope(test, turn) or (None, ZERO)
        if test.op is Op.LE and factor and factor.is_const and factor.data > 0:
            own = maximum(ZERO, div(scale(rest, -1, factor.data), factor.data))
            count = own if count is None else minimum(count, own)
        elif not mentions(test, [turn]) or (test.op is Op.LE and factor and factor.high <= 0):
            at_start.append(substitute(test, {turn: ZERO}))
        else:
            return None
    return count and ite(all_of(at_start), count, ZERO)
