"""What asynchronous copies and split barriers add to the race questions."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace

from mapsmt.algebra.logic import FALSE, TRUE, and_
from mapsmt.algebra.terms import Term
from mapsmt.core import protocol
from mapsmt.core.limits import Deadline
from mapsmt.encoding.conflicts import Overtakings, merged
from mapsmt.phases.flights import Flights
from mapsmt.phases.flow import Flow
from mapsmt.phases.instants import Instants, is_exit
from mapsmt.phases.levels import Level
from mapsmt.phases.nodes import Barrier, Gate, Node, Repeat, Touch
from mapsmt.phases.pairs import Pair
from mapsmt.phases.paths import Occurrence, Paths, Summary


class _Timed(Paths):
    """Each access comes with what holds of the split barriers while it is under way."""

    def __init__(self, flow: Flow, level: Level, flights: Flights, deadline: Deadline) -> None:
        super().__init__(flow, level.cuts, deadline)
        self._flights = flights

    def _summarize(self, node: Node) -> Summary:
        found, passes = super()._summarize(node)
        if isinstance(node, Touch):
            found = [occurrence.under(self._flights.during(node)) for occurrence in found]
        return Summary(found, passes)


class Asynchrony:
    def __init__(self, flow: Flow, deadline: Deadline) -> None:
        self._flow, self._deadline = flow, deadline
        self._end = Gate(protocol.Return(), FALSE)
        self.instants = Instants(replace(flow, body=(*flow.body, self._end)), deadline)
        self._flights = Flights(self.instants, deadline)

    def _is_timed(self, level: Level) -> bool:
        return bool(self.instants.barriers) and not level.across_blocks

    def paths(self, level: Level) -> Paths:
        if self._is_timed(level):
            return _Timed(self._flow, level, self._flights, self._deadline)
        return Paths(self._flow, level.cuts, self._deadline)

    def others(self, level: Level) -> Term:
        return self.instants.others if self._is_timed(level) else TRUE

    def carried(self, opening: Barrier | None, level: Level) -> list[Occurrence]:
        """The copies that may still be pending when a phase opens, and so are accesses of it."""
        flights, timed = self._flights, self._is_timed(level)
        found = (flights.carried(copy, opening, timed) for copy in flights.copies if opening)
        return [occurrence for occurrence in found if occurrence]

    def overtaken(self, alone: Pair) -> Iterator[tuple[str, Overtakings]]:
        """For each copy, what its own thread does to the array before it has waited."""
        for copy in self._flights.copies:
            own = Occurrence(copy, TRUE, copy.indices, copy.size, None)
            own = own.mapped(self.instants.reach.paths.instance(copy))
            opening = and_(self._flights.issued(copy), self.instants.others)
            found = Overtakings(alone, opening, [own, *merged(self._flights.overtaking(copy))])
            if found.seconds(range(len(found.occurrences))):
                yield copy.statement.array, found

    def left_behind(
        self, pair: Pair, paths: Paths, arrays: Collection[str]
    ) -> Iterator[tuple[str, Overtakings]]:
        """A copy that is pending when its thread returns stays so in all later phases."""
        reach, level = self.instants.reach, pair.level
        barriers = [n for n in self.instants.nodes if isinstance(n, Barrier)]
        for copy in self._flights.copies:
            name = copy.statement.array
            for stop in self._flights.stops(copy) if name in arrays else ():
                early = is_exit(stop) and stop is not self._end
                if not (early and reach.condition(stop).flags & pair.private):
                    continue
                own = self._flights.carried(copy, stop, self._is_timed(level))
                later = merged(
                    occurrence.under(reach.instance(barrier))
                    for barrier in barriers
                    if level.cuts(barrier.statement) and not self._precedes(barrier, stop)
                    for occurrence in paths.after(barrier)
                    if occurrence.touch.statement.array == name
                )
                found = Overtakings(pair, self.others(level), [own, *later] if own else [])
                if own and found.seconds(range(len(found.occurrences))):
                    yield name, found

    def _precedes(self, barrier: Barrier, stop: Node) -> bool:
        """Whether no thread passes `barrier` after another has returned at `stop`."""
        around, order = self.instants.reach.paths.around, self.instants.nodes.index
        bodies = {place.parent: place.body for place in around(stop)}
        return order(barrier) < order(stop) and not any(
            parent in bodies and (isinstance(parent, Repeat) or bodies[parent] is not body)
            for body, _, parent in around(barrier)
        )
