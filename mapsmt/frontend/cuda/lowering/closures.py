"""Lambdas. A closure is an object with a field for each capture, and its body names the captured
variables themselves, so a call binds those variables to the fields."""

from __future__ import annotations

from mapsmt.frontend.cuda.lowering import expressions, objects, places
from mapsmt.frontend.cuda.lowering.context import Context, Frame
from mapsmt.frontend.cuda.lowering.places import Place
from mapsmt.frontend.cuda.syntax.kinds import Kind
from mapsmt.frontend.cuda.syntax.nodes import Node
from mapsmt.frontend.cuda.syntax.types import Field, Type, UnsupportedError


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


def capture(cx: Context, closure: Place, lambda_: Node) -> None:
    for field, initializer in zip(lambda_.type.fields, lambda_.captures, strict=True):
        if initializer is None:
            raise UnsupportedError("this capture of a lambda")
        member = places.member(cx, closure, field)
        if initializer.bare.kind == Kind.THIS:
            places.bind(cx, member, expressions.pointee(cx, initializer), cx.here)
        else:
            objects.initialize(cx, member, initializer)


def enter(cx: Context, frame: Frame, closure: Place) -> None:
    frame.this = None
    for field, variable in captured(closure.type):
        member = places.member(cx, closure, field)
        if field.type.category == "reference" or (variable is None and field.type.is_address):
            member = places.pinned(cx, places.referent(cx, member, cx.here))
        if variable is None:
            frame.this = member
        else:
            frame.variables[variable] = member
