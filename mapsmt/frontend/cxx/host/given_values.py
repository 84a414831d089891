"""Values that host code gives to something whose value is not followed: the entries of a table, or
the turns of a counter. They restrict nothing, and only show that a precondition can be broken."""

from __future__ import annotations

from typing import TypeAlias

from mapsmt.frontend.cxx.syntax.kinds import CALLS, Kind
from mapsmt.frontend.cxx.syntax.nodes import Node

Takes: TypeAlias = tuple[tuple[int, int], ...]
"""As `Variable.takes`."""
_MOST = 32
_SIGNS = {"++": 1, "x++": 1, "+=": 1, "--": -1, "x--": -1, "-=": -1}
_SCALINGS = {
    "*=": int.__mul__,
    "<<=": int.__lshift__,
    "/=": int.__floordiv__,
    ">>=": int.__rshift__,
}


def looked_up(node: Node) -> Takes:
    """What `node` may read, if it indexes a table."""
    is_call = node.kind in CALLS and node.name == "operator[]"
    is_lookup = (node.kind == Kind.SUBSCRIPT or is_call) and node.type.category == "integer"
    return entries(node.operands[0]) if is_lookup else ()


def entries(table: Node) -> Takes:
    """The numbers of a list in braces, or of the variable that one initialises."""
    for part in table.walk():
        named = part.referenced if part.kind == Kind.NAME else None
        source = named.initializer if named and named.kind == Kind.VARIABLE else part
        listed = source and next((each for each in source.walk() if each.kind == Kind.LIST), None)
        if listed:
            numbers = (each.constant for each in listed.inside[:_MOST])
            return tuple((n, 0) for n in numbers if isinstance(n, int))
    return ()


def turns(step: Node, first: int) -> Takes:
    """Those of a counter that starts at `first`, and that `counter_of` finds in `step`."""
    _, *rest = step.operands
    amount = int(rest[0].constant or 0) if rest else 1
    if step.operator in _SIGNS:
        return ((first, _SIGNS[step.operator] * amount),)
    values = [first]
    while len(values) < _MOST and 0 < values[-1] < 2**_MOST and amount < 2**16:
        values.append(_SCALINGS[step.operator](values[-1], amount))
    return tuple((value, 0) for value in dict.fromkeys(values))
