"""Makes the interpreter's setup from what a user asks of one run, and fills in the rest."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

from mapsmt.checking.subject import effective
from mapsmt.core import kernel as k
from mapsmt.core.errors import InputError
from mapsmt.core.limits import Deadline
from mapsmt.core.options import Options
from mapsmt.core.protocol import Assume
from mapsmt.core.signature import Signature
from mapsmt.core.unit import Program
from mapsmt.frontend.constraints import spread
from mapsmt.interpreter import Ending, Execution, Setup, ThreadId, run
from mapsmt.interpreter.setup import Index, parameter_values, points
from mapsmt.reporting.history import History, summarise

Wanted: TypeAlias = Mapping[int | str, int]
"""One thread: its coordinates by position, and those or its locals by name."""

MAX_THREADS = 1 << 16
STEPS = 1_000_000
_FEWEST = 2
"""The threads of a block whose size is open: a race needs two."""


def run_once(
    program: Program, options: Options, threads: Sequence[Wanted] = (),
    inputs: Mapping[str, Mapping[Index, int]] | None = None, steps: int = STEPS,
) -> History:  # fmt: skip
    """Run `threads`, or the whole launch. A run that breaks an assumption is an input error."""
    signature, options = program.signature, effective(program, options)
    parameters = parameter_values(signature, Setup())
    if threads:
        ids = [_thread(signature, wanted, number) for number, wanted in enumerate(threads)]
        if len(set(ids)) < len(ids):
            raise InputError("a thread is given twice")
    else:
        ids = _launch(signature, parameters, options.block_dim)
    _make_room(signature, parameters, ids)
    setup = Setup(
        parameters=parameters,
        threads=ids,
        inputs={_array(program, name): cells for name, cells in (inputs or {}).items()},
        wrap_signed=options.arith == "bv",
        warp_sync=options.warp_sync,
        allow_same_value=options.allow_same_value,
        steps=steps,
    )
    execution = run(program, setup, Deadline(options.time_limit))
    _refuse_broken(program, execution)
    return summarise(program.name, signature, execution, options.level)


def _launch(
    signature: Signature, parameters: dict[str, int], block_dim: Sequence[int] | None
) -> list[ThreadId]:
    """Where locals stand for the coordinates, as in .proto, they range over `block_dim`."""
    shown = _shown_locals(signature)
    extents = spread(shown, block_dim or (_FEWEST,)) if shown else []
    if signature.threads:
        size = signature.threads[0].size
        high = next(v.high for v in signature.parameters if v.name == size)
        wanted = max(parameters[size], math.prod(extents) if shown else _FEWEST)
        parameters[size] = wanted if high is None else min(wanted, high)
    total = math.prod(parameters[axis.size] for axis in (*signature.threads, *signature.blocks))
    if total > MAX_THREADS:
        raise InputError(
            f"the launch has {total} threads, and a run takes at most {MAX_THREADS}",
            hint="make it smaller with --block-dim and --grid-dim, or pick threads with --thread",
        )
    values = [point[::-1] for point in itertools.product(*map(range, reversed(extents)))]
    return [
        ThreadId(thread, block, tuple(zip(shown, own, strict=True)))
        for block in points(signature.blocks, parameters)
        for thread, own in zip(points(signature.threads, parameters), itertools.cycle(values))
    ]


def _shown_locals(signature: Signature) -> list[str]:
    own = {variable.name for variable in signature.locals}
    return [name for name in signature.shown if name in own]


def _thread(signature: Signature, wanted: Wanted, number: int) -> ThreadId:
    axes = [axis.index for axis in signature.threads]
    blocks = [axis.index for axis in signature.blocks]
    ranges = {variable.name: variable for variable in signature.locals}
    by_position = _shown_locals(signature) or axes
    values = dict.fromkeys(axes + blocks, 0)
    if by_position != axes and axes:
        values[axes[0]] = number  # the hidden axis only keeps the threads apart
    for key, value in wanted.items():
        if isinstance(key, int) and key >= len(by_position) and value == 0:
            continue
        name = by_position[key] if isinstance(key, int) and key < len(by_position) else str(key)
        if name not in values and name not in ranges:
            known = ", ".join(dict.fromkeys([*by_position, *blocks, *ranges]))
            what = f"coordinate {key + 1}" if isinstance(key, int) else f"`{key}`"
            raise InputError(f"a thread has no {what}", hint=f"it has {known}")
        low, high = (ranges[name].low, ranges[name].high) if name in ranges else (0, None)
        if (low is not None and value < low) or (high is not None and value > high):
            raise InputError(f"{name} = {value} is out of range")
        values[name] = value
    identity = ThreadId(tuple(values[n] for n in axes), tuple(values[n] for n in blocks))
    return replace(identity, locals=tuple((n, values[n]) for n in ranges if n in values))


def _make_room(signature: Signature, parameters: dict[str, int], ids: list[ThreadId]) -> None:
    """Raise each open size until it holds the threads."""
    highs = {variable.name: variable.high for variable in signature.parameters}
    for position, axis in enumerate((*signature.threads, *signature.blocks)):
        needed = 1 + max(((one.thread + one.block)[position] for one in ids), default=0)
        if (high := highs[axis.size]) is not None and needed > high:
            message = f"{axis.index} = {needed - 1} is outside the launch"
            raise InputError(f"{message}: {axis.size} is at most {high}")
        parameters[axis.size] = max(parameters[axis.size], needed)


def _array(program: Program, name: str) -> str:
    """`?f` is an unknown function, and `*p` the array behind a pointer in memory."""
    names = {}
    if isinstance(program, k.Kernel):
        arrays = program.signature.arrays
        places = (s.place for s in k.statements(program.body) if isinstance(s, k.Load | k.Store))
        names = {array.label: array.name for array in arrays if array.label}
        names |= {array.name: array.name for array in arrays}
        names |= {place.array: place.array for place in places if isinstance(place, k.Cell)}
    if name not in names and not name.startswith(("?", "*")):
        hint = f"there are {', '.join(names)}" if names else "a protocol reads no data"
        raise InputError(f"an input is given for `{name}`, which is no array here", hint=hint)
    return names.get(name, name)


def _refuse_broken(program: Program, execution: Execution) -> None:
    stops = {trace.ended_at for trace in execution.traces if trace.ending is Ending.BLOCKED}
    outermost = [s for s in program.body if isinstance(s, Assume | k.Assume)]
    broken = [(assumption.text, assumption.span) for assumption in execution.broken]
    broken += [
        (statement.text, statement.span) for statement in outermost if statement.span in stops
    ]
    for text, span in broken:
        values = ", ".join(f"{n} = {v}" for n, v in execution.parameters.items() if n[0] != "_")
        hint = f"choose values with -p, --block-dim or --thread; this run had {values or 'none'}"
        raise InputError(f"the run breaks the assumption `{text}`", span, hint)
