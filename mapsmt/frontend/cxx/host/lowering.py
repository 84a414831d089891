"""Lowers one host function, by the rules for kernels. What differs is that calls are not inlined,
that every object lives in memory, and that the host can launch, allocate and throw."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from typing import TypeVar

from mapsmt.core import kernel as k
from mapsmt.core.errors import LimitError
from mapsmt.core.expressions import Address, Expr, Var
from mapsmt.core.signature import Array, Space
from mapsmt.frontend.cxx.dialects.primitives import PRIMITIVES
from mapsmt.frontend.cxx.host.statements import (
    RESULT,
    THIS,
    Allocate,
    Call,
    Operand,
    Procedure,
    Start,
    Storage,
    Throw,
    Unread,
    walk,
)
from mapsmt.frontend.cxx.lowering import calls, intrinsics, objects, places, statements, statics
from mapsmt.frontend.cxx.lowering.context import Exit, Lessons
from mapsmt.frontend.cxx.lowering.grammar import Lowering
from mapsmt.frontend.cxx.lowering.refusals import has_body, unsupported
from mapsmt.frontend.cxx.lowering.storage import Constant, Memory, Place
from mapsmt.frontend.cxx.syntax import arithmetic, classes, lambdas
from mapsmt.frontend.cxx.syntax.arithmetic import ZERO, exact
from mapsmt.frontend.cxx.syntax.faults import Faults
from mapsmt.frontend.cxx.syntax.kinds import Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.prelude import is_prelude
from mapsmt.frontend.cxx.syntax.types import Type, UnsupportedError

T = TypeVar("T")
_AS_ON_THE_DEVICE = frozenset({
    "assert", "copy", "extreme", "fill", "first argument", "function", "input", "math",
    "named function", "note", "number", "on bits", "opaque", "reinterpret", "stop",
    "trailing zeros",
})  # fmt: skip
"""The notions of `PRIMITIVES` that the host has too."""


class HostLowering(Lowering):
    copies_parts = True

    def __init__(self, function: Node, faults: Faults, lessons: Lessons, most: int) -> None:
        """More than `most` statements are a `LimitError`."""
        super().__init__(function, faults, lessons, {THIS, RESULT})
        self.storage: dict[str, Storage] = {}
        self._names: dict[object, Address] = {}
        self.left = most

    def procedure(self) -> Procedure:
        frame, function = self.frame, self.frame.function
        if function.kind == Kind.VARIABLE:
            return self._initializer(function)
        names = tuple(self.temporary("argument") for _ in function.arguments)
        for parameter, name in zip(function.arguments, names, strict=True):
            frame.variables[parameter] = Memory(referred(parameter.type), Var(name))
        frame.end = Exit(self.fresh("return"), 0)
        if function.result_type.category != "void":
            frame.result = Memory(function.result_type, Var(RESULT))
        if function.kind != Kind.FUNCTION and function.parent is not None:
            frame.this = this = Memory(function.parent.type, Var(THIS))
            if lambdas.is_closure(this.type):
                calls.enter_closure(self, frame, this)
            elif function.kind == Kind.CONSTRUCTOR:
                self.attempt(this, function, lambda: self._start_members(this))
        self.statement(function.body)
        body = (k.Block(frame.end.label, tuple(self.out)),)
        return Procedure(body, names, self.storage, *_assigned_again(body))

    def _initializer(self, variable: Node) -> Procedure:
        """It makes the variable as `this`."""
        assert variable.initializer is not None
        objects.initialize(self, Memory(variable.type, Var(THIS)), variable.initializer)
        body = tuple(self.out)
        return Procedure(body, (), self.storage, *_assigned_again(body))

    def _start_members(self, this: Memory) -> None:
        function = self.frame.function
        objects.start_members(self, this, classes.written_initializers(function), function)

    def attempt(self, made: Memory, code: Node, lower: Callable[[], object]) -> None:
        """`lower` gives `made` its value, which is unknown if that fails."""
        raise NotImplementedError

    # Storage

    def needs_memory(self, origin: Node) -> bool:
        return True

    def may_change(self, variable: Node, code: Node) -> bool:
        return True

    def is_private(self, address: Expr) -> bool:
        return True

    def trusts(self, constant: Node) -> bool:
        return self.faults.is_clean or not self.faults.doubts.has(constant)

    def array(
        self, name: str, space: Space, of: Type, nullable: bool = False,
        contents: bytes | None = None,
    ) -> Address:  # fmt: skip
        is_named = name != "temporary" and not is_prelude(self.frame.function.position.file)
        return self._stored(Storage(name * is_named, of, text=contents))

    def _stored(self, storage: Storage) -> Address:
        name = self.fresh("object")
        self.arrays[name], self.storage[name] = Array(name), storage
        return Address(name)

    def local(self, of: Type, name: str = "temporary") -> Memory:
        """A new object, whatever its type."""
        address = self.array(name, Space.PRIVATE, of)
        self.emit(k.Declare(address.array))
        return Memory(of, address)

    def static(self, declaration: Node) -> Place:
        of = declaration.type
        if declaration.kind != Kind.VARIABLE or not (
            statics.is_static(declaration) or statics.is_fixed(declaration)
        ):
            raise UnsupportedError(f"this use of `{declaration.name}`")
        own = Memory(of, self._named(declaration.canonical, declaration))
        return places.referent(self, own, self.here) if of.category == "reference" else own

    def pointer_to(self, function: Node) -> Expr:
        is_resolved = function.kind != Kind.OVERLOADS
        return self._named(function.canonical if is_resolved else function.name, function)

    def _named(self, key: object, declaration: Node) -> Address:
        if key not in self._names:
            self._names[key] = self._stored(
                Storage(declaration.name, declaration.type, declaration)
            )
        return self._names[key]

    def emit(self, statement: k.Statement) -> None:
        self.left -= 1
        if self.left < 0:
            raise LimitError("a host function that is too long to follow")
        self.out.extend(self._as_loop(statement) if isinstance(statement, k.For) else [statement])

    def _as_loop(self, loop: k.For) -> k.Body:
        label, index = self.fresh("break"), Var(loop.variable)
        leave = k.If(exact(">=", index, loop.high), (k.Break(label),))
        step = k.Assign(index.name, exact("+", index, loop.step))
        return k.Assign(index.name, loop.low), k.Block(label, (k.Loop((leave, *loop.body, step)),))

    # Objects

    def operand(self, place: Place, is_reference: bool = True) -> Operand:
        return Operand(place.type, self.pin(places.address(self, place)), is_reference)

    def made(self, of: Type, initializer: Node, name: str = "temporary") -> Memory:
        made = self.local(of, name)
        self.attempt(made, initializer, lambda: objects.initialize(self, made, initializer))
        return made

    def destroy(self, target: Place, site: Node) -> None:
        start = len(self.out)
        try:
            objects.destroy(self, target, site)
        except UnsupportedError:
            self.out[start:] = [Unread(named=(self.operand(target),), span=self.here)]

    def conditionally(self, lower: Callable[[], T]) -> T:
        """The operand's temporaries end with it, and not with the whole expression."""
        with objects.full_expression(self):
            return lower()

    def other(self, node: Node) -> Expr:
        if node.kind == Kind.LAUNCH:
            self.launch(node)
        elif node.kind == Kind.NEW:
            return objects.new(self, node) if objects.is_placed(node) else self._allocation(node)
        elif node.kind == Kind.DELETE:
            self.destroy(self.pointee(node.operand), node)
        elif node.kind == Kind.THROW:
            thrown = (self.operand(self.place(each), False) for each in node.operands)
            self.emit(Unread(named=tuple(thrown), span=self.here))
            self.emit(Throw(span=self.here))
        else:
            raise unsupported(node)
        return ZERO

    def _allocation(self, node: Node) -> Expr:
        of, name = node.type.target, self.temporary()
        last = node.operands[-1] if node.operands else None
        is_single = last is not None and last.type.plain is of.plain
        is_single &= of.category != "integer" or not node.source.rstrip("(){} ").endswith("]")
        for each in node.operands[: -1 if is_single else None]:
            if each.type.is_scalar:
                self.discard(each)
        self.emit(Allocate(target=name, type=of, span=self.here))
        made = Memory(of, Var(name))
        if last and is_single:
            self.attempt(made, last, lambda: objects.initialize(self, made, last))
        elif last and not last.type.is_scalar:  # an array with an initialiser
            self.attempt(made, last, lambda: self.other(last))
        return made.address

    def launch(self, node: Node) -> None:
        """Where there is an error, clang has neither converted the arguments nor matched them."""
        span, named = self.span(node), node.callee.referenced
        if named is not None and named.kind == Kind.OVERLOADS:
            kernel, wanted = self.pointer_to(named), list[Type]()
        else:
            callee = node.operands[0]
            is_pointer = callee.type.category == "pointer"
            kernel = self.value(callee) if is_pointer else statics.function_pointer(self, callee)
            wanted = (callee.type.target if is_pointer else callee.type).parameters
        kernel, sizes = self.pin(kernel), node.operands[1].arguments
        configure = node.operands[1].target
        if configure is None:
            raise unsupported(node)
        grid, block = (self._size(each, configure.type.parameters[0]) for each in sizes[:2])
        for each in sizes[2:]:
            self._argument(each, None, True)
        fits = len(wanted) == len(node.arguments)
        arguments = tuple(
            self._argument(each, wanted[number] if fits else None, node.is_broken)
            for number, each in enumerate(node.arguments)
        )
        self.emit(Start(kernel=kernel, grid=grid, block=block, arguments=arguments, span=span))

    def _size(self, node: Node, dim3: Type) -> Operand:
        made = self.local(dim3)

        def lower() -> None:
            if node.type.plain is dim3.plain:
                return objects.initialize(self, made, node)
            if node.type.category != "integer":
                raise unsupported(node)
            x, *others = (places.member(self, made, field) for field in dim3.fields)
            for axis in others:
                places.store(self, axis, arithmetic.ONE, self.here)
            value = arithmetic.convert(self.value(node), node.type, x.type)
            return places.store(self, x, value, self.here)

        self.attempt(made, node, lower)
        return Operand(dim3, made.address)

    def _argument(self, node: Node, of: Type | None, is_unconverted: bool) -> Operand | None:
        if of is not None and not is_unconverted and of.category != "reference":
            return self._passed(of, node, "temporary")
        if of is None or node.is_broken or not (of.is_scalar and node.type.is_scalar):
            with statements.guarded(self, node):
                self.discard(node)
            return None
        made = self.local(of)

        def convert() -> None:
            value = arithmetic.convert(self.value(node), node.type, of)
            places.store(self, made, value, self.here)

        self.attempt(made, node, convert)
        return Operand(of, made.address)

    # Calls

    def _passed(self, of: Type, argument: Node, name: str) -> Operand:
        if of.category != "reference":
            made = self.made(of, argument, name)
            if classes.has_destructor(of):
                self.frame.alive.append((made, argument))
            return Operand(of, made.address)
        if of.target.category == "function":
            return Operand(of.target, self.pin(statics.function_pointer(self, argument)), True)
        return self.operand(places.part(self.place(argument), of.target))

    def _operands(self, function: Node | Type, arguments: Sequence[Node]) -> tuple[Operand, ...]:
        is_users = isinstance(function, Node) and not is_prelude(function.position.file)
        names = [each.name for each in function.arguments] if isinstance(function, Node) else []
        names = [*names * is_users, *["temporary"] * len(arguments)]
        types = [*(function.type if isinstance(function, Node) else function).parameters]
        types += (each.type for each in arguments[len(types) :])
        return tuple(map(self._passed, types, arguments, names))

    def invoke(
        self, function: Node, this: Place | None, arguments: Sequence[Node], site: Node,
        into: Place | None = None,
    ) -> Place:  # fmt: skip
        notion = PRIMITIVES.get(function.name, ("",))[0]
        is_primitive = notion in _AS_ON_THE_DEVICE and this is None and not has_body(function)
        is_primitive &= not any(each.type.category == "record" for each in arguments)
        if is_primitive or intrinsics.is_builtin(function):
            return intrinsics.apply(self, function, this, arguments, site, into)
        return self._run(function, this, self._operands(function, arguments), site, into)

    def inline(
        self, function: Node, this: Place | None, bound: Sequence[Place], site: Node,
        into: Place | None = None,
    ) -> Place:  # fmt: skip
        references = (of.category == "reference" for of in function.type.parameters)
        return self._run(function, this, tuple(map(self.operand, bound, references)), site, into)

    def _run(
        self, function: Node, this: Place | None, operands: tuple[Operand, ...], site: Node,
        into: Place | None, is_virtual: bool = False,
    ) -> Place:  # fmt: skip
        if this is not None and classes.is_inherited(function):
            bound = [Memory(each.type, each.address) for each in operands]
            objects.start_inherited(self, this, function, bound, site)
            return Constant(function.result_type, ZERO)
        if function.kind == Kind.DESTRUCTOR and is_prelude(function.position.file):
            return Constant(function.result_type, ZERO)
        owner = None
        if this is not None and not function.has("CXXMethod_isStatic"):
            address = self.pin(places.address(self, this))
            owner = Operand(this.type.plain, address, True, function.has("CXXMethod_isConst"))
        return self._call(function, function.result_type, owner, operands, site, into, is_virtual)

    def indirect(self, node: Node, into: Place | None) -> Place:
        callee = node.operands[0]
        if callee.type.category != "pointer" or callee.type.target.category != "function":
            raise UnsupportedError("a call through a pointer to a member")
        pointer, of = self.pin(self.value(callee)), callee.type.target
        return self._call(pointer, of.result, None, self._operands(of, node.arguments), node, into)

    def virtual(
        self, node: Node, method: Node, this: Place, arguments: list[Node], into: Place | None
    ) -> Place:
        return self._run(method, this, self._operands(method, arguments), node, into, True)

    def _call(
        self, function: Node | Expr, of: Type, this: Operand | None, operands: tuple[Operand, ...],
        site: Node, into: Place | None, is_virtual: bool = False,
    ) -> Place:  # fmt: skip
        if into is None and of.category != "void":
            into = self.local(of)
            if classes.has_destructor(of):
                self.frame.alive.append((into, site))
        result = Operand(of, self.pin(places.address(self, into))) if into else None
        self.emit(Call(
            function=function, this=this, arguments=operands, result=result, is_virtual=is_virtual,
            span=self.span(site),
        ))  # fmt: skip
        if into is None:
            return Constant(of, ZERO)
        return places.referent(self, into, self.here) if of.category == "reference" else into


def referred(of: Type) -> Type:
    return of.target if of.category == "reference" else of


def _assigned_again(body: k.Body) -> tuple[frozenset[str], frozenset[str]]:
    """The variables that several statements assign, and those that a loop shares with the rest."""

    def counted(part: k.Body) -> Counter[str]:
        return Counter(each.target for each in walk(part) if isinstance(each, k.Assign))

    total = counted(body)
    merged = frozenset(name for name, count in total.items() if count > 1)
    loops = (counted(each.body) for each in walk(body) if merged and isinstance(each, k.Loop))
    return merged, frozenset(n for own in loops for n, count in own.items() if count < total[n])
