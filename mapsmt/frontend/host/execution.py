"""Follows host functions statement by statement, to learn the values at each launch.

A loop, a label or a `case` may be reached in many states, so there everything that the code around
it writes is forgotten.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from functools import partial

from mapsmt.core.errors import LimitError
from mapsmt.core.expressions import Expr, Num
from mapsmt.frontend.host import queries
from mapsmt.frontend.host.counters import counter_of, halved_by, odd_part, says_even
from mapsmt.frontend.host.effects import ENDS, has_effect
from mapsmt.frontend.host.evaluation import THIS, Evaluator, is_anonymous, leaves_of
from mapsmt.frontend.host.small_functions import filled_by_reference, is_worth_following
from mapsmt.frontend.host.state import Cell, Launch, State, Value, result_of
from mapsmt.frontend.syntax import arithmetic, classes
from mapsmt.frontend.syntax.faults import WORD
from mapsmt.frontend.syntax.kinds import LITERALS, Kind
from mapsmt.frontend.syntax.nodes import Node
from mapsmt.frontend.syntax.prelude import is_prelude

LAUNCHERS = ("cudaLaunchKernel", "cudaLaunchCooperativeKernel")
_LABELS = (Kind.LABEL, Kind.CASE, Kind.DEFAULT)
_JUMPS = (Kind.BREAK, Kind.CONTINUE, Kind.GOTO)
_MAX_STEPS = 200_000
_MAX_DEPTH = 12


def launched(call: Node) -> Node | None:
    """What a launch names, in either syntax: a kernel, or a variable that points to one."""
    if call.kind not in (Kind.LAUNCH, Kind.CALL) or (call.is_broken and call.kind == Kind.CALL):
        return None
    named = call.callee
    if call.kind == Kind.CALL:
        if call.target is None or call.target.name not in LAUNCHERS or len(call.arguments) < 3:
            return None
        named = call.arguments[0].bare
    while named.cast is not None or (named.kind == Kind.UNARY and named.operator in "&*"):
        named = named.operand.bare
    return named if named.kind == Kind.NAME and named.referenced is not None else None


class Execution:
    def __init__(
        self,
        leading: Collection[Node],
        untrusted: Callable[[Node], dict[Node, int]],
        is_fixed: Callable[[Node], bool],
        has_error: Callable[[Node], bool],
    ) -> None:
        """`leading` holds the functions that launch a kernel, or call one that does."""
        self.launches: list[Launch] = []
        self.passed_over: set[Node] = set()
        """The functions with a call that could not be followed."""
        self.visited: set[Node] = set()
        """The launches and the calls that were followed, reachable or not."""
        self._leading, self._untrusted = leading, untrusted
        self._values = Evaluator(self._call, self._body, has_error)
        self._values.is_fixed = is_fixed
        self._stack: list[Node] = []
        self._returns: list[tuple[State, Value]] = []
        self._steps = 0
        self._has_labels = False

    def start(self, function: Node, idle: bool = False) -> None:
        """`idle` asks for launches that the program never comes to make, so that no caller's
        `const` reference can change under them."""
        self._values.steady = {each for each in function.arguments if idle and _is_view(each)}
        self._values.state, self._stack, self._steps = State(), [], 0
        self._enter(function, [])

    def _enter(
        self, function: Node, arguments: list[Value], outputs: dict[Node, Value] | None = None
    ) -> Value:
        """Each parameter in `outputs` gets what it holds at the end of the function's body."""
        values = self._values
        values.escaping |= values.uses.of(function).escaping
        values.untrusted |= self._untrusted(function)
        caller, outer, was_whole = values.state, self._returns, values.is_whole
        values.state = State({}, _common(caller), caller.conditions, caller.reached)
        values.is_whole, self._returns = not values.effects.has_error(function), []
        for parameter, value in zip(
            function.arguments, [*arguments, *[{}] * len(function.arguments)], strict=False
        ):
            self._define(parameter, value)
        if not self._stack:
            values.older = set(values.state.own.values())
        self._stack.append(function)
        try:
            for part in function.children:
                if part.is_expression or part is function.body:
                    self._run(part)
            returns = self._returns
            for parameter, left in (outputs or {}).items():
                left.update(
                    (at, v) for (root, at), v in values.state.own.items() if root is parameter
                )
        finally:
            self._stack.pop()
            values.state, self._returns, values.is_whole = caller, outer, was_whole
        # What the function has read; the caller forgets it again if the function writes as well.
        for state, _ in returns:
            caller.exposed = _common(state) | caller.exposed
        return result_of(returns)

    def _define(self, variable: Node, value: Value) -> None:
        values = self._values
        cells = values.cells(variable)
        for cell in [cell for cell in cells if cell[0] is variable]:
            del cells[cell]
        # What is merely unknown takes the variable's name, so that reports can show it.
        of = variable.type.target if variable.type.category == "reference" else variable.type
        for leaf in leaves_of(of):
            term = value.get(leaf.offset)
            if term is None or is_anonymous(term):
                term = values.symbol(variable.name + leaf.path, leaf.type)
            cells[variable, leaf.offset] = term

    def _call(self, node: Node) -> Value | None:
        values, kernel = self._values, launched(node)
        if kernel is not None and kernel.referenced is not None:
            self._launch(node, kernel.referenced)
            return {}
        if (
            node.target is not None
            and node.target.name in ENDS
            and is_prelude(node.target.position.file)
        ):
            values.state.reached = False
            return {}
        if node.target is not None and node.target.name == "__mapsmt_assert":
            holds = self._test(node.arguments[0])
            values.state = values.state.given(holds)
            return {}
        function = node.target and node.target.definition
        if function is None or function.body is None or is_prelude(function.position.file):
            return None
        plain = node.kind != Kind.OPERATOR_CALL and not function.has("CXXMethod_isVirtual")
        follows = plain and function not in self._stack and len(self._stack) < _MAX_DEPTH
        helper = function not in self._leading
        if not follows and not helper:
            self.passed_over.add(function)
        filled = filled_by_reference(values, function, node) if follows and helper else {}
        if not follows or (helper and not is_worth_following(function, node, bool(filled))):
            return None
        self.visited.add(node)
        if node.kind == Kind.MEMBER_CALL:
            values.value(node.callee.operand)
        for parameter, argument in zip(function.arguments, node.arguments, strict=False):
            views = _is_view(parameter) and values.is_own(argument)
            steady = parameter in filled or (views and not values.uses.of(node).written)
            (values.steady.add if steady else values.steady.discard)(parameter)
        outputs: dict[Node, Value] = {parameter: {} for parameter in filled}
        result = self._enter(function, list(map(values.value, node.arguments)), outputs)
        values.forget(node)
        for parameter, variable in filled.items():
            values.put(variable, 0, parameter.type.target, outputs[parameter])
        return result

    def _launch(self, node: Node, kernel: Node) -> None:
        values = self._values
        self.visited.add(node)
        sizes = node.operands[1].arguments if node.kind == Kind.LAUNCH else node.arguments[1:]
        grid, block, *_ = (values.value(size) for size in sizes)
        arguments = tuple(map(values.value, node.arguments)) if node.kind == Kind.LAUNCH else ()
        if node.is_broken:  # clang has neither converted the arguments nor matched them up
            arguments = ()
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
                if values.state.exposed and node.kind == Kind.COMPOUND and _destroys(node):
                    values.state.forget(())
            case Kind.VARIABLE:
                value = {} if node.initializer is None else values.value(node.initializer)
                if not node.has("Cursor_hasVarDeclGlobalStorage") and not node.has(
                    "isInvalidDeclaration"
                ):
                    self._define(node, value)
                queries.learn(values, node.initializer)
            case Kind.IF:
                self._if(node)
            case Kind.RETURN:
                result = [values.value(operand) for operand in node.operands]
                if values.state.reached:
                    self._returns.extend((values.state.copy(), value) for value in result)
                values.state.reached = False
            case kind if kind in _LABELS:  # a `case` here is inside another statement
                self._has_labels = True
                values.state = State()
                self._run(node.children[-1])
            case Kind.SWITCH:
                self._switch(node)
            case Kind.FOR | Kind.WHILE:
                self._loop(node)
            case Kind.DO if _runs_once(node):
                self._run(node.children[0])
            case kind if kind in _JUMPS:
                values.state.reached = False
            case _ if node.is_expression:
                values.value(node)
                queries.learn(values, node)
            case _:
                self._anyhow(node.inside)

    def _test(self, node: Node | None) -> Expr | None:
        return None if node is None else self._values.value(node).get(0)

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
        values.state = self._after(before.join(test, first, values.state), [node])

    def _loop(self, node: Node) -> None:
        values, (start, variable, test, step, body) = self._values, node.parts
        self._run(start)
        if variable is None and test is not None and self._halves_while_even(test, [body, step]):
            return
        counter = counter_of(step)
        changed = [values.uses.of(part).written for part in (variable, test, body) if part]
        counts = counter is not None and values.is_own(counter.name)
        if counter is None or not counts or any(counter.name.referenced in c for c in changed):
            self._anyhow([body, variable, test, step], lambda: self._holds(test))
            return
        first = values.value(counter.name)[0]

        def on_entry() -> None:
            now = values.value(counter.name)[0]
            for fact in counter.facts(now, first, values.state.conditions, test):
                values.state = values.state.given(fact)
            self._holds(test)

        self._anyhow([body, variable, test, step], on_entry)

    def _halves_while_even(self, test: Node, parts: list[Node | None]) -> bool:
        """Follows the loop if it is the usual test for a power of two."""
        values = self._values
        name = halved_by(parts, values.uses)
        inner = (node for part in parts if part for node in part.walk())
        if name is None or name.referenced is None or not values.is_own(name):
            return False
        if any(map(has_effect, test.walk())) or any(n.kind in (*_JUMPS, *_LABELS) for n in inner):
            return False
        first, before = values.value(name)[0], values.state.copy()
        any_value = values.symbol(name.name, name.type)
        values.put(name.referenced, 0, name.type, {0: any_value})
        tested, values.state = self._test(test), before
        if tested is None or not says_even(tested, any_value):
            return False
        self._anyhow(parts)
        left = odd_part(first, name.type.bits, partial(values.between, name.name))
        values.put(name.referenced, 0, name.type, {0: left})
        return True

    def _holds(self, test: Node | None) -> None:
        if test is not None and not any(map(has_effect, test.walk())):
            holds = self._test(test)
            self._values.state = self._values.state.given(holds)

    def _anyhow(
        self, parts: Sequence[Node | None], on_entry: Callable[[], None] = lambda: None
    ) -> None:
        """Parts that run any number of times, in any order; `on_entry` comes before the first."""
        values, present = self._values, [part for part in parts if part is not None]
        for part in present:
            values.forget(part)
        around = values.state
        for part in present:
            values.state = around.copy()
            if part is parts[0]:
                on_entry()
            self._run(part)
        values.state = self._after(around, present)

    def _after(self, around: State, parts: Sequence[Node]) -> State:
        """Control may have come in at a label, from anywhere."""
        inner = (node for part in parts for node in part.walk()) if self._has_labels else ()
        return State() if any(node.kind in _LABELS for node in inner) else around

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
        hidden = not values.is_whole and _has_lost_a_case(body)
        for child in body.children if body.kind == Kind.COMPOUND else [body]:
            if hidden:
                values.state = around.copy()
            while child.kind in (Kind.CASE, Kind.DEFAULT):
                label = child.children[0] if len(child.children) == 2 else None
                named = (part.referenced for part in label.walk()) if label else ()
                number = (
                    label.constant if label and values.untrusted.keys().isdisjoint(named) else None
                )
                only = None
                if selector is not None and number is not None and not values.state.reached:
                    only = arithmetic.exact("==", selector, Num(int(number)))
                values.state, child = around.given(only), child.children[-1]
            self._run(child)
        values.state = self._after(around, [body])


def _runs_once(loop: Node) -> bool:
    """Whether this is `do { ... } while (0)`, with no jump out of it."""
    body, test = loop.children
    never = test.constant == 0 and all(node.cast or node.kind in LITERALS for node in test.walk())
    return never and not any(node.kind in _JUMPS for node in body.walk())


def _has_lost_a_case(body: Node) -> bool:
    """Clang drops a label that has an error, and keeps the statement after it."""
    return WORD.findall(body.source).count("case") > sum(n.kind == Kind.CASE for n in body.walk())


def _is_view(parameter: Node) -> bool:
    return parameter.type.category == "reference" and parameter.type.target.is_const


def _common(state: State) -> dict[Cell, Expr]:
    """The cells that mean the same in every function: of globals, and behind pointers."""
    return {
        (root, offset): value
        for (root, offset), value in state.exposed.items()
        if (root.has("Cursor_hasVarDeclGlobalStorage") if isinstance(root, Node) else root != THIS)
    }


def _destroys(block: Node) -> bool:
    """Whether a destructor runs at the end of the block."""
    declared = (
        v for part in block.children if part.kind == Kind.DECLARATIONS for v in part.children
    )
    return any(
        each.kind == Kind.VARIABLE and classes.has_destructor(each.type) for each in declared
    )
