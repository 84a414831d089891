"""Where the address of a kernel goes: through variables and parameters to launches, or astray."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Container

from mapsmt.frontend.cxx.host.spellings import QUERY, launched
from mapsmt.frontend.cxx.syntax.doubts import holds
from mapsmt.frontend.cxx.syntax.kinds import CALLS, RECORDS, Cast, Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.prelude import is_prelude
from mapsmt.frontend.cxx.syntax.types import Type
from mapsmt.frontend.cxx.syntax.uses import Uses

_LOOKING = ("==", "!=", "!", "&&", "||")


class Pointers:
    """`lost` gives the words of a function that no node stands for. `leading` holds the functions
    that launch, or call one that does."""

    def __init__(self, lost: Callable[[Node], Container[str]], leading: Container[Node]) -> None:
        self._lost, self._leading = lost, leading
        self._parents: dict[Node, dict[Node, Node]] = {}
        self._uses: dict[Node, dict[Node, list[Node]]] = {}
        self._inert: dict[Node, bool] = {}

    def holders(self, use: Node, code: Node) -> set[Node] | None:
        """The variables that may hold the address that `use` takes, unless it goes astray."""
        self._index(code)
        first = self._receiver(use, code)
        if first is None:
            return None
        found, pending = set(), list(first)
        for variable, owner in pending:
            if variable not in found:
                found.add(variable)
                self._index(owner)
                if variable.name in self._lost(owner):
                    return None
                for each in self._uses[owner].get(variable, ()):
                    if (more := self._receiver(each, owner)) is None:
                        return None
                    pending += more
        return found

    def _index(self, code: Node) -> None:
        if code not in self._parents:
            parents, uses = self._parents.setdefault(code, {}), defaultdict(list)
            for node in code.walk():
                parents.update(dict.fromkeys(node.inside, node))
                if node.kind == Kind.NAME and node.referenced is not None:
                    uses[node.referenced].append(node)
            self._uses[code] = uses

    def _receiver(self, use: Node, code: Node) -> list[tuple[Node, Node]] | None:
        """The variable that a use hands the address to, if any, with the code that may name it."""
        parents, node = self._parents[code], use
        while (outer := parents.get(node)) is not None and _passes_on(outer, node):
            node = outer
        if outer is None:
            return None
        if launched(outer) is use or (outer.kind == Kind.LAMBDA and _copies(outer, node)):
            return []
        if outer.operator in _LOOKING or outer.cast in (Cast.POINTER_TO_BOOL, Cast.TO_VOID):
            return []
        if outer.kind == Kind.NAME and outer.referenced in self._leading:
            return []  # a template's argument, which the instantiation names in its turn
        if outer.kind == Kind.VARIABLE:
            return _local(outer, code)
        if outer.operator == "=":
            target = outer.operands[0].bare
            if outer in parents and parents[outer].is_expression:
                return None
            if target is use:
                return []
            named = target.referenced if target.kind == Kind.NAME else None
            return _local(named, code, assigned=True)
        if outer.is_expression and outer.is_broken:
            return [] if QUERY.match(outer.spelt) else None
        return self._parameter(outer, node) if outer.kind in CALLS else None

    def _parameter(self, call: Node, argument: Node) -> list[tuple[Node, Node]] | None:
        function = call.target
        if function is None or argument not in call.arguments:
            return None
        if is_prelude(function.position.file):
            return [] if QUERY.match(function.name) else None
        own = function.definition
        if own is None or own.body is None or own.has("CXXMethod_isVirtual"):
            return None
        if own not in self._leading and self._is_inert(own):
            return []
        number = call.arguments.index(argument)
        number -= call.kind == Kind.OPERATOR_CALL and own.kind != Kind.FUNCTION
        return [(own.arguments[number], own)] if 0 <= number < len(own.arguments) else None

    def _is_inert(self, function: Node) -> bool:
        """Whether a function that launches nothing has no way to hand on an address that it gets.

        It may keep one in a static variable of its own, as a cache of a kernel's attributes does.
        """
        if function not in self._inert:
            self._inert[function] = False  # for a recursive call
            outlets = [each for each in function.arguments if _carries(each.type)]
            written = Uses().of(function).written
            self._inert[function] = (
                function.kind == Kind.FUNCTION
                and function.body is not None
                and len(outlets) <= 1
                and not _carries(function.result_type)
                and all(holds(function, v.position) or is_prelude(v.position.file) for v in written)
                and self._keeps_within(function.body)
            )
        return self._inert[function]

    def _keeps_within(self, code: Node) -> bool:
        """A local class is judged by the calls of its methods."""
        return code.kind in RECORDS or (
            self._is_harmless(code) and all(map(self._keeps_within, code.inside))
        )

    def _is_harmless(self, node: Node) -> bool:
        if node.is_expression and node.is_broken:
            return False
        if node.kind not in CALLS or not any(_carries(each.type) for each in node.arguments):
            return True
        function = node.target
        if function is None or is_prelude(function.position.file):
            return function is not None and not function.name.startswith(
                ("cudaGraph", "cudaLaunch", "cudaGet")
            )
        return function.definition is not None and self._is_inert(function.definition)


def _passes_on(outer: Node, inner: Node) -> bool:
    """Whether the value of `outer` is the address that `inner` is."""
    if not outer.is_expression or outer.cast in (Cast.POINTER_TO_BOOL, Cast.TO_VOID):
        return False
    if outer.kind == Kind.CALL:
        return outer.forwarded is not outer and inner in outer.arguments
    is_side = outer.kind == Kind.CONDITIONAL and inner is not outer.operands[0]
    same = outer.kind == Kind.UNARY and (outer.operator == "*" or inner.type.category == "function")
    wraps = outer.bare is not outer or outer.kind == Kind.TEMPORARY
    return outer.cast is not None or is_side or same or wraps


def _copies(lambda_: Node, captured: Node) -> bool:
    """Whether this is a plain capture, after which the body names the variable itself."""
    listed = [child.referenced for child in lambda_.children if child.kind == Kind.CAPTURE]
    return not any(each is not None and each.initializer is captured for each in listed)


def _local(
    variable: Node | None, code: Node, assigned: bool = False
) -> list[tuple[Node, Node]] | None:
    if variable is None or variable.kind not in (Kind.VARIABLE, Kind.PARAMETER):
        return None
    through = assigned and variable.type.category == "reference"
    return None if through or variable.has("Cursor_hasVarDeclGlobalStorage") else [(variable, code)]


def _carries(of: Type) -> bool:
    """Whether a value of the type may hold the address of a kernel. Text does not."""
    if of.category in ("pointer", "reference"):
        return of.target.category != "integer" or of.target.size != 1
    return of.category == "record" or (of.category == "integer" and of.size >= 8)
