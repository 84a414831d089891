"""Follows the statements of host code.

A loop, a label or a `case` may be reached in many states, so there everything that the code around
it writes is forgotten.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from mapsmt.core.errors import LimitError
from mapsmt.core.expressions import Expr, Num, Var, names
from mapsmt.core.signature import ANONYMOUS
from mapsmt.frontend.cxx.host import given_values, queries
from mapsmt.frontend.cxx.host.counters import counter_of, halved_by, odd_part, only_step, says_even
from mapsmt.frontend.cxx.host.effects import has_effect
from mapsmt.frontend.cxx.host.evaluation import Evaluator
from mapsmt.frontend.cxx.host.memory import is_anonymous, leaves_of
from mapsmt.frontend.cxx.host.spellings import is_argument_table
from mapsmt.frontend.cxx.host.state import State, Value, is_small
from mapsmt.frontend.cxx.host.terms import folded
from mapsmt.frontend.cxx.syntax import arithmetic, classes
from mapsmt.frontend.cxx.syntax.kinds import LITERALS, Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.tree import WORD

_LABELS = (Kind.LABEL, Kind.CASE, Kind.DEFAULT)
_JUMPS = (Kind.BREAK, Kind.CONTINUE, Kind.GOTO)
_MAX_STEPS = 200_000
_MAX_TURNS = 12


class Control:
    def __init__(self, values: Evaluator) -> None:
        self.failed: set[Node] = set()
        """The nodes of the statements that were beyond us."""
        self._values = values
        self._returns: list[tuple[State, Value]] = []
        self._steps = 0
        self._has_labels = False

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

    def _run(self, node: Node | None) -> None:
        if node is None:
            return
        self._steps += 1
        if self._steps > _MAX_STEPS:
            raise LimitError("the host code is too long to follow")
        before = self._values.state
        try:
            self._statement(node)
        except LimitError:
            raise
        except Exception:  # it costs the launches in it, and all that was known
            self.failed.update(node.walk())
            self._values.state = State(conditions=before.conditions)

    def _statement(self, node: Node) -> None:
        values = self._values
        match node.kind:
            case Kind.COMPOUND | Kind.DECLARATIONS | Kind.ATTRIBUTED:
                for child in node.children:
                    self._run(child)
                if values.state.exposed and node.kind == Kind.COMPOUND and _destroys(node):
                    values.state.forget(())
            case Kind.VARIABLE if is_argument_table(node) and not any(map(has_effect, node.walk())):
                pass  # each launch reads the variables that it points to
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
                    self._returns.append((values.state.copy(), result[0] if result else {}))
                values.state.reached = False
            case kind if kind in _LABELS:  # a `case` here is inside another statement
                self._has_labels = True
                values.state = State()
                self._run(node.children[-1])
            case Kind.SWITCH:
                self._switch(node)
            case Kind.FOR | Kind.WHILE:
                self._loop(node)
            case Kind.RANGE_FOR:
                _, over, *_, declared, _ = node.parts
                for variable in declared.children if over and declared else ():
                    values.ranges[variable] = given_values.entries(over or node)
                self._anyhow(node.inside)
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
        parts = [body, step]
        is_plain = variable is None and test is not None
        if is_plain and test and (self._halves_while_even(test, parts) or self._seeks(test, parts)):
            return
        counter = counter_of(step)
        changed = [values.uses.of(part).written for part in (variable, test, body) if part]
        counts = counter is not None and values.is_own(counter.name)
        if not counts or (counter and any(counter.name.referenced in c for c in changed)):
            counter = None
        first = values.value(counter.name)[0] if counter else None
        ending = body.children[-1:] if body and body.kind == Kind.COMPOUND else []
        note_turns = self._turns(next(iter([step] if step else ending), None), test)

        def on_entry() -> None:
            if counter and first is not None:
                now = values.value(counter.name)[0]
                for fact in counter.facts(now, first, values.state.conditions, test):
                    values.state = values.state.given(fact)
            self._holds(test)
            note_turns()

        self._anyhow([body, variable, test, step], on_entry)

    def _turns(self, step: Node | None, test: Node | None) -> Callable[[], None]:
        """Called before a loop, it gives what notes the values of the counter inside it."""
        values = self._values
        counter = counter_of(step) if step and step.is_expression else None
        first = values.value(counter.name)[0] if counter and values.is_own(counter.name) else None

        def note() -> None:
            if step and counter and isinstance(first, Num):
                now = values.value(counter.name)[0]
                bound = self._test(test) if test and not any(map(has_effect, test.walk())) else None
                # Where a caller decides when the loop ends, only the first value is the code's.
                is_closed = bound is not None and set(names(bound)) == set(names(now))
                every = given_values.turns(step.bare, first.value)
                if isinstance(now, Var):
                    values.note(now, every if is_closed else ((first.value, 0),))

        return note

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

    def _seeks(self, test: Node, parts: list[Node | None]) -> bool:
        """Follows a loop that only steps a counter, as `while (size < n) size *= 2;` does."""
        values, step = self._values, only_step(parts)
        counter = counter_of(step)
        if counter is None or not values.is_own(counter.name) or any(map(has_effect, test.walk())):
            return False
        name, first = counter.name, values.value(counter.name)[0]
        tried: list[tuple[Expr, Expr]] = []
        while len(tried) < _MAX_TURNS and isinstance(now := values.value(name)[0], Num):
            goes_on = folded(self._test(test) or values.symbol(ANONYMOUS, test.type))
            if goes_on == arithmetic.ZERO:
                last: Expr = now
                for holds, value in reversed(tried):
                    last = arithmetic.choice(holds, last, value)
                if is_small(last):
                    values.put(name.referenced, 0, name.type, {0: last})
                    return True
                break
            tried.append((goes_on, now))
            self._run(step)
        self._anyhow(parts)
        facts = counter.facts(values.value(name)[0], first, values.state.conditions, test)
        ended = self._test(test)
        for fact in (*facts, ended and arithmetic.negation(ended)):
            values.state = values.state.given(fact)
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


def _destroys(block: Node) -> bool:
    """Whether a destructor runs at the end of the block."""
    declared = (
        v for part in block.children if part.kind == Kind.DECLARATIONS for v in part.children
    )
    return any(
        each.kind == Kind.VARIABLE and classes.has_destructor(each.type) for each in declared
    )
