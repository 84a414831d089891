"""Runs a race's witness again, with other values and other tables."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from mapsmt.checking import witness
from mapsmt.checking.findings import RaceKey
from mapsmt.checking.grading.tables import Filling
from mapsmt.checking.inputs import in_kind
from mapsmt.checking.placement import statements_of
from mapsmt.checking.same_values import without_harmless_reads
from mapsmt.checking.subject import Subject
from mapsmt.core import kernel, protocol
from mapsmt.core.limits import Deadline
from mapsmt.core.report import Race
from mapsmt.interpreter import Ending, Event, Execution, Setup, run
from mapsmt.interpreter.setup import Index


@dataclass(frozen=True, slots=True)
class Example:
    """A race, and how it is run. One that is too long to replay has a setup with no threads."""

    key: RaceKey
    race: Race
    setup: Setup
    tables: Filling = field(default_factory=dict)
    pair: tuple[Event, Event] | None = None
    shown: Setup | None = None
    """The setup of the run that `race` describes."""

    def changed(self, tables: Filling | None = None, **setup: Any) -> Example:
        filled = {**self.tables, **(tables or {})}
        return replace(self, tables=filled, setup=replace(self.setup, **setup))

    @property
    def has_a_read(self) -> bool:
        return any(access.mode == "read" for access in self.race.accesses)


class Reruns:
    def __init__(self, subject: Subject, deadline: Deadline) -> None:
        self._subject, self._deadline = subject, deadline
        found = statements_of(subject.program)
        self._assumes = any(isinstance(each, kernel.Assume | protocol.Assume) for each in found)

    def racing(self, example: Example) -> Example | None:
        """The example as its own run has it, if that races."""
        subject, key = self._subject, example.key

        def pairs(ran: Execution) -> Iterator[tuple[Event, Event]]:
            found = without_harmless_reads(ran) if ran.setup.allow_same_value else ran.races()
            return ((a, b) for seen, a, b in subject.counted(found) if subject.fits(seen, key))

        execution = self._run(example, lambda execution: any(pairs(execution)))
        if execution is None or (pair := next(pairs(execution), None)) is None:
            return None
        is_guess = subject.barrier_blame or any(each.blame for each in subject.accesses(key))
        if is_guess and subject.has_data and not example.setup.strict:  # It proves nothing.
            return replace(example, pair=pair)
        race = witness.proven_race(subject.protocol.signature, execution, *pair)
        shown = replace(execution.setup, allow_same_value=subject.options.allow_same_value)
        return replace(example, race=race, pair=pair, shown=shown)

    def parts(self, example: Example, changed: Example) -> bool:
        """Whether the two accesses of the example are both still made, and no longer meet."""
        pair = example.pair or (self.racing(example) or example).pair
        if pair is None:
            return not example.setup.threads

        def again(execution: Execution) -> list[list[Event]]:
            return [[e for e in execution.events if _identity(e) == _identity(old)] for old in pair]

        execution = self._run(changed, lambda execution: all(again(execution)))
        ours, theirs = again(execution) if execution else ([], [])
        return bool(ours and theirs) and not any(a.meets(b) for a in ours for b in theirs)

    def _run(self, example: Example, is_done: Callable[[Execution], bool]) -> Execution | None:
        """`None` if the run breaks an assumption, or may yet."""
        subject, setup = self._subject, _with_tables(example.setup, example.tables)
        watch = subject.unordered_places(example.key[0])
        if not (setup.allow_same_value and example.has_a_read):  # Else its thread's stores count.
            watch &= {access.span for access in subject.accesses(example.key)}
        execution = run(
            subject.program,
            replace(setup, watch=watch or setup.watch),
            self._deadline,
            lambda ran: bool(ran.broken) or (not self._assumes and is_done(ran)),
        )
        endings = {trace.ending for trace in execution.traces}
        unsure = self._assumes and not endings <= {Ending.FINISHED, Ending.RETURNED}
        return None if execution.broken or Ending.BLOCKED in endings or unsure else execution


def _identity(event: Event) -> object:
    return event.instance[:2], event.mode, event.thread


def _with_tables(setup: Setup, tables: Filling) -> Setup:
    named = {array.name: array for array in tables}

    def fill(name: str, index: Index) -> int:
        old = setup.inputs.get(name, {}).get(index, setup.fill(name, index) if setup.fill else 0)
        table = named.get(name) if len(index) == 1 else None
        return in_kind(table, tables[table](index[0], old)) if table else old

    inputs = {name: own for name, own in setup.inputs.items() if name not in named}
    return replace(setup, inputs=inputs, fill=fill) if tables else setup
