"""Atomic counters: threads that add to one that only ever grows draw distinct numbers from it.

A plain store to a counter races with every addition of its phase by another thread. So a counter
that is stored to still grows within each phase, by the argument in `public_memory`.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from mapsmt.algebra.from_syntax import call, typed
from mapsmt.algebra.linear import ONE, ZERO, parts
from mapsmt.algebra.logic import ne
from mapsmt.algebra.terms import OPEN, Bound, Op, Term
from mapsmt.core.expressions import IntType
from mapsmt.core.kernel import Atomic
from mapsmt.core.signature import Array, Scope, Space
from mapsmt.inference.context import Context
from mapsmt.inference.state import Epoch, View

STORED, LOWERED, NEGATIVE = "stored", "lowered", "negative"
"""Effects: a plain store; an atomic that may lower a counter; a store of a negative number."""


class Drawn(NamedTuple):
    """The result of an atomic addition, and the fact that no other addition has it."""

    ticket: Term
    fact: Term
    total: Term | None
    """What a block's counter comes to in this phase."""


def growth(operator: str, operands: Sequence[Term], kind: IntType | None) -> Term | None:
    """By how much an atomic raises its counter, or `None` if it may lower it."""
    if kind is None:
        return None
    half = 1 << (kind.bits - 1)
    if operator == "add" and operands[0].low >= 0 and not _wraps(operands[0], half):
        return operands[0]
    return (
        ONE
        if operator == "inc" and operands[0].low >= half - 1
        else ZERO
        if operator == "load"
        else None
    )


def _wraps(amount: Term, half: int) -> bool:
    """Whether an unsigned amount may stand for a negative one. A plain value is taken not to."""
    if amount.high < half or amount.op in (Op.VAR, Op.APP):
        return False
    if amount.op in (Op.ITE, Op.MIN, Op.MAX):
        return any(_wraps(branch, half) for branch in amount.args[-2:])
    constant, coefficients = parts(amount)
    plain = all(m.op in (Op.VAR, Op.APP) and c > 0 for m, c in coefficients.items())
    return constant >= half or not plain


def note_store(
    context: Context,
    view: View,
    array: Array,
    indices: tuple[Term, ...],
    size: Bound,
    value: Term | None,
) -> None:
    context.effects.note(STORED, array.name)
    stores = context.drawn_from.get((array.name, view.epoch.number))
    if stores is not None and context.turns:
        context.effects.note_at(LOWERED, array.name, indices, size)
    elif stores is not None:
        stores.append((indices, size))
    fixed = all(index.is_const for index in indices)
    if value is not None and (value.low if fixed else value.high) < 0:
        context.effects.note(NEGATIVE, array.name)


def _fewest_threads(context: Context, array: Array) -> Bound:
    signature = context.kernel.signature
    axes = signature.threads + (() if array.space is Space.SHARED else signature.blocks)
    return math.prod(context.symbols[axis.size].low for axis in axes)


def draw(
    context: Context,
    view: View,
    site: Atomic,
    array: Array,
    indices: tuple[Term, ...],
    kind: IntType,
    amount: Term,
) -> Drawn | None:
    effects = context.effects
    for place, size in context.drawn_from.get((array.name, view.epoch.number), ()):
        effects.note_at(LOWERED, array.name, place, size)  # It may have put its counter back.
    stored = not effects.absent(STORED, array.name)
    if (stored and view.murky) or not effects.absent_at(
        LOWERED, array.name, indices, kind.bits // 8
    ):
        return None
    if amount.low * _fewest_threads(context, array) > 1 << kind.bits:
        return None  # The stated launch overflows it.
    epoch = view.epoch if stored else Epoch()
    name = context.name_for(("counter", array.name, epoch.number), f"{array.name}_counter")
    owner = context.coordinates(Scope.BLOCK) if array.space is Space.SHARED else []
    counter = typed(f"?{name}", [*epoch.arguments, *owner, *indices], None)
    if effects.absent(NEGATIVE, array.name):
        context.notes["atomic counters are never negative and do not overflow"] = None
        kind = IntType(kind.bits - kind.signed, False)
    else:
        context.notes["atomic counters do not overflow"] = None
    drawn = context.result_of(site, "ticket", kind, OPEN)
    context.drawn_from.setdefault((array.name, view.epoch.number), [])
    is_counted = stored and array.space is Space.SHARED
    total = typed(f"?{name}_total", [counter], kind, OPEN) if is_counted else None
    return Drawn(drawn, ne(call("reserves", [counter, drawn, amount]), ZERO), total)


def total_in(
    view: View, array: Array, indices: tuple[Term, ...], kind: IntType | None
) -> Term | None:
    """What a load gives, if the last phase that wrote the array only drew from its counters."""
    writes = view.earlier.get(array.name, ())
    if view.murky or array.name in view.writes or not all(write.total for write in writes):
        return None
    fixed = all(index.is_const for index in indices)
    return next((w.total for w in writes if fixed and (w.indices, w.type) == (indices, kind)), None)
