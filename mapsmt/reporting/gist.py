"""What a report comes to: each problem once, the gravest first, and the undecided by cause.

Every format for people starts from here. Each finding, and each note on what is undecided, of every
entry of the report is a member of exactly one group.
"""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from mapsmt.core.report import KernelReport, Note, Report, Verdict
from mapsmt.reporting.problems import Kind, Problem, function_of, problems_of

STOPPED = "the search stopped at a limit"
_PARTICULAR = re.compile(r"(`[^`]*`|(?<!\w)'[^']*'|\b\d+(?:\.\d+)?\b)")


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
        self.kernels = [kernel for file in report.files for kernel in file.kernels]
        self._real = cache(os.path.realpath)
        self.functions = len({function_of(kernel, self._real) for kernel in self.kernels})
        problems = problems_of(self.kernels, self._real)
        self.open = [problem for problem in problems if not problem.finding.suppression]
        self.accepted = [problem for problem in problems if problem.finding.suppression]
        self.causes = self._causes([note for file in report.files for note in file.left_out])

    def of_kind(self, *kinds: Kind) -> list[Problem]:
        return [problem for problem in self.open if problem.kind in kinds]

    def _causes(self, left_out: Iterable[Note]) -> list[Cause]:
        """Messages that differ only in names and numbers have one cause. The commonest is first."""
        alike: dict[tuple[str, ...], dict[object, Gap]] = {}

        def gap(function: object, note: Note) -> Gap:
            gaps = alike.setdefault(tuple(_PARTICULAR.split(note.message)[::2]), {})
            return gaps.setdefault(function, Gap(note))

        for kernel in self.kernels:
            for note in _undecided(kernel):
                sharing = gap(function_of(kernel, self._real), note).kernels
                sharing += [kernel] * (not sharing or sharing[-1] is not kernel)
        for note in left_out:
            gap(note, note)
        causes = (_cause(list(gaps.values())) for gaps in alike.values())
        return sorted(causes, key=lambda cause: -len(cause.gaps))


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


def assumed(kernels: Iterable[KernelReport]) -> Counter[str]:
    """How many of the kernels rest on each assumption."""
    return Counter(text for kernel in kernels for text in dict.fromkeys(kernel.assumptions))
