"""What runs show of the places where a barrier could stand: which racing pairs each would separate,
and which threads reach it together.

A run is made with a marker at every place. A barrier there separates two accesses if their threads
have passed the marker a different number of times. This chooses what to try, and proves nothing.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

from mapsmt.checking.findings import RaceKey, race_key
from mapsmt.checking.placement import Place, Placement, Statement, statements_of
from mapsmt.core import kernel, protocol
from mapsmt.core.expressions import Num
from mapsmt.core.limits import Deadline
from mapsmt.core.signature import SHAREABLE, WARP_SIZE, Scope, Space
from mapsmt.core.span import Span
from mapsmt.core.unit import Program
from mapsmt.interpreter import Ending, Event, Execution, Setup, run
from mapsmt.interpreter.history import Trace

_MAX_LOOKED_AT = 5_000
_MARKER = "a place for a barrier"
"""An array that no name of the source can be."""
_Passes: TypeAlias = list[tuple[int, tuple[int, ...]]]
"""Each time that a thread came to a place: the copy of it, and the iterations of the loops."""


class Form(NamedTuple):
    """A kind of barrier."""

    scope: Scope = Scope.BLOCK
    mask: int | None = None
    memory: frozenset[Space] = frozenset()
    """What it orders, if not everything."""


class Conflict(NamedTuple):
    """Two racing accesses, by the places between them."""

    places: frozenset[Place]
    in_warp: bool


@dataclass(slots=True)
class Reach:
    """What the threads at a place could wait for, as far as is known."""

    block: bool = True
    warp: bool = True
    lanes: int = 0
    """Those that have come here."""
    absent: int = 0
    """Those that have gone past, while others of their warp came."""


class Sighting(NamedTuple):
    conflicts: dict[RaceKey, set[Conflict]]
    divergent: list[Span]
    steps: int
    """Of a thread, on average."""


class Observer:
    def __init__(
        self, program: Program, keys: Collection[RaceKey], warps: bool, deadline: Deadline
    ) -> None:
        """`warps` says whether the language has a barrier for them."""
        self._program, self._keys, self._deadline = program, keys, deadline
        self.placement = Placement(program)
        lines = {line for _, both in keys for line in both}
        self.depths = self.placement.beside(lines)
        self.reach = {place: Reach(warp=warps) for place in self.depths}
        self.width = (isinstance(program, kernel.Kernel) and program.wave) or WARP_SIZE
        self._places = list(self.depths)
        self._markers = {place: Span(_MARKER, n) for n, place in enumerate(self._places)}
        spans = (s.span for s in statements_of(program) if (s.span.file, s.span.line) in lines)
        self._watch = frozenset([*spans, *self._markers.values()])

    def repaired(self, barriers: Mapping[Place, Form], marked: bool = False) -> Program:
        def more(place: Place) -> list[Statement]:
            markers = [self._marker(place)] if marked and place in self._markers else []
            return markers + ([self._barrier(place, barriers[place])] if place in barriers else [])

        return self.placement.with_more(more)

    def observe(self, setup: Setup, barriers: Mapping[Place, Form]) -> Sighting:
        """The races that are left in a run with `barriers`."""
        program, setup = self.repaired(barriers, marked=True), replace(setup, watch=self._watch)
        execution = run(program, setup, self._deadline, lambda so_far: bool(so_far.broken))
        if execution.broken:
            return Sighting({}, [], 0)
        counts, passes = self._passes(execution)
        if not execution.divergences:
            for number, place in enumerate(self._places):
                self._note_reach(self.reach[place], execution.traces, passes[number])
        conflicts = self._conflicts(execution, counts, barriers)
        divergent = [barrier.span for barrier, *_ in execution.divergences]
        return Sighting(conflicts, divergent, execution.steps // len(execution.traces))

    def _marker(self, place: Place) -> Statement:
        if isinstance(self._program, kernel.Kernel):
            return kernel.Load(_MARKER, kernel.Cell(_MARKER, (Num(0),)), self._markers[place])
        return protocol.Access(protocol.Mode.READ, _MARKER, (Num(0),), span=self._markers[place])

    def _barrier(self, place: Place, form: Form) -> Statement:
        if not isinstance(self._program, kernel.Kernel):
            return protocol.Sync(span=place.span)
        mask = None if form.mask is None else Num(form.mask)
        others = tuple(space for space in SHAREABLE if form.memory and space not in form.memory)
        return kernel.Barrier(form.scope, self.width, mask, span=place.span, unordered=others)

    def _passes(
        self, execution: Execution
    ) -> tuple[dict[int, tuple[int, ...]], dict[int, dict[Trace, _Passes]]]:
        """For each access by its identity, how often its thread had passed each place; and for each
        place by its number, the passes of each thread."""
        counts: dict[int, tuple[int, ...]] = {}
        passes: dict[int, dict[Trace, _Passes]] = defaultdict(lambda: defaultdict(list))
        so_far = {trace: [0] * len(self._places) for trace in execution.traces}
        for event in execution.events:
            site, turns, span = event.instance
            if span.file == _MARKER:
                so_far[event.trace][span.line] += 1
                passes[span.line][event.trace].append((site, turns))
            else:
                counts[id(event)] = tuple(so_far[event.trace])
        return counts, passes

    def _note_reach(
        self, reach: Reach, traces: Iterable[Trace], passes: Mapping[Trace, _Passes]
    ) -> None:
        blocks: dict[object, list[Trace]] = defaultdict(list)
        warps: dict[object, list[Trace]] = defaultdict(list)
        for trace in traces:
            blocks[trace.id.block].append(trace)
            warps[self._warp(trace)].append(trace)
        reach.block &= all(_agree(block, passes) for block in blocks.values())
        for warp in warps.values():
            if present := [trace for trace in warp if trace in passes]:
                reach.warp &= _agree(present, passes)
                for trace in warp:
                    lane = 1 << trace.number % self.width
                    reach.lanes |= lane * (trace in passes)
                    reach.absent |= lane * (trace not in passes and trace.ending is Ending.FINISHED)
        reach.warp &= not reach.lanes & reach.absent

    def _warp(self, trace: Trace) -> object:
        return trace.id.block, trace.number // self.width

    def _conflicts(
        self,
        execution: Execution,
        counts: Mapping[int, tuple[int, ...]],
        barriers: Mapping[Place, Form],
    ) -> dict[RaceKey, set[Conflict]]:
        def between(a: Event, b: Event) -> frozenset[Place]:
            if a.thread.block != b.thread.block or a.trace is b.trace:
                return frozenset()
            both = zip(self._places, counts[id(a)], counts[id(b)], strict=True)
            return frozenset(place for place, ours, theirs in both if ours != theirs)

        # A barrier that lies between the two and leaves them racing, as it does a copy, is no help.
        of_blocks = {place for place, form in barriers.items() if form.scope is Scope.BLOCK}
        found: dict[RaceKey, set[Conflict]] = defaultdict(set)
        for a, b in itertools.islice(execution.races(), _MAX_LOOKED_AT):
            if (key := race_key(a.array.name, a.span, b.span)) in self._keys:
                in_warp = self._warp(a.trace) == self._warp(b.trace)
                places = between(a, b).difference(barriers if in_warp else of_blocks)
                found[key].add(Conflict(places, in_warp))
        return found


def _agree(traces: Collection[Trace], passes: Mapping[Trace, _Passes]) -> bool:
    """Whether all come to a place equally often, but for those that return or are cut short."""
    longest = max((passes.get(trace, []) for trace in traces), key=len)
    return all(
        own == (longest if trace.ending is Ending.FINISHED else longest[: len(own)])
        for trace in traces
        for own in [passes.get(trace, [])]
    )
