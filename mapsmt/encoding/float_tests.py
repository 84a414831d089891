"""Comparisons of floats, exactly, in linear arithmetic on their bits.

Leaving the sign aside, floats are in the order of their bit patterns, with every NaN past infinity.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from mapsmt.algebra.linear import const, scale
from mapsmt.algebra.logic import and_, eq, ite, le, lt, not_
from mapsmt.algebra.terms import Term
from mapsmt.core.floats import FORMATS, Format

_ORDERS: dict[str, Callable[[Term, Term], Term]] = {
    "eq": eq,
    "ne": eq,
    "lt": lt,
    "le": le,
    "gt": lambda a, b: lt(b, a),
    "ge": lambda a, b: le(b, a),
}


def float_test(function: str, operands: Sequence[Term]) -> Term | None:
    """When a call of `function` gives 1, if it is a comparison such as `lt_f32`."""
    operation, _, name = function.partition("_")
    kind = FORMATS.get(name)
    if operation not in _ORDERS or kind is None:
        return None
    if any(operand.low < 0 or operand.high >= 1 << kind.bits for operand in operands):
        return None
    ranks = [_rank(operand, kind) for operand in operands]
    infinity = const(kind.encode(math.inf))
    numbers = [and_(le(scale(infinity, -1), rank), le(rank, infinity)) for rank in ranks]
    holds = and_(*numbers, _ORDERS[operation](*ranks))
    return not_(holds) if operation == "ne" else holds


def _rank(pattern: Term, kind: Format) -> Term:
    sign = 1 << (kind.bits - 1)
    return ite(lt(pattern, const(sign)), pattern, scale(pattern, -1, sign))
