"""Textures, which are inputs, and surfaces, which are arrays indexed by their coordinates."""

from __future__ import annotations

import re
from collections.abc import Callable

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Expr, IntType, Num, Unknown, Var
from mapsmt.core.interface import Fetch
from mapsmt.core.signature import Array, Space
from mapsmt.frontend.cxx.lowering import (
    places,
)
from mapsmt.frontend.cxx.lowering.storage import Place
from mapsmt.frontend.cxx.lowering.use import Handler, Use
from mapsmt.frontend.cxx.syntax.arithmetic import ZERO, exact, narrow, wrap
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.types import Leaf, Type, UnsupportedError

_TEXTURE = re.compile(r"tex(1D|2D|3D|Cubemap)(fetch|gather|(Layered)?(Lod|Grad)?)")
_SURFACE = re.compile(r"surf(1D|2D|3D|Cubemap)(Layered)?(read|write)")


def handler(name: str) -> Handler | None:
    if _TEXTURE.fullmatch(name):
        return _fetch
    if _SURFACE.fullmatch(name):
        return _surface_write if name.endswith("write") else _surface_read
    return None


def _scalars(use: Use, node: Node) -> list[Expr]:
    cx = use.cx
    if node.type.category != "record":
        return cx.lanes(node)
    whole = cx.place(node)
    parts = [places.part(whole, leaf.type, leaf.offset) for leaf in node.type.leaves(4) or ()]
    return [cx.pin(places.load(cx, part, cx.span(node))) for part in parts]


def _split(use: Use) -> tuple[Place | None, list[Node]]:
    """The object that the result goes to, if the first argument points to one, and the rest."""
    first, *rest = use.arguments
    if use.type.category != "void":
        return None, [first, *rest]
    return places.pinned(use.cx, use.cx.pointee(first)), rest


def _deliver(use: Use, target: Place | None, make: Callable[[int, Type], Expr]) -> Expr:
    if target is None:
        return use.produce(make)
    for leaf in _leaves(target.type):
        part = places.part(target, leaf.type, leaf.offset)
        places.store(use.cx, part, make(leaf.offset, leaf.type), use.cx.here)
    return ZERO


def _leaves(of: Type) -> list[Leaf]:
    leaves = of.leaves(4)
    if leaves is None:
        raise UnsupportedError(f"a pixel of type `{of}`")
    return leaves


def _fetch(use: Use) -> Expr:
    target, arguments = _split(use)
    handle, *coordinates = (value for node in arguments for value in _scalars(use, node))
    use.cx.note("textures do not change while the kernel runs")
    known = use.cx.handles.get(handle)
    key = tuple(coordinates) if known else (handle, *coordinates)

    def component(offset: int, of: Type) -> Expr:
        name = f"{known or 'texture'}_{use.name}{len(key)}_{of.bits}_{offset}"
        name = re.sub(r"\W", "_", name)
        result = target.type if target else use.type
        _describe(use, name, known or "", arguments[bool(known) :], result, offset)
        return Unknown(name, key, of.bits)

    return _deliver(use, target, component)


def _describe(
    use: Use, name: str, image: str, arguments: list[Node], result: Type, offset: int
) -> None:
    """Tell reports what the unknown function `name` stands for."""
    source = use.cx.source_types.of
    leaves = (source(leaf.type) for node in arguments for leaf in node.type.leaves(4) or ())
    if part := (whole := source(result)) and whole.part(offset):
        types = tuple(filter(None, leaves))
        use.cx.fetches[name] = Fetch(use.name, image, types, part.path, part.type)


def _cell(use: Use, arguments: list[Node], of: Type) -> k.Cell:
    cx = use.cx
    handle, *coordinates = (value for node in arguments for value in _scalars(use, node))
    cx.lessons.computes_surfaces |= handle not in cx.handles
    # A handle that is not plain may be a copy of any other. All objects are then one array, with
    # the handle as an index.
    if cx.lessons.computes_surfaces and not (isinstance(handle, Num) and handle in cx.handles):
        handle, coordinates = ZERO, [*coordinates, handle]
    if handle not in cx.surfaces:
        label = cx.handles.get(handle, "surface")
        name = cx.fresh(label)
        cx.arrays[name] = Array(name, Space.IMAGE if cx.is_opencl else Space.GLOBAL, label=label)
        cx.surfaces[handle] = (name, of.size, len(coordinates))
    name, *shape = cx.surfaces[handle]
    if shape != [of.size, len(coordinates)]:
        raise UnsupportedError("a surface that is accessed with two sizes of pixel")
    cx.note("surfaces are distinct, and their coordinates are aligned and in range")
    return k.Cell(name, tuple(reversed(coordinates)))


def _surface_read(use: Use) -> Expr:
    target, arguments = _split(use)
    cell = _cell(use, arguments[:-1], use.type if target is None else target.type)
    return _pixel(use, target, cell)


def _pixel(use: Use, target: Place | None, cell: k.Cell) -> Expr:
    pixel = use.cx.temporary("pixel")
    use.cx.emit(k.Load(pixel, cell, use.cx.here))
    return _deliver(use, target, lambda at, of: wrap(exact(">>", Var(pixel), Num(8 * at)), of.bits))


def _surface_write(use: Use) -> None:
    _write(use, use.arguments[0], list(use.arguments[1:-1]))


def is_writable(of: Type) -> bool:
    return of.is_image and "read_only" not in str(of)


def read_image(use: Use) -> Expr:
    """An image of OpenCL's is a texture if it is only read, and else a surface."""
    image, *rest = use.arguments
    if not is_writable(image.type):
        return _fetch(use)
    return _pixel(use, None, _cell(use, [image, *rest], use.type))


def write_image(use: Use) -> None:
    _write(use, use.arguments[-1], list(use.arguments[:-1]))


def measure(use: Use) -> Expr:
    """An image's width and the like, which is an input as its pixels are."""
    (handle,) = use.values()

    def size(at: int, _: Type) -> Expr:
        _describe(use, f"{use.name}_{at}", "", list(use.arguments), use.type, at)
        return Unknown(f"{use.name}_{at}", (handle,), IntType(16, False))

    return use.produce(size)


def _write(use: Use, data: Node, arguments: list[Node]) -> None:
    pixel: Expr = ZERO
    for leaf, value in zip(_leaves(data.type), _scalars(use, data), strict=True):
        pattern = narrow(value, leaf.type.bits, IntType(leaf.type.bits.bits, signed=False))
        pixel = exact("+", pixel, exact("<<", pattern, Num(8 * leaf.offset)))
    use.cx.emit(k.Store(_cell(use, arguments, data.type), pixel, use.cx.here))
