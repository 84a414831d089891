"""The report on one kernel or protocol."""

from __future__ import annotations

from mapsmt.checking import assumptions
from mapsmt.checking.examination import Examination
from mapsmt.checking.oracle import Oracle
from mapsmt.checking.proofs import Proofs, claim
from mapsmt.checking.repair import add_fixes
from mapsmt.checking.subject import effective
from mapsmt.core.kernel import Kernel
from mapsmt.core.limits import Deadline
from mapsmt.core.options import Options
from mapsmt.core.report import KernelReport, Note, Race, Verdict
from mapsmt.core.unit import Program
from mapsmt.solving.answer import Solver


def verify(
    program: Program, options: Options, solver: Solver, proofs: Proofs | None = None
) -> KernelReport:
    """Raises `InputError` if the program's assumptions contradict each other."""
    options, deadline = effective(program, options), Deadline(options.time_limit)
    oracle = Oracle(solver, options, deadline, isinstance(program, Kernel) and program.machine)
    examination = Examination(program, options, oracle, proofs=proofs)
    findings, subject, launch = examination.findings, examination.subject, None
    if proofs is not None and subject and findings.verdict is Verdict.RACE_FREE:
        proofs[claim(subject)] = oracle.queries
    if isinstance(program, Kernel):
        add_fixes(program, options, solver, findings, deadline)
        launch = Note.at(program.launch, "launched here") if program.launch else None
    divergences = findings.divergences.values()
    return KernelReport(
        name=program.name,
        verdict=findings.verdict,
        assumptions=assumptions.listed(subject) if subject else program.signature.notes,
        unknown=tuple(findings.unknown),
        divergences=tuple(sorted(divergences, key=lambda d: (d.status, d.file, d.line))),
        races=tuple(sorted(findings.races.values(), key=_rank)),
        file=program.span.file,
        line=program.span.line,
        launch=launch,
        complete=findings.complete,
        queries=oracle.queries,
    )


def _rank(race: Race) -> tuple[str, list[tuple[str, int]], str]:
    return race.status, sorted((access.file, access.line) for access in race.accesses), race.array
