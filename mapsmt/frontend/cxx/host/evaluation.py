"""The values of host expressions. Whatever is not understood forgets all that it may change."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from mapsmt.core.expressions import Address, Expr, Num, Var
from mapsmt.core.signature import ANONYMOUS
from mapsmt.frontend.cxx.host.effects import (
    STEPS,
    assigns,
    filled_by,
    has_effect,
)
from mapsmt.frontend.cxx.host.given_values import Takes, looked_up
from mapsmt.frontend.cxx.host.memory import Memory, is_anonymous, leaves_of
from mapsmt.frontend.cxx.host.state import Value, either, is_small
from mapsmt.frontend.cxx.host.terms import based
from mapsmt.frontend.cxx.syntax import arithmetic, classes
from mapsmt.frontend.cxx.syntax.kinds import (
    ARITHMETIC_CASTS,
    CALLS,
    CONSTRUCTS,
    FUNCTIONS,
    LITERALS,
    Cast,
    Kind,
)
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import qualified
from mapsmt.frontend.cxx.syntax.prelude import is_prelude
from mapsmt.frontend.cxx.syntax.types import Type, UnsupportedError

_MAX_READINGS = 4
_ROUNDING = ("ceil", "floor", "round", "sqrt", "log2", "pow")


class Evaluator(Memory):
    """`on_call` gives the result of a call or a launch that it follows, and `None` for another."""

    def __init__(
        self,
        on_call: Callable[[Node], Value | None],
        on_body: Callable[[Node], None],
        has_error: Callable[[Node], bool],
    ) -> None:
        super().__init__(has_error)
        self.functions: list[Node] = []
        """A pointer to a function is its position here, plus 1."""
        self.readings: dict[Expr, dict[Node, Node]] = {}
        """The expressions, or the members, from which each unknown was first read, by what they
        name. Later ones tend to be copies of these."""
        self.ranges: dict[Node | None, Takes] = {}
        """The entries of the list that the variable of a range-based loop runs through."""
        self._numbers: dict[Node, int] = {}
        self._on_call, self._on_body = on_call, on_body

    def value(self, node: Node) -> Value:
        """Has an entry at 0 whenever `node` is a sound expression of a scalar type."""
        found = self._value(node)
        for offset, term in found.items():
            if isinstance(term, Var):
                reads = self.readings.setdefault(term, {})
                if not reads:
                    source = node.bare.forwarded
                    self.note(term, self.ranges.get(source.referenced) or looked_up(source))
                if not reads or (node.kind == Kind.NAME and len(reads) < _MAX_READINGS):
                    read = _member_at(node.type, offset) or node.forwarded
                    reads.setdefault(read.referenced or read, read)
        return found

    def note(self, unknown: Var, takes: Takes) -> None:
        if takes and unknown.name in self.symbols:
            self.symbols[unknown.name] = replace(self.symbols[unknown.name], takes=takes)

    def _value(self, node: Node) -> Value:
        try:
            launch = node.bare.kind == Kind.LAUNCH  # its sizes are of use, whatever its arguments
            found = None if node.is_broken and not launch else self._known(node.bare)
        except (UnsupportedError, KeyError):
            # Some operands have run, and must not run again.
            self.state.forget(self.uses.of(node).written)
            found = {}
        if found is None:
            found = self._opaque(node)
        if node.is_broken or not node.type.is_scalar or not leaves_of(node.type):
            return found
        term = found.get(0)
        inexact = node.type.category == "float" and not isinstance(term, Num | Var)
        if term is not None and node.type.is_address and not is_small(term):
            base, offset = based(term)[0], self.between(ANONYMOUS, -(2**62), 2**62)
            if is_small(base):  # it is still in the same allocation
                return {
                    0: arithmetic.exact(
                        "+", base, arithmetic.exact("*", offset, Num(node.type.target.size))
                    )
                }
        if term is None or inexact or not is_small(term):
            return {0: self.symbol(ANONYMOUS, node.type)}
        return found

    def _opaque(self, node: Node) -> Value:
        if node.kind == Kind.LAMBDA or not node.is_expression:
            self._on_body(node)
        for part in node.inside if node.is_expression and node.kind != Kind.LAMBDA else ():
            # The operands may run in any order, or not at all.
            reached, conditions = self.state.reached, self.state.conditions
            self.value(part) if part.is_expression else self._opaque(part)
            self.state.reached, self.state.conditions = reached, conditions
            if self.uses.of(part).written:
                self.forget(part)
        if node.inside or node.kind in (*CONSTRUCTS, Kind.NEW):
            self.forget(node)
        return {}

    def _known(self, node: Node) -> Value | None:
        of, op = node.type, node.operator
        if node.kind == Kind.LAUNCH:
            return self._on_call(node)
        if node.kind in CALLS:
            return self._call(node) if node.forwarded is node else self.value(node.forwarded)
        if node.kind == Kind.NAME and node.type.category == "function":
            return self._function(node.referenced)
        if node.cast == Cast.FUNCTION_DECAY or (
            op in ("&", "*")
            and node.kind == Kind.UNARY
            and "function" in (of.category, node.operand.type.category)
        ):
            return self.value(node.operand)
        if node.cast == Cast.ARRAY_DECAY or (op == "&" and node.kind == Kind.UNARY):
            return self._address(node.operand)
        if node.kind in LITERALS or (node.kind == Kind.NAME and not node.is_location):
            doubted = node.kind == Kind.NAME and node.referenced in self.untrusted
            return (
                None
                if node.constant is None or doubted
                else {0: arithmetic.number(node.constant, of)}
            )
        if node.cast == Cast.NULL:
            return {0: arithmetic.ZERO}
        if node.cast == Cast.READ or node.kind == Kind.TEMPORARY:
            return self.value(node.operand)
        if node.cast in ARITHMETIC_CASTS:
            operand, source = self.value(node.operand)[0], node.operand.type
            exact = isinstance(operand, Num) or source.category != "float"
            converted = arithmetic.convert(operand, source, of)
            nameless = is_anonymous(operand) and converted is not operand
            return {0: converted} if exact and not nameless else {}
        if node.kind in CONSTRUCTS:
            return self._construct(node)
        if node.kind == Kind.LIST:
            return self._list(node)
        if node.kind == Kind.ZERO:
            return {leaf.offset: arithmetic.ZERO for leaf in leaves_of(of)}
        if assigns(node):
            return self._assign(node)
        if (node.kind == Kind.CONDITIONAL or op in ("&&", "||")) and not self._is_pure(node):
            return self._branch(node)
        if node.kind == Kind.THROW:  # a handler starts from what was known before its `try`
            self._opaque(node)
            self.state.reached = False
            return {}
        if node.kind == Kind.CONDITIONAL:
            test, then, otherwise = map(self.value, node.operands)
            return either(test[0], then, otherwise)
        if node.kind == Kind.BINARY and op == ",":
            return [self.value(operand) for operand in node.operands][-1]
        if node.is_location:
            return self._read(node)
        if node.kind == Kind.BINARY:
            left, right = node.operands
            return {
                0: arithmetic.operate(
                    op, self.value(left)[0], self.value(right)[0], left.type, right.type
                )
            }
        if node.kind == Kind.UNARY and op in "+-!~":
            return {0: arithmetic.unary(op, self.value(node.operand)[0], of)}
        return None

    def _function(self, function: Node | None) -> Value:
        if function is None or function.kind not in FUNCTIONS:
            return {}
        if function.canonical not in self._numbers:
            self.functions.append(function.canonical)
            self._numbers[function.canonical] = len(self.functions)
        return {0: Num(self._numbers[function.canonical])}

    def _address(self, place: Node) -> Value | None:
        """Known behind a pointer, and in a variable of the device."""
        place = place.bare
        named = place.referenced if place.kind in (Kind.NAME, Kind.MEMBER) else None
        if place.kind == Kind.SUBSCRIPT:
            base, index = place.operands
            start, count = self.value(base)[0], self.value(index)[0]
            return {0: arithmetic.operate("+", start, count, base.type, index.type)}
        if (
            named is not None
            and named.kind == Kind.FIELD
            and place.operand.type.category == "record"
        ):
            whole = self._address(place.operand)
            return whole and {0: arithmetic.plus(whole[0], place.operand.type.field(named).offset)}
        if (
            named is not None
            and named.kind == Kind.VARIABLE
            and named.marked(Kind.DEVICE_ATTRIBUTE)
        ):
            return {0: Address(qualified(named, named.name))}
        return None

    def _branch(self, node: Node) -> Value | None:
        """`?:`, `&&` or `||`, where it matters which operands run."""
        if node.is_location and not node.type.is_scalar:
            return None
        first, *rest = node.operands
        test, before = self.value(first)[0], self.state
        sides: list[Node | Value] = [*rest]
        if node.kind != Kind.CONDITIONAL:
            sides.insert(node.operator == "&&", {0: Num(int(node.operator == "||"))})
        states, results = [], []
        for side, holds in zip(sides, (test, arithmetic.negation(test)), strict=True):
            self.state = before.given(holds)
            try:
                results.append(self.value(side) if isinstance(side, Node) else side)
            finally:
                states.append(self.state)
                self.state = before
        self.state = before.join(test, *states)
        if states[0].reached != states[1].reached:
            return results[states[1].reached]
        return either(test, *results)

    def _is_pure(self, node: Node) -> bool:
        """Whether it makes no difference to the state which operands of `node` run."""
        return not self.uses.of(node).written and not any(map(has_effect, node.walk()))

    def _assign(self, node: Node) -> Value:
        target, op = node.operands[0], node.operator
        if op != "=" and self._locate(target) is None:
            raise UnsupportedError("an update of something other than a variable")
        if op in STEPS:
            old = self.value(target)
            new = self._store(target, {0: arithmetic.step(STEPS[op], old[0], target.type)})
            return old if op.startswith("x") else new
        source = node.operands[1]
        value = self.value(source)
        if op != "=":
            old = self.value(target)
            value = {0: arithmetic.update(op[:-1], old[0], value[0], target.type, source.type)}
        return self._store(target, value)

    def _list(self, node: Node) -> Value | None:
        if node.type.is_scalar:
            return self.value(node.inside[0]) if node.inside else {0: arithmetic.ZERO}
        fields = node.type.fields
        if node.type.is_union or node.type.bases or len(fields) != len(node.inside):
            return None
        if any(field.bits or field.type.category == "reference" for field in fields):
            return None
        if any(
            field.type is not part.type and field.type.plain is not part.type.plain
            for field, part in zip(fields, node.inside, strict=True)
        ):
            return None
        parts = zip(fields, map(self.value, node.inside), strict=True)
        return {field.offset + at: term for field, value in parts for at, term in value.items()}

    def _construct(self, node: Node) -> Value | None:
        constructor, arguments = node.referenced, node.arguments
        if constructor is None:
            return None
        if classes.is_copier(constructor) and classes.copies_bytes(node.type):
            return self.value(arguments[0])
        if node.type.category != "record" or node.type.declaration.name != "dim3":
            return self._on_call(node)
        if len(arguments) == 1:
            return self.value(arguments[0])
        return {4 * axis: self.value(argument)[0] for axis, argument in enumerate(arguments)}

    def _call(self, node: Node) -> Value | None:
        function, arguments, of = node.target, node.arguments, node.type
        copies = function is not None and classes.is_copier(function)
        if copies and node.kind == Kind.OPERATOR_CALL and classes.copies_bytes(arguments[0].type):
            return self._store(arguments[0], self.value(arguments[1]))
        if function is not None and is_prelude(function.position.file) and of.is_scalar:
            name = function.name.removesuffix("f")
            if name in ("min", "max") and len(arguments) == 2 and of.category == "integer":
                return {0: arithmetic.call(name, *self._converted(arguments, of))}
            if name in _ROUNDING and of.category == "float":
                name = f"{name}_{arithmetic.float_format(of)}"
                return {0: arithmetic.call(name, *self._converted(arguments, of))}
        inner = (part for argument in arguments for part in argument.walk())
        if filled_by(node) is not None and not any(map(has_effect, inner)):
            self.forget(node)  # as a whole, which spares the other members of what it fills
            return {}
        return self._on_call(node)

    def _converted(self, arguments: list[Node], of: Type) -> list[Expr]:
        return [arithmetic.convert(self.value(each)[0], each.type, of) for each in arguments]

    def converted(self, node: Node, to: Type) -> Value:
        value = self.value(node)
        if node.type.plain is to.plain or (node.type.is_address and to.is_address):
            return value
        integers = {node.type.category, to.category} <= {"integer", "bool"}
        return {0: arithmetic.convert(value[0], node.type, to)} if integers and value else {}


def _member_at(of: Type, offset: int) -> Node | None:
    """The innermost member of a class of the user's that holds the byte at `offset`."""
    if of.category != "record" or is_prelude(of.declaration.position.file):
        return None
    for field in of.fields:
        if 0 <= offset - field.offset < field.type.size:
            return _member_at(field.type, offset - field.offset) or field.node
    return next(filter(None, (_member_at(base, offset - at) for base, at in of.bases)), None)
