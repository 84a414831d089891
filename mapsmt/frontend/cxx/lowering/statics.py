"""Variables that are not local: shared, global and constant ones, strings, and `threadIdx`."""

from __future__ import annotations

from dataclasses import replace

from mapsmt.core.expressions import Expr, Num
from mapsmt.core.signature import Space
from mapsmt.frontend.cxx.lowering import (
    clusters,
    places,
)
from mapsmt.frontend.cxx.lowering.context import Context
from mapsmt.frontend.cxx.lowering.refusals import opened, unsupported
from mapsmt.frontend.cxx.lowering.storage import Constant, Local, Memory, Place, Registers
from mapsmt.frontend.cxx.lowering.unwritten import is_unwritten
from mapsmt.frontend.cxx.syntax import arithmetic
from mapsmt.frontend.cxx.syntax.kinds import FUNCTIONS, Cast, Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import stands_for_shared
from mapsmt.frontend.cxx.syntax.prelude import is_prelude
from mapsmt.frontend.cxx.syntax.types import Type, UnsupportedError

BUILT_IN = ("threadIdx", "blockIdx", "blockDim", "gridDim")
_REFERENCES = ("texture", "surface")
_MAX_TABLE = 1 << 20
_MAX_FLAGS = 1 << 12


def _is_built_in(declaration: Node | None) -> bool:
    if declaration is None or declaration.name not in BUILT_IN:
        return False
    return is_prelude(declaration.canonical.position.file)


def is_static(declaration: Node) -> bool:
    """Clang does not make every `__shared__` variable static."""
    return _is_in_block(declaration) or declaration.has("Cursor_hasVarDeclGlobalStorage")


def _is_in_block(declaration: Node) -> bool:
    if declaration.tree.is_opencl:
        return declaration.type.space == "local"
    return declaration.marked(Kind.SHARED_ATTRIBUTE) or stands_for_shared(declaration)


def mention(cx: Context, base: Node, axis: str) -> None:
    named = base.bare
    users = named.kind == Kind.NAME and not is_prelude(cx.frame.function.position.file)
    if users and _is_built_in(named.referenced):
        cx.mentioned.add(f"{named.name}.{axis}")


def is_fixed(declaration: Node) -> bool:
    of = declaration.type
    is_const = of.is_const or of.element.is_const or of.space == "constant"
    if not is_const or of.is_volatile or of.element.is_volatile:
        return False
    return not any(field.node.has("CXXField_isMutable") for field in of.element.fields)


def known_value(cx: Context, node: Node) -> Expr | None:
    """The value of `node`, if it is a constant that is declared elsewhere, or a member of one."""
    root = node
    while root.kind == Kind.MEMBER and root.referenced and root.referenced.kind == Kind.FIELD:
        root = root.operand.bare
    declaration = root.referenced if root.kind == Kind.NAME else None
    if (
        declaration is None
        or declaration in cx.frame.variables
        or declaration.kind != Kind.VARIABLE
    ):
        return None
    if _is_built_in(declaration) or not is_fixed(declaration) or not cx.trusts(declaration):
        return None
    initializer = (declaration.definition or declaration).initializer or declaration.initializer
    if node.type.category == "pointer":
        named = root is node and initializer is not None and _only_names(initializer)
        return cx.value(initializer) if named and initializer else None
    number = node.constant if initializer is not None and not initializer.is_broken else None
    return None if number is None else arithmetic.number(number, node.type)


def _only_names(initializer: Node) -> bool:
    """Whether evaluating the initialiser again gives the same value, and does nothing else."""
    return not any(
        n.cast == Cast.READ or n.kind in (Kind.CALL, Kind.NEW) for n in initializer.walk()
    )


def variable(cx: Context, declaration: Node) -> Place:
    key = declaration.canonical
    if key not in cx.statics:
        cx.statics[key] = _allocate(cx, declaration.definition or declaration)
    return cx.statics[key]


def _allocate(cx: Context, declaration: Node) -> Place:
    name, of, initializer = declaration.name, declaration.type, declaration.initializer
    if _is_built_in(declaration):
        return _coordinates(cx, declaration)
    local = not is_static(declaration)
    if declaration.kind != Kind.VARIABLE or (local and not is_fixed(declaration)):
        raise UnsupportedError(f"this use of `{name}`")
    if _is_in_block(declaration):
        if not declaration.has("Cursor_hasVarDeclExternalStorage"):
            own = cx.array(name, Space.SHARED, of)
            cx.arrays[own.array] = replace(cx.arrays[own.array], size=of.size)
            return Memory(of, clusters.own_copy(cx, own))
        if Space.SHARED not in cx.statics:
            cx.statics[Space.SHARED] = Memory(
                of, clusters.own_copy(cx, cx.array(name, Space.SHARED, of))
            )
        return places.part(cx.statics[Space.SHARED], of)
    image = of.category == "record" and of.declaration.name in _REFERENCES
    if image and is_prelude(of.declaration.position.file):
        handle = Num(len(cx.statics) + 1)
        cx.handles[handle] = name
        return Constant(of, handle)
    named = [n.referenced for n in initializer.walk() if n.kind == Kind.NAME] if initializer else []
    for function in named:
        if function is not None and function.kind in FUNCTIONS:
            pointer_to(cx, function)
    fixed = initializer is not None and (
        is_fixed(declaration) or is_unwritten(declaration, cx.faults)
    )
    contents = _contents(cx, of, initializer) if fixed and initializer else None
    aliases = any(n and n.kind == Kind.VARIABLE and not is_fixed(n) for n in named)
    if of.category == "reference" or (aliases and of.holds_addresses):
        raise UnsupportedError(f"`{name}`, which starts with the address of another variable")
    address = cx.array(name, Space.GLOBAL, of, contents=contents)
    if initializer and not fixed and not of.holds_addresses and of.size <= _MAX_FLAGS:
        initial = _contents(cx, of, initializer)
        cx.arrays[address.array] = replace(cx.arrays[address.array], initial=initial or b"")
    return Memory(of, address)


def _coordinates(cx: Context, declaration: Node) -> Place:
    of = declaration.type
    names = {f.offset: (f"{declaration.name}.{f.node.name}", f.type.bits) for f in of.fields}
    own = Registers(of, Local(declaration, names))
    if declaration not in cx.lessons.escaped:
        return own
    with cx.nested(cx.prologue):
        stored = places.allocate(cx, of, declaration.name, declaration)
        places.copy(cx, stored, own, cx.here)
    return stored


def _contents(cx: Context, of: Type, initializer: Node) -> bytes | None:
    if of.size > _MAX_TABLE or initializer.is_broken:
        return None
    data = bytearray(of.size)
    return bytes(data) if _write(cx, data, 0, of, initializer) else None


def _write(cx: Context, data: bytearray, at: int, of: Type, node: Node) -> bool:
    bare = node.bare
    if bare.kind == Kind.ZERO:
        return True
    if of.is_scalar:
        number = node.constant
        if number is None and of.category == "pointer" and not of.is_address and _only_names(node):
            pointer = cx.value(node)
            number = pointer.value if isinstance(pointer, Num) else None
        if number is not None:
            pattern = arithmetic.number(number, of).value % (1 << 8 * of.size)
            data[at : at + of.size] = pattern.to_bytes(of.size, "little")
        return number is not None
    if bare.kind == Kind.STRING:
        text = bare.string[: of.size]
        data[at : at + len(text)] = text
        return True
    if bare.cast == Cast.READ or bare.kind == Kind.COMPOUND_LITERAL:
        return _write(cx, data, at, of, bare.operand)
    if bare.kind != Kind.LIST or of.is_union or of.bases or any(f.bits for f in of.fields):
        return False
    given = list(bare.inside)
    members = [(field.offset, field.type) for field in of.fields]
    if of.category in ("array", "vector"):
        members = [(number * of.target.size, of.target) for number in range(of.count)]
        given += [bare.filler] * (of.count - len(given)) if bare.filler else []
    if len(members) != len(given):
        return False
    pairs = zip(members, given, strict=True)
    return all(_write(cx, data, at + offset, member, part) for (offset, member), part in pairs)


def string(cx: Context, node: Node) -> Place:
    contents = node.string + b"\0"
    if contents not in cx.statics:
        address = cx.array("string", Space.GLOBAL, node.type, contents=contents)
        cx.statics[contents] = Memory(node.type, address)
    return cx.statics[contents]


def pointer_to(cx: Context, function: Node) -> Expr:
    known = cx.lessons.functions
    if function.canonical not in known:
        known.append(function.canonical)
    return Num(known.index(function.canonical) + 1)


def function_pointer(cx: Context, node: Node) -> Expr:
    """The pointer to the function that `node` names."""
    node = opened(node)
    if node.operator == "*":
        return cx.value(node.operand)
    named = node.referenced if node.kind == Kind.NAME else None
    if named is not None and named in cx.frame.variables:
        return places.address(cx, cx.frame.variables[named])
    if named is None or named.kind not in FUNCTIONS:
        raise unsupported(node)
    return cx.pointer_to(named)


def is_local(declaration: Node) -> bool:
    variable = declaration.kind in (Kind.VARIABLE, Kind.OTHER_DECLARATION)
    return variable and not is_static(declaration)
