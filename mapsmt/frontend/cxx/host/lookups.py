"""Calls that only look: asked twice with no write between, they give one value, as `p->n` does."""

from __future__ import annotations

from collections.abc import Hashable

from mapsmt.core.expressions import Expr, Num
from mapsmt.frontend.cxx.host.effects import is_of_a_tensor, only_looks
from mapsmt.frontend.cxx.host.evaluation import Evaluator
from mapsmt.frontend.cxx.host.memory import leaves_of
from mapsmt.frontend.cxx.host.state import Looked, Value
from mapsmt.frontend.cxx.syntax.arithmetic import exact
from mapsmt.frontend.cxx.syntax.kinds import Cast, Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.prelude import is_prelude

_MEASURES = {
    **{name: name for name in ("size", "stride", "numel", "dim")},
    "sym_size": "size",
    "ndimension": "dim",
    **dict.fromkeys(("data_ptr", "mutable_data_ptr", "const_data_ptr", "data"), "data"),
}
"""The methods of a tensor that read what lies behind its handle."""
_LISTS = {"sizes": "size", "strides": "stride"}
_SAME_POINTER = ("raw_pointer_cast", "device_pointer_cast")


def looked_up(values: Evaluator, call: Node) -> Value | None:
    function = call.target
    if function is None:
        return None
    ours = is_prelude(function.position.file)
    if ours and function.name in _SAME_POINTER and len(call.arguments) == 1:
        return values.value(call.arguments[0])
    if ours and (measured := _of_a_tensor(values, call, function)) is not None:
        return measured
    if not leaves_of(call.type) or not (only_looks(function) or values.effects.is_pure(function)):
        return None
    parts = [call.callee.operand] if call.kind == Kind.MEMBER_CALL else []
    keys = [values.identity(part) for part in (*parts, *call.arguments)]
    owner = (parts or call.arguments or [call])[0].bare
    name = f"{owner.name}.{function.name}" if owner.kind == Kind.NAME else function.name
    root = Looked((function.name if ours else function.canonical, *keys), is_shared=False)
    return values.read_cells((root, 0), name, call.type)


def _of_a_tensor(values: Evaluator, call: Node, function: Node) -> Value | None:
    name, arguments = function.name, call.arguments
    if name == "operator[]" and (listed := _plain(arguments[0])).kind == Kind.MEMBER_CALL:
        if (
            listed.target is None
            or not is_of_a_tensor(listed.target)
            or listed.target.name not in _LISTS
        ):
            return None
        name, call, arguments = _LISTS[listed.target.name], listed, arguments[1:]
    elif call.kind != Kind.MEMBER_CALL or not is_of_a_tensor(function):
        return None
    if name not in _MEASURES and "packed_accessor" not in name:
        return None
    tensor = call.callee.operand
    whole = values.pointee(tensor) if tensor.type.is_address else values.value(tensor)
    handle = whole.get(0) or values.between("tensor", 0, 2**64 - 1)
    label = _plain(tensor).name if _plain(tensor).kind == Kind.NAME else "tensor"

    def measure(what: str, *axes: Hashable) -> Expr:
        cell = Looked((handle, what, *axes), is_shared=True), 0
        if cell not in values.state.exposed:
            values.state.exposed[cell] = values.between(f"{label}.{what}", 0, 2**63 - 1)
        return values.state.exposed[cell]

    if name in _MEASURES:
        return {0: measure(_MEASURES[name], *map(values.identity, arguments))}
    found: Value = {}
    for leaf in leaves_of(call.type):
        member, _, axis = leaf.path.lstrip(".").rstrip("]").partition("_[")
        if leaf.type.is_address:
            found[leaf.offset] = measure("data")
        elif member in _LISTS:  # the method checks that each fits the accessor's type
            size = found[leaf.offset] = measure(_LISTS[member], Num(int(axis)))
            values.state = values.state.given(exact("<=", size, Num(leaf.type.bits.high)))
    return found


def _plain(node: Node) -> Node:
    node = node.bare
    while node.kind == Kind.TEMPORARY or node.cast == Cast.READ:
        node = node.operand.bare
    return node
