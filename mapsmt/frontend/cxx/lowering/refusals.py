"""What lowering refuses, and the words for it."""

from __future__ import annotations

from mapsmt.core.errors import FRONT_END_FAILURE, LimitError
from mapsmt.core.work import METER
from mapsmt.frontend.cxx.syntax.kinds import Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.types import UnsupportedError

_NAMES: dict[int, str] = {
    Kind.NEW: "memory from `new`",
    Kind.DELETE: "`delete`",
    Kind.THROW: "`throw`",
    Kind.LAUNCH: "the launch of another kernel",
}


def unsupported(node: Node) -> UnsupportedError:
    return UnsupportedError(_NAMES.get(node.kind) or f"this kind of expression ({node.kind_name})")


def opened(node: Node) -> Node:
    if node.is_broken:
        raise UnsupportedError("an expression that depends on code with an error")
    return node.bare


def has_body(function: Node) -> bool:
    return function.definition is not None and function.definition.body is not None


def defined(function: Node) -> Node:
    if function.definition is None or not has_body(function):
        raise UnsupportedError(f"the call of `{function.name}`, which has no body")
    return function.definition


def describe(error: Exception) -> str:
    """A noun phrase for what stopped the lowering."""
    if isinstance(error, UnsupportedError | LimitError):
        return str(error)
    METER.mishaps += 1
    return f"{FRONT_END_FAILURE} ({type(error).__name__}: {error})"
