"""From a kernel's queries to the benchmarks that hold them, each with its status."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from mapsmt.core.limits import Deadline
from mapsmt.core.report import Note
from mapsmt.execution import warm_solver
from mapsmt.exporting.gathering import KernelQuestions, Question, Recipe
from mapsmt.exporting.naming import safe_name
from mapsmt.exporting.scripts import Credits, incremental_script, single_script
from mapsmt.solving.smtlib import narrowest_logic

_WIDENING = ("QF_UF", "QF_BV", "QF_LIA", "QF_NIA")


@dataclass(frozen=True, slots=True, kw_only=True)
class Request:
    """What to export."""

    recipe: Recipe
    credits: Credits
    incremental: bool = False
    solve: bool = True


@dataclass(frozen=True, slots=True)
class Benchmark:
    stem: str
    logic: str
    text: str
    facts: dict[str, Any]
    """What the manifest says of it."""


@dataclass(slots=True)
class KernelExport:
    benchmarks: list[Benchmark] = field(default_factory=list)
    disagreements: list[Note] = field(default_factory=list)


def export_kernel(request: Request, kernel: KernelQuestions) -> KernelExport:
    """Runs as part of an executor's task."""
    export = KernelExport()
    steps = list(zip(kernel.questions, _statuses(request, kernel, export), strict=True))
    name, stem = kernel.kernel, safe_name(kernel.kernel)
    if not request.incremental:
        for question, status in steps:
            logic = narrowest_logic(question.formula)
            text = single_script(name, question, status, logic, request.credits)
            facts = {"kernel": name, **_facts(question, status)}
            export.benchmarks.append(
                Benchmark(f"{stem}-{safe_name(question.label)}", logic, text, facts)
            )
        return export
    # No standard logic has both integers and bit-vectors, so a kernel with both gets two scripts.
    for in_bits in (False, True):
        if part := [step for step in steps if (step[0].formula.logic == "QF_BV") == in_bits]:
            logics = (narrowest_logic(question.formula) for question, _ in part)
            logic = max(logics, key=_WIDENING.index)
            text = incremental_script(name, part, logic, request.credits)
            facts = {"kernel": name, "queries": [_facts(*step) for step in part]}
            export.benchmarks.append(Benchmark(stem, logic, text, facts))
    return export


def _statuses(request: Request, kernel: KernelQuestions, export: KernelExport) -> list[str]:
    options, statuses = kernel.options, []
    deadline = Deadline(options.time_limit)
    for question in kernel.questions:
        status = "unknown"
        if request.solve and (seconds := min(options.timeout, deadline.remaining())) > 0:
            answer = warm_solver(options).solve(question.formula, seconds)
            status = answer.status
            if answer.disagreement:
                export.disagreements.append(Note.at(question.span, answer.reason))
        statuses.append(status)
    return statuses


def _facts(question: Question, status: str) -> dict[str, Any]:
    return {
        "kind": question.kind,
        "level": question.level,
        "phase": question.phase,
        "array": question.array,
        "line": question.span.line,
        "status": status,
    }
