"""Follows the calls of host code, to learn the values at each launch."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Container, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace

from mapsmt.core.expressions import Cond, Expr, Num
from mapsmt.frontend.cxx.host.buffers import by_buffers
from mapsmt.frontend.cxx.host.control import Control
from mapsmt.frontend.cxx.host.evaluation import Evaluator
from mapsmt.frontend.cxx.host.flows import Flows
from mapsmt.frontend.cxx.host.lookups import looked_up
from mapsmt.frontend.cxx.host.memory import THIS, leaves_of
from mapsmt.frontend.cxx.host.overlaps import doubtful
from mapsmt.frontend.cxx.host.shapes import Shapes
from mapsmt.frontend.cxx.host.sites import read_site
from mapsmt.frontend.cxx.host.small_functions import (
    filled_by_reference,
    is_guard,
    is_small_function,
    only_sets_members,
)
from mapsmt.frontend.cxx.host.spellings import launched
from mapsmt.frontend.cxx.host.state import Cell, Launch, Looked, State, Value, result_of
from mapsmt.frontend.cxx.syntax import arithmetic, classes, lambdas
from mapsmt.frontend.cxx.syntax.kinds import CALLS, CONSTRUCTS, Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import qualified
from mapsmt.frontend.cxx.syntax.prelude import is_prelude
from mapsmt.frontend.cxx.syntax.types import Type

_MAX_DEPTH = 12
_MAKES_A_VECTOR = re.compile(r"make_u?(char|short|int|long|longlong)[1-4]")


class Execution(Control):
    def __init__(
        self,
        leading: Container[Node],
        untrusted: Callable[[Node], dict[Node, int]],
        is_fixed: Callable[[Node], bool],
        has_error: Callable[[Node], bool],
        flows: Flows,
    ) -> None:
        """`leading` holds the functions that launch a kernel, or call one that does."""
        super().__init__(Evaluator(self._call, self._body, has_error))
        self.launches: list[tuple[Node, Node, Launch]] = []
        """Each with its kernel, or the variable that points to one, and its function."""
        self.inherited: dict[Node, list[tuple[Node, Node, Launch]]] = defaultdict(list)
        """The launches at which two parameters of a first function are one buffer, as a call in
        the file may make them. Following that call shows the same, with its other arguments."""
        self.passed_over: set[Node] = set()
        """The functions with a call that could not be followed."""
        self.visited: set[Node] = set()
        """The launches and the calls that were followed, reachable or not."""
        self._leading, self._untrusted = leading, untrusted
        self._values.is_fixed = is_fixed
        self._stack: list[Node] = []
        self._passed: dict[Node, Node] = {}
        self._shapes, self._flows = Shapes(), flows
        self._small: dict[Node, tuple[bool, bool]] = {}
        self._called: dict[Node, dict[Node, Node]] = {}

    def start(self, function: Node, idle: bool = False) -> None:
        """`idle` asks for launches that the program never comes to make, so that no caller's
        `const` reference can change under them."""
        self._values.steady = {each for each in function.arguments if idle and _is_view(each)}
        self._values.state, self._stack, self._steps = State(), [], 0
        self._enter(function, [])

    def _enter(
        self,
        function: Node,
        arguments: list[Value],
        outputs: dict[Hashable, Value] | None = None,
        made: Hashable = None,
    ) -> Value:
        """Each parameter in `outputs` gets what it holds at the end of the function's body, and so
        does the object that a constructor has `made`."""
        values = self._values
        values.escaping |= values.uses.of(function).escaping
        values.untrusted |= self._untrusted(function)
        caller, outer, was_whole = values.state, self._returns, values.is_whole
        values.state = State({}, _common(caller), caller.conditions, caller.reached)
        values.is_whole, self._returns = not values.effects.has_error(function), []
        failures = len(self.failed)
        for parameter, value in zip(
            function.arguments, [*arguments, *[{}] * len(function.arguments)], strict=False
        ):
            self._define(parameter, value)
        if not self._stack:
            values.older = set(values.state.own.values())
        self._stack.append(function)
        this, values.this = values.this, THIS if made is None else made
        try:
            if made is not None and function.parent is not None:
                self._start_members(function, made, function.parent.type)
            for part in function.children:
                if (part.is_expression and made is None) or part is function.body:
                    self._run(part)
            returns, last = self._returns, values.state
            all_exits = values.is_whole and failures == len(self.failed)
            for output, left in (outputs or {}).items():
                left.update((at, v) for (root, at), v in values.state.own.items() if root is output)
        finally:
            self._stack.pop()
            values.this = this
            values.state, self._returns, values.is_whole = caller, outer, was_whole
        # What the function has read; the caller forgets it again if the function writes as well.
        for state, _ in returns:
            caller.exposed = _common(state) | caller.exposed
        if all_exits:
            caller.after_one_of([last, *(state for state, _ in returns)])
        return result_of(returns)

    def _call(self, node: Node) -> Value | None:
        values, kernel = self._values, launched(node)
        if node.kind in CONSTRUCTS:
            return self._construct(node)
        if kernel is not None and kernel.referenced is not None:
            self._launch(node, kernel.referenced)
            return {}
        if node.target and not self._leads(node) and self._ends_all(node, node.target):
            values.state.reached = False
            return {}
        if node.target is not None and node.target.name == "__mapsmt_assert":
            holds = self._test(node.arguments[0])
            values.state = values.state.given(holds)
            return {}
        if (
            (lambda_ := self._lambda_of(node)) is not None
            and node.target
            and node.target.definition
        ):
            return self._call_lambda(node, lambda_, node.target.definition)
        followed = self._follow(node)
        return looked_up(values, node) if followed is None else followed

    def _ends_all(self, call: Node, function: Node) -> bool:
        """Whether the call never returns, and has no launch among its arguments to account for."""
        return self._values.effects.never_returns(function) and not any(
            launched(part) or (part.kind in CALLS and self._leads(part)) or part.kind == Kind.LAMBDA
            for argument in call.arguments
            for part in argument.walk()
        )

    def _leads(self, call: Node) -> bool:
        return call.target is not None and (call.target.definition or call.target) in self._leading

    def _follow(self, node: Node) -> Value | None:
        values, function = self._values, node.target and node.target.definition
        if function is None or function.body is None:
            return None
        if is_prelude(function.position.file) and (
            node.kind != Kind.CALL
            or not (node.type.category == "integer" or _MAKES_A_VECTOR.fullmatch(function.name))
        ):
            return None
        plain = node.kind != Kind.OPERATOR_CALL and not function.has("CXXMethod_isVirtual")
        follows = plain and function not in self._stack and len(self._stack) < _MAX_DEPTH
        helper = function not in self._leading
        if not follows and not helper:
            self.passed_over.add(function)
        filled = filled_by_reference(values, function, node) if follows and helper else {}
        if not follows or (helper and not self._is_worth_following(function, node, bool(filled))):
            return None
        self.visited.add(node)
        if node.kind == Kind.MEMBER_CALL:
            values.value(node.callee.operand)
        self._pass(node, function, node.arguments, filled)
        outputs: dict[Hashable, Value] = {parameter: {} for parameter in filled}
        result = self._enter(function, list(map(values.value, node.arguments)), outputs)
        values.forget(node)
        for parameter, variable in filled.items():
            values.put(variable, 0, parameter.type.target, outputs[parameter])
        return result

    def _is_worth_following(self, function: Node, call: Node, fills: bool) -> bool:
        if call.is_location or call.kind != Kind.CALL:
            return False
        if function not in self._small:
            small = is_small_function(function)
            self._small[function] = small, small and is_guard(function, self._values.effects)
        small, guards = self._small[function]
        return small and bool(fills or guards or leaves_of(call.type))

    def _pass(
        self, call: Node, function: Node, arguments: Sequence[Node], filled: Container[Node] = ()
    ) -> None:
        values = self._values
        for parameter, argument in zip(function.arguments, arguments, strict=False):
            self._passed[parameter] = argument
            views = parameter.type.category == "reference" and values.is_own(argument)
            is_left = (
                parameter.type.category == "reference"
                and parameter not in values.uses.of(function).written
            )
            steady = parameter in filled or (views and is_left and not values.uses.of(call).written)
            (values.steady.add if steady else values.steady.discard)(parameter)

    def _construct(self, node: Node) -> Value | None:
        values, own = self._values, node.referenced and node.referenced.definition
        if (
            own is None
            or own.body is None
            or is_prelude(own.position.file)
            or node.type.category != "record"
        ):
            return None
        if own in self._stack or values.effects.has_error(own) or not only_sets_members(own):
            return None
        self._pass(node, own, node.arguments)
        outputs: dict[Hashable, Value] = {node: {}}
        values.steady.add(node)
        self._enter(own, list(map(values.value, node.arguments)), outputs, made=node)
        values.state.forget(values.uses.of(node).written)
        return outputs[node]

    def _start_members(self, constructor: Node, made: Hashable, of: Type) -> None:
        written = classes.written_initializers(constructor)
        for field in of.fields if not of.is_union else ():
            given = written.get(field.node) or classes.default_value(field)
            if given is not None and not field.bits and field.type.category != "reference":
                self._values.put(made, field.offset, field.type, self._values.value(given))

    def _launch(self, node: Node, named: Node) -> None:
        values = self._values
        self.visited.add(node)
        site = read_site(values, node)
        if values.state.reached:
            sizes = zip(("gridDim", "blockDim"), site.sizes, (site.grid, site.block), strict=False)
            axes = {
                f"{name}.{axis}"
                for name, source, size in sizes
                for axis in self._axes(source, size)
            }
            launch = Launch(
                node.position.span, site.grid, site.block, site.arguments, values.state.conditions,
                values.symbols, frozenset(axes), self._held(), site.pointers, site.is_cooperative,
            )  # fmt: skip
            for number, tests in _choices(site.kernel.get(0)):
                kernel = (
                    values.functions[number - 1] if 0 < number <= len(values.functions) else named
                )
                chosen = replace(launch, conditions=(*launch.conditions, *tests))
                for sure in by_buffers(chosen):
                    self._record(kernel, sure)
        values.forget(node)

    def _record(self, kernel: Node, launch: Launch) -> None:
        values, root, function = self._values, self._stack[0], self._stack[-1]
        handed = set(root.arguments) - values.uses.of(root).written
        self.launches.append((kernel, function, launch))
        for other, variables in doubtful(launch, values.readings, self._flows, self._leading):
            found = self.inherited[root] if variables <= handed else self.launches
            found.append((kernel, function, other))

    def _axes(self, source: Node, size: Value) -> set[str]:
        """Those that the program gives a size, whether or not that size is known."""
        axes = self._shapes.axes(source, self._passed)
        if not all(isinstance(size.get(offset), Num) for offset in (4, 8)):
            axes |= {each for each in self._flows.values(source) if isinstance(each, str)}
        return axes

    def _held(self) -> dict[Expr, str]:
        managed = {
            term: qualified(root, root.name)
            for (root, _), term in self._values.state.exposed.items()
            if isinstance(root, Node)
            and root.type.is_address
            and root.marked(Kind.DEVICE_ATTRIBUTE)
        }
        return {term: name for name, term in self._values.copied.items()} | managed

    def _lambda_of(self, call: Node) -> Node | None:
        """The lambda that a call runs, if it is followed there and not where it is written."""
        function = self._stack[-1] if self._stack else None
        if call.kind != Kind.OPERATOR_CALL or function is None:
            return None
        return self._direct_calls(function).get(call)

    def _direct_calls(self, function: Node) -> dict[Node, Node]:
        if function not in self._called:
            is_whole = not self._values.effects.has_error(function)
            self._called[function] = lambdas.direct_calls(function, by_name=is_whole)
        return self._called[function]

    def _call_lambda(self, call: Node, lambda_: Node, operator: Node) -> Value:
        values = self._values
        self._pass(call, operator, call.arguments[1:])
        arguments = list(map(values.value, call.arguments[1:]))
        at_once = lambda_ in call.arguments[0].walk()
        result = self._aside(
            operator.body, zip(operator.arguments, arguments, strict=False), at_once
        )
        values.forget(lambda_)
        values.forget(call)
        return {} if call.is_location else result

    def _body(self, node: Node) -> None:
        """A lambda or a block within an expression, which may run at any later time."""
        if node.kind != Kind.LAMBDA:
            before = self._values.state
            self._values.state = before.copy()
            self._values.forget(self._stack[-1])
            self._run(node)
            self._values.state = before
        elif node not in self._direct_calls(self._stack[-1]).values():
            for operator in node.operators:
                self._values.steady.difference_update(operator.arguments)
                self._aside(
                    operator.body, [(each, {}) for each in operator.arguments], at_once=False
                )

    def _aside(
        self, body: Node | None, given: Iterable[tuple[Node, Value]], at_once: bool
    ) -> Value:
        """Run the body of a lambda on a copy of the state. Unless that is `at_once`, a variable
        that its function ever writes may have been captured with another value."""
        values, outer = self._values, self._returns
        before, self._returns = values.state, []
        values.state = before.copy()
        try:
            if not at_once:
                values.forget(self._stack[-1])
            for parameter, value in given:
                self._define(parameter, value)
            self._run(body)
            return result_of(self._returns)
        finally:
            values.state, self._returns = before, outer


def _choices(pointer: Expr | None) -> Iterator[tuple[int, tuple[Expr, ...]]]:
    """The functions that a pointer may be, with the tests that pick each; 0 is an unknown one."""
    match pointer:
        case Cond(test, then, otherwise):
            for side, holds in ((then, test), (otherwise, arithmetic.negation(test))):
                yield from ((number, (holds, *tests)) for number, tests in _choices(side))
        case Num(number):
            yield from [(number, ())] if number else []
        case _:
            yield 0, ()


def _is_view(parameter: Node) -> bool:
    return parameter.type.category == "reference" and parameter.type.target.is_const


def _common(state: State) -> dict[Cell, Expr]:
    """The cells that mean the same in every function: of globals, and behind pointers."""

    def is_shared(root: Hashable) -> bool:
        if isinstance(root, Node):
            return root.has("Cursor_hasVarDeclGlobalStorage")
        return root.is_shared if isinstance(root, Looked) else root != THIS

    return {cell: value for cell, value in state.exposed.items() if is_shared(cell[0])}
