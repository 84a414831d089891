"""Check a program to which barriers were added: whether they diverge, and which races are left."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial

from mapsmt.checking.examination import Examination
from mapsmt.checking.findings import Findings, Focus, Line, RaceKey
from mapsmt.checking.oracle import Oracle
from mapsmt.checking.placement import Statement, mapped, without
from mapsmt.checking.spin_waits import blocking
from mapsmt.core import kernel, protocol
from mapsmt.core.expressions import FALSE, Binary, Expr, Num, Var
from mapsmt.core.limits import Deadline
from mapsmt.core.options import Options
from mapsmt.core.report import Divergence
from mapsmt.core.span import Span
from mapsmt.core.unit import Program
from mapsmt.solving.answer import Solver

_STRAY = "a lane outside the mask"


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
            if masked := _masked(program, added):
                strays = self._examine(
                    replace(program, body=_guarded(program, masked)), ()
                ).findings
                findings.complete &= strays.complete
                for span in (each.span for each in masked):
                    if any(_STRAY in n.message and n.line == span.line for n in strays.unknown):
                        findings.add_divergence(_suspect(span))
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


def _masked(program: kernel.Kernel, added: Collection[Line]) -> dict[kernel.Barrier, int]:
    return {
        each: each.mask.value
        for each in kernel.statements(program.body)
        if isinstance(each, kernel.Barrier) and isinstance(each.mask, Num)
        if (each.span.file, each.span.line) in added
    }


def _guarded(program: kernel.Kernel, masks: Mapping[kernel.Barrier, int]) -> kernel.Body:
    """A lane that is not in a barrier's mask must not come to it, which no check asks. So such a
    lane here comes to code that is not modelled, and a check does ask whether that is reached."""
    number: Expr = Num(0)
    for axis in reversed(program.signature.threads):
        number = Binary("+", Var(axis.index), Binary("*", Var(axis.size), number))

    def guarded(statement: Statement) -> list[Statement]:
        if not (isinstance(statement, kernel.Barrier) and statement in masks):
            return [statement]
        lane, span = Binary("%", number, Num(statement.width)), statement.span
        strays = (n for n in range(statement.width) if not masks[statement] >> n & 1)
        is_stray: Expr = FALSE
        for stray in strays:
            is_stray = Binary("||", is_stray, Binary("==", lane, Num(stray)))
        return [kernel.If(is_stray, (kernel.Unmodelled(_STRAY, False, span),)), statement]

    return mapped(program.body, guarded)


def _suspect(span: Span) -> Divergence:
    return Divergence(
        status="suspect", evidence=None, file=span.file, line=span.line, column=span.column,
        threads=((), ()), block=(), parameters={}, inputs={},
    )  # fmt: skip


def _is_barrier_on(lines: Collection[Line], statement: Statement) -> bool:
    is_plain = isinstance(statement, kernel.Barrier) and statement.vote is None
    is_there = (statement.span.file, statement.span.line) in lines
    return is_there and (is_plain or isinstance(statement, protocol.Sync))
