"""Asynchronous copies, from their issue to the wait that covers them."""

from __future__ import annotations

from collections import Counter

from mapsmt.core.protocol import Mode
from mapsmt.core.signals import Queue
from mapsmt.interpreter.history import Event, Flight


class Pending:
    """The accesses of one thread that may still be under way."""

    def __init__(self) -> None:
        self.events: list[tuple[Flight, Event]] = []
        self._commits: Counter[Queue] = Counter()

    def issue(self, queue: Queue, holds: int = 0) -> Flight:
        return Flight(queue, self._commits[queue], holds)

    def commit(self, queue: Queue) -> None:
        self._commits[queue] += 1

    def wait(self, queue: Queue, spared: int, reads_only: bool, arrivals: int) -> None:
        """End all but the last `spared` groups."""
        for flight, event in self.events:
            covered = flight.queue is queue and flight.group < self._commits[queue] - spared
            if covered and (event.mode is Mode.READ or not reads_only):
                flight.landed = arrivals
        self.events = [entry for entry in self.events if entry[0].landed is None]

    def attach(self, meeting: int) -> None:
        for flight, _ in self.events:
            if flight.queue is Queue.PLAIN:
                flight.holds |= meeting

    def learn(self, known: int) -> None:
        """Drop those that the meetings in `known` have waited for."""
        self.events = [entry for entry in self.events if not entry[0].holds & known]
