"""Lambdas. A closure is an object with a field for each capture, and its body names the captured
variables themselves, so a call binds those variables to the fields."""

from __future__ import annotations

from mapsmt.frontend.lowering import expressions, objects, places
from mapsmt.frontend.lowering.context import Context, Frame
from mapsmt.frontend.lowering.places import Place
from mapsmt.frontend.syntax.kinds import Kind
from mapsmt.frontend.syntax.lambdas import captured
from mapsmt.frontend.syntax.nodes import Node
from mapsmt.frontend.syntax.types import UnsupportedError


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
