"""The runtime of CUDA, which HIP's names stand for too, and the C library.

A query or an allocation is taken to succeed, although its status is not known.
"""

from __future__ import annotations

from functools import partial

from mapsmt.core.expressions import Expr, Num
from mapsmt.frontend.cxx.host import sites
from mapsmt.frontend.cxx.host.libraries.model import (
    UnfitError,
    allocate,
    function_of,
    give_any,
    rows,
    scalars,
)
from mapsmt.frontend.cxx.host.machine import Machine
from mapsmt.frontend.cxx.host.memory import size_of
from mapsmt.frontend.cxx.host.regions import EVERYTHING, Kind
from mapsmt.frontend.cxx.host.statements import Call, Operand
from mapsmt.frontend.cxx.syntax import arithmetic, kinds
from mapsmt.frontend.cxx.syntax.arithmetic import INT, ZERO, exact, plus
from mapsmt.frontend.cxx.syntax.types import ADDRESS, Type

_PROPERTIES = {
    "warpSize": (32, 64),
    "maxThreadsPerBlock": (1024, 1024),
    "multiProcessorCount": (1, 2**31 - 1),
    "maxThreadsPerMultiProcessor": (1024, 2**31 - 1),
}
"""The least and the greatest value on any device, by the member of `cudaDeviceProp`."""
_ATTRIBUTES = {f"cudaDevAttr{name[0].upper()}{name[1:]}": name for name in _PROPERTIES}
_TO_THE_DEVICE = (Num(1), Num(3))
"""Values of `cudaMemcpyKind`."""


# Memory


def _device_allocation(m: Machine, call: Call) -> None:
    if not (given := scalars(m, call, 1)):
        raise UnfitError
    region = allocate(m, call)
    region.is_on_device = True
    m.memory.store(given[0], region.address, ADDRESS, is_pointer=True)
    return give_any(m, call)


def _pitched(m: Machine, call: Call) -> None:
    if not (given := scalars(m, call, 3)):
        raise UnfitError
    pitch = m.unknowns.between("value", 0, 2**31 - 1)
    aligned = exact("==", exact("%", pitch, Num(16)), ZERO)
    m.unknowns.symbols[pitch.name].facts = exact(">=", pitch, given[2]), aligned
    m.memory.store(given[1], pitch, ADDRESS)
    return _device_allocation(m, call)


def _host_allocation(m: Machine, call: Call) -> None:
    region = allocate(m, call)
    if function_of(call).name == "calloc":
        m.memory.fill(region.address, ZERO, Num(EVERYTHING))
    m.memory.give(call.result, region.address)


def _fill(m: Machine, call: Call) -> None:
    if not (given := scalars(m, call, 3)):
        raise UnfitError
    m.memory.fill(*given)
    return give_any(m, call)


def _copy(m: Machine, call: Call) -> None:
    if not (given := scalars(m, call, 4)):
        raise UnfitError
    m.memory.copy(given[0], given[1], given[2], by_host=given[3] not in _TO_THE_DEVICE)
    return give_any(m, call)


def _symbol(m: Machine, operand: Operand) -> Expr | None:
    """The runtime takes a variable of the device, or its address."""
    held = [m.memory.value(operand)] if operand.type.is_address else []
    for address in (operand.address, *held):
        if any(each.kind is Kind.DEVICE for each in m.unknowns.mentioned(address)):
            return address
    return None


def _copy_of_a_symbol(m: Machine, call: Call, position: int) -> None:
    symbol = _symbol(m, call.arguments[position]) if len(call.arguments) > 2 else None
    others = [each for each in call.arguments[:4] if each is not call.arguments[position]]
    if symbol is None or not all(each.type.is_scalar for each in others):
        raise UnfitError
    other, size, offset = [*map(m.memory.value, others), ZERO][:3]
    ends = [other, other]
    ends[position] = exact("+", symbol, offset)
    m.memory.copy(ends[0], ends[1], size, by_host=bool(position))
    return give_any(m, call)


def _symbol_address(m: Machine, call: Call) -> None:
    given, symbol = scalars(m, call, 1), _symbol(m, call.arguments[-1])
    if not given or symbol is None:
        raise UnfitError
    m.memory.store(given[0], symbol, ADDRESS, is_pointer=True)
    return give_any(m, call)


def _mapped(m: Machine, call: Call) -> None:
    if not (given := scalars(m, call, 2)):
        raise UnfitError
    m.memory.store(given[0], given[1], ADDRESS, is_pointer=True)
    return give_any(m, call)


# Queries


def _answer(m: Machine, call: Call, asked: str) -> Expr:
    warp = function_of(call).tree.warp
    low, high = (warp, warp) if asked == "warpSize" else _PROPERTIES[asked]
    return Num(low) if low == high else m.unknowns.between("value", low, high)


def _properties(m: Machine, call: Call) -> None:
    if not (given := scalars(m, call, 1)) or not call.arguments[0].type.is_address:
        raise UnfitError
    of = call.arguments[0].type.target
    m.memory.forget(given[0], of.size)
    for field in of.fields:
        if field.node.name in _PROPERTIES:
            m.memory.store(plus(given[0], field.offset), _answer(m, call, field.node.name), INT)
    return give_any(m, call)


def _attribute(m: Machine, call: Call) -> None:
    if not (given := scalars(m, call, 2)) or not call.arguments[1].type.is_enumeration:
        raise UnfitError
    for each in call.arguments[1].type.declaration.children:
        if each.name in _ATTRIBUTES and Num(each.enumerator) == given[1]:
            m.memory.store(given[0], _answer(m, call, _ATTRIBUTES[each.name]), INT)
            return give_any(m, call)
    raise UnfitError


def _of_a_kernel(m: Machine, call: Call) -> None:
    """It takes a kernel, and does not run it."""
    for operand in call.arguments:
        of = operand.type.target if operand.type.is_address else None
        if of is not None and of.category != "void" and not of.is_const:
            m.memory.forget(m.memory.value(operand), size_of(of))
    give_any(m, call)


def _end(m: Machine, call: Call) -> None:
    m.is_reached = False


# Launches


def _launch(m: Machine, call: Call, at: int, has_table: bool, is_cooperative: bool | None) -> None:
    """The kernel is the argument `at`. The sizes follow one that comes first, and are otherwise in
    the struct before it."""
    memory, given = m.memory, call.arguments
    if len(given) < 4 - 2 * at:
        raise UnfitError
    kernel = given[at].address if given[at].type.category == "function" else memory.value(given[at])
    if at == 0:
        sizes, rest = sites.sizes_at(m, given[1].address, given[2].address), given[3:4]
    else:
        fields = {each.node.name: each.offset for each in given[0].type.target.fields}
        grid, block = (plus(memory.value(given[0]), fields[n]) for n in ("gridDim", "blockDim"))
        sizes, rest = sites.sizes_at(m, grid, block), given[2:]
    choices = []
    for choice in sites.kernels_at(m, kernel):
        types = choice.kernel.type.parameters if choice.kernel.kind in kinds.FUNCTIONS else []
        arguments: list[Operand | None]
        if has_table:
            table = memory.value(rest[0])
            arguments = [Operand(of, memory.pointer(table, 8 * n)) for n, of in enumerate(types)]
        else:
            arguments = list(map(partial(_converted, m, call), rest, types))
        choices.append(choice._replace(arguments=arguments))
    handed = choices[0].arguments if sites.is_certain(choices) and has_table else rest
    copies = [each and each._replace(is_reference=False) for each in handed]
    sites.run(m, call.span, sizes, choices, copies, is_cooperative)
    return give_any(m, call)


def _converted(m: Machine, call: Call, operand: Operand, to: Type) -> Operand | None:
    if operand.type.plain is to.plain or (operand.type.is_address and to.is_address):
        return Operand(to, operand.address)
    if not (operand.type.is_scalar and to.is_scalar):
        return None
    made = Operand(to, m.memory.new("", Kind.LOCAL, to).address)
    converted = arithmetic.convert(m.memory.value(operand), operand.type, to)
    m.memory.give(made, m.operators.settled(converted))
    return made


FUNCTIONS = rows({
    "cudaMalloc cudaMallocManaged cudaMallocHost cudaHostAlloc cudaMallocAsync hipHostMalloc "
    "cudaMallocFromPoolAsync hipExtMallocWithFlags cuMemAlloc": _device_allocation,
    "cudaMallocPitch": _pitched,
    "malloc calloc aligned_alloc": _host_allocation,
    "cudaMemset cudaMemsetAsync hipMemsetD8 hipMemsetD8Async": _fill,
    "cudaMemcpy cudaMemcpyAsync hipMemcpyWithStream": _copy,
    "cudaMemcpyToSymbol cudaMemcpyToSymbolAsync": partial(_copy_of_a_symbol, position=0),
    "cudaMemcpyFromSymbol cudaMemcpyFromSymbolAsync": partial(_copy_of_a_symbol, position=1),
    "cudaGetSymbolAddress": _symbol_address,
    "cudaHostGetDevicePointer": _mapped,
    "cudaGetDeviceProperties": _properties,
    "cudaDeviceGetAttribute": _attribute,
    "cudaFuncSetAttribute cudaFuncSetCacheConfig cudaFuncSetSharedMemConfig cudaFuncGetAttributes "
    "cudaOccupancyMaxActiveBlocksPerMultiprocessor cudaOccupancyMaxPotentialBlockSize "
    "cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags cudaOccupancyMaxActiveClusters "
    "cudaOccupancyMaxPotentialClusterSize cudaOccupancyAvailableDynamicSMemPerBlock": _of_a_kernel,
    "exit _exit _Exit quick_exit abort terminate": _end,
    "printf fprintf puts fputs fflush perror free cudaFree cudaFreeHost cudaFreeAsync "
    "cudaMemPrefetchAsync cudaMemAdvise cudaStreamAttachMemAsync": give_any,
    "cudaLaunchKernel": partial(_launch, at=0, has_table=True, is_cooperative=False),
    "cudaLaunchCooperativeKernel": partial(_launch, at=0, has_table=True, is_cooperative=True),
    "cudaLaunchKernelEx": partial(_launch, at=1, has_table=False, is_cooperative=None),
    "cudaLaunchKernelExC": partial(_launch, at=1, has_table=True, is_cooperative=None),
})  # fmt: skip
