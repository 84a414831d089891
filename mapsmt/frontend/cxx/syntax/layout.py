"""C++ types, with the layout that they have on the GPU.

Types and declarations refer to each other, so these classes take that of declarations as a
parameter. `types` has them with `Node` filled in.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Literal, Protocol, TypeAlias, TypeVar

from mapsmt.core.expressions import IntType
from mapsmt.frontend.cxx.syntax.caching import once
from mapsmt.frontend.cxx.syntax.kinds import Kind
from mapsmt.frontend.cxx.syntax.library import Cursor, RawType, collect_member, lib, text

Category: TypeAlias = Literal[
    "void", "bool", "integer", "float", "pointer", "reference", "array", "record", "function",
    "vector", "other",
]  # fmt: skip

_UNSIGNED, _SIGNED, _ENUM = range(4, 13), range(13, 21), 106
_IMAGES, _HANDLES = range(121, 157), range(121, 161)
"""OpenCL's images, samplers, events and queues, each of which is taken as a number."""
_SPACES = {2: "local", 3: "constant"}
_GNU_VECTOR = 113
_CATEGORIES: dict[int, Category] = {
    2: "void",
    3: "bool",
    **dict.fromkeys((*_UNSIGNED, *_SIGNED, _ENUM, *_HANDLES), "integer"),
    **dict.fromkeys((21, 22, 23, 31, 32), "float"),
    **dict.fromkeys((24, 101), "pointer"),
    **dict.fromkeys((103, 104), "reference"),
    105: "record",
    111: "function",
    **dict.fromkeys((112, 114), "array"),
    **dict.fromkeys((_GNU_VECTOR, 176), "vector"),
}
ADDRESS = IntType(64, signed=False)


class Declaration(Protocol):
    """What a layout needs to know of a class, a member or an enumerator."""

    cursor: Cursor
    kind: int

    @property
    def name(self) -> str: ...
    @property
    def printed(self) -> str: ...
    @property
    def enumerator(self) -> int: ...
    @property
    def children(self) -> Sequence[Declaration]: ...
    @property
    def type(self) -> TypeOf[Any]: ...
    def has(self, question: str) -> bool: ...


N = TypeVar("N", bound=Declaration)


class Store(Protocol[N]):
    """Keeps one object for each of clang's nodes and types."""

    def node(self, cursor: Cursor) -> N | None: ...
    def type(self, raw: RawType) -> TypeOf[N]: ...


class UnsupportedError(Exception):
    """A construct that the front end does not model; the argument is a noun phrase for it."""


@dataclass(frozen=True, slots=True)
class FieldOf(Generic[N]):
    node: N
    type: TypeOf[N]
    offset: int
    """In bytes. For a bit-field, that of the run of bit-fields that is its memory location."""
    bits: tuple[int, int, int] | None = None
    """For a bit-field: its first bit within the run, its width, and the bytes in the run."""


class TypeOf(Generic[N]):
    """A canonical type. Equal types are one object."""

    def __init__(self, tree: Store[N], raw: RawType) -> None:
        self.tree = tree
        self.raw = raw
        self.category: Category = _CATEGORIES.get(raw.kind, "other")
        self.is_scalar = self.category in ("bool", "integer", "float", "pointer")
        self.is_compound = self.category in ("record", "vector")
        """Whether a value of it has parts, and is made in a place."""
        self.is_enumeration = raw.kind == _ENUM
        self.is_image, self.is_gnu_vector = raw.kind in _IMAGES, raw.kind == _GNU_VECTOR

    def __str__(self) -> str:
        return text(lib.getTypeSpelling(self.raw))

    @once
    def size(self) -> int:
        """In bytes; `void` counts as 1, as it does in pointer arithmetic."""
        if self.category in ("reference", "void"):
            return 8 if self.category == "reference" else 1
        # Asking for the size of a placeholder, such as a bound method's type, crashes clang.
        size = -1 if self.category == "other" else int(lib.Type_getSizeOf(self.raw))
        if size < 0:
            raise UnsupportedError(f"the type `{self}`")
        return size

    @property
    def alignment(self) -> int:
        """In bytes; 1 for a type that is not complete."""
        return 1 if self.category == "other" else max(1, int(lib.Type_getAlignOf(self.raw)))

    @once
    def data_size(self) -> int:
        """The size, less any padding at the end that a derived class may put members in."""
        if self.category != "record" or self.is_plain_data:
            return self.size
        ends = [f.offset + (f.bits[2] if f.bits else f.type.size) for f in self.fields]
        ends += [offset + base.data_size for base, offset in self.bases]
        return max([8 * self.is_polymorphic, *ends])

    @once
    def bits(self) -> IntType:
        """The integer that holds a scalar of this type."""
        if self.category in ("pointer", "reference"):
            return ADDRESS
        if self.raw.kind == _ENUM:
            return self.tree.type(lib.getEnumDeclIntegerType(self.declaration.cursor)).bits
        if not self.is_scalar or (self.category == "float" and self.size > 8):
            raise UnsupportedError(f"a value of type `{self}`")
        return IntType(8 * self.size, self.raw.kind in _SIGNED)

    @once
    def values(self) -> IntType:
        """The smallest integer type that holds every value that C++ allows in this one."""
        if self.category == "bool":
            return IntType(1, signed=False)
        if self.raw.kind != _ENUM or self.declaration.has("EnumDecl_isScoped"):
            return self.bits
        if ":" in self.declaration.printed.partition("{")[0]:
            return self.bits
        members = [c.enumerator for c in self.declaration.children if c.kind == Kind.ENUMERATOR]
        signed = self.bits.signed and min(members, default=0) < 0
        magnitudes = [~m if signed and m < 0 else self.bits.wrap(m) for m in members]
        return IntType(max(1, max(magnitudes, default=0).bit_length() + signed), signed)

    @once
    def target(self) -> TypeOf[N]:
        """What a pointer or a reference refers to, or the element of an array or a vector."""
        inner = lib.getElementType if self.category in ("array", "vector") else lib.getPointeeType
        return self.tree.type(inner(self.raw))

    @property
    def is_address(self) -> bool:
        """Whether this is a pointer to data, or a reference."""
        return self.category in ("pointer", "reference") and self.target.category != "function"

    @property
    def count(self) -> int:
        """The elements of an array or a vector; 0 when their number is not stated."""
        return max(0, int(lib.getNumElements(self.raw)))

    @once
    def is_const(self) -> bool:
        return bool(lib.isConstQualifiedType(self.raw))

    @once
    def space(self) -> str:
        """`local` or `constant`, for those address spaces of OpenCL."""
        return _SPACES.get(lib.getAddressSpace(self.raw), "")

    @once
    def is_volatile(self) -> bool:
        return bool(lib.isVolatileQualifiedType(self.raw))

    @once
    def plain(self) -> TypeOf[N]:
        """The type without `const` and `volatile`."""
        return self.tree.type(lib.getUnqualifiedType(self.raw))

    @once
    def parameters(self) -> list[TypeOf[N]]:
        count = lib.getNumArgTypes(self.raw)
        return [self.tree.type(lib.getArgType(self.raw, number)) for number in range(count)]

    @property
    def result(self) -> TypeOf[N]:
        """Of a function."""
        return self.tree.type(lib.getResultType(self.raw))

    @property
    def element(self) -> TypeOf[N]:
        """The innermost element of an array, or else the type itself."""
        return self.target.element if self.category == "array" else self

    @property
    def shape(self) -> tuple[int, ...]:
        return (self.count, *self.target.shape) if self.category == "array" else ()

    # Classes

    @once
    def declaration(self) -> N:
        node = self.tree.node(lib.getTypeDeclaration(self.raw))
        if node is None or node.has("isInvalidDeclaration"):
            raise UnsupportedError(f"the type `{self}`, whose declaration has an error")
        return node

    @property
    def is_union(self) -> bool:
        return self.category == "record" and self.declaration.kind == Kind.UNION

    @once
    def has_overlaps(self) -> bool:
        """Whether this is a union, and its members are not just several names for one scalar."""
        types = {field.type for field in self.fields} if self.is_union else set()
        return (
            len(self.fields) > 1 and bool(types) and (len(types) > 1 or not types.pop().is_scalar)
        )

    def _members(self, visit: str) -> list[Cursor]:
        found: list[Cursor] = []
        if self.category == "record" and self.size:
            getattr(lib, visit)(self.raw, collect_member, found)
        return found

    @once
    def methods(self) -> list[N]:
        """With constructors and destructors, and with the implicit ones that the file uses."""
        return [node for node in map(self.tree.node, self._members("visitCXXMethods")) if node]

    @once
    def bases(self) -> list[tuple[TypeOf[N], int]]:
        """The direct base classes, with their offsets."""
        found = []
        for base in self._members("visitCXXBaseClasses"):
            if lib.isVirtualBase(base):
                raise UnsupportedError(f"the virtual base class of `{self}`")
            offset = lib.getOffsetOfBase(self.declaration.cursor, base) // 8
            found.append((self.tree.type(lib.getCursorType(base)).plain, offset))
        return found

    @once
    def fields(self) -> list[FieldOf[N]]:
        """The data members, less the bit-fields that only pad."""
        found: list[FieldOf[N]] = []
        run: list[tuple[N, int, int]] = []
        for node in map(self.tree.node, self._members("Type_visitFields")):
            assert node is not None
            start = lib.Cursor_getOffsetOfField(node.cursor)
            width = lib.getFieldDeclBitWidth(node.cursor)
            if start < 0:
                raise UnsupportedError(f"the layout of `{self}`")
            if width <= 0 or self.is_union:
                found.extend(_bit_fields(run))
                run = []
            if width > 0:
                run.append((node, start, width))
            elif width < 0:
                found.append(FieldOf(node, node.type, start // 8))
        return [*found, *_bit_fields(run)]

    def field(self, node: N) -> FieldOf[N]:
        for field in self.fields:
            if field.node is node:
                return field
        raise UnsupportedError(f"the member `{node.name}` of `{self}`")

    def base_offsets(self, base: TypeOf[N]) -> list[int]:
        if self.plain is base.plain:
            return [0]
        return [at + more for direct, at in self.bases for more in direct.base_offsets(base)]

    @once
    def is_plain_data(self) -> bool:
        return bool(lib.isPODType(self.raw))

    @once
    def is_polymorphic(self) -> bool:
        own = any(method.has("CXXMethod_isVirtual") for method in self.methods)
        return own or any(base.is_polymorphic for base, _ in self.bases)

    @once
    def is_empty(self) -> bool:
        """Whether this is a class with no data, so that copying it touches no memory."""
        if self.category != "record" or self.fields or self.is_polymorphic:
            return False
        return all(base.is_empty for base, _ in self.bases)

    @once
    def holds_addresses(self) -> bool:
        if self.category == "array":
            return self.target.holds_addresses
        members = [field.type for field in self.fields] + [base for base, _ in self.bases]
        return self.is_address or any(member.holds_addresses for member in members)

    def leaves(self, limit: int) -> list[LeafOf[N]] | None:
        """The scalars that make up an object, if there are at most `limit` and none overlap."""
        found = self._leaves
        return found if found is not None and len(found) <= limit else None

    @once
    def plain_leaves(self) -> list[LeafOf[N]]:
        """Those of the members that have leaves, where a union or a long array spoils the whole."""
        if self._leaves is not None:
            return self._leaves
        if self.category != "record" or self.is_union or self.is_polymorphic:
            return []
        members = [(_step(f.node.name), f.offset, f.type) for f in self.fields if not f.bits]
        return [
            LeafOf(step + leaf.path, offset + leaf.offset, leaf.type)
            for step, offset, member in members
            for leaf in member.plain_leaves
        ][:_MOST_LEAVES]

    @once
    def _leaves(self) -> list[LeafOf[N]] | None:
        if self.is_scalar or self.category == "reference":
            return [LeafOf("", 0, self)]
        if self.category in ("array", "vector") and 0 < self.count <= _MOST_LEAVES:
            members = [(f"[{n}]", n * self.target.size, self.target) for n in range(self.count)]
        elif self.category == "record" and not self.is_polymorphic:
            if self.has_overlaps or any(f.bits for f in self.fields):
                return None
            members = [("", offset, base) for base, offset in self.bases]
            members += [(_step(field.node.name), field.offset, field.type) for field in self.fields]
            members = members[:1] if self.is_union else members
        else:
            return None
        found: list[LeafOf[N]] = []
        for step, offset, member in members:
            inner = member.leaves(_MOST_LEAVES - len(found))
            if inner is None:
                return None
            found += [LeafOf(step + leaf.path, offset + leaf.offset, leaf.type) for leaf in inner]
        return found


_MOST_LEAVES = 128


@dataclass(frozen=True, slots=True)
class LeafOf(Generic[N]):
    """A scalar within an object; `path` is like `.corner[1].x`."""

    path: str
    offset: int
    type: TypeOf[N]


def _step(name: str) -> str:
    return f".{name}" if name.isidentifier() else ""


def _bit_fields(run: list[tuple[N, int, int]]) -> Iterator[FieldOf[N]]:
    if run:
        first = run[0][1] // 8
        size = (run[-1][1] + run[-1][2] + 7) // 8 - first
        for node, start, width in run:
            if node.name:
                yield FieldOf(node, node.type, first, (start - 8 * first, width, size))
