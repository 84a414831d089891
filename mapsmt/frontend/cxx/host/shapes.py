"""The axes of a launch that the program gives a size, whether or not that size can be followed."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from mapsmt.frontend.cxx.syntax.kinds import CALLS, CONSTRUCTS, Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.prelude import is_prelude
from mapsmt.frontend.cxx.syntax.types import Type

_MAX_SOURCES = 50


class Shapes:
    def __init__(self) -> None:
        self._writes: dict[Node, dict[Node, list[Node]]] = {}
        self._own: dict[Node, tuple[set[str], list[Node]]] = {}

    def axes(self, size: Node, passed: Mapping[Node, Node]) -> set[str]:
        """`passed` holds the argument of each parameter, in the calls under way."""
        found: set[str] = set()
        sources = [size]
        for source in sources:
            if source not in self._own:
                axes = set(given_axes(source))
                self._own[source] = axes, list(self._sources(source))
            axes, more = self._own[source]
            found |= axes
            more = [*more, passed[source]] if source in passed else more
            sources += [
                each for each in more if each not in sources and len(sources) < _MAX_SOURCES
            ]
        return found

    def _sources(self, node: Node) -> Iterator[Node]:
        """The code, or the variables, that a `dim3` may have its value from."""
        if node.kind in (Kind.VARIABLE, Kind.PARAMETER, Kind.FIELD):
            yield from filter(None, [node.initializer if node.kind == Kind.VARIABLE else None])
            return
        if node.kind in (Kind.NAME, Kind.MEMBER) and (named := node.referenced) is not None:
            yield named
            owner = named.parent if node.kind == Kind.NAME else None
            yield from self._written(owner).get(named, ()) if owner and owner.body else ()
        function = node.target if node.kind in CALLS and not node.is_broken else None
        own = function and function.definition
        if own is not None and own.body is not None and not is_prelude(own.position.file):
            for part in own.body.walk():
                yield from part.operands if part.kind == Kind.RETURN else ()
            for parameter in own.arguments:
                yield from self._written(own).get(parameter, ())
        elif node.is_expression:
            yield from (part for part in node.operands if part.is_broken or _is_sizes(part.type))

    def _written(self, function: Node) -> dict[Node, list[Node]]:
        """The assignments and the calls that may change each variable."""
        if function not in self._writes:
            found = self._writes[function] = {}
            for node in function.walk():
                is_call = node.kind in (Kind.CALL, Kind.OPERATOR_CALL) and not node.is_broken
                assigns = node.operator == "=" or node.kind == Kind.COMPOUND_ASSIGNMENT
                for place in node.operands[:1] if assigns else node.arguments if is_call else ():
                    if not place.type.is_const and (root := _root(place)) is not None:
                        found.setdefault(root, []).append(node)
        return self._writes[function]


def given_axes(node: Node) -> Iterator[str]:
    """The axes that a node sets to anything but 1."""
    given: dict[str, Node] = {}
    if node.kind in CONSTRUCTS and is_dim3(node.type) and len(node.arguments) > 1:
        given = dict(zip("xyz", node.arguments, strict=False))
    elif node.is_expression and node.is_broken and is_dim3(node.type):
        given = dict(zip("xyz", node.operands, strict=False))
    elif node.operator == "=" or node.kind == Kind.COMPOUND_ASSIGNMENT:
        place = node.operands[0].bare
        if place.kind == Kind.MEMBER and place.name in ("x", "y", "z"):
            given = {place.name: node.operands[1]}
    return (axis for axis, size in given.items() if size.bare.constant != 1)


def _root(place: Node) -> Node | None:
    node = place.bare
    while node.kind == Kind.MEMBER or (node.kind == Kind.UNARY and node.operator in "&*"):
        node = node.operand.bare
    return node.referenced if node.kind == Kind.NAME else None


def is_dim3(of: Type) -> bool:
    return of.category == "record" and str(of.plain) == "dim3"


def _is_sizes(of: Type) -> bool:
    return is_dim3(of.target if of.is_address else of)
