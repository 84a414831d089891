"""Write each turn that goes round a ring as whole laps and a place in the lap.

Stages and parities are quotients and remainders of a turn. With `turn = period·laps + place`, all
of them fall on `place`, which has few values, and what is left of the wide numbers is linear.
"""

from __future__ import annotations

import math

from mapsmt.algebra.linear import add, parts, scale, variable
from mapsmt.algebra.logic import and_, eq
from mapsmt.algebra.rewriting import substitute
from mapsmt.algebra.terms import INF, NONLINEAR, Op, Term, walk

_MAX_PERIOD = 64
_MANY_TURNS = 1 << 12


def _periods(term: Term, modulus: int, found: dict[Term, int]) -> None:
    """Note after how many steps of each variable `term` has moved by a multiple of `modulus`."""
    for part, factor in parts(term)[1].items() if modulus <= _MAX_PERIOD else ():
        own = modulus // math.gcd(modulus, factor)
        if part.op is Op.VAR and part.low >= 0 and part.high > _MANY_TURNS:
            period = math.lcm(found.get(part, 1), own)
            found[part] = period if period <= _MAX_PERIOD else found[part]
        elif part.op is Op.DIV:
            _periods(part.args[0], own * part.data, found)
        elif part.op in (Op.MIN, Op.MAX, Op.ITE):
            for case in part.args[-2:]:
                _periods(case, own, found)


def in_laps(condition: Term) -> Term:
    """The same models, for a condition with no quantifier."""
    if condition.flags & NONLINEAR and any(term.op is Op.PRODUCT for term in walk(condition)):
        return condition  # The lemmas on products know the variables as they are.
    periods: dict[Term, int] = {}
    for term in walk(condition):
        if term.op in (Op.DIV, Op.MOD):
            _periods(term.args[0], term.data, periods)
    values = {}
    for turn, period in periods.items():
        most = INF if turn.high == INF else turn.high // period
        laps, place = (
            variable(f"{turn.name}.laps", 0, most),
            variable(f"{turn.name}.place", 0, period - 1),
        )
        values[turn] = add(scale(laps, period), place) if period > 1 else turn
    return and_(substitute(condition, values), *(eq(*pair) for pair in values.items()))
