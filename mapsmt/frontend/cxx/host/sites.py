"""The sizes and the arguments that a launch gives, in each of its spellings."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from mapsmt.frontend.cxx.host.evaluation import Evaluator
from mapsmt.frontend.cxx.host.memory import leaves_of
from mapsmt.frontend.cxx.host.spellings import LAUNCHERS, argument_table, launched
from mapsmt.frontend.cxx.host.state import Value
from mapsmt.frontend.cxx.syntax.kinds import Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.types import Type


@dataclass(frozen=True, slots=True)
class Site:
    kernel: Value
    grid: Value
    block: Value
    arguments: tuple[Value, ...]
    sizes: tuple[Node, ...]
    """The expressions that the grid and the block come from."""
    is_cooperative: bool | None
    """`None` where an attribute of the launch may make it so."""
    parameters: Sequence[Type]

    @property
    def pointers(self) -> tuple[tuple[int, int], ...]:
        pairs = enumerate(zip(self.parameters, self.arguments, strict=False))
        return tuple(
            (number, leaf.offset)
            for number, (of, value) in pairs
            for leaf in leaves_of(of)
            if leaf.type.is_address and leaf.offset in value
        )


def read_site(values: Evaluator, call: Node) -> Site:
    named = launched(call)
    kernel = values.value(named) if named is not None else {}
    wanted = _parameters(named.type) if named is not None else []
    if call.kind == Kind.LAUNCH:
        sizes = call.operands[1].arguments
        grid, block, *_ = map(values.value, sizes)
        arguments = tuple(map(values.value, call.arguments))
        # Where there is an error, clang has neither converted the arguments nor matched them up.
        return Site(
            kernel, grid, block, () if call.is_broken else arguments, (*sizes[:2],), False, wanted
        )
    assert call.target is not None
    form, given = LAUNCHERS[call.target.name], call.arguments
    if form.kernel == 0:
        sizes = given[1:3]
        grid, block = map(values.value, sizes)
    else:
        sizes, of = [given[0]] * 2, given[0].type.target
        whole = values.pointee(given[0])
        grid, block = (_member(whole, of, name) for name in ("gridDim", "blockDim"))
    if form.has_table:
        entries = argument_table(given[form.arguments]) if len(given) > form.arguments else []
        arguments = tuple(
            _as_it_lies(values, each, of) for each, of in zip(entries, wanted, strict=False)
        )
    else:
        pairs = zip(given[form.arguments :], wanted, strict=False)
        arguments = tuple(values.converted(each, of) for each, of in pairs)
    return Site(kernel, grid, block, arguments, (*sizes,), form.is_cooperative, wanted)


def _member(whole: Value, of: Type, name: str) -> Value:
    (field,) = [each for each in of.fields if each.node.name == name]
    return {
        at - field.offset: v for at, v in whole.items() if 0 <= at - field.offset < field.type.size
    }


def _parameters(kernel: Type) -> list[Type]:
    of = kernel.target if kernel.category == "pointer" else kernel
    return of.parameters if of.category == "function" else []


def _as_it_lies(values: Evaluator, variable: Node | None, of: Type) -> Value:
    """The runtime copies bytes, so a value is known only where the parameter has the same type."""
    if variable is None:
        return {}
    alike = of.plain is variable.type.plain or (of.is_address and variable.type.is_address)
    return values.value(variable) if alike else {}
