"""Check a program to which barriers were added: whether they diverge, and which races are left."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from functools import partial

from mapsmt.checking.examination import Examination
from mapsmt.checking.findings import Findings, Focus, Line, RaceKey
from mapsmt.checking.oracle import Oracle
from mapsmt.checking.placement import Statement, without
from mapsmt.checking.spin_waits import blocking
from mapsmt.core import kernel, protocol
from mapsmt.core.limits import Deadline
from mapsmt.core.options import Options
from mapsmt.core.report import Divergence
from mapsmt.core.span import Span
from mapsmt.core.unit import Program
from mapsmt.encoding.questions import STRAY_LANE
from mapsmt.solving.answer import Solver


class SecondCheck:
    def __init__(self, options: Options, solver: Solver, deadline: Deadline) -> None:
        """The block's barriers are asked about at any level that the user has chosen."""
        level = "all" if options.level == "grid" else options.level
        self._options = replace(options, max_findings=None, level=level)
        self._solver, self._deadline = solver, deadline

    def run(self, program: Program, added: Collection[Line], keys: Collection[RaceKey]) -> Findings:
        """Looks for no other races than `keys`. If the findings are complete, they hold each of the
        `added` barriers that may diverge, or else another of those that does."""
        first = self._examine(program, keys)
        findings = first.findings
        if first.subject and isinstance(program, kernel.Kernel):
            for span in blocking(program, first.subject.protocol, added):
                findings.add_divergence(_suspect(span))
            for note in findings.unknown:
                if STRAY_LANE in note.message and (note.file, note.line) in added:
                    findings.add_divergence(_suspect(Span(note.file, note.line, note.column)))
        # A run ends at its first divergence, so an old one could hide that of a new barrier.
        later, dropped = findings, set[Line]()
        while findings.complete and findings.divergences.keys().isdisjoint(added):
            proven = {line for line, each in later.divergences.items() if each.status == "proven"}
            if not proven:
                break
            findings.complete = proven.isdisjoint(dropped)
            dropped |= proven
            later = self._examine(without(program, partial(_is_barrier_on, dropped)), ()).findings
            findings.complete &= later.complete
            findings.divergences |= {k: v for k, v in later.divergences.items() if k in added}
        return findings

    def _examine(self, program: Program, keys: Collection[RaceKey]) -> Examination:
        machine = isinstance(program, kernel.Kernel) and program.machine
        oracle = Oracle(self._solver, self._options, self._deadline, machine)
        focus = Focus(frozenset(array for array, _ in keys), only=frozenset(keys))
        return Examination(program, self._options, oracle, main=False, focus=focus)


def _suspect(span: Span) -> Divergence:
    return Divergence(
        status="suspect", evidence=None, file=span.file, line=span.line, column=span.column,
        threads=((), ()), block=(), parameters={}, inputs={},
    )  # fmt: skip


def _is_barrier_on(lines: Collection[Line], statement: Statement) -> bool:
    is_plain = isinstance(statement, kernel.Barrier) and statement.vote is None
    is_there = (statement.span.file, statement.span.line) in lines
    return is_there and (is_plain or isinstance(statement, protocol.Sync))
