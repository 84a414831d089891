"""Launches that cannot run, each with the limit that it breaks."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Num
from mapsmt.core.report import Note
from mapsmt.core.signature import Scope
from mapsmt.frontend.cxx.host.launch import Launch
from mapsmt.frontend.cxx.lowering.launch_bounds import most_threads
from mapsmt.frontend.cxx.programs.launch_facts import MAX_THREADS, limit_of, sizes_of
from mapsmt.frontend.cxx.programs.maker import Definition
from mapsmt.frontend.cxx.syntax.outline import kernel_name


def impossible_launches(
    definitions: Sequence[Definition], programs: Sequence[k.Kernel]
) -> Iterator[Note]:
    waiting = {(each.name, each.span) for each in programs if _waits_for_the_grid(each)}
    for definition in definitions:
        kernel = definition.kernel
        waits = bool(waiting) and (kernel_name(kernel), kernel.position.span) in waiting
        bound = most_threads(kernel) if definition.launches else None
        for launch in filter(None, definition.launches):
            for cause in _causes(launch, bound, waits):
                yield Note.at(launch.span, f"this launch of `{kernel.name}` cannot run: {cause}")


def _causes(launch: Launch, bound: int | None, waits: bool) -> Iterator[str]:
    sizes = {name: size.value for name, size in sizes_of(launch).items() if isinstance(size, Num)}
    threads = math.prod(size for name, size in sizes.items() if name.startswith("blockDim"))
    beyond = [name for name, size in sizes.items() if not 0 < size <= limit_of(name)]
    if threads > min(MAX_THREADS, bound or MAX_THREADS):
        limit = (
            f"the limit is {MAX_THREADS:,}"
            if threads > MAX_THREADS
            else f"`__launch_bounds__` allows {bound:,}"
        )
        yield f"a block has {threads:,} threads, and {limit}"
    elif beyond:
        name = beyond[0]
        yield f"{name} is {sizes[name]:,}, and must be from 1 to {limit_of(name):,}"
    if waits and launch.is_cooperative is False:
        yield "a barrier of the grid needs `cudaLaunchCooperativeKernel`"


def _waits_for_the_grid(program: k.Kernel) -> bool:
    return any(
        isinstance(s, k.Barrier) and s.scope is Scope.GRID for s in k.statements(program.body)
    )
