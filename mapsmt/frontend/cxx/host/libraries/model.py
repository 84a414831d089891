"""What the models of library functions share."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

from mapsmt.core.expressions import Expr
from mapsmt.frontend.cxx.host.machine import Machine
from mapsmt.frontend.cxx.host.regions import Kind, Region
from mapsmt.frontend.cxx.host.statements import Call, Operand
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.types import Type, UnsupportedError

Model: TypeAlias = Callable[[Machine, Call], None]


class UnfitError(Exception):
    """The call is not of the form that its model knows, which has then done nothing."""


def rows(table: dict[str, Model]) -> dict[str, Model]:
    return {name: model for names, model in table.items() for name in names.split()}


def function_of(call: Call) -> Node:
    assert isinstance(call.function, Node)
    return call.function


def scalars(m: Machine, call: Call, count: int) -> list[Expr] | None:
    """The values of the first arguments, if they are scalars."""
    first = call.arguments[:count]
    is_plain = len(first) == count and all(a.type.is_scalar and a.type.size <= 8 for a in first)
    return list(map(m.memory.value, first)) if is_plain else None


def class_name(of: Type) -> str:
    try:
        return of.declaration.name if of.category == "record" else ""
    except UnsupportedError:
        return ""


def is_integer(operand: Operand) -> bool:
    return operand.type.category == "integer" and operand.type.size <= 8


def allocate(m: Machine, call: Call, of: Type | None = None) -> Region:
    return m.memory.new("", Kind.ALLOCATED, of, call.span)


def give_any(m: Machine, call: Call) -> None:
    """A result that tells nothing, such as a status."""
    if call.result is not None:
        m.memory.produce(call.result, frozenset())
