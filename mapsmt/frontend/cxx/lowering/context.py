"""The state of lowering one kernel: its statements so far, its names, the calls under way."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeVar

from mapsmt.core import kernel as k
from mapsmt.core.errors import LimitError
from mapsmt.core.expressions import Address, Binary, Expr, IntType, Num, Var
from mapsmt.core.interface import Fetch
from mapsmt.core.limits import Deadline
from mapsmt.core.signature import Array, Scope, Space
from mapsmt.core.span import CallSite, Span
from mapsmt.core.work import Cost, spend
from mapsmt.frontend.cxx.lowering import opencl_device
from mapsmt.frontend.cxx.lowering.source_types import SourceTypes
from mapsmt.frontend.cxx.lowering.storage import Place
from mapsmt.frontend.cxx.syntax.faults import Faults
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.prelude import is_prelude
from mapsmt.frontend.cxx.syntax.types import Type, UnsupportedError
from mapsmt.frontend.cxx.syntax.uses import not_only_read

T = TypeVar("T")
MAX_STATEMENTS = 400_000
MAX_CALLS = 50_000


@dataclass(slots=True)
class Lessons:
    """What one pass over a kernel learns too late to use. Passes repeat until nothing is new."""

    deadline: Deadline
    escaped: set[Node] = field(default_factory=set)
    """The objects whose address is needed, so that they have to live in memory."""
    functions: list[Node] = field(default_factory=list)
    """The functions whose address is taken. A pointer to one is its position here, plus 1."""
    classes: list[Type] = field(default_factory=list)
    """The classes with virtual methods that are constructed, numbered likewise."""
    changed: dict[Node, frozenset[Node]] = field(default_factory=dict)
    computes_surfaces: bool = False
    """Whether a surface is accessed by another handle than a parameter or a reference."""
    maps_shared: bool = False
    """Whether the shared memory of another block is accessed."""

    def count(self) -> int:
        found = len(self.escaped) + len(self.functions) + len(self.classes)
        return found + self.computes_surfaces + self.maps_shared


@dataclass(slots=True)
class Exit:
    """Where a jump goes: past the block `label`, with `depth` objects left to destroy."""

    label: str
    depth: int
    used: bool = False
    before: Callable[[], None] | None = None


@dataclass(slots=True)
class Frame:
    """One inlining of one function."""

    function: Node
    site: Span
    """The innermost call that stands in the user's code, with the calls that lead to it."""
    calls: tuple[CallSite, ...] = ()
    variables: dict[Node, Place] = field(default_factory=dict)
    hoisted: set[Node] = field(default_factory=set)
    """The variables that got their storage before their declaration, which a jump may pass."""
    this: Place | None = None
    alive: list[tuple[Place, Node]] = field(default_factory=list)
    """The objects whose destructors have yet to run, and what made each."""
    breaks: list[Exit] = field(default_factory=list)
    continues: list[Exit] = field(default_factory=list)
    labels: dict[str, Exit] = field(default_factory=dict)
    end: Exit | None = None
    """Where `return` goes; in a kernel it ends the thread."""
    top: list[k.Statement] | None = None
    """The outermost statements of the body: a `return` among them is unconditional."""
    result: Place | None = None
    returned: Place | None = None
    """What the function returned, if it did so unconditionally and only once."""


@dataclass(frozen=True, slots=True)
class Held:
    value: Expr
    position: int
    writes: int


class Grammar(ABC):
    """C++ is mutually recursive. Each module imports those below it, and reaches the rest here."""

    @abstractmethod
    def value(self, node: Node) -> Expr: ...

    @abstractmethod
    def place(self, node: Node) -> Place: ...

    @abstractmethod
    def pointee(self, node: Node) -> Place: ...

    @abstractmethod
    def lanes(self, node: Node) -> list[Expr]: ...

    @abstractmethod
    def discard(self, node: Node) -> None: ...

    @abstractmethod
    def statement(self, node: Node | None) -> bool: ...

    @abstractmethod
    def call(self, node: Node, into: Place | None = None) -> Place: ...

    @abstractmethod
    def other(self, node: Node) -> Expr:
        """The value of an expression that no rule of `expressions` fits."""

    @abstractmethod
    def recover(self, code: Node, error: Exception, start: int) -> None:
        """Stand in for `code`, of which `out` holds a part from `start` on."""

    @abstractmethod
    def invoke(
        self, function: Node, this: Place | None, arguments: Sequence[Node], site: Node,
        into: Place | None = None,
    ) -> Place: ...  # fmt: skip

    @abstractmethod
    def inline(
        self, function: Node, this: Place | None, bound: Sequence[Place], site: Node,
        into: Place | None = None,
    ) -> Place: ...  # fmt: skip

    @abstractmethod
    def indirect(self, node: Node, into: Place | None) -> Place: ...

    @abstractmethod
    def virtual(
        self, node: Node, method: Node, this: Place, arguments: list[Node], into: Place | None
    ) -> Place: ...

    @abstractmethod
    def destroy(self, target: Place, site: Node) -> None: ...

    @abstractmethod
    def static(self, declaration: Node) -> Place: ...

    @abstractmethod
    def pointer_to(self, function: Node) -> Expr: ...


class Context(Grammar):
    copies_parts = False
    """Whether an object may be copied scalar by scalar, as where accesses do not count."""

    def __init__(self, kernel: Node, faults: Faults, lessons: Lessons, reserved: set[str]) -> None:
        self.faults = faults
        self.lessons = lessons
        self.is_opencl = faults.tree.is_opencl
        self.warp = (self.is_opencl and opencl_device.sub_group(kernel, faults)) or faults.tree.warp
        self.out: list[k.Statement] = []
        self.prologue: list[k.Statement] = []
        self.here = kernel.position.span
        self.frames = [Frame(kernel, self.here)]
        self.arrays: dict[str, Array] = {}
        self.source_types = SourceTypes()
        self.types: dict[str, Type] = {}
        """For reports: that of each array, and what each unknown function stands for."""
        self.fetches: dict[str, Fetch] = {}
        self.statics: dict[object, Place] = {}
        self.notes = dict.fromkeys(opencl_device.notes(faults) if self.is_opencl else ())
        self.mentioned: set[str] = set()
        """The built-in variables, such as `threadIdx.y`, that the user's code names."""
        self.surfaces: dict[Expr, tuple[str, int, int]] = {}
        self.holding_addresses: set[str] = set()
        self.addresses_as_numbers = False
        """Whether a pointer has been cast to an integer, so that any wide one may be an address."""
        self.handles: dict[Expr, str] = {}
        """The names of the kernel's parameters and of texture and surface references."""
        self.stable: dict[str, Expr | None] = dict.fromkeys(reserved)
        """The variables that are assigned once, with their values where those are expressions."""
        self.returns: set[str] = set()
        """The labels of the blocks that are the bodies of inlined functions."""
        self.functions: dict[Node, None] = {}
        """Those whose bodies were lowered."""
        self.writes = 0
        self._taken = set(reserved)
        self._numbers: dict[str, int] = {}
        self._emitted = self._calls = 0

    @property
    def frame(self) -> Frame:
        return self.frames[-1]

    def needs_memory(self, origin: Node) -> bool:
        return origin in self.lessons.escaped

    def may_change(self, variable: Node, code: Node) -> bool:
        return variable in self.changed(code)

    def trusts(self, constant: Node) -> bool:
        """Lowering of device code ends at the first name that an error has put in doubt."""
        return True

    def changed(self, code: Node) -> frozenset[Node]:
        if code not in self.lessons.changed:
            self.lessons.changed[code] = not_only_read(code)
        return self.lessons.changed[code]

    def span(self, node: Node) -> Span:
        file, line, column, _ = node.position
        if not file or is_prelude(file):
            return self.frame.site if is_prelude(self.frame.function.position.file) else self.here
        return Span(file, line, column, self.frame.calls)

    def note(self, assumption: str) -> None:
        self.notes[assumption] = None

    def claim(self, name: str) -> str:
        """`name` itself if it is free."""
        if name in self._taken:
            return self.fresh(name)
        self._taken.add(name)
        return name

    def fresh(self, hint: str) -> str:
        stem = re.sub(r"\W+", "_", hint, flags=re.ASCII).strip("_") or "t"
        while True:
            self._numbers[stem] = self._numbers.get(stem, 0) + 1
            name = f"{stem}_{self._numbers[stem]}"
            if name not in self._taken:
                self._taken.add(name)
                return name

    def temporary(self, hint: str = "t") -> str:
        """A name that one statement is about to assign, and no other will."""
        name = self.fresh(hint)
        self.stable[name] = None
        return name

    def array(
        self,
        name: str,
        space: Space,
        of: Type,
        nullable: bool = False,
        contents: bytes | None = None,
    ) -> Address:
        """A new allocation of objects of type `of`."""
        own = self.fresh(name) if space is Space.PRIVATE else self.claim(name or "array")
        try:
            element = max(1, of.element.size)
            floats = any(leaf.type.category == "float" for leaf in of.element.leaves(128) or ())
            tables = () if nullable else tuple(_tables(of, 0))
            if of.holds_addresses:
                self.holding_addresses.add(own)
        except UnsupportedError:  # an incomplete type: reports then count in bytes
            element, floats, tables = 1, False, ()
        self.types[own] = of
        shape = of.shape if nullable else of.shape[1:]
        self.arrays[own] = Array(
            own, space, element, shape, name * (own != name), nullable, contents, floats, tables
        )
        return Address(own)

    def emit(self, statement: k.Statement) -> None:
        self._emitted += 1
        if self._emitted > MAX_STATEMENTS:
            raise LimitError(
                f"a kernel of over {MAX_STATEMENTS:,} statements once calls are inlined"
            )
        spend(Cost.LOWER)
        self.out.append(statement)

    def enter(self, frame: Frame) -> None:
        self._calls += 1
        self.lessons.deadline.check()
        if self._calls > MAX_CALLS:
            raise LimitError(f"a kernel with over {MAX_CALLS:,} calls to inline")
        self.frames.append(frame)

    def assign(self, name: str, value: Expr) -> None:
        self.emit(k.Assign(name, value, self.here))

    def havoc(
        self, bits: IntType, reason: str, scope: Scope = Scope.THREAD, free: bool = False
    ) -> Var:
        name = self.temporary()
        self.emit(k.Havoc(name, bits, reason, scope, free, self.here))
        return Var(name)

    @contextmanager
    def nested(self, into: list[k.Statement] | None = None) -> Iterator[list[k.Statement]]:
        """Collect the statements that are emitted meanwhile."""
        outer, self.out = self.out, [] if into is None else into
        try:
            yield self.out
        finally:
            self.out = outer

    def branch(
        self, test: Expr, then: Callable[[], object], otherwise: Callable[[], object]
    ) -> None:
        if isinstance(test, Num):
            (then if test.value else otherwise)()
            return
        span = self.here
        with self.nested() as first:
            then()
        with self.nested() as second:
            otherwise()
        self.emit(k.If(test, tuple(first), tuple(second), span))

    def conditionally(self, lower: Callable[[], T]) -> T:
        """Lower an operand that may not run."""
        depth = len(self.frame.alive)
        result = lower()
        if len(self.frame.alive) > depth:
            del self.frame.alive[depth:]
            raise UnsupportedError("a temporary with a destructor, in an operand that may not run")
        return result

    def is_stable(self, value: Expr) -> bool:
        """Whether `value` is small, and means the same wherever it is read."""
        match value:
            case Var(name):
                return name in self.stable
            case Binary("+", Address(), Num()) | Num() | Address():
                return True
        return False

    def pin(self, value: Expr, hint: str = "t") -> Expr:
        """The present value, whatever is assigned later."""
        if self.is_stable(value):
            return value
        name = self.fresh(hint)
        self.stable[name] = value
        self.assign(name, value)
        return Var(name)

    def hold(self, value: Expr) -> Held:
        """Keep an operand while the next is lowered; `release` pins it if that one assigned."""
        return Held(value, len(self.out), self.writes)

    def release(self, held: Held) -> Expr:
        if held.writes == self.writes:
            return held.value
        with self.nested() as pinning:
            value = self.pin(held.value)
        self.out[held.position : held.position] = pinning
        return value

    def base(self, address: Expr) -> Array | None:
        """The array that `address` plainly points into."""
        match address:
            case Address(name):
                return self.arrays[name]
            case Binary("+" | "-", left):
                return self.base(left)
            case Var(name) if (value := self.stable.get(name)) is not None:
                return self.base(value)
        return None

    def anchor(self, address: Expr) -> int | None:
        """The offset of the member that `address` was got from by indexing, if that is plain."""
        match address:
            case Address():
                return 0
            case Binary("+", Address(), Num(offset)):
                return offset
            case Binary("+" | "-", left):
                return self.anchor(left)
            case Var(name) if (value := self.stable.get(name)) is not None:
                return self.anchor(value)
        return None

    def is_private(self, address: Expr) -> bool:
        array = self.base(address)
        return array is not None and array.space is Space.PRIVATE


def _tables(of: Type, offset: int) -> Iterator[range]:
    if of.category == "array" and of.holds_addresses:
        yield range(offset, offset + of.size)
    elif not of.is_union:
        for member, at in (*of.bases, *((f.type, f.offset) for f in of.fields)):
            yield from _tables(member, offset + at)
