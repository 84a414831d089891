"""What the solvers are compared on: the queries of kernels, and `.smt2` files."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from mapsmt.comparing.recovery import recover_formula
from mapsmt.comparing.script_files import read_script
from mapsmt.core.errors import InputError
from mapsmt.core.report import Note
from mapsmt.core.span import Span
from mapsmt.encoding.formula import Formula
from mapsmt.execution import Executor
from mapsmt.exporting.gathering import KernelQuestions, Recipe, gather
from mapsmt.exporting.naming import Namer
from mapsmt.frontend.discovery import Survey, discover
from mapsmt.frontend.families import KINDS, SUFFIXES
from mapsmt.frontend.files.reading import suffix
from mapsmt.solving.outcome import Script
from mapsmt.solving.smtlib import script

_SCRIPT = ".smt2"


@dataclass(frozen=True, slots=True)
class Problem:
    name: str
    logic: str
    expected: tuple[str, ...]
    digest: str
    """Of what the solver is asked, so that a resumed run notices a change."""
    formula: Formula | None = None
    """Without one, `name` is a file. It is read when its turn comes, as a suite may be huge."""
    aliases: tuple[str, ...] = ()
    """Its digest in a journal of the first release, where that was another."""

    def read(self) -> tuple[Script, Formula | None]:
        """What is timed, and for one of our own queries, what a model must satisfy."""
        if self.formula:
            return Script(script(self.formula)), self.formula
        file = read_script(self.name)
        if _digest((file.commands, file.expected)) != self.digest:
            raise InputError("the file changed during the comparison", Span(self.name))
        formula = recover_formula(file.logic, file.commands) if file.ours else None
        return Script(file.commands), formula

    def request(self) -> Formula | Script:
        commands, formula = self.read()
        return formula or commands


def find_problems(
    paths: Iterable[str], recipe: Recipe, executor: Executor
) -> Iterator[Problem | InputError | Note]:
    """The problems, with an error for each file that gives none, and any warnings."""
    sources, survey = [], Survey()
    files = discover(paths, [*SUFFIXES, _SCRIPT], survey)
    yield from survey.notes
    for file in files:
        if os.path.isdir(file.path):
            kinds = f"{_SCRIPT}, {KINDS}"
            yield InputError(f"the folder holds no file to compare on ({kinds})", Span(file.path))
        elif suffix(file.path) == _SCRIPT:
            try:
                read = read_script(file.path)
            except InputError as error:
                yield error
                continue
            digest = _digest((read.commands, read.expected))
            yield Problem(file.path, read.logic, read.expected, digest)
        elif recipe.admits(file):
            sources.append(file)
    for gathered in gather(sources, recipe, _problems_of, executor):
        yield from gathered.warnings
        yield from gathered.errors
        names = Namer()
        for problems in gathered.products:
            for problem in problems:
                yield replace(problem, name=f"{gathered.path}:{names.fresh(problem.name)}")


def _problems_of(kernel: KernelQuestions) -> list[Problem]:
    problems = []
    for question in kernel.questions:
        formula = replace(question.formula, comments={})
        digest = _digest(script(formula))
        alias = _digest((formula.logic, formula.nodes, formula.assertions))
        name = f"{kernel.kernel}:{question.label}"
        problems.append(Problem(name, formula.logic, ("unknown",), digest, formula, (alias,)))
    return problems


def _digest(content: object) -> str:
    return hashlib.sha256(ascii(content).encode()).hexdigest()[:32]
