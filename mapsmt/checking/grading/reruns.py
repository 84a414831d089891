"""Runs a race's witness again, with other values and other tables."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from types import MappingProxyType
from typing import NamedTuple

from mapsmt.checking import witness as show
from mapsmt.checking.findings import RaceKey
from mapsmt.checking.inputs import FORMATS_BY_SIZE
from mapsmt.checking.placement import statements_of
from mapsmt.checking.replay import with_whole_blocks
from mapsmt.checking.same_values import without_harmless_reads
from mapsmt.checking.subject import Subject
from mapsmt.core import kernel, protocol
from mapsmt.core.floats import FORMATS
from mapsmt.core.limits import Deadline
from mapsmt.core.report import Race
from mapsmt.core.signature import Array
from mapsmt.interpreter import Ending, Event, Execution, Setup, ThreadId, run
from mapsmt.interpreter.setup import Index, points

_BLOCK_STEPS = 100_000
_NEIGHBOURS = 64


class Table(NamedTuple):
    """Entry `i` is `start + (i ^ swap) * step`."""

    step: int
    swap: int = 0
    start: int = 0


class Example(NamedTuple):
    """A race, and how it is run. One that is too long to replay has no `setup`."""

    race: Race
    setup: Setup | None
    values: Mapping[str, int]
    tables: Mapping[Array, Table] = MappingProxyType({})
    pair: tuple[Event, Event] | None = None
    shown: Setup | None = None
    """The setup of the run that `race` describes, if that is no longer the first."""


class Reruns:
    def __init__(self, subject: Subject, deadline: Deadline) -> None:
        self._subject, self._deadline = subject, deadline

    def shown(self, key: RaceKey, example: Example) -> Example | None:
        """The example as its own run has it, if that races."""
        return self._racing(key, example, bool(example.setup and example.setup.allow_same_value))

    def harmful(self, key: RaceKey, example: Example) -> Example | None:
        """As `shown`, where the race has to change what is read or what is left."""
        return self._racing(key, example, tolerant=True)

    def stores_equal_values(self, key: RaceKey, example: Example) -> bool:
        """Whether a strict run knows what two racing writes store."""
        found = self.shown(key, example)
        pair = found.pair if found else None
        stored = [byte for event in pair or () for byte in event.stored or [None]]
        return bool(stored) and all(byte is not None for byte in stored)

    def parts(self, key: RaceKey, example: Example, changed: Example) -> bool:
        """Whether the two accesses of the example are both still made, and no longer meet."""
        if example.setup is None:
            return True
        pair = example.pair or (self.shown(key, example) or example).pair
        if pair is None:
            return False

        def again(execution: Execution) -> list[list[Event]]:
            return [[e for e in execution.events if _is_same(e, old)] for old in pair]

        execution = self._run(key, changed, False, lambda execution: all(again(execution)))
        ours, theirs = again(execution) if execution else ([], [])
        return bool(ours and theirs) and not any(a.meets(b) for a in ours for b in theirs)

    def with_fewest_threads(self, key: RaceKey, example: Example) -> Example:
        """A witness with whole blocks is slow to run, and may need only its two threads."""
        setup, accesses = example.setup, example.race.accesses
        if not (setup and setup.strict and len(setup.threads or ()) > len(accesses)):
            return example
        named = {(each.thread, each.block) for each in accesses}
        threads = [each for each in setup.threads or () if (each.thread, each.block) in named]
        return self.shown(key, example._replace(setup=replace(setup, threads=threads))) or example

    def with_blocks(self, example: Example) -> Example | None:
        assert example.setup is not None
        setup = replace(example.setup, parameters=example.values)
        wider = with_whole_blocks(self._subject.program.signature, setup)
        if wider is None:
            return None
        return example._replace(
            setup=replace(wider, steps=_BLOCK_STEPS // len(wider.threads or [0]))
        )

    def with_neighbours(self, example: Example) -> Example:
        signature, values = self._subject.program.signature, example.values
        if example.setup is None or signature.locals:
            return example
        inside, axes = points(signature.threads, values), signature.blocks
        beside = [tuple(int(a is b) for b in axes) for a in axes if values[a.size] > 1]
        threads = [ThreadId(each, (0,) * len(axes)) for each in inside[:_NEIGHBOURS]]
        threads += (ThreadId(each, block) for block in beside for each in inside[:2])
        steps, strict = _BLOCK_STEPS // len(threads), self._subject.has_data
        setup = replace(example.setup, threads=threads, steps=steps, strict=strict)
        return example._replace(setup=setup)

    def _racing(self, key: RaceKey, example: Example, tolerant: bool) -> Example | None:
        subject = self._subject

        def pairs(execution: Execution) -> Iterator[tuple[Event, Event]]:
            found = without_harmless_reads(execution) if tolerant else execution.races()
            return ((a, b) for seen, a, b in subject.counted(found) if subject.fits(seen, key))

        execution = self._run(key, example, tolerant, lambda execution: any(pairs(execution)))
        if execution is None or (pair := next(pairs(execution), None)) is None:
            return None
        if not (execution.setup.strict or self._is_exact(key)):  # It proves nothing by itself.
            return example._replace(pair=pair)
        race = show.proven_race(subject.protocol.signature, execution, *pair)
        shown = replace(execution.setup, allow_same_value=subject.options.allow_same_value)
        return example._replace(race=race, pair=pair, shown=shown)

    def _run(
        self, key: RaceKey, example: Example, tolerant: bool, done: Callable[[Execution], bool]
    ) -> Execution | None:
        """`None` if the run breaks an assumption, or may yet."""
        if example.setup is None:
            return None
        places, accesses = self._subject.unordered_places(key[0]), self._subject.accesses(key)
        own = {access.span for access in accesses}
        reads_back = tolerant and any(each.mode is protocol.Mode.READ for each in accesses)
        setup = replace(
            _with_tables(example.setup, example.tables),
            parameters=example.values,
            watch=(places if reads_back else places & own) or example.setup.watch,
            allow_same_value=tolerant,
        )

        def is_over(execution: Execution) -> bool:
            return bool(execution.broken) or (not self._assumes and done(execution))

        execution = run(self._subject.program, setup, self._deadline, is_over)
        endings = {trace.ending for trace in execution.traces}
        unsure = self._assumes and not endings <= {Ending.FINISHED, Ending.RETURNED}
        return None if execution.broken or Ending.BLOCKED in endings or unsure else execution

    def _is_exact(self, key: RaceKey) -> bool:
        """Whether no guess of a lenient run can reach the accesses on these lines."""
        subject = self._subject
        blamed = subject.barrier_blame or any(each.blame for each in subject.accesses(key))
        return not (subject.has_data and blamed)

    @cached_property
    def _assumes(self) -> bool:
        found = statements_of(self._subject.program)
        return any(isinstance(each, kernel.Assume | protocol.Assume) for each in found)


def with_greater(
    example: Example, array: Array, cells: Collection[int], far: bool = False
) -> Example:
    """Each of the entries, or all if none is named, is raised by an amount of its own."""
    if (setup := example.setup) is None:
        return example

    def fill(name: str, index: Index) -> int:
        value = setup.inputs.get(name, {}).get(index)
        value = (setup.fill(name, index) if setup.fill else 0) if value is None else value
        if name != array.name or (cells and index[0] not in cells):
            return value
        return 2 * value + ((_NEIGHBOURS + 3) ** (index[0] % 4) if far else 1 + index[0] % 8)

    inputs = {name: own for name, own in setup.inputs.items() if name != array.name}
    return example._replace(setup=replace(setup, inputs=inputs, fill=fill))


def _is_same(one: Event, other: Event) -> bool:
    return (one.instance[:2], one.mode, one.thread) == (
        other.instance[:2],
        other.mode,
        other.thread,
    )


def _with_tables(setup: Setup, tables: Mapping[Array, Table]) -> Setup:
    named = {array.name: (array, table) for array, table in tables.items()}

    def fill(name: str, index: Index) -> int:
        if name not in named or len(index) != 1:
            return setup.fill(name, index) if setup.fill else 0
        array, (step, swap, start) = named[name]
        value = start + (index[0] ^ swap) * step
        is_float = array.floats and array.unit in FORMATS_BY_SIZE
        return FORMATS[FORMATS_BY_SIZE[array.unit][0]].encode(value) if is_float else value

    inputs = {name: own for name, own in setup.inputs.items() if name not in named}
    return replace(setup, inputs=inputs, fill=fill) if tables else setup
