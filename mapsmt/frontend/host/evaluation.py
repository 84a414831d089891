"""The values of host expressions. Whatever is not understood forgets all that it may change."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Hashable

from mapsmt.core.expressions import Expr, Num, Var
from mapsmt.core.signature import Variable
from mapsmt.frontend.host.borrowing import Borrowing
from mapsmt.frontend.host.effects import (
    MEASURES,
    STEPS,
    Effects,
    assigns,
    filled_by,
    has_effect,
    is_automatic,
    is_of_a_tensor,
)
from mapsmt.frontend.host.state import Cell, State, Value, either, is_small
from mapsmt.frontend.syntax import arithmetic, classes
from mapsmt.frontend.syntax.kinds import (
    ARITHMETIC_CASTS,
    CALLS,
    CONSTRUCTS,
    LITERALS,
    VARIABLES,
    Cast,
    Kind,
)
from mapsmt.frontend.syntax.nodes import Node
from mapsmt.frontend.syntax.prelude import is_prelude
from mapsmt.frontend.syntax.types import Leaf, Type, UnsupportedError

THIS = "this"
_ANONYMOUS = "value"
_MAX_LEAVES = 128
_ROUNDING = ("ceil", "floor", "round", "sqrt", "log2", "pow")


def leaves_of(of: Type) -> list[Leaf]:
    try:
        return [leaf for leaf in of.leaves(_MAX_LEAVES) or () if leaf.type.bits]
    except UnsupportedError:
        return []


def is_anonymous(term: Expr) -> bool:
    """Whether the term is an unknown value that no variable holds, so nothing relates to it."""
    return isinstance(term, Var) and term.name.startswith(f"{_ANONYMOUS}#")


class Evaluator:
    """`on_call` gives the result of a call or a launch that it follows, and `None` for another."""

    def __init__(
        self,
        on_call: Callable[[Node], Value | None],
        on_body: Callable[[Node], None],
        has_error: Callable[[Node], bool],
    ) -> None:
        self.state = State()
        self.uses = Borrowing().uses
        self.effects = Effects(self.uses, has_error)
        self.is_whole = True
        """Whether clang has kept all of the function that is running."""
        self.older: set[Hashable] = set()
        """The pointers that were there before any local variable, and so point to none."""
        self.symbols: dict[str, Variable] = {}
        self.escaping: set[Node] = set()
        self.steady: set[Node] = set()
        """The parameters that are `const` references to something that cannot change meanwhile."""
        self.is_fixed: Callable[[Node], bool] = lambda _: False
        """Whether a global variable that is not `const` keeps its first value all the same."""
        self.untrusted: dict[Node, int] = {}
        """The variables that clang may have dropped a use of, and the constants that it made up,
        each with the offset in its function's file from which that matters."""
        self._on_call, self._on_body = on_call, on_body

    def symbol(self, name: str, of: Type) -> Var:
        return self.between(name, of.values.low, of.values.high)

    def between(self, name: str, low: int, high: int) -> Var:
        unique = f"{name}#{len(self.symbols)}"
        self.symbols[unique] = Variable(unique, low, high)
        return Var(unique)

    def forget(self, code: Node) -> None:
        written = self.uses.of(code).written
        contained = bool(self.state.exposed) and self.is_contained(code)
        records = [each for each in written if each.type.category == "record" and self.state.own]
        members = {cell: v for root in records for cell, v in self._unwritten(root, code).items()}
        self.state.forget(written, self._spared(written) if contained else {})
        self.state.own.update(members)

    def _unwritten(self, record: Node, code: Node) -> dict[Cell, Expr]:
        """The members of a local struct that the code leaves alone."""
        left = {cell: value for cell, value in self.state.own.items() if cell[0] is record}
        try:
            for place in self.effects.places(code, record):
                if (found := self._locate(place)) is None:
                    return {}
                start = found[0][1]
                left = {
                    c: v for c, v in left.items() if not start <= c[1] < start + place.type.size
                }
        except UnsupportedError:
            return {}
        return left

    def is_contained(self, code: Node) -> bool:
        """Whether the code writes nothing but local variables that no other code can write."""
        written = self.effects.written(code)
        try:
            own = all(self.cells(variable) is self.state.own for variable in written)
            return own and self.is_whole and self.effects.is_contained(code)
        except UnsupportedError:
            return False

    def _spared(self, written: Collection[Hashable]) -> dict[Cell, Expr]:
        """What is left of other memory. A `const` view of a local variable changes with it."""

        def is_apart(root: Hashable) -> bool:
            if not isinstance(root, Node):
                return root == THIS or root in self.older
            is_object = root.kind == Kind.VARIABLE and root.type.category != "reference"
            return is_object or root.kind == Kind.PARAMETER

        exposed = self.state.exposed
        return {cell: v for cell, v in exposed.items() if not written or is_apart(cell[0])}

    def value(self, node: Node) -> Value:
        """Has an entry at 0 whenever `node` is a sound expression of a scalar type."""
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
        if term is None or inexact or not is_small(term):
            return {0: self.symbol(_ANONYMOUS, node.type)}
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
            return self._call(node)
        if node.kind == Kind.NAME and node.type.category == "function":
            return {}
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
        if op == "&" and node.kind == Kind.UNARY and node.operand.bare.kind == Kind.SUBSCRIPT:
            base, index = node.operand.bare.operands
            if base.bare.cast == Cast.READ:
                return {
                    0: arithmetic.operate(
                        "+", self.value(base)[0], self.value(index)[0], base.type, index.type
                    )
                }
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

    def _locate(self, node: Node) -> tuple[Cell, str] | None:
        """The cell that `node` names, and a name for its value."""
        node = node.bare
        declaration = node.referenced if node.kind in (Kind.NAME, Kind.MEMBER) else None
        if node.kind == Kind.NAME and declaration is not None and declaration.kind in VARIABLES:
            return (
                None
                if node.position.offset >= self.untrusted.get(declaration, math.inf)
                else ((declaration.canonical, 0), node.name)
            )
        if node.kind != Kind.MEMBER or declaration is None or declaration.kind != Kind.FIELD:
            return None
        if declaration.has("CXXField_isMutable"):
            return None
        base = node.operand.bare
        whole: tuple[Cell, str] | None = None
        if base.type.category != "pointer":
            whole = self._locate(base)
        elif base.kind == Kind.THIS:
            whole = (THIS, 0), THIS
        elif base.cast == Cast.READ and base.operand.bare.kind == Kind.NAME:
            whole = (self.value(base)[0], 0), base.operand.bare.name
        owner = base.type.target if base.type.category == "pointer" else base.type
        field = owner.field(declaration)
        if whole is None or owner.is_union or field.bits or field.type.category == "reference":
            return None
        (root, offset), name = whole
        return (root, offset + field.offset), f"{name}.{node.name}"

    def is_own(self, node: Node) -> bool:
        """Whether `node` is a temporary, or names a local variable that nothing points to."""
        node = node.bare
        named = node.referenced if node.kind == Kind.NAME else None
        return node.kind == Kind.TEMPORARY or (
            named is not None and self.cells(named) is self.state.own
        )

    def cells(self, root: Hashable) -> dict[Cell, Expr]:
        if root in self.steady:
            return self.state.own
        if not isinstance(root, Node) or not is_automatic(root):
            return self.state.exposed
        changeable = root in self.escaping and not root.type.is_const
        return self.state.exposed if changeable else self.state.own

    def _read(self, node: Node) -> Value | None:
        found = self._locate(node)
        if found is None or node.type.is_volatile:
            return None
        (root, start), name = found
        cells = self.cells(root)
        is_global = isinstance(root, Node) and root.has("Cursor_hasVarDeclGlobalStorage")
        if isinstance(root, Node) and is_global and (root.type.is_const or self.is_fixed(root)):
            initializer = (root.definition or root).initializer
            if (
                initializer is not None
                and (root, start) not in cells
                and not any(n.referenced is root for n in initializer.walk())
            ):
                self.put(root, 0, root.type, self._settled(initializer))
                cells = self.cells(root)
        value = {}
        for leaf in leaves_of(node.type):
            cell = (root, start + leaf.offset)
            if cell not in cells:
                cells[cell] = self.symbol(name + leaf.path, leaf.type)
            value[leaf.offset] = cells[cell]
        return value

    def _settled(self, initializer: Node) -> Value:
        """The constant parts of the value that a global variable got before the program began."""
        now, self.state = self.state, State()
        value = self.value(initializer)
        self.state = now
        return {offset: term for offset, term in value.items() if isinstance(term, Num)}

    def put(self, root: Hashable, start: int, of: Type, value: Value) -> None:
        cells = self.cells(root)
        for cell in [
            cell for cell in cells if cell[0] == root and start <= cell[1] < start + of.size
        ]:
            del cells[cell]
        cells.update({(root, start + offset): term for offset, term in value.items()})

    def _store(self, target: Node, value: Value) -> Value:
        found = self._locate(target)
        if found is None:
            self.value(target)
            self.state.forget(self.uses.of(target).written)
        else:
            root = found[0][0]
            contained = self.is_whole and self.cells(root) is self.state.own
            self.state.forget((), self._spared([root]) if contained else {})
            self.put(*found[0], target.type, value)
        return value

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
            return None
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
        if function is not None and function.name in MEASURES and is_of_a_tensor(function):
            return self._measure(node, function.name)
        inner = (part for argument in arguments for part in argument.walk())
        if filled_by(node) is not None and not any(map(has_effect, inner)):
            self.forget(node)  # as a whole, which spares the other members of what it fills
            return {}
        return self._on_call(node)

    def _measure(self, call: Node, method: str) -> Value:
        """A size lies in memory behind the tensor's handle, so it is one value as `p->n` is."""
        tensor = call.callee.operand
        handle, *axes = (self.value(each)[0] for each in (tensor, *call.arguments))
        cell = (handle, method, *axes), 0
        if cell not in self.state.exposed:
            name = tensor.bare.name if tensor.bare.kind == Kind.NAME else "tensor"
            self.state.exposed[cell] = self.between(f"{name}.{method}", 0, call.type.values.high)
        return {0: self.state.exposed[cell]}

    def _converted(self, arguments: list[Node], of: Type) -> list[Expr]:
        return [arithmetic.convert(self.value(each)[0], each.type, of) for each in arguments]
