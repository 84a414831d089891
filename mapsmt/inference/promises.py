"""What `distinct(table)` and `sorted(table)` say of a load from the table."""

from __future__ import annotations

from collections.abc import Iterator

from mapsmt.algebra.from_syntax import call
from mapsmt.algebra.linear import ZERO, const, content
from mapsmt.algebra.logic import ne
from mapsmt.algebra.terms import Op, Term
from mapsmt.core.expressions import IntType
from mapsmt.core.signature import Array, Order
from mapsmt.inference.context import Context


def about(
    context: Context, array: Array, indices: tuple[Term, ...], kind: IntType | None
) -> list[Order]:
    """The promises that bear on this load. It has to be of one whole entry."""
    orders = [p.order for p in context.kernel.signature.promises if p.array == array.name]
    if not orders or len(indices) != 1:
        return []
    whole = kind is None or (kind.bits == 8 * array.unit and content(indices[0]) % array.unit == 0)
    return orders if whole else []


def fitting(array: Array) -> str:
    return f"what is computed from the entries of `{array.label or array.name}` fits its type"


def facts(context: Context, loaded: Term) -> Iterator[Term]:
    """About a value, if it is one that some array starts with."""
    source = context.sources.get(loaded.name[1:]) if loaded.op is Op.APP else None
    if source and source.initial and len(loaded.args) == 1:
        # Each type in which the table is read has a function, and a number, of its own.
        table = const(list(context.sources).index(loaded.name[1:]))
        for order in about(context, context.array(source.array), loaded.args, source.type):
            yield ne(call(f"{order}_at", [table, *loaded.args, loaded]), ZERO)
