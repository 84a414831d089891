"""OpenCL's runtime. A `cl_kernel` points to a region that holds the arguments set so far, and a
`cl_mem` to its buffer."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from mapsmt.core.expressions import Expr, IntType, Num
from mapsmt.frontend.cxx.host import sites
from mapsmt.frontend.cxx.host.libraries.model import UnfitError, allocate, give_any, rows, scalars
from mapsmt.frontend.cxx.host.machine import Machine
from mapsmt.frontend.cxx.host.statements import Call, Operand
from mapsmt.frontend.cxx.syntax.arithmetic import INT, ONE, ZERO, exact, plus
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.types import ADDRESS

_SLOT = 4096
"""The bytes for each argument."""
_SIZE = IntType(31, signed=False)


def _create_kernel(m: Machine, call: Call) -> None:
    if not (given := scalars(m, call, 3)):
        raise UnfitError
    region, name = allocate(m, call), m.memory.text(given[1])
    if name is None:
        m.memory.expose(m.unknowns.mentioned(given[1]))  # Any name in there may be launched.
    region.declaration = m.program.handles.kernels.get((name or b"").decode("latin-1"))
    m.memory.forget(given[2], INT.bits // 8)
    m.memory.give(call.result, region.address)


def _create_buffer(m: Machine, call: Call) -> None:
    region = allocate(m, call)
    region.is_on_device = True
    m.memory.forget(m.memory.value(call.arguments[-1]), INT.bits // 8)
    m.memory.give(call.result, region.address)


def _set_argument(m: Machine, call: Call) -> None:
    if not (given := scalars(m, call, 4)):
        raise UnfitError
    handle, index, size, value = given
    if not (isinstance(index, Num) and (isinstance(size, Num) or value == ZERO)):
        raise UnfitError
    if value != ZERO:
        m.memory.copy(plus(handle, _SLOT * index.value), value, size, by_host=False)
    else:
        null = allocate(m, call).address
        m.memory.store(null, ZERO, ADDRESS, is_pointer=True)
        m.memory.copy(plus(handle, _SLOT * index.value), null, Num(8), by_host=False)
    give_any(m, call)


def _enqueue(m: Machine, call: Call) -> None:
    if not (given := scalars(m, call, 6)):
        raise UnfitError
    _, handle, count, _, whole, local = given
    choices = [c._replace(arguments=_arguments(c.kernel, handle)) for c in _kernels_at(m, handle)]

    def launch(has_local: bool) -> None:
        before = m.memory.state.conditions
        sizes = dict(_sizes(m, count, whole, local if has_local else None))
        handed = [each for choice in choices for each in choice.arguments]
        sites.run(m, call.span, sizes, choices, handed, is_cooperative=False)
        m.memory.state.conditions = before

    if isinstance(count, Num) and 1 <= count.value <= 3:
        m.either((t, partial(launch, r is not None)) for t, r, _ in m.memory.targets(local))
    else:
        m.memory.expose(m.unknowns.mentioned(handle))
        m.unfollowed.update(dict.fromkeys((each.kernel for each in choices), False))
    if (event := m.memory.value(call.arguments[-1])) != ZERO:
        m.memory.forget(event, 8)
    give_any(m, call)


def _kernels_at(m: Machine, handle: Expr) -> Iterator[sites.Choice]:
    for tests, region, _ in m.memory.targets(handle):
        places = sorted(region.places, key=lambda each: each.born) if region else ()
        yield from sites.among(tests, dict.fromkeys(filter(None, map(m.program.kernel_in, places))))


def _arguments(kernel: Node, handle: Expr) -> list[Operand | None]:
    """For local memory, the host gives only a size."""
    return [
        None if "__local" in str(of) else Operand(of, plus(handle, _SLOT * number))
        for number, of in enumerate(kernel.type.parameters)
    ]


def _sizes(m: Machine, count: Expr, whole: Expr, local: Expr | None) -> Iterator[tuple[str, Expr]]:
    """Work-groups are taken to be of equal size, which adds to the conditions of the state."""
    for number, axis in enumerate("xyz"):
        block: Expr = ONE
        grid: Expr = ONE
        if isinstance(count, Num) and number < count.value:
            total = m.memory.load(plus(whole, 8 * number), ADDRESS)
            if local is not None:
                block = m.memory.load(plus(local, 8 * number), ADDRESS)
            elif total != ONE:
                block = m.unknowns.number("local_size", _SIZE)
            grid = _quotient(m, total, block)
        yield from ((f"blockDim.{axis}", block), (f"gridDim.{axis}", grid))


def _quotient(m: Machine, total: Expr, block: Expr) -> Expr:
    if block == ONE:
        return total
    if isinstance(total, Num) and isinstance(block, Num) and block.value:
        return Num(-(-total.value // block.value))
    groups = m.unknowns.number("groups", _SIZE)
    m.memory.state.conditions += (exact("==", exact("*", groups, block), total),)
    return groups


FUNCTIONS = rows({
    "clCreateKernel": _create_kernel,
    "clCreateBuffer": _create_buffer,
    "clSetKernelArg": _set_argument,
    "clEnqueueNDRangeKernel": _enqueue,
    "clRetainKernel clReleaseKernel clRetainMemObject clReleaseMemObject clFlush": give_any,
})  # fmt: skip
