"""Declarations, statements and expressions. One node of clang's has one `Node`, so that nodes
compare by identity and each question goes to libclang once."""

from __future__ import annotations

import ctypes
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Protocol

from mapsmt.frontend.cxx.syntax import internals
from mapsmt.frontend.cxx.syntax.caching import once
from mapsmt.frontend.cxx.syntax.kinds import CASTS, FUNCTIONS, WRAPPERS, Cast, Kind
from mapsmt.frontend.cxx.syntax.layout import Store, TypeOf, UnsupportedError
from mapsmt.frontend.cxx.syntax.library import (
    Cursor,
    Location,
    RawType,
    String,
    collect_child,
    lib,
    text,
)
from mapsmt.frontend.cxx.syntax.positions import Position
from mapsmt.frontend.cxx.syntax.prelude import is_prelude

_UNARY = ("", "x++", "x--", "++", "--", "&", "*", "+", "-", "~", "!", "real", "imag", "extension")
_UNEXPOSED_TYPE = 1
_EVALUATED_INTEGER, _EVALUATED_FLOAT = 1, 2


class Source(Store["Node"], Protocol):
    """The parse that a node is from."""

    is_opencl: bool
    warp: int

    def position(self, location: Location, expanded: bool = False) -> Position: ...
    def text(self, file: str) -> str: ...
    def instances(self, closure: TypeOf[Node]) -> list[Node]: ...


class Node:
    def __init__(self, tree: Source, cursor: Cursor, kind: int) -> None:
        self.tree = tree
        self.cursor = cursor
        self.kind = kind
        self.is_expression = 100 <= cursor.kind < 200

    def __repr__(self) -> str:
        return f"<{self.kind_name} {self.name} at {self.position.line}>"

    def has(self, question: str) -> bool:
        """The answer of one of libclang's predicates, such as `CXXMethod_isStatic`."""
        return bool(getattr(lib, question)(self.cursor) > 0)

    @property
    def kind_name(self) -> str:
        return text(lib.getCursorKindSpelling(self.cursor.kind))

    @once
    def name(self) -> str:
        return text(lib.getCursorSpelling(self.cursor))

    @once
    def display_name(self) -> str:
        """The name of a function, with its template arguments and parameter types."""
        return text(lib.getCursorDisplayName(self.cursor))

    @property
    def printed(self) -> str:
        return text(lib.getCursorPrettyPrinted(self.cursor, None))

    @property
    def printed_name(self) -> str:
        """The name of an instantiated function, with its template arguments."""
        printed = self.printed.partition("{")[0]
        start = printed.find(self.name + "<")
        depth = 0
        for end in range(start + len(self.name), len(printed) if start >= 0 else 0):
            depth += (printed[end] == "<") - (printed[end] == ">")
            if depth == 0:
                return printed[start : end + 1]
        return self.name

    @once
    def type(self) -> TypeOf[Node]:
        if self.is_expression:
            pointer = internals.expression_type(self.cursor.statement)
        elif self.kind in (Kind.VARIABLE, Kind.PARAMETER, Kind.FIELD):
            pointer = internals.declared_type(self.cursor.declaration)
        else:
            return self.tree.type(lib.getCursorType(self.cursor))
        return self.tree.type(RawType(_UNEXPOSED_TYPE, pointer, self.cursor.unit))

    @once
    def position(self) -> Position:
        return self.tree.position(lib.getCursorLocation(self.cursor))

    def _ends(self, expanded: bool) -> tuple[Position, Position]:
        extent = lib.getCursorExtent(self.cursor)
        start, end = lib.getRangeStart(extent), lib.getRangeEnd(extent)
        return self.tree.position(start, expanded), self.tree.position(end)

    @once
    def extent(self) -> tuple[Position, Position]:
        """Where the node starts and ends. One that a macro makes starts at the macro's name."""
        return self._ends(expanded=True)

    @property
    def source(self) -> str:
        start, end = self._ends(expanded=False)
        text = self.tree.text(start.file)[start.offset : end.offset]
        return text.encode("latin-1").decode(errors="replace")

    @property
    def spelt(self) -> str:
        """The first few characters at the node's position."""
        file, _, _, offset = self.position
        return self.tree.text(file)[offset : offset + 80]

    @once
    def children(self) -> list[Node]:
        found: list[Cursor] = []
        lib.visitChildren(self.cursor, collect_child, found)
        if self.kind == Kind.DECLARATIONS:
            shown, unit = {cursor.declaration: cursor for cursor in found}, self.cursor.unit
            found = [
                shown.get(each)
                or lib.getCanonicalCursor(Cursor(Kind.VARIABLE, 0, each, None, unit))
                for each in internals.declared(self.cursor.statement)
            ]
        return [node for node in map(self.tree.node, found) if node is not None]

    @once
    def operands(self) -> list[Node]:
        return [child for child in self.children if child.is_expression]

    @once
    def operand(self) -> Node:
        """The one operand of a cast, a wrapper or a unary operator, or the object of a member."""
        if self.kind == Kind.MEMBER:
            return _present(self.parts[0])
        if self.kind == Kind.DEFAULT_ARGUMENT:
            return _present(self._owner(Kind.PARAMETER).initializer)
        if self.kind == Kind.DEFAULT_INITIALIZER:
            return self._owner(Kind.FIELD).operands[-1]
        return self.operands[-1]

    def _owner(self, kind: Kind) -> Node:
        return self._declaration(kind, internals.default_owner(self.cursor.statement))

    def _declaration(self, kind: Kind, pointer: int) -> Node:
        return _present(self.tree.node(Cursor(kind, 0, pointer, None, self.cursor.unit)))

    def _nodes(self, pointers: Sequence[int]) -> list[Node | None]:
        found = iter(internals.cursors(self.cursor, [pointer for pointer in pointers if pointer]))
        return [self.tree.node(next(found)) if pointer else None for pointer in pointers]

    @once
    def parts(self) -> list[Node | None]:
        """Sub-nodes by position; see `internals.parts`."""
        return self._nodes(internals.parts(self.cursor.statement, self.kind))

    # Expressions

    @once
    def is_location(self) -> bool:
        return internals.is_location(self.cursor.statement)

    @once
    def is_broken(self) -> bool:
        return internals.is_broken(self.cursor.statement)

    @once
    def cast(self) -> int | None:
        return internals.cast_kind(self.cursor.statement) if self.kind in CASTS else None

    @once
    def operator(self) -> str:
        if self.kind == Kind.UNARY:
            return _UNARY[lib.getCursorUnaryOperatorKind(self.cursor)]
        if self.kind in (Kind.BINARY, Kind.COMPOUND_ASSIGNMENT):
            return text(
                lib.getBinaryOperatorKindSpelling(lib.getCursorBinaryOperatorKind(self.cursor))
            )
        return ""

    @once
    def bare(self) -> Node:
        """The expression inside brackets and the other nodes that do nothing."""
        idle = self.cast in (Cast.NOTHING, Cast.USER_DEFINED, Cast.CONSTRUCTOR)
        if idle or self.kind in WRAPPERS or self.operator == "extension":
            return self.operand.bare
        return self

    @once
    def referenced(self) -> Node | None:
        return self.tree.node(lib.getCursorReferenced(self.cursor))

    @once
    def arguments(self) -> list[Node]:
        """The arguments of a call, or the parameters of a function."""
        numbers = range(lib.Cursor_getNumArguments(self.cursor))
        return [_present(self.tree.node(lib.Cursor_getArgument(self.cursor, n))) for n in numbers]

    @once
    def callee(self) -> Node:
        """The expression that a call applies, less the conversions that make a pointer of it."""
        callee = self.operands[1 if self.kind == Kind.OPERATOR_CALL else 0].bare
        while callee.kind == Kind.IMPLICIT_CAST and callee.cast != Cast.READ:
            callee = callee.operand.bare
        return callee

    @once
    def target(self) -> Node | None:
        """The function that a call names, if it names one."""
        named = self.callee.referenced if self.callee.kind in (Kind.NAME, Kind.MEMBER) else None
        return named if named is not None and named.kind in FUNCTIONS else None

    @once
    def constant(self) -> int | float | None:
        """The number that clang folds this to. It ignores side effects: rule those out first."""
        if self.is_expression and self.is_broken:
            return None
        result = lib.Cursor_Evaluate(self.cursor)
        if not result:
            return None
        number: int | float | None = None
        if lib.EvalResult_getKind(result) == _EVALUATED_FLOAT:
            number = lib.EvalResult_getAsDouble(result)
        elif lib.EvalResult_getKind(result) == _EVALUATED_INTEGER and self.type.size <= 8:
            unsigned = lib.EvalResult_isUnsignedInt(result)
            number = (lib.EvalResult_getAsUnsigned if unsigned else lib.EvalResult_getAsLongLong)(
                result
            )
        lib.EvalResult_dispose(result)
        return number

    @once
    def string(self) -> bytes:
        """The bytes of a string literal, less the final zero."""
        if not self.name.startswith('"'):
            raise UnsupportedError("a wide string")
        return self.name[1:-1].encode().decode("unicode_escape").encode("latin-1")

    @property
    def accessor(self) -> str:
        return internals.accessor(self.cursor.statement)

    @property
    def is_implicit(self) -> bool:
        """Whether clang has declared it by itself."""
        return internals.is_implicit(self.cursor.declaration)

    @property
    def zeroes_first(self) -> bool:
        return internals.zeroes_first(self.cursor.statement)

    @property
    def is_constexpr_if(self) -> bool:
        return internals.is_constexpr_if(self.cursor.statement)

    @property
    def filler(self) -> Node | None:
        """What initialises the elements of an array that its braced list leaves out."""
        return self._nodes(internals.list_extra(self.cursor.statement)[:1])[0]

    @property
    def union_field(self) -> Node | None:
        pointer = internals.list_extra(self.cursor.statement)[1]
        return self._declaration(Kind.FIELD, pointer) if pointer else None

    @once
    def captures(self) -> list[Node | None]:
        """What a lambda initialises each field of its closure with."""
        return self._nodes(internals.captures(self.cursor.statement, len(self.type.fields)))

    @once
    def operators(self) -> list[Node]:
        """What a call of a lambda may run: its one operator, or each instantiation of it."""
        own = [method for method in self.type.methods if method.name == "operator()"]
        return own or self.tree.instances(self.type)

    @property
    def forwarded(self) -> Node:
        """The expression inside `std::forward` and `std::move`, which do nothing."""
        node = self.bare
        target = node.target if node.kind == Kind.CALL and not node.is_broken else None
        if target is None or target.name not in ("forward", "move") or len(node.arguments) != 1:
            return node
        return node.arguments[0].forwarded if is_prelude(target.position.file) else node

    def assembly(self) -> tuple[str, list[tuple[str, Node]], list[tuple[str, Node]]]:
        """The text of an `asm`, and its outputs and inputs with their constraints."""

        def operands(side: str) -> Iterator[tuple[str, Node]]:
            for number in range(getattr(lib, f"Cursor_getGCCAssemblyNum{side}s")(self.cursor)):
                constraint, cursor = String(), Cursor()
                fetch = getattr(lib, f"Cursor_getGCCAssembly{side}")
                fetch(self.cursor, number, ctypes.byref(constraint), ctypes.byref(cursor))
                yield text(constraint), _present(self.tree.node(cursor))

        template = text(lib.Cursor_getGCCAssemblyTemplate(self.cursor))
        return template, list(operands("Output")), list(operands("Input"))

    # Declarations

    @once
    def definition(self) -> Node | None:
        return self.tree.node(lib.getCursorDefinition(self.cursor))

    @once
    def canonical(self) -> Node:
        return self.tree.node(lib.getCanonicalCursor(self.cursor)) or self

    @once
    def parent(self) -> Node | None:
        return self.tree.node(lib.getCursorSemanticParent(self.cursor))

    @once
    def template(self) -> Node | None:
        return self.tree.node(lib.getSpecializedCursorTemplate(self.cursor))

    @once
    def initializer(self) -> Node | None:
        if self.kind == Kind.OTHER_DECLARATION:
            return self.operands[-1] if self.operands else None
        return self.tree.node(lib.Cursor_getVarDeclInitializer(self.cursor))

    @once
    def has_default(self) -> bool:
        """Whether a field has an initialiser, as opposed to a width or dimensions only."""
        return bool(self.operands) and internals.has_initializer(self.cursor.declaration)

    @once
    def binding(self) -> Node | None:
        return self._nodes([internals.binding(self.cursor.declaration)])[0]

    @once
    def body(self) -> Node | None:
        bodies = [child for child in self.children if child.kind in (Kind.COMPOUND, Kind.TRY)]
        return bodies[-1] if bodies else None

    @once
    def result_type(self) -> TypeOf[Node]:
        return self.tree.type(lib.getCursorResultType(self.cursor))

    @property
    def enumerator(self) -> int:
        return int(lib.getEnumConstantDeclValue(self.cursor))

    @property
    def is_external(self) -> bool:
        """Whether other files can name this declaration."""
        return bool(lib.getCursorLinkage(self.cursor) == 4)

    @property
    def overridden(self) -> list[Node]:
        """The virtual methods that this one overrides directly."""
        array, count = ctypes.POINTER(Cursor)(), ctypes.c_uint()
        lib.getOverriddenCursors(self.cursor, ctypes.byref(array), ctypes.byref(count))
        copies = [Cursor.from_buffer_copy(array[n]) for n in range(count.value)]
        if array:
            lib.disposeOverriddenCursors(array)
        return [_present(self.tree.node(copy)) for copy in copies]

    def marked(self, attribute: Kind) -> bool:
        return any(child.kind == attribute for child in self.children)

    @once
    def inside(self) -> list[Node]:
        """The sub-nodes that run when this one does, implicit ones included."""
        if self.kind in (Kind.IF, Kind.SWITCH, Kind.RANGE_FOR, Kind.MEMBER, Kind.LIST):
            return [part for part in self.parts if part is not None]
        if self.kind == Kind.LAMBDA:
            with suppress(UnsupportedError):  # a closure that holds a broken type has no layout
                bodies = (operator.body for operator in self.operators)
                return [part for part in (*self.captures, *bodies) if part is not None]
        return self.children

    def walk(self) -> Iterator[Node]:
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            stack.extend(reversed(node.inside))


def _present(node: Node | None) -> Node:
    if node is None:
        raise ValueError("clang left out a part of the syntax tree")
    return node
