"""The closure of a lambda: an object with a field for each capture."""

from __future__ import annotations

from mapsmt.frontend.syntax.kinds import Kind
from mapsmt.frontend.syntax.nodes import Node
from mapsmt.frontend.syntax.types import Field, Type, UnsupportedError


def is_closure(of: Type) -> bool:
    return of.category == "record" and of.declaration.name.startswith("(lambda")


def captured(of: Type) -> list[tuple[Field, Node | None]]:
    """Each field of a closure, with the variable that it captures; `None` stands for `this`."""
    if not of.fields:
        return []
    scope = of.declaration.parent
    nodes = scope.walk() if scope is not None else ()
    lambda_ = next((n for n in nodes if n.kind == Kind.LAMBDA and n.type is of.plain), None)
    if lambda_ is None:
        raise UnsupportedError("a lambda that captures, outside a function")
    listed = [child.referenced for child in lambda_.children if child.kind == Kind.CAPTURE]
    declared = {variable.initializer: variable for variable in listed if variable is not None}
    found: list[tuple[Field, Node | None]] = []
    for field, initializer in zip(of.fields, lambda_.captures, strict=True):
        if initializer is None:
            raise UnsupportedError("this capture of a lambda")
        if initializer in declared:
            found.append((field, declared[initializer]))
        else:
            named = next(n for n in initializer.walk() if n.kind in (Kind.NAME, Kind.THIS))
            found.append((field, named.referenced if named.kind == Kind.NAME else None))
    return found


def call_operator(invoker: Node) -> Node:
    methods = invoker.parent.type.methods if invoker.parent is not None else []
    found = next((method for method in methods if method.name == "operator()"), None)
    if found is None:
        raise UnsupportedError("a generic lambda that is called through a function pointer")
    return found
