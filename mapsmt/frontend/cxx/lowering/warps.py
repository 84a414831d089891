"""Shuffles, votes and reductions. They order no memory, and only a replay computes their values."""

from __future__ import annotations

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Expr, IntType, Num, Var
from mapsmt.core.signature import Scope
from mapsmt.frontend.cxx.lowering.context import Context
from mapsmt.frontend.cxx.lowering.use import Use

_SHUFFLES = ("shfl", "shfl_up", "shfl_down", "shfl_xor")
_VOTES = ("all", "any", "uni")
_UNIFORM = (
    *_VOTES,
    "ballot",
    *(f"reduce_{op}" for op in ("add", "min", "max", "and", "or", "xor")),
)
_OPERATORS = {f"__{operator}_sync": operator for operator in (*_SHUFFLES, *_UNIFORM, "match_any")}
_MASKLESS = {f"__{operator}": operator for operator in (*_SHUFFLES, *_VOTES, "ballot")}
_MASKLESS["__activemask"] = "ballot"
"""Which lanes take part in these is up to the scheduler, so no proof relies on their values."""
NAMES = (*_OPERATORS, *_MASKLESS)


def is_full(cx: Context, mask: Expr) -> bool:
    return isinstance(mask, Num) and not ~mask.value % (1 << cx.warp)


def lower(use: Use) -> Expr:
    cx, operator, reason = use.cx, _OPERATORS.get(use.name), f"the result of `{use.name}`"
    values = []
    for argument in use.arguments:
        if argument.type.is_scalar:
            values.append(cx.pin(cx.value(argument)))
        else:
            cx.discard(argument)
    if operator and is_full(cx, values[0]):
        values[0] = Num((1 << cx.warp) - 1)
    is_vote = use.name.removeprefix("__").removesuffix("_sync") in _VOTES
    broadcast = operator == "shfl" and isinstance(values[-2], Num) and values[-1] == Num(cx.warp)
    uniform = (broadcast or operator in _UNIFORM) and is_full(cx, values[0])
    scope = Scope.WARP if uniform else Scope.THREAD
    if len(values) < len(use.arguments):
        return use.unknown(reason, scope)
    name, of = cx.temporary(), IntType(1, signed=False) if is_vote else use.type.values
    if operator:
        exchange = k.Exchange(operator, *values)
    else:
        exchange = k.Exchange(_MASKLESS[use.name], None, *(values or [Num(1)]))
    cx.emit(k.Havoc(name, of, reason, scope, span=cx.here, exchange=exchange))
    return Var(name)
