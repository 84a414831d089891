"""Records a launch, in whichever way it is spelt, and runs its kernel as code that is not seen."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from mapsmt.core.expressions import Expr, IntType
from mapsmt.core.span import Span
from mapsmt.frontend.cxx.host.machine import Machine
from mapsmt.frontend.cxx.host.memory import is_pointer, size_of
from mapsmt.frontend.cxx.host.records import KernelKey, Pick, Pointer, Record
from mapsmt.frontend.cxx.host.regions import EVERYTHING, Kind, Region
from mapsmt.frontend.cxx.host.statements import Operand, Start
from mapsmt.frontend.cxx.lowering.arguments import Slot, is_handle, parameter_leaves
from mapsmt.frontend.cxx.syntax import kinds
from mapsmt.frontend.cxx.syntax.arithmetic import plus
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import is_kernel, kernel_name, qualified
from mapsmt.frontend.cxx.syntax.prelude import is_prelude
from mapsmt.frontend.cxx.syntax.types import Leaf, Type, UnsupportedError

_AXIS = IntType(32, signed=False)


def key_of(kernel: Node) -> KernelKey:
    if kernel.kind == kinds.Kind.OVERLOADS:  # which instantiation is meant, clang cannot tell
        return kernel.name, ""
    return kernel.name, f"{kernel_name(kernel)} {kernel.type}"


class Choice(NamedTuple):
    tests: tuple[Expr, ...]
    kernel: Node
    pick: Pick
    arguments: Sequence[Operand | None] = ()


def among(tests: tuple[Expr, ...], kernels: Collection[Node]) -> list[Choice]:
    return [
        Choice(tests, each, Pick.AMONG_OTHERS if len(kernels) > 1 else Pick.SURE)
        for each in kernels
    ]


def kernels_at(m: Machine, pointer: Expr) -> Iterator[Choice]:
    """Each kernel that the pointer may be, with the tests that pick it."""
    for tests, region, _ in m.memory.targets(pointer):
        places = sorted(region.places, key=lambda r: r.born) if region else []
        yield from among(tests, own := _kernels_in(places))
        if region and not own and not region.is_function:
            yield from (Choice(tests, k, Pick.POSSIBLE) for k in _kernels_in(m.memory.exposed))


def _kernels_in(regions: Iterable[Region]) -> list[Node]:
    functions = (each.declaration for each in regions if each.is_function)
    return [
        named.definition or named if named.kind in kinds.FUNCTIONS else named
        for named in filter(None, functions)
        if named.kind == kinds.Kind.OVERLOADS or is_kernel(named)
    ]


def is_certain(choices: Sequence[Choice]) -> bool:
    return len(choices) == 1 and choices[0].pick is Pick.SURE


def sizes_at(m: Machine, grid: Expr, block: Expr) -> dict[str, Expr]:
    """From the addresses of two `dim3`."""
    return {
        f"{name}.{axis}": m.memory.load(plus(address, 4 * number), _AXIS)
        for name, address in (("blockDim", block), ("gridDim", grid))
        for number, axis in enumerate("xyz")
    }


def start(m: Machine, launch: Start) -> None:
    sizes = sizes_at(m, launch.grid.address, launch.block.address)
    found = [each._replace(arguments=launch.arguments) for each in kernels_at(m, launch.kernel)]
    run(m, launch.span, sizes, found, launch.arguments, is_cooperative=False)


def run(
    m: Machine, span: Span, sizes: dict[str, Expr], choices: Sequence[Choice],
    handed: Sequence[Operand | None], is_cooperative: bool | None,
) -> None:  # fmt: skip
    written: dict[Region, Hashable] = {}
    for choice in choices:
        made = _record(m, choice, span, sizes, is_cooperative)
        made.state.conditions += choice.tests
        for slot, pointer in made.pointers.items():
            if pointer.is_writable and not isinstance(slot, str):
                written.update(dict.fromkeys(m.unknowns.mentioned(pointer.value), slot))
    changed, seen = m.memory.split(filter(None, handed))
    regions = [m.unknowns.mentioned(each.address) for each in changed]
    regions += map(m.memory.held_by, seen)
    written = {**dict.fromkeys(each for group in regions for each in group), **written}
    m.memory.expose(each for each in m.memory.reach(written) if each.is_function)
    m.memory.run_kernel(written, key_of(choices[0].kernel) if is_certain(choices) else None)


def _record(
    m: Machine, choice: Choice, span: Span, sizes: dict[str, Expr], is_cooperative: bool | None
) -> Record:
    scalars: dict[Slot, Expr] = {}
    pointers: dict[Slot | str, Pointer] = {}
    handles = []
    for number, argument in enumerate(choice.arguments):
        for leaf in _leaves(argument.type) if argument else ():
            of, slot = leaf.type, (number, leaf.offset)
            assert argument
            value = m.memory.load(plus(argument.address, leaf.offset), of.bits, is_pointer(of))
            if of.is_address:
                pointers[slot] = _pointer(value, of)
            elif of.category == "pointer":
                m.memory.expose(m.unknowns.mentioned(value))
            else:
                scalars[slot] = value
                handles += [slot] * is_handle(of)
    pointers.update(_held(m))
    frames = list(m.frames)
    while is_prelude(span.file) and (call := frames[-1].call):  # as in `enqueueNDRangeKernel`
        span, frames = call, frames[:-1]
    calls = tuple((frame.function, frame.call) for frame in frames if frame.call)
    made = Record(
        key_of(choice.kernel), span, frames[-1].function, calls, sizes, scalars, pointers,
        tuple(handles), m.memory.state.copy(), is_cooperative, choice.pick,
    )  # fmt: skip
    m.records.append(made)
    return made


def _leaves(of: Type) -> list[Leaf]:
    try:
        return [leaf for leaf in parameter_leaves(of) or () if leaf.type.bits]
    except UnsupportedError:  # the kernel's own lowering says what is wrong with the parameter
        return []


def _pointer(value: Expr, of: Type) -> Pointer:
    size = size_of(of.target)
    return Pointer(value, 1 if size == EVERYTHING else max(1, size), not of.target.is_const)


def _held(m: Machine) -> Mapping[str, Pointer]:
    logs = m.memory.state.logs
    variables = [(r, r.declaration) for r in logs if r.kind is Kind.DEVICE and logs[r].held]
    return {
        qualified(named, named.name): _pointer(m.memory.pointer(region.address), named.type)
        for region, named in variables
        if named is not None and named.type.is_address
    }
