"""The report on one kernel or protocol."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from mapsmt.checking import assumptions
from mapsmt.checking.examination import Examination
from mapsmt.checking.findings import Findings
from mapsmt.checking.oracle import Oracle
from mapsmt.checking.proofs import Proofs, claim
from mapsmt.checking.readable import in_source_terms
from mapsmt.checking.repair import add_fixes
from mapsmt.checking.subject import Subject, effective
from mapsmt.core.errors import FRONT_END_FAILURE
from mapsmt.core.kernel import Kernel
from mapsmt.core.limits import Deadline
from mapsmt.core.options import Options
from mapsmt.core.report import Grade, KernelReport, Note, Race, Verdict
from mapsmt.core.span import Span
from mapsmt.core.unit import Program
from mapsmt.solving.answer import Solver

if TYPE_CHECKING:
    from mapsmt.checking.grading.grader import Grading


def verify(
    program: Program,
    options: Options,
    solver: Solver,
    proofs: Proofs | None = None,
    earlier: Sequence[Race] = (),
) -> KernelReport:
    """`earlier` are the graded races of another instance of the function. Raises `InputError` if
    the program's assumptions contradict each other."""
    options, deadline = effective(program, options), Deadline(options.time_limit)
    oracle = Oracle(solver, options, deadline, isinstance(program, Kernel) and program.machine)
    examination = Examination(program, options, oracle, proofs=proofs)
    findings, subject = examination.findings, examination.subject
    if proofs is not None and subject and findings.verdict is Verdict.RACE_FREE:
        proofs[claim(subject)] = oracle.queries
    return reported(program, subject, findings, oracle, earlier)


def reported(
    program: Program,
    subject: Subject | None,
    findings: Findings,
    oracle: Oracle,
    earlier: Sequence[Race] = (),
) -> KernelReport:
    """Grades the races that were found, and looks for the barriers that remove them."""
    grading, launch = None, None
    if program.signature.doubts and findings.verdict is Verdict.RACY:
        from mapsmt.checking.grading.grader import in_doubt

        grading = in_doubt(findings, program.signature.doubts)
    elif subject and findings.verdict is Verdict.RACY:
        from mapsmt.checking.grading import Grader  # A check with no race starts faster without.

        grader = Grader(subject, findings, oracle, earlier)
        unproved = grader.search()
        if isinstance(program, Kernel) or subject.options.fixing:
            add_fixes(program, subject.options, oracle.solver, findings, oracle.deadline, unproved)
        grading = grader.conclude()
    if invented := " and ".join(program.signature.invented):
        grading = _with_invented(findings, grading, invented, program.span)
    if isinstance(program, Kernel) and program.launch:
        launch = Note.at(program.launch, "launched here")
    divergences = findings.divergences.values()
    report = KernelReport(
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
        grade=grading.grade if grading else None,
        unless=grading.unless if grading else (),
        grading_complete=grading.complete if grading else True,
        clocked=oracle.deadline.has_rung and findings.verdict is not Verdict.RACE_FREE,
        failures=tuple(n.message for n in findings.unknown if FRONT_END_FAILURE in n.message),
    )
    return in_source_terms(report, program) if isinstance(program, Kernel) else report


def _with_invented(
    findings: Findings, grading: Grading | None, invented: str, span: Span
) -> Grading | None:
    """Such values prove nothing. And while a missing barrier is missing for most, who writes where
    in a buffer hangs on how they fit each other and the launch."""
    if findings.verdict is Verdict.RACE_FREE:
        cause = f"no race with {invented}, which mapsmt chose (give -D or --instantiate)"
        findings.unknown[Note.at(span, cause)] = None
    races = findings.races
    for key in findings.proven:
        if races[key].grade is Grade.DEFECT and races[key].space != "shared":
            races[key] = replace(races[key], grade=Grade.LATENT, needs=(invented,))
    grades = {races[key].grade for key in findings.proven}
    if grading and grading.grade is Grade.DEFECT and Grade.DEFECT not in grades:
        return grading._replace(grade=Grade.LATENT)
    return grading


def _rank(race: Race) -> tuple[str, list[tuple[str, int]], str]:
    return race.status, sorted((access.file, access.line) for access in race.accesses), race.array
