"""The closure of a lambda: an object with a field for each capture."""

from __future__ import annotations

from mapsmt.frontend.cxx.syntax.kinds import Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.types import Field, Type, UnsupportedError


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


def direct_calls(function: Node, by_name: bool) -> dict[Node, Node]:
    """The calls of those lambdas that are only ever called, each with its lambda.

    They are called where they are written or, with `by_name`, through a variable of their own.
    """
    nodes = list(function.walk())
    calls = {_object(node.arguments[0]): node for node in nodes if _calls_an_object(node)}
    found = {call: called for called, call in calls.items() if called.kind == Kind.LAMBDA}
    for variable in (node for node in nodes if node.kind == Kind.VARIABLE and by_name):
        lambda_ = variable.initializer and _object(variable.initializer)
        if lambda_ and lambda_.kind == Kind.LAMBDA and variable.type.plain is lambda_.type:
            captures = {
                _object(each) for n in nodes if n.kind == Kind.LAMBDA for each in n.captures if each
            }
            uses = [
                n
                for n in nodes
                if n.kind == Kind.NAME and n.referenced is variable and n not in captures
            ]
            if all(use in calls for use in uses):
                found.update({calls[use]: lambda_ for use in uses})
    return found


def _calls_an_object(node: Node) -> bool:
    target = node.target if node.kind == Kind.OPERATOR_CALL and not node.is_broken else None
    return target is not None and target.name == "operator()"


def _object(node: Node) -> Node:
    node = node.bare
    return _object(node.operand) if node.kind == Kind.TEMPORARY else node
