"""The host's variables and memory: which cell an expression names, and when its value is lost."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Hashable

from mapsmt.core.expressions import Expr, Num, Var
from mapsmt.core.signature import ANONYMOUS, Variable
from mapsmt.frontend.cxx.host.borrowing import Borrowing
from mapsmt.frontend.cxx.host.effects import Effects, is_automatic
from mapsmt.frontend.cxx.host.state import Cell, Looked, State, Value
from mapsmt.frontend.cxx.syntax.kinds import BASE_CASTS, VARIABLES, Cast, Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.types import Leaf, Type, UnsupportedError

THIS = "this"
_NAMING = (Kind.NAME, Kind.MEMBER)


def leaves_of(of: Type) -> list[Leaf]:
    try:
        return [leaf for leaf in of.plain_leaves if leaf.type.bits]
    except UnsupportedError:
        return []


def is_anonymous(term: Expr) -> bool:
    """Whether the term is an unknown value that no variable holds, so nothing relates to it."""
    return isinstance(term, Var) and term.name.startswith(f"{ANONYMOUS}#")


def _has_cell(owner: Type, member: Node) -> bool:
    """Whether a member changes only when it, or its owner, is written by name."""
    field = owner.field(member)
    shares = owner.has_overlaps or field.bits or field.type.category == "reference"
    return not shares and not member.has("CXXField_isMutable")


class Memory(ABC):
    def __init__(self, has_error: Callable[[Node], bool]) -> None:
        self.state = State()
        self.uses = Borrowing().uses
        self.effects = Effects(self.uses, has_error)
        self.is_whole = True
        """Whether clang has kept all of the function that is running."""
        self.older: set[Hashable] = set()
        """The pointers that were there before any local variable, and so point to none."""
        self.symbols: dict[str, Variable] = {}
        self.escaping: set[Node] = set()
        self.steady: set[Hashable] = set()
        """The references to something that cannot change meanwhile, and the objects being made."""
        self.is_fixed: Callable[[Node], bool] = lambda _: False
        """Whether a global variable that is not `const` keeps its first value all the same."""
        self.untrusted: dict[Node, int] = {}
        """The variables that clang may have dropped a use of, and the constants that it made up,
        each with the offset in its function's file from which that matters."""
        self.this: Hashable = THIS
        self.copied: dict[str, Expr] = {}
        """The pointer that was last copied to each variable of the device."""

    @abstractmethod
    def value(self, node: Node) -> Value: ...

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

    def _locate(self, node: Node) -> tuple[Cell, str] | None:
        """The cell that `node` names, and a name for its value."""
        node = node.forwarded
        declaration = node.referenced if node.kind in (Kind.NAME, Kind.MEMBER) else None
        if node.kind == Kind.NAME and declaration is not None and declaration.kind in VARIABLES:
            return (
                None
                if node.position.offset >= self.untrusted.get(declaration, math.inf)
                else ((declaration.canonical, 0), node.name)
            )
        if node.kind != Kind.MEMBER or declaration is None or declaration.kind != Kind.FIELD:
            return None
        base = node.operand.bare
        whole: tuple[Cell, str] | None = None
        if base.type.category != "pointer":
            whole = self._locate(base)
        elif base.kind == Kind.THIS:
            whole = (self.this, 0), THIS
        elif base.cast == Cast.READ and base.operand.bare.kind == Kind.NAME:
            whole = (self.value(base)[0], 0), base.operand.bare.name
        owner = base.type.target if base.type.category == "pointer" else base.type
        if whole is None or not _has_cell(owner, declaration):
            return None
        (root, offset), name = whole
        return (root, offset + owner.field(declaration).offset), f"{name}.{node.name}"

    def is_own(self, node: Node) -> bool:
        """Whether `node` is a temporary, or names a local variable that nothing points to."""
        node = node.forwarded
        while (
            node.kind == Kind.MEMBER
            and node.operand.type.category == "record"
            and self._locate(node)
        ):
            node = node.operand.bare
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
        if node.type.is_volatile:
            return None
        found = self._locate(node) or self._element(node)
        if found is None:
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
        return self.read_cells((root, start), name, node.type)

    def read_cells(self, first: Cell, name: str, of: Type) -> Value:
        (root, start), value = first, {}
        cells = self.cells(root)
        for leaf in leaves_of(of):
            cell = (root, start + leaf.offset)
            if cell not in cells:
                cells[cell] = self.symbol(name + leaf.path, leaf.type)
            value[leaf.offset] = cells[cell]
        return value

    def _element(self, node: Node) -> tuple[Cell, str] | None:
        """As `_locate`, behind any pointer or index. It runs the operands, so it is asked once."""
        node = node.bare
        if node.kind == Kind.MEMBER and (named := node.referenced) and named.kind == Kind.FIELD:
            base = node.operand
            owner = base.type.target if base.type.category == "pointer" else base.type
            if not _has_cell(owner, named):
                return None
            (root, start), name = self._start_of(base)
            return (root, start + owner.field(named).offset), f"{name}.{node.name}"
        if node.kind == Kind.UNARY and node.operator == "*":
            return self._start_of(node.operand)
        if node.kind != Kind.SUBSCRIPT or node.operands[0].type.category != "pointer":
            return None
        (root, start), name = self._start_of(node.operands[0])
        index = self.value(node.operands[1])[0]
        if isinstance(index, Num):
            return (root, start + index.value * node.type.size), f"{name}.{index.value}"
        return (Looked((root, start, index), is_shared=False), 0), name

    def _start_of(self, node: Node) -> tuple[Cell, str]:
        """The cell at which an object starts, or the one that a pointer points to."""
        node = node.bare
        name = next((each.name for each in node.walk() if each.kind in _NAMING), ANONYMOUS)
        if node.cast == Cast.ARRAY_DECAY or (node.kind == Kind.UNARY and node.operator == "&"):
            node = node.operand
        elif node.kind == Kind.THIS:
            return (self.this, 0), THIS
        elif node.type.category == "pointer":
            return (self.value(node)[0], 0), name
        if found := self._locate(node) or self._element(node):
            return found
        root, value = Looked((object(),), is_shared=False), self.value(node)
        self.state.exposed.update({(root, offset): term for offset, term in value.items()})
        return (root, 0), name

    def pointee(self, pointer: Node) -> Value:
        return self.read_cells(*self._start_of(pointer), pointer.type.target)

    def identity(self, node: Node) -> Hashable:
        """What tells an operand from others: a scalar's value, or where an object is."""
        if node.bare.cast in BASE_CASTS:
            return node.type.plain, self.identity(node.bare.operand)
        if node.type.is_scalar and node.bare.kind != Kind.THIS:
            return self.value(node)[0]
        return self._start_of(node)[0]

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
