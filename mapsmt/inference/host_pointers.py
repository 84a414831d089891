"""Pointers that the host left in memory.

One at a fixed place has an array of its own. The entries of a table that is indexed by a variable
may overlap in any way, so they all point into one array, each at an offset that is not known.
"""

from __future__ import annotations

from collections.abc import Callable

from mapsmt.algebra.from_syntax import address
from mapsmt.algebra.linear import add
from mapsmt.algebra.terms import Term
from mapsmt.core.expressions import IntType
from mapsmt.core.signature import Array
from mapsmt.inference.context import WRITTEN, Context
from mapsmt.inference.result import ENTRY

_TABLE = "table of pointers"
"""The effect that a pointer is loaded by a variable index, from a member or from anywhere."""


def pointer(
    context: Context,
    array: Array,
    offset: Term,
    anchor: int | None,
    untouched: bool,
    initial: Callable[[IntType], Term],
) -> Term | None:
    """The pointer at `offset`, unless the kernel may have replaced it. `anchor` is that of the
    load, and `initial` gives the first contents there."""
    effects = context.effects
    place = offset.data if offset.is_const else anchor
    member = next((part for part in array.tables if place is not None and place in part), None)
    if not offset.is_const:
        effects.note(_TABLE, (array.name, member))
    if not effects.absent(_TABLE, (array.name, None)):
        member = None
    if effects.absent(_TABLE, (array.name, member)):
        if not (untouched or effects.absent_at(WRITTEN, array.name, (offset,), 8)):
            return None
        target = _start(context, array.pointee(offset.data))
    elif untouched or effects.absent(WRITTEN, array.name):
        linked = array.name in context.entries  # A list or a tree stays in one array.
        entries = array if linked else array.entries(member.start if member else 0)
        context.entries.add(entries.name)
        target = add(_start(context, entries), initial(ENTRY))
    else:
        return None
    context.notes["pointers that the host left in memory do not overlap other arrays"] = None
    return target


def _start(context: Context, array: Array) -> Term:
    return address(context.arrays.setdefault(array.name, array))
