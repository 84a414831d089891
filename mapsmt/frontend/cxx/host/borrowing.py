"""Which host functions keep no pointer that they are handed.

A variable whose address goes only to these cannot change at any later call.
"""

from __future__ import annotations

from mapsmt.frontend.cxx.host.spellings import QUERY, form_of, is_argument_table
from mapsmt.frontend.cxx.syntax.kinds import CALLS, Cast, Kind
from mapsmt.frontend.cxx.syntax.lambdas import is_closure
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.prelude import is_prelude
from mapsmt.frontend.cxx.syntax.types import Type
from mapsmt.frontend.cxx.syntax.uses import Role, Uses

_KEEPING = (
    "cudaHostRegister", "cudaLaunchHostFunc", "cudaStreamAddCallback", "pthread_create",
    "pthread_setspecific", "setbuf", "setvbuf", "putenv", "aio_read", "makecontext",
)  # fmt: skip
_COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")


class Borrowing:
    def __init__(self) -> None:
        self.uses = Uses(self._role)
        self._known: dict[tuple[Node, int], bool] = {}

    def _role(self, node: Node, part: Node) -> Role:
        if node.kind == Kind.VARIABLE:
            return "read" if is_argument_table(node) else "escape"
        if form_of(node) is not None:
            return "read"
        if not self._borrows(node, part):
            return "escape"
        if node.target and is_prelude(node.target.position.file) and _is_const_pointer(part.type):
            return "read"
        own = node.target and node.target.definition
        if own is None or own.body is None or is_prelude(own.position.file):
            return "write"
        parameter = own.arguments[node.arguments.index(part)]
        is_view = (
            parameter.type.category == "reference" and parameter not in self.uses.of(own).written
        )
        return "read" if is_view else "write"

    def _borrows(self, call: Node, argument: Node) -> bool:
        function = None if call.is_broken else call.target
        if function is None:
            return False
        if is_prelude(function.position.file):
            hands_back = call.is_location or call.type.is_address or call.type.holds_addresses
            keeps = (
                hands_back
                or function.name in _KEEPING
                or any(
                    _can_be_called(each.type)
                    for each in call.arguments
                    if not QUERY.match(function.name)
                )
            )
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


def _is_const_pointer(of: Type) -> bool:
    return of.category == "pointer" and of.target.is_const


def _can_be_called(of: Type) -> bool:
    """A library hands such an argument the others, and it may keep them."""
    of = of.target if of.category == "pointer" else of
    if of.category != "record":
        return of.category == "function"
    return is_closure(of) or any(child.name == "operator()" for child in of.declaration.children)
