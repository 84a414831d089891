"""CUDA's atomic functions and fences. The prelude's own take an `Ordering`, as a last argument."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import cast

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Expr, Num, Var
from mapsmt.core.signals import Ordering
from mapsmt.core.signature import Scope
from mapsmt.frontend.cxx.lowering import (
    places,
)
from mapsmt.frontend.cxx.lowering.context import Context
from mapsmt.frontend.cxx.lowering.storage import Memory
from mapsmt.frontend.cxx.lowering.use import Handler, Use
from mapsmt.frontend.cxx.syntax import arithmetic

# The last three are the prelude's own, for `cuda::atomic` and for half precision.
_NAME = re.compile(
    r"(?:__mapsmt_)?atomic(Add|Sub|Min|Max|And|Or|Xor|Inc|Dec|Exch|CAS|Load|Store|Other)"
    r"(_block|_system)?"
)
_OUTCOMES = (Ordering.IF_SWAPPED, Ordering.UNLESS_SWAPPED)
_ON_FLOATS = {"add": "add", "sub": "sub", "min": "fmin", "max": "fmax"}


def handler(name: str) -> Handler | None:
    found = _NAME.fullmatch(name)
    if found is None:
        return None
    return partial(_atomic, found[1].lower(), Scope.BLOCK if found[2] == "_block" else Scope.GRID)


def _atomic(operator: str, scope: Scope, use: Use) -> Expr:
    cx, of = use.cx, use.arguments[0].type.target
    address, *given = use.values()
    order = given.pop() if use.name.startswith("__mapsmt") else arithmetic.ZERO
    pairs = zip(given, use.arguments[1:], strict=False)
    operands = tuple(arithmetic.convert(value, node.type, of) for value, node in pairs)
    function = None
    if of.category == "float" and operator in _ON_FLOATS:
        operator, function = "other", f"{_ON_FLOATS[operator]}_{arithmetic.float_format(of)}"
    old, place = cx.temporary("old"), places.location(Memory(of, address))
    span, which = cx.span(use.arguments[0].bare), cast(k.AtomicOperator, operator)
    make = partial(k.Atomic, old, place, which, operands, scope, function, span)
    details = [*_OUTCOMES * (operator == "cas"), *[Ordering.OWN_SPACE] * cx.is_opencl]
    _ordered(cx, order, make, [*Ordering.ACQ_REL, *details])
    return Var(old)


def fence(use: Use, scope: str) -> None:
    (order,) = use.values() or [Num(Ordering.ACQ_REL.value)]
    _ordered(use.cx, order, partial(k.Fence, use.cx.here, Scope(scope)), [*Ordering.ACQ_REL])


def _ordered(
    cx: Context,
    order: Expr,
    make: Callable[[Ordering], k.Statement],
    bits: Sequence[Ordering],
    known: Ordering = Ordering.RELAXED,
) -> None:
    """An order that is not yet a constant is taken apart by those of its `bits` that can matter."""
    if not bits:
        return cx.emit(make(known))
    bit, rest = bits[0], bits[1:]
    if bit in _OUTCOMES:
        matters = known & ~Ordering.RELEASE is Ordering.ACQUIRE
    else:
        matters = bit in Ordering.ACQ_REL or bool(known)
    return cx.branch(
        arithmetic.exact("&", order, Num(bit.value)) if matters else arithmetic.ZERO,
        lambda: _ordered(cx, order, make, rest, known | bit),
        lambda: _ordered(cx, order, make, rest, known),
    )
