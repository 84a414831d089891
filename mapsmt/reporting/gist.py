"""What a report comes to: each problem once, the gravest first, and the undecided by cause.

Every format for people starts from here. Each finding, and each note on what is undecided, of every
entry of the report is a member of exactly one group.
"""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Literal, NamedTuple, TypeAlias, get_args

from mapsmt.core.report import (
    Divergence,
    Grade,
    KernelReport,
    Note,
    Race,
    RaceAccess,
    Report,
    Verdict,
)

Finding: TypeAlias = Race | Divergence
Kind: TypeAlias = Literal["defect", "divergence", "suspect", "conditional", "same-value"]
KINDS: tuple[Kind, ...] = get_args(Kind)
"""In the order of the report."""
LEVELS: dict[Kind, str] = {
    "defect": "error", "divergence": "error", "suspect": "warning", "conditional": "warning",
    "same-value": "note",
}  # fmt: skip
STOPPED = "the search stopped at a limit"
_OF_GRADES: dict[Grade | None, Kind] = {
    Grade.CONDITIONAL: "conditional",
    Grade.SAME_VALUE: "same-value",
}
_PARTICULAR = re.compile(r"(`[^`]*`|(?<!\w)'[^']*'|\b\d+(?:\.\d+)?\b)")


def kind_of(finding: Finding) -> Kind:
    """A proven race with no grade is a defect: nothing milder was proved."""
    if finding.status == "suspect":
        return "suspect"
    return _OF_GRADES.get(finding.grade, "defect") if isinstance(finding, Race) else "divergence"


def sites(finding: Finding) -> Sequence[RaceAccess | Divergence]:
    """The earlier one first, whichever thread the solver gave it to."""
    if isinstance(finding, Divergence):
        return [finding]
    return sorted(finding.accesses, key=lambda access: (access.file, access.line, access.column))


def function_name(kernel: KernelReport) -> str:
    return kernel.name.partition("<")[0]


class Member(NamedTuple):
    kernel: KernelReport
    finding: Finding


@dataclass(slots=True, eq=False)
class Problem:
    """One finding of one kernel function, in all the launches and instantiations that have it."""

    function: object
    lines: frozenset[tuple[str, int]]
    members: list[Member] = field(default_factory=list)
    """The gravest first. That one stands for the others."""

    @property
    def kernel(self) -> KernelReport:
        return self.members[0].kernel

    @property
    def finding(self) -> Finding:
        return self.members[0].finding

    @property
    def kind(self) -> Kind:
        return kind_of(self.finding)

    @property
    def place(self) -> Note:
        site = sites(self.finding)[0]
        return Note("", site.file, site.line, site.column)


@dataclass(slots=True)
class Gap:
    """What is undecided in one function, for one cause. With no kernels, an `#if` hides it."""

    note: Note
    kernels: list[KernelReport] = field(default_factory=list)
    particulars: str = ""
    """What its message has in the places where that of its cause has dots."""


class Cause(NamedTuple):
    message: str
    gaps: list[Gap]


class Gist:
    def __init__(self, report: Report) -> None:
        self._real = cache(os.path.realpath)
        self.kernels = [kernel for file in report.files for kernel in file.kernels]
        self.functions = len(set(map(self.function, self.kernels)))
        problems = self._problems()
        self.open = [problem for problem in problems if not problem.finding.suppression]
        self.accepted = [problem for problem in problems if problem.finding.suppression]
        self.causes = self._causes([note for file in report.files for note in file.left_out])

    def function(self, kernel: KernelReport) -> object:
        return self._real(kernel.file), kernel.line, function_name(kernel)

    def of_kind(self, *kinds: Kind) -> list[Problem]:
        return [problem for problem in self.open if problem.kind in kinds]

    def _problems(self) -> list[Problem]:
        found: dict[object, Problem] = {}
        for kernel in self.kernels:
            function = self.function(kernel)
            findings: list[Finding] = [*kernel.races, *kernel.divergences]
            for finding in findings:
                lines = frozenset((self._real(site.file), site.line) for site in sites(finding))
                key = function, lines, _array(finding), finding.suppression
                problem = found.setdefault(key, Problem(function, lines))
                problem.members.append(Member(kernel, finding))
        for problem in found.values():
            problem.members.sort(key=_gravity)
        return sorted(found.values(), key=_urgency)

    def _causes(self, left_out: Iterable[Note]) -> list[Cause]:
        """Messages that differ only in names and numbers have one cause. The commonest is first."""
        alike: dict[tuple[str, ...], dict[object, Gap]] = {}

        def gap(function: object, note: Note) -> Gap:
            gaps = alike.setdefault(tuple(_PARTICULAR.split(note.message)[::2]), {})
            return gaps.setdefault(function, Gap(note))

        for kernel in self.kernels:
            for note in _undecided(kernel):
                sharing = gap(self.function(kernel), note).kernels
                sharing += [kernel] * (not sharing or sharing[-1] is not kernel)
        for note in left_out:
            gap(note, note)
        causes = (_cause(list(gaps.values())) for gaps in alike.values())
        return sorted(causes, key=lambda cause: -len(cause.gaps))


def _urgency(problem: Problem) -> tuple[int, bool]:
    """A defect whose grading is incomplete is less likely to be a bug."""
    is_sure = any(member.kernel.grading_complete for member in problem.members)
    return KINDS.index(problem.kind), problem.kind == "defect" and not is_sure


def _array(finding: Finding) -> str | None:
    return finding.array if isinstance(finding, Race) else None


def _gravity(member: Member) -> tuple[int, bool]:
    """Among equals, one with a fix tells the most."""
    finding = member.finding
    return KINDS.index(kind_of(finding)), not (isinstance(finding, Race) and finding.fix)


def _undecided(kernel: KernelReport) -> Iterator[Note]:
    if kernel.verdict is Verdict.UNKNOWN and not kernel.unknown:
        yield Note(STOPPED, kernel.file, kernel.line)
    for note in kernel.unknown:
        yield note if note.file else Note(note.message, kernel.file, kernel.line)


def _cause(gaps: list[Gap]) -> Cause:
    messages = [_PARTICULAR.split(gap.note.message) for gap in gaps]
    varying = [n for n, parts in enumerate(zip(*messages, strict=True)) if len(set(parts)) > 1]
    for gap, parts in zip(gaps, messages, strict=True):
        gap.particulars = ", ".join(parts[n] for n in varying)
    shared = ("..." if n in varying else part for n, part in enumerate(messages[0]))
    return Cause("".join(shared), gaps)


def families(problems: Iterable[Problem]) -> list[list[Problem]]:
    """Races that are likely one mistake: one barrier removes them, or none is known to and they
    share an array and a line. Each family is in the order given."""
    found: list[list[Problem]] = []
    by_mark: dict[object, list[Problem]] = {}
    for problem in problems:
        finding = problem.finding
        marks: list[object]
        if isinstance(finding, Race) and finding.fix:
            marks = [(problem.kind, finding.fix.file, finding.fix.line)]
        else:
            marks = [(problem.kind, _array(finding), line) for line in sorted(problem.lines)]
        family = next((by_mark[mark] for mark in marks if mark in by_mark), [])
        if not family:
            found.append(family)
        family.append(problem)
        for mark in marks:
            by_mark.setdefault(mark, family)
    return found


def by_function(problems: Iterable[Problem]) -> list[list[Problem]]:
    found: dict[object, list[Problem]] = {}
    for problem in problems:
        found.setdefault(problem.function, []).append(problem)
    return list(found.values())


def assumed(kernels: Iterable[KernelReport]) -> Counter[str]:
    """How many of the kernels rest on each assumption."""
    return Counter(text for kernel in kernels for text in dict.fromkeys(kernel.assumptions))
