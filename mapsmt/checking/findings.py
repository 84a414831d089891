"""What a check has found so far: one finding for each pair of source lines."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

from mapsmt.core.protocol import Origin
from mapsmt.core.report import Divergence, Note, Race, Verdict
from mapsmt.core.span import Span

Line: TypeAlias = tuple[str, int]
RaceKey: TypeAlias = tuple[str, frozenset[Line]]

_MAX_SUSPECTS = 12


def race_key(array: str, one: Span, other: Span) -> RaceKey:
    return array, frozenset([(one.file, one.line), (other.file, other.line)])


def abstracted(origins: Iterable[Origin], fallback: Span, otherwise: str) -> tuple[Note, ...]:
    notes = [Note.at(origin.span, f"it depends on {origin.what}") for origin in origins]
    return tuple(dict.fromkeys(notes)) or (Note.at(fallback, otherwise),)


class Findings:
    def __init__(self, most: int | None) -> None:
        self._most = most
        self.races: dict[RaceKey, Race] = {}
        self.divergences: dict[Line, Divergence] = {}
        self.unknown: dict[Note, None] = {}
        self.complete = True
        self.vague = False
        """Whether a more precise protocol could help."""

    def give_up(self, span: Span, reason: str) -> None:
        self.unknown[Note.at(span, reason)] = None
        self.complete, self.vague = False, True

    def is_proven(self, key: RaceKey) -> bool:
        return key in self.races and self.races[key].status == "proven"

    def add_race(self, key: RaceKey, race: Race) -> None:
        self.vague |= race.status == "suspect"
        if key not in self.races or (race.status == "proven" and not self.is_proven(key)):
            self.races[key] = race

    def add_divergence(self, divergence: Divergence) -> None:
        self.vague |= divergence.status == "suspect"
        key = divergence.file, divergence.line
        if key not in self.divergences or self.divergences[key].status == "suspect":
            self.divergences[key] = divergence

    def _count(self, status: str) -> int:
        return sum(race.status == status for race in self.races.values())

    def enough(self) -> bool:
        """Whether to stop, with something left to look at."""
        stop = self._most is not None and self._count("proven") >= max(self._most, 1)
        self.complete &= not stop
        return stop

    def enough_suspects(self) -> bool:
        """Whether to pass over a pair that is unlikely to be proven."""
        stop = self._most is not None and self._count("suspect") >= _MAX_SUSPECTS
        self.complete &= not stop
        return stop

    @property
    def verdict(self) -> Verdict:
        if self._count("proven"):
            return Verdict.RACY
        if any(divergence.status == "proven" for divergence in self.divergences.values()):
            return Verdict.DIVERGENT
        if self.races or self.divergences:
            return Verdict.SUSPECT
        return Verdict.UNKNOWN if self.unknown or not self.complete else Verdict.RACE_FREE
