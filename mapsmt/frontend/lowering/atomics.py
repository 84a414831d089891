"""CUDA's atomic functions."""

from __future__ import annotations

import re
from functools import partial
from typing import cast

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Expr, Var
from mapsmt.core.signature import Scope
from mapsmt.frontend.lowering import (
    places,
)
from mapsmt.frontend.lowering.storage import Memory
from mapsmt.frontend.lowering.use import Handler, Use
from mapsmt.frontend.syntax import arithmetic

# The last three are the prelude's own, for `cuda::atomic` and for half precision.
_NAME = re.compile(
    r"(?:__mapsmt_)?atomic(Add|Sub|Min|Max|And|Or|Xor|Inc|Dec|Exch|CAS|Load|Store|Other)"
    r"(_block|_system)?"
)
_ON_FLOATS = {"add": "add", "sub": "sub", "min": "fmin", "max": "fmax"}


def handler(name: str) -> Handler | None:
    found = _NAME.fullmatch(name)
    if found is None:
        return None
    return partial(_atomic, found[1].lower(), Scope.BLOCK if found[2] == "_block" else Scope.GRID)


def _atomic(operator: str, scope: Scope, use: Use) -> Expr:
    cx, of = use.cx, use.arguments[0].type.target
    address, *given = use.values()
    pairs = zip(given, use.arguments[1:], strict=True)
    operands = tuple(arithmetic.convert(value, node.type, of) for value, node in pairs)
    function = None
    if of.category == "float" and operator in _ON_FLOATS:
        operator, function = "other", f"{_ON_FLOATS[operator]}_{arithmetic.float_format(of)}"
    old, place = cx.temporary("old"), places.location(Memory(of, address))
    span = cx.span(use.arguments[0].bare)
    cx.emit(k.Atomic(old, place, cast(k.AtomicOperator, operator), operands, scope, function, span))
    return Var(old)
