"""One run of the interpreter: its history by phase and thread, and its races."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from itertools import islice

from mapsmt.checking.witness import Sighting, shown_divergence, shown_race, shown_thread
from mapsmt.core.protocol import Mode
from mapsmt.core.report import Coordinates, Divergence, Note, Race
from mapsmt.core.signature import Signature
from mapsmt.interpreter import Ending, Event, Execution, Setup, ThreadId
from mapsmt.interpreter.history import Phase
from mapsmt.reporting import wording
from mapsmt.reporting.json_report import plain
from mapsmt.reporting.snippets import Page, count, printable
from mapsmt.reporting.text import add_finding

_MAX_PAIRS = 500_000
"""Many threads on one location make a great many racing pairs, and few that differ in line."""
_VERBS = {Mode.READ: "rd", Mode.WRITE: "wr", Mode.ATOMIC: "atomic"}
_ENDED_WELL = (Ending.FINISHED, Ending.RETURNED)


@dataclass(frozen=True, slots=True)
class Step:
    mode: str
    array: str
    index: tuple[int, ...]
    value: int | None
    """What a write stored."""
    line: int


@dataclass(frozen=True, slots=True)
class ThreadSteps:
    thread: Coordinates
    accesses: tuple[Step, ...]


@dataclass(frozen=True, slots=True)
class PhaseSteps:
    block: Coordinates
    barrier: Note | None
    """The barrier that opened the phase; `None` is the start."""
    turns: tuple[int, ...]
    """The turn, from 0, of each loop around that barrier."""
    threads: tuple[ThreadSteps, ...]


@dataclass(frozen=True, slots=True)
class History:
    name: str
    threads: int
    parameters: dict[str, int]
    phases: tuple[PhaseSteps, ...]
    races: tuple[Race, ...]
    """One for each array and pair of lines."""
    divergences: tuple[Divergence, ...]
    unfinished: tuple[Note, ...]
    """Where threads stopped early, and what was skipped."""
    schema: int = 1


def summarise(name: str, signature: Signature, execution: Execution, level: str) -> History:
    view = _View(signature, execution)
    races: dict[object, Race] = {}
    for a, b in islice(execution.races(), _MAX_PAIRS):
        kind = "block" if a.thread.block == b.thread.block else "grid"
        key = a.array.name, frozenset((e.span.file, e.span.line) for e in (a, b))
        if level in ("all", kind) and key not in races:
            races[key] = view.race(a, b)
    stops = {
        (trace.ending, trace.ended_at): trace.id
        for trace in reversed(execution.traces)
        if trace.ending not in _ENDED_WELL
    }
    unfinished = [
        Note.at(span, f"{wording.thread(view.coordinates(who), who.block)} {ending.value}")
        for (ending, span), who in stops.items()
        if ending
    ]
    unfinished += [Note.at(at, f"skipped: {what}") for at, what in execution.unmodelled.items()]
    sizes = (axis.size for axis in (*signature.threads, *signature.blocks))
    unremarkable = {n for n in sizes if n.startswith("_") or execution.parameters[n] == 1}
    return History(
        name,
        len(execution.traces),
        {n: value for n, value in execution.parameters.items() if n not in unremarkable},
        tuple(map(view.phase, execution.phases())),
        tuple(races.values()),
        tuple(view.divergences()),
        tuple(unfinished),
    )


def render_history_json(history: History) -> str:
    return json.dumps(plain(history), indent=2)


def render_history(history: History, colour: bool = False) -> str:
    page = Page(colour)
    values = f", with {wording.bindings(history.parameters)}" if history.parameters else ""
    page.add(printable(f"{history.name}: {count(history.threads, 'thread')}{values}"))
    page.add()
    blocks = len({phase.block for phase in history.phases}) > 1
    axes = wording.rank(*(steps.thread for phase in history.phases for steps in phase.threads))
    numbers: dict[Coordinates, int] = {}
    for phase in history.phases:
        number = numbers[phase.block] = numbers.get(phase.block, -1) + 1
        block = f" of block {wording.point(phase.block)}" if blocks or any(phase.block) else ""
        start = f"the barrier at line {phase.barrier.line}" if phase.barrier else "the start"
        turns = f" (turn {', '.join(map(str, phase.turns))})" if phase.turns else ""
        page.add(page.paint("strong", f"phase {number}{block}, from {start}{turns}"))
        for steps in phase.threads:
            accesses = "; ".join(map(_step, steps.accesses))
            page.add(printable(f"  {wording.thread(steps.thread, axes=axes)}: {accesses}"))
        page.add()
    for race in history.races:
        add_finding(page, race)
    for divergence in history.divergences:
        add_finding(page, divergence)
    for note in history.unfinished:
        page.diagnostic("warning", note)
        page.add()
    found = count(len(history.races), "race") if history.races else "no race"
    if history.divergences:
        found += f" and {count(len(history.divergences), 'divergence')}"
    page.add(f"{found} in this run{', which is not complete' if history.unfinished else ''}")
    return page.text()


def _step(step: Step) -> str:
    stored = "" if step.value is None else f" = {step.value}"
    return f"{_VERBS[Mode(step.mode)]} {wording.subscripted(step.array, step.index)}{stored}"


class _View:
    """The interpreter's events in a report's terms."""

    def __init__(self, signature: Signature, execution: Execution) -> None:
        self._signature = signature
        self._execution = execution

    def coordinates(self, who: ThreadId) -> Coordinates:
        return shown_thread(self._signature, who)[0]

    def phase(self, phase: Phase) -> PhaseSteps:
        threads = tuple(
            ThreadSteps(self.coordinates(who), tuple(map(self._step, events)))
            for who, events in phase.events.items()
        )
        if phase.opening is None:
            return PhaseSteps(phase.block, None, (), threads)
        barrier = Note.at(phase.opening.span, "the barrier")
        return PhaseSteps(phase.block, barrier, phase.opening.turns, threads)

    def race(self, a: Event, b: Event) -> Race:
        seen = [Sighting(e.mode, e.span, e.thread, e.indices) for e in (a, b)]
        race = shown_race(self._signature, a.array, Setup(), seen)
        return replace(race, status="proven", evidence="replay")

    def divergences(self) -> list[Divergence]:
        found = {
            barrier.span: shown_divergence(self._signature, barrier.span, Setup(), arrived, absent)
            for barrier, arrived, absent in reversed(self._execution.divergences)
        }
        return [replace(each, status="proven", evidence="replay") for each in found.values()]

    def _step(self, event: Event) -> Step:
        array, value = event.array, self._execution.value(event)
        index = array.elements(event.indices)
        return Step(event.mode.value, array.label or array.name, index, value, event.span.line)
