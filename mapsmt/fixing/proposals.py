"""The open defects of a report, each with the barriers to try for it."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from mapsmt.core.report import Grade, Insertion, KernelReport, Note, Race, Report


class Attempt(NamedTuple):
    barriers: tuple[Insertion, ...]
    everywhere: bool = False
    """Whether it has to remove the race from the function's other instances too."""


@dataclass(slots=True, eq=False)
class Proposal:
    path: str
    """The checked file that it came from."""
    kernel: KernelReport
    race: Race
    attempts: list[Attempt]
    """The next first. With none left, `refusal` says why the last one failed."""
    refusal: str = ""

    def fail(self, why: str) -> None:
        self.attempts, self.refusal = self.attempts[1:], why

    def refuse(self, why: str) -> None:
        self.attempts, self.refusal = [], why

    def note(self) -> Note:
        first = min(self.race.accesses, key=lambda access: (access.file, access.line))
        message = f"the race on `{self.race.array}` is not fixed: {self.refusal}"
        return Note(message, first.file, first.line)


def identity(kernel: KernelReport, race: Race) -> Hashable:
    """Equal for the same race in the instances of one function."""
    return os.path.realpath(kernel.file), kernel.line, _accesses(race)


def _accesses(race: Race) -> Hashable:
    lines = frozenset((os.path.realpath(access.file), access.line) for access in race.accesses)
    return race.array, lines


def is_open_defect(race: Race) -> bool:
    return race.grade is Grade.DEFECT and race.suppression is None


def proposals(report: Report) -> list[Proposal]:
    """One for each race and set of barriers, and one with no attempt for a race that has none."""
    found: dict[tuple[Hashable, object], Proposal] = {}
    for file in report.files:
        for kernel in file.kernels:
            for race in filter(is_open_defect, kernel.races):
                barriers = race.fix.barriers if race.fix else ()
                proposal = Proposal(file.path, kernel, race, list(_attempts(barriers)), _why(race))
                found.setdefault((identity(kernel, race), barriers), proposal)
    fixed = {key for key, barriers in found if barriers}
    return [each for (key, barriers), each in found.items() if barriers or key not in fixed]


def foremost(proposals: Sequence[Proposal]) -> list[Proposal]:
    """Without those that another may make needless: that of another instance, or one that mends a
    helper for all its callers."""
    first: dict[Hashable, Proposal] = {}
    for each in sorted(proposals, key=lambda each: not _edits_a_helper(each)):
        if _edits_a_helper(each):
            first.setdefault(_accesses(each.race), each)
        elif _accesses(each.race) not in first:
            first.setdefault(identity(each.kernel, each.race), each)
    return list(first.values())


def _edits_a_helper(proposal: Proposal) -> bool:
    return any(barrier.in_helper for each in proposal.attempts for barrier in each.barriers)


def _attempts(barriers: tuple[Insertion, ...]) -> Iterator[Attempt]:
    """A warp's barrier may be too little for another launch, where the block's would do for all."""
    if any(barrier.scope == "warp" for barrier in barriers):
        yield Attempt(barriers, everywhere=True)
        yield Attempt(tuple(replace(barrier, scope="block", mask=None) for barrier in barriers))
    if barriers:
        yield Attempt(barriers)


def _why(race: Race) -> str:
    """The likeliest reason that no barrier was found."""
    first, second = race.accesses
    if first.block != second.block:
        return "its threads are in different blocks"
    if first.thread == second.thread:
        return "a thread races with its own copy, which needs a wait"
    if (first.file, first.line, first.calls) == (second.file, second.line, second.calls):
        return "both accesses are in one statement or macro, and no barrier beside it helps"
    return "no barrier was found that all threads reach and that is shown to remove it"
