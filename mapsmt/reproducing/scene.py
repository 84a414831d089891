"""From a witness to all that a launch needs: arguments, buffers and their sizes.

A witness gives two threads and what they read. The rest of the launch is run on the interpreter,
to learn how large each buffer must be, and that the race shows on exactly these values.
"""

from __future__ import annotations

import itertools
import math
import struct
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Num
from mapsmt.core.interface import Interface, Scalar
from mapsmt.core.options import Options
from mapsmt.core.report import Race
from mapsmt.core.signature import Array, Scope, Space
from mapsmt.interpreter import Ending, Execution, Setup, ThreadId, run
from mapsmt.interpreter.evaluation import Undefined
from mapsmt.interpreter.setup import Index, parameter_values, points

_MAX_THREADS = 8192
_FEW_STEPS, _ALL_STEPS = 500_000, 1_500_000
"""For each of a few threads, and for all those of a launch together."""
_ENDED_WELL = (Ending.FINISHED, Ending.RETURNED, Ending.TRAPPED, Ending.BLOCKED)


class Pointer(NamedTuple):
    array: str
    offset: int


@dataclass(slots=True)
class Region:
    """The bytes from `low` to `high` of an array are in use."""

    array: Array
    low: int = 0
    high: int = 0
    values: dict[int, int] = field(default_factory=dict)
    """What is not zero at the start, in the array's units."""
    pointers: dict[int, str] = field(default_factory=dict)
    """The arrays that the pointers in it lead to, by their offsets."""


@dataclass(slots=True)
class Scene:
    kernel: k.Kernel
    interface: Interface
    race: Race
    grid: Index
    block: Index
    arguments: list[dict[Scalar, int | Pointer | None]]
    """`None` where the witness has no value."""
    regions: dict[str, Region]
    shown: bool
    """Whether a run on these values has the race."""
    sized: bool
    """Whether every thread of the launch was run to its end."""
    shared: bool
    """Whether the race is in shared memory."""

    @property
    def cooperative(self) -> bool:
        statements = k.statements(self.kernel.body)
        return any(isinstance(s, k.Barrier) and s.scope is Scope.GRID for s in statements)


def stage(kernel: k.Kernel, interface: Interface, race: Race, options: Options) -> Scene:
    signature, setup = kernel.signature, _setup(kernel, race, options)
    pair = [ThreadId(access.thread, access.block) for access in race.accesses]
    block, grid = (
        tuple(setup.parameters[axis.size] for axis in axes)
        for axes in (signature.threads, signature.blocks)
    )
    corners = [ThreadId(t, b) for b in _ends(grid) for t in _ends(block)]
    whole = math.prod(block + grid) <= _MAX_THREADS
    blocks = points(signature.blocks, setup.parameters) if whole else [t.block for t in pair]
    inside = points(signature.threads, setup.parameters)
    many = [ThreadId(thread, one) for one in dict.fromkeys(blocks) for thread in inside]
    runs = [run(kernel, replace(setup, threads=many, steps=_ALL_STEPS // len(many)))]
    finished = all(trace.ending in _ENDED_WELL for trace in runs[0].traces)
    if not (whole and finished):
        few = list(dict.fromkeys(pair + corners))
        runs.append(run(kernel, replace(setup, threads=few, steps=_FEW_STEPS)))
    arguments, pointed = _arguments(kernel, interface, replace(setup, threads=pair[:1]))
    arrays = (a for a in signature.arrays if race.array == (a.label or a.name))
    return Scene(
        kernel, interface, race, grid, block, arguments, _regions(runs, pointed),
        shown=any(_shows(each, race, pair) for each in runs[: 1 if finished else 2]),
        sized=whole and finished,
        shared=any(array.space is Space.SHARED for array in arrays),
    )  # fmt: skip


def _setup(kernel: k.Kernel, race: Race, options: Options) -> Setup:
    widths = {variable.name: variable.float_bits for variable in kernel.signature.parameters}
    given = {
        name: _bits(value, widths[name] or 64) if isinstance(value, float) else value
        for name, value in race.parameters.items()
        if name in widths
    }
    return Setup(
        parameters=parameter_values(kernel.signature, Setup(parameters=given)),
        inputs={
            name: {tuple(int(i) for i in at.split(",") if i): value for at, value in cells.items()}
            for name, cells in race.inputs.items()
        },
        addresses=race.addresses,
        wrap_signed=True,
        warp_sync=options.warp_sync,
    )


def _bits(value: float, width: int) -> int:
    return int.from_bytes(struct.pack("<f" if width == 32 else "<d", value), "little")


def _ends(sizes: Index) -> list[Index]:
    return [tuple(0 for _ in sizes), tuple(size - 1 for size in sizes)]


def _shows(execution: Execution, race: Race, pair: Sequence[ThreadId]) -> bool:
    places = {(access.line, access.column) for access in race.accesses}
    events = [
        event
        for event in execution.events
        if event.thread in pair
        and (event.span.line, event.span.column) in places
        and race.array == (event.array.label or event.array.name)
    ]
    found = itertools.islice(replace(execution, events=events).races(), 100_000)
    lines = {access.line for access in race.accesses}
    return not execution.broken and any({a.span.line, b.span.line} == lines for a, b in found)


def _arguments(
    kernel: k.Kernel, interface: Interface, setup: Setup
) -> tuple[list[dict[Scalar, int | Pointer | None]], list[Array]]:
    """The interpreter computes each value, in a kernel that does nothing but store it."""
    pointed: list[Array] = []

    def value(scalar: Scalar) -> int | Pointer | None:
        cell = k.Cell("?argument", (Num(0),))
        execution = run(replace(kernel, body=(k.Store(cell, scalar.value),)), setup)
        number = execution.value(execution.events[0]) if execution.events else None
        if number is None or scalar.kind != "pointer":
            return number
        try:
            array, offset = execution.memory.locate(number)
        except Undefined:
            return number
        pointed.append(array)
        return Pointer(array.name, offset)

    return [{each: value(each) for each in a.scalars} for a in interface.arguments], pointed


def _regions(runs: Sequence[Execution], pointed: Sequence[Array]) -> dict[str, Region]:
    regions = {array.name: Region(array) for array in pointed}
    touched = dict.fromkeys(
        (event.array, event.indices[-1], event.size)
        for execution in runs
        for event in execution.events
        if event.indices
    )
    for array, start, size in touched:
        region = regions.setdefault(array.name, Region(array))
        if region.high == region.low:
            region.low = region.high = start
        region.low, region.high = min(region.low, start), max(region.high, start + size)
    for execution in runs:
        for name, cells in execution.memory.inputs.items():
            if name in regions:
                regions[name].values |= {
                    index[-1]: value for index, value in cells.items() if index
                }
    for region in regions.values():
        region.pointers = dict(_pointers(region.array, regions))
    return regions


def _pointers(holder: Array, regions: Mapping[str, Region]) -> Iterator[tuple[int, str]]:
    """An array behind a pointer in memory is named after the place of that pointer."""
    for name in regions:
        rest = name.removeprefix(holder.pointee(0).name).removeprefix("+") or "0"
        if rest.lstrip("-").isdecimal() and holder.pointee(int(rest)).name == name:
            yield int(rest), name
