"""From kernels' queries to the benchmarks that hold them, each with its own formula's status."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

from mapsmt.core.errors import InputError
from mapsmt.core.limits import Deadline
from mapsmt.core.report import Note
from mapsmt.core.span import Span
from mapsmt.execution import Executor, Failure, warm_solver
from mapsmt.exporting.gathering import Gathered, KernelQuestions, Question, Recipe, gather
from mapsmt.exporting.hardness import hardness
from mapsmt.exporting.likeness import likeness
from mapsmt.exporting.naming import safe_name
from mapsmt.exporting.places import portable
from mapsmt.exporting.scripts import Credits, incremental_script, single_script
from mapsmt.frontend.discovery import Found
from mapsmt.solving.smtlib import narrowest_logic
from mapsmt.solving.specification import Specification

_WIDENING = ("QF_UF", "QF_BV", "QF_LIA", "QF_NIA")


@dataclass(frozen=True, slots=True, kw_only=True)
class Request:
    """What to export."""

    recipe: Recipe
    credits: Credits
    incremental: bool = False
    solve: bool = True
    distinct: bool = False
    min_seconds: float = 0.0
    judges: tuple[Specification, ...] = ()
    """The solvers of which none may decide a query in less than `min_seconds`."""


@dataclass(frozen=True, slots=True)
class Benchmark:
    stem: str
    logic: str
    text: str
    facts: dict[str, Any]
    """What the manifest says of it."""

    @property
    def incremental(self) -> bool:
        """By the library's rule, which counts the `check-sat` commands."""
        return len(self.facts.get("queries", ())) > 1


@dataclass(slots=True)
class KernelExport:
    benchmarks: list[Benchmark] = field(default_factory=list)
    disagreements: list[Note] = field(default_factory=list)
    failures: list[Note] = field(default_factory=list)
    warnings: list[Note] = field(default_factory=list)
    dropped: Counter[str] = field(default_factory=Counter)
    """How many queries were `alike` an earlier one, and how many `quick`."""


class _Step(NamedTuple):
    question: Question
    status: str
    facts: dict[str, Any]


def export_files(
    files: Sequence[Found],
    request: Request,
    executor: Executor,
    on_read: Callable[[int], None] = lambda _: None,
) -> Iterator[Gathered[KernelExport]]:
    """One result a file, in order. With `distinct`, all are read first, and `on_read` hears how
    many have been: so no solver is spent on a query that is then dropped."""
    if not request.distinct:
        yield from gather(files, request.recipe, partial(export_kernel, request), executor)
        return
    seen: set[str] = set()
    read: list[Gathered[tuple[KernelQuestions, int]]] = []
    for file in gather(files, request.recipe, _with_likenesses, executor):
        read.append(file.holding([_unseen(*each, seen) for each in file.products]))
        on_read(len(read))
    kernels = (kernel for file in read for kernel, _ in file.products)
    results = executor.map(partial(export_kernel, request), kernels)
    for source in read:
        exported: Gathered[KernelExport] = source.holding([])
        for kernel, alike in source.products:
            if isinstance(export := next(results).value, Failure):
                message = f"`{kernel.kernel}`: {export.message}"
                exported.errors.append(InputError(message, Span(source.path)))
            else:
                export.dropped["alike"] = alike
                exported.products.append(export)
        yield exported


def _with_likenesses(kernel: KernelQuestions) -> tuple[KernelQuestions, list[str]]:
    return kernel, [likeness(question.formula) for question in kernel.questions]


def _unseen(
    kernel: KernelQuestions, likenesses: Sequence[str], seen: set[str]
) -> tuple[KernelQuestions, int]:
    """The kernel with its new queries only, and the number of the others."""
    new = []
    for question, digest in zip(kernel.questions, likenesses, strict=True):
        if digest not in seen:
            seen.add(digest)
            new.append(question)
    return replace(kernel, questions=tuple(new)), len(likenesses) - len(new)


def export_kernel(request: Request, kernel: KernelQuestions) -> KernelExport:
    """Runs as part of an executor's task."""
    export = KernelExport()
    steps = list(_with_statuses(request, kernel, _hard(request, kernel, export), export))
    name, stem = kernel.kernel, safe_name(portable(kernel.kernel))

    def alone(step: _Step, stem: str, **more: Any) -> Benchmark:
        logic = narrowest_logic(step.question.formula)
        text = single_script(name, step.question, step.status, logic, request.credits)
        return Benchmark(stem, logic, text, {"kernel": name, **step.facts, **more})

    if not request.incremental:
        export.benchmarks = [alone(s, f"{stem}-{safe_name(s.question.label)}") for s in steps]
        return export
    for encoding in dict.fromkeys(step.question.encoding for step in steps):
        part = [step for step in steps if step.question.encoding == encoding]
        whole, queries = stem + part[0].question.suffix, [step.facts for step in part]
        if len(part) == 1:
            export.benchmarks.append(alone(part[0], whole, queries=queries))
            continue
        logic = max((narrowest_logic(s.question.formula) for s in part), key=_WIDENING.index)
        pairs = [(step.question, step.status) for step in part]
        text = incremental_script(name, pairs, logic, request.credits)
        export.benchmarks.append(
            Benchmark(whole, logic, text, {"kernel": name, "queries": queries})
        )
    return export


def _hard(
    request: Request, kernel: KernelQuestions, export: KernelExport
) -> list[tuple[Question, dict[str, Any]]]:
    """The queries to keep, each with what the manifest says of its hardness."""
    if not request.min_seconds:
        return [(question, {}) for question in kernel.questions]
    kept = []
    for question in kernel.questions:
        found = hardness(question.formula, request.judges, request.min_seconds)
        if found.quick:
            export.dropped["quick"] += 1
            continue
        if len(found.failures) == len(request.judges):
            message = f"{question.label} is kept, but was not timed: {'; '.join(found.failures)}"
            export.warnings.append(Note.at(question.span, message))
        kept.append((question, {"min_seconds": request.min_seconds, "outlasted": found.outlasted}))
    return kept


def _with_statuses(
    request: Request,
    kernel: KernelQuestions,
    questions: Sequence[tuple[Question, dict[str, Any]]],
    export: KernelExport,
) -> Iterator[_Step]:
    options = kernel.options
    deadline = Deadline(options.time_limit)
    for question, more in questions:
        status, found_by = "unknown", None
        attempts = {"solving": question.formula, "relaxation": question.relaxation}
        for way, formula in attempts.items() if request.solve else ():
            if formula is None or (seconds := min(options.timeout, deadline.remaining())) <= 0:
                break
            answer = warm_solver(options).solve(formula, seconds)
            if answer.disagreement:
                export.disagreements.append(Note.at(question.span, answer.reason))
                break
            export.failures += (Note.at(question.span, cause) for cause in answer.failures)
            # A model of the relaxation need be none of the query.
            if answer.status == "unsat" or (answer.status == "sat" and way == "solving"):
                status, found_by = answer.status, way
                break
        yield _Step(question, status, _facts(question, status) | {"status_by": found_by} | more)


def _facts(question: Question, status: str) -> dict[str, Any]:
    return {
        "kind": question.kind,
        "level": question.level,
        "phase": question.phase,
        "array": question.array,
        "line": question.span.line,
        "encoding": question.encoding,
        "status": status,
    }
