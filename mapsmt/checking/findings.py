"""What a check has found so far: one finding for each pair of source lines."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeAlias

from mapsmt.core.limits import Deadline
from mapsmt.core.protocol import Origin
from mapsmt.core.report import Divergence, Note, Race, Verdict
from mapsmt.core.span import Span
from mapsmt.interpreter import Setup

Line: TypeAlias = tuple[str, int]
RaceKey: TypeAlias = tuple[str, frozenset[Line]]

_MAX_SUSPECTS = 12
_FURTHER_QUERIES = 150


class Focus(NamedTuple):
    """The races on these arrays: `only` some, or all `but` some."""

    arrays: frozenset[str]
    only: frozenset[RaceKey] | None = None
    but: frozenset[RaceKey] = frozenset()

    def holds(self, key: RaceKey) -> bool:
        is_named = self.only is None or key in self.only
        return key[0] in self.arrays and is_named and key not in self.but


def race_key(array: str, one: Span, other: Span) -> RaceKey:
    return array, frozenset([(one.file, one.line), (other.file, other.line)])


def abstracted(origins: Iterable[Origin], fallback: Span, otherwise: str) -> tuple[Note, ...]:
    notes = [Note.at(origin.span, f"it depends on {origin.what}") for origin in origins]
    return tuple(dict.fromkeys(notes)) or (Note.at(fallback, otherwise),)


class Findings:
    """With `most`, the search for further findings is cut short once a race is proven: by their
    number, by the queries that `asked` counts, or else by `patience` seconds. With `focus`, only
    those races are looked for."""

    def __init__(
        self,
        most: int | None,
        asked: Callable[[], int],
        patience: float,
        until_vague: bool,
        focus: Focus | None = None,
    ) -> None:
        self._until_vague, self._focus = until_vague, focus
        self._most, self._asked, self._patience = most, asked, patience
        self._allowance: tuple[int, Deadline] | None = None
        self.witnesses: dict[RaceKey, Setup] = {}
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

    @property
    def proven(self) -> list[RaceKey]:
        return list(filter(self.is_proven, self.races))

    def wants(self, key: RaceKey) -> bool:
        return not self.is_proven(key) and (self._focus is None or self._focus.holds(key))

    def wants_any(self, array: str) -> bool:
        return self._focus is None or array in self._focus.arrays

    def add_race(self, key: RaceKey, race: Race) -> None:
        if not self.wants(key):
            return
        self.vague |= race.status == "suspect"
        if race.status == "proven" and self._allowance is None:
            self._allowance = self._asked() + _FURTHER_QUERIES, Deadline(self._patience)
        if key not in self.races or race.status == "proven":
            self.races[key] = race

    def add_divergence(self, divergence: Divergence) -> None:
        self.vague |= divergence.status == "suspect"
        key = divergence.file, divergence.line
        if key not in self.divergences or self.divergences[key].status == "suspect":
            self.divergences[key] = divergence

    def _count(self, status: str) -> int:
        return sum(race.status == status for race in self.races.values())

    def enough(self, hard: bool = False) -> bool:
        """Whether to stop, with something left to look at, which may be `hard`."""
        if self._until_vague and self.vague and not self.faulty:
            self.complete = False
            return True
        if self._most is None or self._allowance is None:
            return False
        queries, time = self._allowance
        spent = self._asked() > queries or time.remaining() < 0
        stop = hard or spent or self._count("proven") >= self._most
        self.complete &= not stop
        return stop

    def time_left(self) -> float:
        return self._allowance[1].remaining() if self._most and self._allowance else math.inf

    def enough_suspects(self) -> bool:
        """Whether to pass over a pair that is unlikely to be proven."""
        stop = self._most is not None and self._count("suspect") >= _MAX_SUSPECTS
        self.complete &= not stop
        return stop

    @property
    def faulty(self) -> bool:
        return self.verdict in (Verdict.RACY, Verdict.DIVERGENT)

    @property
    def verdict(self) -> Verdict:
        if self._count("proven"):
            return Verdict.RACY
        if any(divergence.status == "proven" for divergence in self.divergences.values()):
            return Verdict.DIVERGENT
        if self.races or self.divergences:
            return Verdict.SUSPECT
        return Verdict.UNKNOWN if self.unknown or not self.complete else Verdict.RACE_FREE
