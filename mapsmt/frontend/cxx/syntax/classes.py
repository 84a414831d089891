"""Which special members a class has, and whether they do anything."""

from __future__ import annotations

import re
from collections.abc import Container

from mapsmt.frontend.cxx.syntax.kinds import Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.types import Field, Type, UnsupportedError

COPIERS = {
    "CXXConstructor_isCopyConstructor": None,
    "CXXConstructor_isMoveConstructor": "CXXConstructor_isCopyConstructor",
    "CXXMethod_isCopyAssignmentOperator": None,
    "CXXMethod_isMoveAssignmentOperator": "CXXMethod_isCopyAssignmentOperator",
}
"""libclang's predicates for the members that copy, each with the one that stands in for it."""


def _parts(of: Type) -> list[Type]:
    return [base for base, _ in of.bases] + [field.type.element for field in of.fields]


def _is_written(method: Node) -> bool:
    return not method.has("CXXMethod_isDefaulted") and not method.has("CXXMethod_isDeleted")


def is_copier(method: Node) -> bool:
    return any(method.has(question) for question in COPIERS)


def copies_bytes(of: Type) -> bool:
    """Whether every copy and move of the type is a copy of its bytes."""
    of = of.element
    written = any(_is_written(method) and is_copier(method) for method in of.methods)
    return not written and members_copy_bytes(of)


def members_copy_bytes(of: Type) -> bool:
    return not of.is_polymorphic and all(map(copies_bytes, _parts(of)))


def is_inherited(function: Node) -> bool:
    """Whether this is a constructor that `using` brings in from a base class."""
    if function.kind != Kind.CONSTRUCTOR or function.parent is None:
        return False
    if function.name.partition("<")[0] != function.parent.name:
        return True
    # Where the base is another instance of the same template, the name does not tell.
    return re.match(rf"{re.escape(function.parent.name)}\s*;", function.spelt) is not None


def special(of: Type, question: str) -> Node:
    found = [method for method in of.methods if method.has(question)]
    if len(found) != 1:
        raise UnsupportedError(f"the implicit choice among the special members of `{of}`")
    return found[0]


def copier(of: Type, question: str) -> Node:
    declared = any(method.has(question) for method in of.methods)
    return special(of, question if declared else COPIERS[question] or question)


def default_value(field: Field) -> Node | None:
    """The initialiser that stands beside a field, as opposed to its width or its dimensions."""
    return field.node.operands[-1] if field.node.has_default else None


def starts_arbitrary(of: Type) -> bool:
    """Whether default initialisation leaves the object as it is."""
    if of.category != "record":
        return True
    constructors = [method for method in of.methods if method.kind == Kind.CONSTRUCTOR]
    defaults = [c for c in constructors if c.has("CXXConstructor_isDefaultConstructor")]
    if of.is_polymorphic or any(map(_is_written, defaults)) or not (defaults or of.is_plain_data):
        return False
    if any(field.node.has_default for field in of.fields):
        return False
    return of.is_union or all(map(starts_arbitrary, _parts(of)))


def is_given(field: Field, written: Container[object]) -> bool:
    """Whether a constructor initialises the field, or a member of it if it is anonymous."""
    anonymous = not field.node.name.isidentifier() and field.type.category == "record"
    return field.node in written or (
        anonymous and any(is_given(f, written) for f in field.type.fields)
    )


def own_destructor(of: Type) -> Node | None:
    return next((m for m in of.methods if m.kind == Kind.DESTRUCTOR and _is_written(m)), None)


def has_destructor(of: Type) -> bool:
    of = of.element
    if of.category != "record" or of.is_plain_data:
        return False
    return own_destructor(of) is not None or (
        not of.is_union and any(map(has_destructor, _parts(of)))
    )


def written_initializers(constructor: Node) -> dict[object, Node]:
    """What follows the colon of a constructor, by field or by class."""
    found: dict[object, Node] = {}
    field = None
    for child in constructor.children:
        if child.kind == Kind.FIELD_REFERENCE:
            field = child.referenced
        elif child.is_expression and (field is not None or child.type.category == "record"):
            found[field or child.type.plain] = child
            field = None
    return found


def overrider(of: Type, method: Node) -> Node | None:
    """What a virtual call of `method` runs on an object whose class is `of`."""

    def overrides(own: Node) -> bool:
        return own.canonical is method.canonical or any(map(overrides, own.overridden))

    inherited = (overrider(base, method) for base, _ in of.bases)
    return next(filter(overrides, of.methods), None) or next(filter(None, inherited), None)
