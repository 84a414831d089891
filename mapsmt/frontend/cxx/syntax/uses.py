"""Which variables a piece of code may change."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from mapsmt.frontend.cxx.syntax import classes
from mapsmt.frontend.cxx.syntax.kinds import CALLS, CONSTRUCTS, VARIABLES, Cast, Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.prelude import is_prelude

_EMPTY = re.compile(r"\{\s*\}")


def not_only_read(code: Node) -> frozenset[Node]:
    """The variables that `code` uses otherwise than by reading their value on the spot, or by
    marking them as unused.

    Any other variable keeps its value, and its address is never taken.
    """
    found: set[Node] = set()
    stack = [code]
    while stack:
        node = stack.pop()
        if node.cast == Cast.READ and node.operand.bare.kind == Kind.NAME:
            continue
        if node.kind == Kind.NAME and node.referenced is not None:
            found.add(node.referenced)
        ignores = _ignores_operands(node)
        stack.extend(part for part in node.inside if not (ignores and part.bare.kind == Kind.NAME))
    return frozenset(found)


def _ignores_operands(node: Node) -> bool:
    """Whether it is a cast to `void`, or a call of a function whose body is empty."""
    if node.kind != Kind.CALL or node.is_broken:
        return node.cast == Cast.TO_VOID
    own = node.target.definition if node.target else None
    if own is None or own.body is None or own.body.children or is_prelude(own.position.file):
        return False
    return bool(_EMPTY.fullmatch(own.body.source))


@dataclass(frozen=True, slots=True)
class Changes:
    written: frozenset[Node] = frozenset()
    """The variables that the code may change, in whole or in part."""
    escaping: frozenset[Node] = frozenset()
    """Those of them that it makes a pointer or a reference to, through which others may write."""


Role = Literal["read", "write", "escape"]
"""What may happen to an object: it is read, or changed there and then, or changed at any time."""
_RUNTIME = re.compile(r"cuda[A-Z]")
_NOTHING = Changes()


class Uses:
    """Finer than `not_only_read`: members and elements count, and a `const` view changes nothing.

    `role_in` says what a call, or a variable's declaration, may do with a part of it.
    """

    def __init__(self, role_in: Callable[[Node, Node], Role] = lambda *_: "escape") -> None:
        self._role_in = role_in
        self._known: dict[Node, Changes] = {}

    def of(self, code: Node) -> Changes:
        if code not in self._known:
            self._known[code] = self._find(code, "escape")
        return self._known[code]

    def _find(self, node: Node, role: Role) -> Changes:
        if node.kind == Kind.NAME and node.referenced is not None:
            if role == "read" or node.type.is_const or node.referenced.kind not in VARIABLES:
                return _NOTHING
            named = frozenset([node.referenced])
            return Changes(named, named if role == "escape" else frozenset())
        if node.kind == Kind.MEMBER and node.referenced and node.referenced.kind == Kind.VARIABLE:
            # A static member is no part of the object through which it is named.
            own = frozenset([] if role == "read" or node.type.is_const else [node.referenced])
            through = self._find(node.operand, "read")
            escaping = own if role == "escape" else frozenset()
            return Changes(own | through.written, escaping | through.escaping)
        if node.kind == Kind.LAMBDA and node.body is not None and not _has_init_capture(node):
            # Its body names the variables themselves, and may run at any time.
            bodies = [each.body for each in node.operators if each.body] or [node.body]
            written = frozenset().union(*(self.of(body).written for body in bodies))
            inner = {part for part in written if part.parent in node.operators}
            kept = frozenset().union(*(self.of(body).escaping for body in bodies))
            return Changes(written, kept | (written - inner))
        found = [
            self.of(part) if its == "escape" else self._find(part, its)
            for part, its in self._roles(node, role)
        ]
        found = [changes for changes in found if changes.written]
        if len(found) <= 1:
            return found[0] if found else _NOTHING
        written = frozenset().union(*(changes.written for changes in found))
        return Changes(written, frozenset().union(*(changes.escaping for changes in found)))

    def _roles(self, node: Node, role: Role) -> list[tuple[Node, Role]]:
        parts = node.inside
        if not parts:
            return []
        if node.cast == Cast.READ or (node.cast == Cast.NOTHING and _is_const_view(node)):
            return [(node.operand, "read")]
        through = node.kind in (Kind.PARENTHESES, Kind.MEMBER) or node.operator == "&"
        if through or node.cast in (Cast.NOTHING, Cast.POINTER, Cast.ARRAY_DECAY):
            return [(node.operand, role)]
        if node.kind == Kind.CALL and node.forwarded is not node:
            return [(node.forwarded, role)]
        if node.kind == Kind.CONDITIONAL and len(parts) == 3:
            return [(parts[0], "escape"), (parts[1], role), (parts[2], role)]
        if node.kind == Kind.SUBSCRIPT or (node.kind == Kind.LIST and role == "read"):
            return [(part, role) for part in parts]
        if (
            node.operator in ("=", "++", "--", "x++", "x--")
            or node.kind == Kind.COMPOUND_ASSIGNMENT
        ):
            return [(parts[0], "write"), *((part, "escape") for part in parts[1:])]
        if _is_plain_copy(node):
            return [(node.arguments[0], "read")]
        if node.kind in CALLS:
            assigns = (
                not node.is_broken and node.target and node.target.has("CXXMethod_isDefaulted")
            )
            return [(p, "write" if assigns else self._role_in(node, p)) for p in parts]
        if node.kind == Kind.VARIABLE:
            return [(part, self._role_in(node, part)) for part in parts]
        # What is left of a call of a function of the runtime that the prelude does not declare.
        if node.kind == Kind.OTHER_EXPRESSION and node.is_broken and _RUNTIME.match(node.spelt):
            return [(part, "write") for part in parts]
        return [(part, "escape") for part in parts]


def _has_init_capture(lambda_: Node) -> bool:
    listed = [child.referenced for child in lambda_.children if child.kind == Kind.CAPTURE]
    return any(
        each and each.initializer and each.initializer in lambda_.captures for each in listed
    )


def _is_plain_copy(node: Node) -> bool:
    """Whether the node copies or moves an object byte for byte, as `return local;` may."""
    made = node.referenced if node.kind in CONSTRUCTS and not node.is_broken else None
    return made is not None and classes.is_copier(made) and classes.copies_bytes(node.type)


def _is_const_view(cast: Node) -> bool:
    return cast.is_location and cast.type.is_const
