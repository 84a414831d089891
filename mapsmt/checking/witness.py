"""From a model to the setup of a run, and from a run to what a report says of it."""

from __future__ import annotations

import math
import struct
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from mapsmt.algebra.from_syntax import address
from mapsmt.algebra.rewriting import CALL
from mapsmt.algebra.terms import Op, walk
from mapsmt.checking.realising import realisations
from mapsmt.checking.subject import Subject
from mapsmt.core.expressions import IntType
from mapsmt.core.kernel import Kernel, volatile_polls
from mapsmt.core.protocol import Mode
from mapsmt.core.report import Coordinates, Divergence, Inputs, Race, RaceAccess
from mapsmt.core.signature import Array, Scope, Signature, Space
from mapsmt.core.span import Span
from mapsmt.encoding.conflicts import Goal
from mapsmt.encoding.problem import Model
from mapsmt.encoding.quantifiers import Instances
from mapsmt.inference.result import Source
from mapsmt.interpreter import Event, Execution, Setup, ThreadId
from mapsmt.interpreter.paths import traced
from mapsmt.interpreter.setup import Index
from mapsmt.phases.nodes import Touch
from mapsmt.phases.pairs import Pair

_SPACES: dict[Space, Literal["shared", "image"]] = {Space.SHARED: "shared", Space.IMAGE: "image"}


@dataclass(frozen=True, slots=True)
class Witness:
    setup: Setup
    threads: tuple[ThreadId, ThreadId]


class Sighting(NamedTuple):
    """One access of a race, as a model predicts it or a run shows it."""

    mode: Mode
    span: Span
    thread: ThreadId
    indices: Index


def witness(subject: Subject, pair: Pair, model: Model) -> Witness:
    signature, symbols = subject.protocol.signature, subject.symbols
    own = {*signature.coordinates(Scope.THREAD), *(local.name for local in signature.locals)}
    first, second = (
        ThreadId(
            tuple(model(copy(symbols[axis.index])) for axis in signature.threads),
            tuple(model(copy(symbols[axis.index])) for axis in signature.blocks),
            tuple((local.name, model(copy(symbols[local.name]))) for local in signature.locals),
        )
        for copy in (pair.first, pair.second)
    )
    nullable = [array for array in signature.arrays if array.nullable]
    setup = Setup(
        parameters={name: model(term) for name, term in symbols.terms.items() if name not in own},
        threads=tuple(dict.fromkeys((first, second))),
        inputs=_inputs(subject, model),
        addresses={a.name: model(address(a)) for a in nullable if model.decides(address(a))},
        wrap_signed=subject.options.arith == "bv" or subject.inference.overflows,
        warp_sync=subject.options.warp_sync,
        allow_same_value=subject.options.allow_same_value,
        written=subject.inference.written,
        written_at=subject.inference.written_at,
        signals=_signals(subject, model),
        flags=subject.inference.flags,
        boxes=subject.inference.boxes,
    )
    return Witness(setup, (first, second))


def realised(subject: Subject, pair: Pair, goal: Goal, model: Model) -> Iterator[Witness]:
    """Witnesses near that of `model`, in which the goal holds with the real values of floats."""
    for found in realisations(Instances().ground(goal.condition), model):
        yield witness(subject, pair, found)


def _signals(subject: Subject, model: Model) -> list[int]:
    """What the model has threads find in flags; then the parameters, and the kernel's constants."""
    program = subject.program
    if not isinstance(program, Kernel):
        return []
    if not (subject.questions.flow.has_flags or volatile_polls(program.body)):
        return []
    found = (node.found for node in subject.questions.nodes if isinstance(node, Touch))
    names = {term.name for term in walk(*filter(None, found)) if term.op is Op.APP}
    read = {value for name in names for value in model.tables.get(name, {}).values()}
    given = {model(subject.symbols[v.name]) for v in subject.protocol.signature.parameters}
    return [*sorted(read), *sorted(given.union(subject.inputs.integers))]


def _inputs(subject: Subject, model: Model) -> dict[str, dict[Index, int]]:
    inputs: dict[str, dict[Index, int]] = {}
    sources = subject.inference.sources
    tables = [(name, table) for name, table in model.tables.items() if not name.endswith(CALL)]
    # What the model wants of a later phase is worth a try as input, where nothing else is wanted.
    tables.sort(key=lambda entry: entry[0][1:] not in sources or sources[entry[0][1:]].initial)
    for name, table in tables:
        source = sources.get(name[1:])
        if source is None:
            inputs[name] = table
            continue
        array = subject.protocol.signature.array(source.array)
        for arguments, value in table.items() if source.initial or array.space.spans_blocks else ():
            index = arguments[len(arguments) - source.rank :]
            _put(inputs.setdefault(array.name, {}), array, source, index, value)
    return inputs


def _put(
    contents: dict[Index, int], array: Array, source: Source, index: Index, value: int
) -> None:
    if source.type is None:
        contents[index] = value
        return
    for byte in range(source.type.bits // 8):
        unit, position = divmod(index[0] + byte, array.unit)
        kept = contents.get((unit,), 0) & ~(0xFF << 8 * position)
        whole = kept | (value >> 8 * byte & 0xFF) << 8 * position
        contents[unit,] = IntType(8 * array.unit, source.type.signed).wrap(whole)


def shown_parameters(signature: Signature, values: Mapping[str, int]) -> dict[str, int | float]:
    """All but the sizes of axes that are stated, or that the user's language does not have."""
    variables = {variable.name: variable for variable in signature.parameters}
    sizes = {axis.size for axis in (*signature.threads, *signature.blocks)}
    shown: dict[str, int | float] = {}
    for name, value in values.items():
        variable = variables.get(name)
        stated = variable is not None and variable.low is not None and variable.low == variable.high
        if name in sizes and (stated or name.startswith("_")):
            continue
        shown[name] = (
            _as_float(value, variable.float_bits) if variable and variable.float_bits else value
        )
    return shown


def _as_float(bits: int, width: int) -> int | float:
    """JSON has no infinities and no NaN, so those stay bit patterns."""
    raw = (bits % (1 << width)).to_bytes(width // 8, "little")
    value: float = struct.unpack("<f" if width == 32 else "<d", raw)[0]
    return value if math.isfinite(value) else bits


def shown_inputs(inputs: Mapping[str, Mapping[Index, int]]) -> Inputs:
    listed = {
        name: {",".join(map(str, index)): value for index, value in sorted(table.items()) if value}
        for name, table in sorted(inputs.items())
    }
    return {name: table for name, table in listed.items() if table}


def shown_thread(signature: Signature, thread: ThreadId) -> tuple[Coordinates, Coordinates]:
    """The thread's and the block's coordinates, in three dimensions."""
    values = dict(
        zip(signature.coordinates(Scope.THREAD), thread.thread + thread.block, strict=True)
    )
    values.update(thread.locals)
    own = tuple(values.get(name, 0) for name in signature.shown) or thread.thread
    return own + (0,) * (3 - len(own)), thread.block + (0,) * (3 - len(thread.block))


def used(execution: Execution) -> Setup:
    """The setup of a run, with the parameters and the inputs that it did use."""
    inputs = execution.memory.inputs
    return replace(execution.setup, parameters=execution.parameters, inputs=inputs, fill=None)


def shown_race(signature: Signature, array: Array, setup: Setup, pair: Iterable[Sighting]) -> Race:
    """A suspect, with a write first."""
    accesses = [_shown_access(signature, array, sighting) for sighting in pair]
    a, b = sorted(accesses, key=lambda x: (x.mode == "read", x.line, x.column, x.block, x.thread))
    return Race(
        array=array.label or array.name,
        status="suspect",
        evidence=None,
        parameters=shown_parameters(signature, setup.parameters),
        inputs=shown_inputs(setup.inputs),
        accesses=(a, b),
        space="shared" if array.distributed else _SPACES.get(array.space, "global"),
    )


def shown_divergence(
    signature: Signature, span: Span, setup: Setup, arrived: ThreadId, absent: ThreadId
) -> Divergence:
    """A suspect."""
    (first, block), (second, other) = (shown_thread(signature, t) for t in (arrived, absent))
    if (first, block) == (second, other):  # The coordinates that are shown may not tell them apart.
        first, second = ((*each.thread, 0, 0)[:3] for each in (arrived, absent))
    return Divergence(
        status="suspect",
        evidence=None,
        file=span.file,
        line=span.line,
        column=span.column,
        threads=(first, second),
        block=block,
        other_block=other if other != block else None,
        parameters=shown_parameters(signature, setup.parameters),
        inputs=shown_inputs(setup.inputs),
        calls=span.calls,
    )


def seen(*events: Event) -> list[Sighting]:
    return [Sighting(event.mode, event.span, event.thread, event.indices) for event in events]


def proven_race(signature: Signature, execution: Execution, a: Event, b: Event) -> Race:
    race = shown_race(signature, a.array, used(execution), seen(a, b))
    return traced(replace(race, status="proven", evidence="replay"), execution, a, b)


def _shown_access(signature: Signature, array: Array, sighting: Sighting) -> RaceAccess:
    mode, span, thread, indices = sighting
    coordinates, block = shown_thread(signature, thread)
    return RaceAccess(
        mode=mode.value,
        file=span.file,
        line=span.line,
        column=span.column,
        thread=coordinates,
        block=block,
        index=array.elements(indices),
        locals=dict(thread.locals),
        calls=span.calls,
    )
