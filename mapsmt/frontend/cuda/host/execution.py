"""Follows host functions statement by statement, to learn the values at each launch.

A loop, a label or a `case` may be reached in many states, so there everything that the code around
it writes is forgotten.
"""

from __future__ import annotations

from collections.abc import Callable, Collection

from mapsmt.core.errors import LimitError
from mapsmt.core.expressions import Expr, Num
from mapsmt.frontend.cuda import arithmetic
from mapsmt.frontend.cuda.headers import is_prelude
from mapsmt.frontend.cuda.host.evaluation import Evaluator, leaves_of
from mapsmt.frontend.cuda.host.state import Launch, State, Value
from mapsmt.frontend.cuda.outline import is_kernel
from mapsmt.frontend.cuda.syntax.kinds import Kind
from mapsmt.frontend.cuda.syntax.nodes import Node

LAUNCHERS = ("cudaLaunchKernel", "cudaLaunchCooperativeKernel")
_ENDS = ("exit", "abort")
_JUMPS = (Kind.BREAK, Kind.CONTINUE, Kind.GOTO)
_MAX_STEPS = 200_000
_MAX_HELPER_NODES = 300
_MAX_DEPTH = 12


def launched(call: Node) -> Node | None:
    """The name of the kernel in a launch, in either syntax."""
    if call.kind not in (Kind.LAUNCH, Kind.CALL) or call.is_broken or call.target is None:
        return None
    named = call.callee
    if call.kind == Kind.CALL:
        if call.target.name not in LAUNCHERS or len(call.arguments) < 3:
            return None
        named = call.arguments[0].bare
        while named.cast is not None or named.operator == "&":
            named = named.operand.bare
    return named if named.referenced is not None and is_kernel(named.referenced) else None


class Execution:
    def __init__(self, leading: Collection[Node], untrusted: Callable[[Node], set[Node]]) -> None:
        """`leading` holds the functions that launch a kernel, or call one that does."""
        self.launches: list[Launch] = []
        self.entered: set[Node] = set()
        self.passed_over: set[Node] = set()
        """The functions with a call that was not followed, which therefore run on anything."""
        self.visited: set[Node] = set()
        """The launches that were come upon, reachable or not."""
        self._leading, self._untrusted = leading, untrusted
        self._values = Evaluator(self._call, self._body)
        self._stack: list[Node] = []
        self._returns: list[Value] = []
        self._steps = 0

    def start(self, function: Node) -> None:
        self._values.state, self._stack, self._steps = State(), [], 0
        self._enter(function, [])

    def _enter(self, function: Node, arguments: list[Value]) -> Value:
        values = self._values
        values.escaping |= values.uses.of(function).escaping
        values.untrusted |= self._untrusted(function)
        caller, outer = values.state, self._returns
        values.state, self._returns = (
            State(conditions=caller.conditions, reached=caller.reached),
            [],
        )
        for parameter, value in zip(function.arguments, arguments, strict=False):
            self._define(parameter, value)
        self.entered.add(function)
        self._stack.append(function)
        try:
            for part in function.children:
                if part.is_expression or part is function.body:
                    self._run(part)
            returns = self._returns
        finally:
            self._stack.pop()
            values.state, self._returns = caller, outer
        return returns[0] if len(returns) == 1 else {}

    def _define(self, variable: Node, value: Value) -> None:
        cells = self._values.cells(variable)
        for cell in [cell for cell in cells if cell[0] is variable]:
            del cells[cell]
        cells.update({(variable, offset): term for offset, term in value.items()})

    def _call(self, node: Node) -> Value | None:
        values, kernel = self._values, launched(node)
        if kernel is not None and kernel.referenced is not None:
            self._launch(node, kernel.referenced)
            return {}
        if (
            node.target is not None
            and node.target.name in _ENDS
            and is_prelude(node.target.position.file)
        ):
            values.state.reached = False
            return {}
        function = node.target and node.target.definition
        if function is None or function.body is None or is_prelude(function.position.file):
            return None
        plain = node.kind != Kind.OPERATOR_CALL and not function.has("CXXMethod_isVirtual")
        follows = plain and function not in self._stack and len(self._stack) < _MAX_DEPTH
        helper = function not in self._leading
        if not follows or (helper and not _is_helper(function, node)):
            self.passed_over.add(function)
            return None
        if node.kind == Kind.MEMBER_CALL:
            values.value(node.callee.operand)
        result = self._enter(function, [values.value(argument) for argument in node.arguments])
        if not helper or values.uses.of(node).written - {node.target} or _has_effects(function):
            values.forget(node)
        return result

    def _launch(self, node: Node, kernel: Node) -> None:
        values = self._values
        self.visited.add(node)
        sizes = node.operands[1].arguments if node.kind == Kind.LAUNCH else node.arguments[1:]
        grid, block, *_ = (values.value(size) for size in sizes)
        arguments = tuple(map(values.value, node.arguments)) if node.kind == Kind.LAUNCH else ()
        if values.state.reached:
            conditions = values.state.conditions
            launch = Launch(
                kernel, node.position.span, grid, block, arguments, conditions, values.symbols
            )
            self.launches.append(launch)
        values.forget(node)

    def _body(self, node: Node) -> None:
        """A lambda or a block within an expression, which may run at any later time."""
        values, outer = self._values, self._returns
        before, self._returns = values.state, outer if node.kind != Kind.LAMBDA else []
        values.state = before.copy()
        values.forget(self._stack[-1])
        self._run(node.body if node.kind == Kind.LAMBDA else node)
        values.state, self._returns = before, outer

    def _run(self, node: Node | None) -> None:
        if node is None:
            return
        values = self._values
        self._steps += 1
        if self._steps > _MAX_STEPS:
            raise LimitError("the host code is too long to follow")
        match node.kind:
            case Kind.COMPOUND | Kind.DECLARATIONS | Kind.ATTRIBUTED:
                for child in node.children:
                    self._run(child)
            case Kind.VARIABLE:
                value = {} if node.initializer is None else values.value(node.initializer)
                if not node.has("Cursor_hasVarDeclGlobalStorage") and not node.has(
                    "isInvalidDeclaration"
                ):
                    self._define(node, self._named(node, value))
            case Kind.IF:
                self._if(node)
            case Kind.RETURN:
                result = [values.value(operand) for operand in node.operands]
                if values.state.reached:
                    self._returns.extend(result)
                values.state.reached = False
            case Kind.LABEL | Kind.CASE | Kind.DEFAULT:
                values.state = State()
                self._run(node.children[-1])
            case Kind.SWITCH:
                self._switch(node)
            case Kind.FOR | Kind.WHILE:
                start, variable, test, step, body = node.parts
                self._run(start)
                self._anyhow([variable, test, body, step], test)
            case kind if kind in _JUMPS:
                values.state.reached = False
            case _ if node.is_expression:
                values.value(node)
            case _:
                self._anyhow(node.inside)

    def _named(self, variable: Node, value: Value) -> Value:
        """Leave out what is merely unknown, so that it takes the variable's name when it is read."""
        return {
            at: term
            for at, term in value.items()
            if not getattr(term, "name", "").startswith("value#")
        }

    def _test(self, node: Node | None) -> Expr | None:
        return (
            None
            if node is None or (node.is_broken and self._values.value(node) == {})
            else self._values.scalar(node)
        )

    def _if(self, node: Node) -> None:
        values = self._values
        start, variable, tested, then, otherwise = node.parts
        self._run(start)
        self._run(variable)
        test, before = self._test(tested), values.state
        values.state = before.given(test)
        self._run(then)
        first, values.state = values.state, before.given(test and arithmetic.negation(test))
        self._run(otherwise)
        values.state = before.join(test, first, values.state)

    def _anyhow(self, parts: list[Node | None] | list[Node], test: Node | None = None) -> None:
        """Parts that run any number of times, in any order, each but `test` only if it holds."""
        values, present = self._values, [part for part in parts if part is not None]
        for part in present:
            values.forget(part)
        around = values.state
        for part in present:
            values.state = around.copy()
            if test is not None and part is not test and not self._changes(test):
                values.state = (
                    values.state.given(self._test(test)) if part is parts[2] else values.state
                )
            self._run(part)
        values.state = around
        if any(inner.kind == Kind.LABEL for part in present for inner in part.walk()):
            values.state = State()

    def _changes(self, node: Node) -> bool:
        return bool(self._values.uses.of(node).written)

    def _switch(self, node: Node) -> None:
        values = self._values
        start, variable, tested, body = node.parts
        self._run(start)
        self._run(variable)
        selector = self._test(tested)
        if body is None:
            return
        values.forget(body)
        around = values.state
        values.state = around.given(arithmetic.ZERO)
        for child in body.children if body.kind == Kind.COMPOUND else [body]:
            while child.kind in (Kind.CASE, Kind.DEFAULT):
                number = child.children[0].constant if len(child.children) == 2 else None
                only = None
                if selector is not None and number is not None and not values.state.reached:
                    only = arithmetic.exact("==", selector, Num(int(number)))
                values.state, child = around.given(only), child.children[-1]
            self._run(child)
        values.state = State() if any(n.kind == Kind.LABEL for n in body.walk()) else around


def _is_helper(function: Node, call: Node) -> bool:
    """Whether the function is worth following for its result, as `ceil_div` is."""
    if call.is_location or call.kind != Kind.CALL or not leaves_of(call.type):
        return False
    return all(count < _MAX_HELPER_NODES for count, _ in enumerate(function.walk()))


def _has_effects(function: Node) -> bool:
    kinds = (
        Kind.CALL,
        Kind.MEMBER_CALL,
        Kind.OPERATOR_CALL,
        Kind.COMPOUND_ASSIGNMENT,
        Kind.ASSEMBLY,
    )
    assigning = ("=", "++", "--", "x++", "x--")
    return any(node.kind in kinds or node.operator in assigning for node in function.walk())
