"""What host code must know to launch a kernel that has been lowered."""

from __future__ import annotations

from collections.abc import Sequence

from mapsmt.core.expressions import Address, Expr, Var
from mapsmt.core.interface import Argument, Interface, Scalar
from mapsmt.core.signature import Space
from mapsmt.frontend.cxx.lowering import opencl_device
from mapsmt.frontend.cxx.lowering.arguments import Aliases, Named
from mapsmt.frontend.cxx.lowering.context import Context
from mapsmt.frontend.cxx.lowering.storage import Memory
from mapsmt.frontend.cxx.syntax.arithmetic import exact
from mapsmt.frontend.cxx.syntax.kinds import FUNCTIONS, Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import qualified
from mapsmt.frontend.cxx.syntax.types import Leaf

_POINTER = 8


def interface_of(
    cx: Context, kernel: Node, named: Sequence[tuple[Node, str]],
    given: Sequence[Sequence[tuple[Leaf, Expr]] | None], aliases: Aliases,
) -> Interface:  # fmt: skip
    """`given` has the value of each part of each parameter in `named`."""
    arrays = {
        key: place.address.array
        for key, place in cx.statics.items()
        if isinstance(place, Memory) and isinstance(place.address, Address)
    }
    variables = {
        qualified(key, key.name): array
        for key, array in arrays.items()
        if isinstance(key, Node) and cx.arrays[array].space is Space.GLOBAL and _is_visible(key)
    }

    def scalar(number: int, name: str, leaf: Leaf, value: Expr) -> Scalar:
        of, name = leaf.type, name + leaf.path
        if not of.is_address:
            own = value.name if isinstance(value, Var) else ""
            if of.category == "float" and of.size in (4, 8):
                return Scalar(name, leaf.offset, of.size, "float", value, own)
            if of.values.signed:
                return Scalar(name, leaf.offset, of.size, "signed", value, own)
            return Scalar(name, leaf.offset, of.size, "unsigned", value, own)
        first, offset = aliases.get((number, leaf.offset), (None, value))
        value = offset if first is None else value
        if isinstance(first, Named) and first.held and first.name in variables:
            held = cx.arrays[variables[first.name]].pointee(0)
            value = exact("+", Address(held.name), offset)
        return Scalar(name, leaf.offset, _POINTER, "pointer", value)

    arguments = []
    for number, ((parameter, name), parts) in enumerate(zip(named, given, strict=True)):
        of = parameter.type
        scalars = tuple(scalar(number, name, *part) for part in parts or ())
        own = (a.name for a in cx.arrays.values() if parts is None and name in (a.name, a.label))
        size = _POINTER if of.is_address else of.size
        source = cx.source_types.of(of)
        arguments.append(Argument(name, str(of), size, scalars, next(own, None), source))
    types = ((name, cx.source_types.of(of)) for name, of in cx.types.items())
    return Interface(
        tuple(arguments),
        tuple((array, name) for name, array in variables.items()),
        arrays.get(Space.SHARED),
        _is_overloaded(cx, kernel),
        images=bool(cx.surfaces) or any(note.startswith("textures") for note in cx.notes),
        is_newer=cx.is_opencl and opencl_device.is_newer(cx.faults),
        types=tuple((name, of) for name, of in types if of),
        fetches=tuple(cx.fetches.items()),
    )


def _is_visible(variable: Node) -> bool:
    """Host code cannot name what is declared in a function."""
    scope = variable.parent
    while scope is not None and scope.kind not in (*FUNCTIONS, Kind.FUNCTION_TEMPLATE):
        scope = scope.parent
    return scope is None


def _is_overloaded(cx: Context, kernel: Node) -> bool:
    """A name with template arguments stands for templates alone."""
    own, outline = (kernel.template or kernel).canonical, cx.faults.outline
    return any(
        each.kind in (*FUNCTIONS, Kind.FUNCTION_TEMPLATE)
        and each.name == kernel.name
        and (each.template or each).canonical != own
        for each in (outline.patterns if kernel.template else outline.declarations)
    )
