"""Which host functions keep no pointer that they are handed.

A variable whose address goes only to these cannot change at any later call.
"""

from __future__ import annotations

from mapsmt.frontend.syntax.kinds import CALLS, Cast, Kind
from mapsmt.frontend.syntax.nodes import Node
from mapsmt.frontend.syntax.prelude import is_prelude
from mapsmt.frontend.syntax.uses import Uses

_COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")


class Borrowing:
    def __init__(self) -> None:
        self.uses = Uses(self._borrows)
        self._known: dict[tuple[Node, int], bool] = {}

    def _borrows(self, call: Node, argument: Node) -> bool:
        function = None if call.is_broken else call.target
        if function is None:
            return False
        if is_prelude(function.position.file):
            hands_back = call.is_location or call.type.is_address or call.type.holds_addresses
            keeps = hands_back or function.name == "cudaHostRegister"
            plain = function.kind == Kind.FUNCTION and not keeps
            return plain or function.name in ("operator>>", "operator<<")
        own = function.definition
        if (
            own is None
            or own.kind != Kind.FUNCTION
            or argument not in call.arguments[: len(own.arguments)]
        ):
            return False
        key = own, call.arguments.index(argument)
        if key not in self._known:
            self._known[key] = False  # for a recursive call
            self._known[key] = own.body is not None and not self._keeps(own, own.arguments[key[1]])
        return self._known[key]

    def _keeps(self, function: Node, parameter: Node) -> bool:
        if parameter.type.category == "reference":
            return parameter in self.uses.of(function).escaping
        return self._leaks(function, parameter, harmless=False)

    def _leaks(self, node: Node, pointer: Node, harmless: bool) -> bool:
        """Whether `pointer` may outlive the call; `harmless` is about the value of `node`."""
        if node.kind == Kind.NAME:
            return not harmless and node.referenced is pointer
        if node.cast == Cast.READ:
            harmless = harmless or node.operand.bare.kind != Kind.NAME
        elif node.cast == Cast.POINTER_TO_BOOL or node.operator in ("=", *_COMPARISONS):
            return any(
                self._leaks(part, pointer, node.operator != "=" or part is node.inside[0])
                for part in node.inside
            )
        elif node.kind in CALLS:
            return any(
                self._leaks(part, pointer, self._borrows(node, part)) for part in node.inside
            )
        elif not node.is_expression or node.is_broken:
            harmless = False
        return any(self._leaks(part, pointer, harmless) for part in node.inside)
