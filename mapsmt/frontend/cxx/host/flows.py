"""Where a pointer or a `dim3` may have come from, in whatever order the statements run.

This is Andersen's analysis, with one place for a member in all the objects of its class. It is
asked where following the statements has lost a value, and its answers only ever withdraw an
assumption, so it may err either way without making a proof less sound.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from mapsmt.frontend.cxx.host.effects import assigns
from mapsmt.frontend.cxx.host.pools import Network, Pool
from mapsmt.frontend.cxx.host.shapes import given_axes, is_dim3
from mapsmt.frontend.cxx.host.spellings import form_of
from mapsmt.frontend.cxx.syntax import classes
from mapsmt.frontend.cxx.syntax.kinds import CALLS, CONSTRUCTS, FUNCTIONS, VARIABLES, Cast, Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import is_kernel
from mapsmt.frontend.cxx.syntax.prelude import is_prelude
from mapsmt.frontend.cxx.syntax.types import Type, UnsupportedError

_LOOPS = (Kind.FOR, Kind.WHILE, Kind.DO, Kind.RANGE_FOR)


class Behind(NamedTuple):
    """The memory that a pointer variable points to."""

    variable: Node


class Moved(NamedTuple):
    """Somewhere in `place`, but perhaps not at its start."""

    place: Hashable


def unmoved(item: Hashable) -> Hashable:
    return item.place if isinstance(item, Moved) else item


def carries(of: Type) -> bool:
    """Whether an object of the type may hold a pointer or a `dim3`."""
    return of.is_address or of.element.category in ("record", "pointer", "void")


class Flows:
    """A pool holds places, which are declarations and the like, and the names of axes. That of an
    expression holds its values, or the places that it may name."""

    def __init__(self, code: Iterable[Node], naming: Callable[[str], Iterable[Node]]) -> None:
        """`naming` gives the functions that spell a name."""
        self.sources: dict[Hashable, set[Node | None]] = defaultdict(set)
        """What each place is written with: the declaration that is copied, else the expression, or
        `None` for one in a loop."""
        self.calls: dict[Node, set[Node]] = defaultdict(set)
        self._naming, self._net = naming, Network()
        self._contents: dict[Hashable, Pool] = {}
        self._pools: dict[Node, Pool] = {}
        self._code, self._read = list(code), set[Node]()
        self._function: Node | None = None
        self._in_loop = False

    def values(self, node: Node) -> list[Hashable]:
        """Of an expression, or of a variable or a member."""
        if not node.is_expression:
            pool = self._inside(node.canonical)
        else:
            pool = self._value(node) if node.is_location else self._pool(node)
        self._net.settle()
        while self._code:
            if (code := self._code.pop()) not in self._read:
                self._read.add(code)
                self._scan(code)
                self._net.settle()
        return list(pool.items)

    def _inside(self, place: Hashable) -> Pool:
        place = unmoved(place)
        if place not in self._contents:
            self._contents[place] = Pool()
            if isinstance(place, Node) and place.kind in (*VARIABLES, Kind.FIELD):
                self._introduce(place)
        return self._contents[place]

    def _introduce(self, named: Node) -> None:
        if named.kind != Kind.FIELD and named.type.category == "pointer":
            self._net.add(self._contents[named], Behind(named))
        is_lasting = named.kind == Kind.FIELD or named.has("Cursor_hasVarDeclGlobalStorage")
        if is_lasting and carries(named.type):
            self._code += [named.definition or named, *self._naming(named.name)]

    def _scan(self, code: Node) -> None:
        self._function = code
        if code.kind not in FUNCTIONS:
            return self._statement(code)
        if is_kernel(code):
            return None
        if code.kind == Kind.CONSTRUCTOR:
            for member, given in classes.written_initializers(code).items():
                self._put(Pool(member), given)
        return self._statement(code.body) if code.body else None

    def _statement(self, node: Node) -> None:
        if node.is_expression:
            self._pool(node)
        elif node.kind == Kind.FIELD:
            if node.has_default:
                self._put(Pool(node), node.operands[-1])
        elif node.kind in VARIABLES:
            if node.initializer is not None:
                self._put(Pool(node.canonical), node.initializer)
        elif node.kind == Kind.RETURN and node.operands:
            self._put(Pool(self._function), node.operands[0])
        else:
            outer, self._in_loop = self._in_loop, self._in_loop or node.kind in _LOOPS
            for part in node.inside:
                self._statement(part)
            self._in_loop = outer

    def _load(self, places: Pool) -> Pool:
        loaded = Pool()
        self._net.each(places, lambda place: self._net.pipe(self._inside(place), loaded))
        return loaded

    def _value(self, node: Node) -> Pool:
        return self._load(self._pool(node)) if node.is_location else self._pool(node)

    def _put(self, places: Pool, source: Node, values: Pool | None = None) -> None:
        values, origin = values or self._pool(source), _copied(source)
        if source.bare.cast == Cast.NULL:
            return
        known = None if self._in_loop and origin is source else origin

        def store(place: Hashable) -> None:
            self.sources[unmoved(place)].add(known)
            self._net.pipe(values, self._inside(place))

        self._net.each(places, store)

    def _pool(self, node: Node) -> Pool:
        node = node.forwarded
        if node not in self._pools:
            self._pools[node] = Pool()
            # Syntax that is beyond us passes nothing on.
            with suppress(UnsupportedError, ValueError, IndexError):
                self._pools[node] = Pool() if node.is_broken else self._expression(node)
        return self._pools[node]

    def _expression(self, node: Node) -> Pool:
        kind, op = node.kind, node.operator
        if kind in (Kind.NAME, Kind.MEMBER):
            return self._named(node)
        if kind in CALLS or kind in CONSTRUCTS:
            return self._call(node)
        if node.cast == Cast.READ:
            return self._value(node.operand)
        if kind in (Kind.TEMPORARY, Kind.NEW):
            for given in node.operands[-1:]:
                self._put(Pool(node), given)
            return Pool(node)
        if kind == Kind.LAMBDA:
            self._code += node.operators
            self._code += [
                c.referenced for c in node.children if c.kind == Kind.CAPTURE and c.referenced
            ]
            return Pool()
        if kind == Kind.LIST and _has_members(node.type):
            self._code += filter(None, [classes.own_destructor(node.type)])
            for field, given in zip(node.type.fields[::-1], node.inside[::-1], strict=False):
                self._put(Pool(field.node), given)
            return Pool()
        if assigns(node):
            return self._assignment(node)
        for part in node.inside:
            self._statement(part)
        passed = [part for part in node.inside if part.is_expression]
        passed = passed[1:] if kind == Kind.CONDITIONAL or op == "," else passed
        if kind == Kind.SUBSCRIPT or op in ("+", "-"):
            return self._moved(*(self._pool(part) for part in passed if part.type.is_address))
        keeps = node.is_location or carries(node.type) or node.cast == Cast.POINTER_TO_INTEGER
        return self._net.union(*map(self._pool, passed)) if keeps else Pool()

    def _assignment(self, node: Node) -> Pool:
        places, is_plain = self._pool(node.operands[0]), node.operator == "="
        source = node.operands[-1] if is_plain else node
        given = self._pool(source) if is_plain else self._moved(self._load(places))
        self._put(places, source, self._net.union(given, Pool(*given_axes(node))))
        return places

    def _moved(self, *pointers: Pool) -> Pool:
        moved = Pool()
        for pointer in pointers:
            self._net.each(pointer, lambda item: self._net.add(moved, Moved(unmoved(item))))
        return moved

    def _named(self, node: Node) -> Pool:
        named = node.referenced
        whole = self._pool(node.operand) if node.kind == Kind.MEMBER else Pool()
        if named is None or named.kind not in (*VARIABLES, *FUNCTIONS, Kind.FIELD):
            return Pool()
        if named.kind == Kind.OTHER_DECLARATION and named.binding is not None:
            holder = named.binding.referenced if named.binding.kind == Kind.NAME else None
            self._code += filter(None, [holder])
            return self._pool(named.binding)
        if named.kind == Kind.FIELD and is_prelude(named.position.file):
            return whole
        if named.type.category == "reference":
            return self._inside(named.canonical)
        own = Pool(named.canonical)
        is_buffer = named.kind == Kind.FIELD and not carries(named.type)
        return self._net.union(own, self._moved(whole)) if is_buffer else own

    def _call(self, node: Node) -> Pool:
        function = node.referenced if node.kind in CONSTRUCTS else node.target
        arguments, result = node.arguments, Pool()
        if node.kind == Kind.MEMBER_CALL:
            arguments = [node.callee.operand, *arguments]
        for argument in arguments:
            self._pool(argument)
        if function is None:
            self._net.each(self._pool(node.callee), partial(self._enter, node, arguments, result))
        elif is_prelude(function.position.file):
            return Pool() if form_of(node) else self._library(node, function, arguments)
        else:
            virtual = function.has("CXXMethod_isVirtual")
            others = self._naming(function.name) if virtual else ()
            for each in (function, *(other for other in others if other.name == function.name)):
                self._enter(node, arguments, result, each)
        return result

    def _enter(self, call: Node, arguments: list[Node], result: Pool, function: Hashable) -> None:
        own = function.definition if isinstance(function, Node) else None
        if own is None or own.kind not in FUNCTIONS:
            return
        self.calls[own].add(call)
        # The object of a method comes first, and needs no name since its members have theirs.
        for parameter, argument in zip(own.arguments[::-1], arguments[::-1], strict=False):
            self._put(Pool(parameter), argument)
        self._net.pipe(self._inside(own), result)
        outlets = (each.type.target for each in own.arguments if each.type.is_address)
        held = (each.type for each in own.arguments if each.type.category == "record")
        reached = (own.result_type, *outlets, *held)
        if own.kind != Kind.FUNCTION or any(
            carries(t) or t.category == "function" for t in reached
        ):
            self._code.append(own)
        if own.kind == Kind.CONSTRUCTOR:
            self._code += filter(None, [classes.own_destructor(call.type)])

    def _library(self, call: Node, function: Node, arguments: list[Node]) -> Pool:
        """It may copy what it is handed to its result, and to whatever it can write."""
        if call.kind in CONSTRUCTS and is_dim3(call.type) and len(arguments) > 1:
            return Pool(*given_axes(call))
        given, objects, outlets = [], [], []
        for argument in arguments:
            pool, of = self._pool(argument), argument.type
            held = of if argument.is_location else of.target if of.is_address else None
            if held is not None and carries(held):
                objects.append(pool)
                outlets += [] if held.is_const else [pool]
            elif function.name == "cudaGetSymbolAddress" or (carries(of) and not _is_call(call)):
                given.append(pool)
        if function.name == "cudaGetSymbolAddress":
            given, objects = [self._pool(arguments[1])], []
        values = self._net.union(*given, *map(self._load, objects))
        for outlet in outlets if call.kind not in CONSTRUCTS else ():
            self._put(outlet, call, values)
        if call.is_location:
            return self._net.union(*objects)
        return values if carries(call.type) else Pool()


def _is_call(node: Node) -> bool:
    """Whether it is a call of a C function that gives a status, and so keeps no pointer."""
    return node.kind == Kind.CALL and not carries(node.type)


def _has_members(of: Type) -> bool:
    return of.category == "record" and not is_prelude(of.declaration.position.file)


def _copied(source: Node) -> Node:
    """The variable or the member that an expression only reads, if there is one."""
    node = source.forwarded
    while node.cast in (Cast.READ, Cast.POINTER):
        node = node.operand.forwarded
    named = node.referenced if node.kind in (Kind.NAME, Kind.MEMBER) else None
    return named.canonical if named is not None else source
