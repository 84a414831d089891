"""Finds the notion for a built-in function, and delivers its result."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import cache

from mapsmt.core.expressions import Expr
from mapsmt.frontend.cxx.dialects.opencl import BUILT_IN
from mapsmt.frontend.cxx.lowering import images, intrinsics, places
from mapsmt.frontend.cxx.lowering.context import Context
from mapsmt.frontend.cxx.lowering.opencl import groups, lanewise, ordering
from mapsmt.frontend.cxx.lowering.storage import Constant, Place
from mapsmt.frontend.cxx.lowering.use import Use
from mapsmt.frontend.cxx.syntax.arithmetic import ZERO
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.types import UnsupportedError


def _as(use: Use, name: str) -> Expr | None:
    handler = intrinsics.handler_of(name)
    assert handler
    return handler(Use(use.cx, name, use.arguments, use.type, use.into))


def _refuse(use: Use) -> None:
    raise UnsupportedError(f"the call of `{use.name}`")


_NOTIONS: dict[str, Callable[..., Expr | list[Expr] | None]] = {
    "as": _as,
    "refuse": _refuse,
    "read image": images.read_image,
    "write image": images.write_image,
    "measure": images.measure,
    **groups.NOTIONS,
    **lanewise.NOTIONS,
    **ordering.NOTIONS,
}


@cache
def _row(name: str) -> tuple[str, ...]:
    matches = ((re.fullmatch(pattern, name), row) for pattern, row in BUILT_IN.items())
    return next((*row, *found.groups("")) for found, row in matches if found)


def apply(
    cx: Context, function: Node, arguments: Sequence[Node], site: Node, into: Place | None
) -> Place:
    notion, *details = _row(function.name)
    result = _NOTIONS[notion](Use(cx, function.name, arguments, site.type, into), *details)
    if isinstance(result, list) and into is not None:
        places.spread(cx, into, result, site)
    return Constant(site.type, result[0] if isinstance(result, list) else result or ZERO)
