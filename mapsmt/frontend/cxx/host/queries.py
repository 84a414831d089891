"""What the runtime's answers are known to be. A query is taken to succeed."""

from __future__ import annotations

from collections.abc import Callable

from mapsmt.core.expressions import Address, Expr, Num
from mapsmt.frontend.cxx.host.effects import has_effect
from mapsmt.frontend.cxx.host.evaluation import Evaluator
from mapsmt.frontend.cxx.host.spellings import stripped
from mapsmt.frontend.cxx.syntax.arithmetic import ZERO, exact
from mapsmt.frontend.cxx.syntax.kinds import Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import qualified
from mapsmt.frontend.cxx.syntax.prelude import is_prelude

_PROPERTIES = {
    "warpSize": (32, 64),
    "maxThreadsPerBlock": (1024, 1024),
    "multiProcessorCount": (1, 2**31 - 1),
    "maxThreadsPerMultiProcessor": (1024, 2**31 - 1),
}
"""The least and the greatest value on any device, by the member of `cudaDeviceProp`."""
_ATTRIBUTES = {f"cudaDevAttr{name[0].upper()}{name[1:]}": name for name in _PROPERTIES}


def learn(values: Evaluator, expression: Node | None) -> None:
    """Follows a statement that has run, and may be a query within checks: `check(query(&x))`."""
    call = expression and expression.bare
    while call is not None and call.kind == Kind.CALL and not call.is_broken and call.arguments:
        if call.target is not None and is_prelude(call.target.position.file):
            arguments = [argument.bare for argument in call.arguments]
            if call.target.name in _QUERIES and len(arguments) > 1:
                _QUERIES[call.target.name](values, arguments)
        call = call.arguments[0].bare


def _pitch(values: Evaluator, arguments: list[Node]) -> None:
    if len(arguments) < 3 or arguments[1].operator != "&":
        return
    if any(map(has_effect, arguments[2].walk())):
        return
    pitch, row = values.value(arguments[1].operand).get(0), values.value(arguments[2]).get(0)
    if pitch and row:
        aligned = exact("==", exact("%", pitch, Num(16)), ZERO)
        for fact in (exact(">=", pitch, row), exact("<", pitch, Num(2**31)), aligned):
            values.state = values.state.given(fact)


def _properties(values: Evaluator, arguments: list[Node]) -> None:
    if (variable := _receiver(values, arguments[0])) is not None:
        for field in variable.type.fields if variable.type.category == "record" else ():
            if (name := field.node.name) in _PROPERTIES:
                answer = _answer(values, f"{variable.name}.{name}", name, variable.tree.warp)
                values.put(variable.canonical, field.offset, field.type, {0: answer})


def _attribute(values: Evaluator, arguments: list[Node]) -> None:
    variable, asked = _receiver(values, arguments[0]), arguments[1]
    while asked.cast is not None or asked.kind == Kind.TEMPORARY:
        asked = asked.operand.bare
    if variable is not None and asked.kind == Kind.NAME and asked.name in _ATTRIBUTES:
        answer = _answer(values, variable.name, _ATTRIBUTES[asked.name], variable.tree.warp)
        values.put(variable.canonical, 0, variable.type, {0: answer})


def _symbol_address(values: Evaluator, arguments: list[Node]) -> None:
    pointer, symbol = stripped(arguments[0]), _device_variable(arguments[1])
    if (
        symbol is not None
        and pointer.referenced
        and values.is_own(pointer)
        and pointer.type.is_address
    ):
        values.put(pointer.referenced.canonical, 0, pointer.type, {0: Address(symbol)})


def _copy_to_symbol(values: Evaluator, arguments: list[Node]) -> None:
    if (symbol := _device_variable(arguments[0])) is None:
        return
    values.copied.pop(symbol, None)
    source, holder = stripped(arguments[1]), stripped(arguments[0])
    if (
        holder.type.is_address
        and source.type.is_address
        and values.is_own(source)
        and any(n.operator == "&" for n in arguments[1].walk())
    ):
        values.copied[symbol] = values.value(source)[0]


def _device_variable(argument: Node) -> str | None:
    named = stripped(argument)
    variable = named.referenced if named.kind == Kind.NAME else None
    marks = (Kind.DEVICE_ATTRIBUTE, Kind.CONSTANT_ATTRIBUTE)
    return (
        qualified(variable, variable.name)
        if variable and any(map(variable.marked, marks))
        else None
    )


def _receiver(values: Evaluator, address: Node) -> Node | None:
    """The local variable in `&variable`, if no check around the query can have changed it."""
    if address.kind != Kind.UNARY or address.operator != "&":
        return None
    place = address.operand.bare
    return place.referenced if place.kind == Kind.NAME and values.is_own(place) else None


def _answer(values: Evaluator, name: str, asked: str, warp: int) -> Expr:
    low, high = (warp, warp) if asked == "warpSize" else _PROPERTIES[asked]
    return Num(low) if low == high else values.between(name, low, high)


_QUERIES: dict[str, Callable[[Evaluator, list[Node]], None]] = {
    "cudaMallocPitch": _pitch,
    "cudaGetDeviceProperties": _properties,
    "cudaDeviceGetAttribute": _attribute,
    "cudaGetSymbolAddress": _symbol_address,
    "cudaMemcpyToSymbol": _copy_to_symbol,
    "cudaMemcpyToSymbolAsync": _copy_to_symbol,
}
