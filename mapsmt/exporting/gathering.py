"""The queries of many source files. Export and comparison both start from these."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Generic, TypeVar

from mapsmt.core.errors import InputError, LimitError
from mapsmt.core.options import Options
from mapsmt.core.report import Note
from mapsmt.core.span import Span
from mapsmt.core.unit import Program
from mapsmt.encoding.formula import Formula
from mapsmt.execution import Executor, Failure
from mapsmt.frontend.build.discovery import Found
from mapsmt.frontend.build.reading import EmptyFileError, NoKernelError
from mapsmt.frontend.narrowing import refuse_unused
from mapsmt.project.loading import load
from mapsmt.project.settings import Settings

Product = TypeVar("Product")


@dataclass(frozen=True, slots=True)
class Recipe:
    """How source files become queries."""

    settings: Settings
    given: Mapping[str, Any]
    """The fields of `Options` that the user set, which win over the settings."""
    raw: bool = False

    def admits(self, file: Found) -> bool:
        return file.named or not self.settings.excludes(file.path)


@dataclass(frozen=True, slots=True, kw_only=True)
class Question:
    """A query, and what it is about."""

    kind: str
    level: str
    phase: int | None
    array: str | None
    span: Span
    formula: Formula

    @property
    def label(self) -> str:
        phase = None if self.phase is None else f"phase{self.phase}"
        return "-".join(part for part in (self.kind, self.level, phase, self.array) if part)


@dataclass(frozen=True, slots=True)
class KernelQuestions:
    kernel: str
    options: Options
    questions: tuple[Question, ...]


@dataclass(slots=True)
class Gathered(Generic[Product]):
    """What was made of each kernel of one file, and what went wrong."""

    path: str
    products: list[Product] = field(default_factory=list)
    errors: list[InputError] = field(default_factory=list)
    warnings: list[Note] = field(default_factory=list)
    used: set[str] = field(default_factory=set)


def gather(
    files: Sequence[Found],
    recipe: Recipe,
    make: Callable[[KernelQuestions], Product],
    executor: Executor,
) -> Iterator[Gathered[Product]]:
    """One result a file, in order; `make` runs in the workers. A bad file stops no other.

    Raises `InputError` at the end if some flag fitted no kernel at all.
    """
    used: set[str] = set()
    faulty = False
    alone = len(files) == 1 and files[0].named
    for result in executor.map(partial(_gather_file, recipe, make, alone), files):
        path, gathered = files[result.index].path, result.value
        if isinstance(gathered, Failure):
            gathered = Gathered(path, errors=[InputError(gathered.message, Span(path))])
        used |= gathered.used
        faulty |= bool(gathered.errors)
        yield gathered
    if files and not faulty:
        refuse_unused(Options(**recipe.given), used)


def _gather_file(
    recipe: Recipe, make: Callable[[KernelQuestions], Product], alone: bool, file: Found
) -> Gathered[Product]:
    gathered: Gathered[Product] = Gathered(file.path)
    try:
        loaded = load(file.path, recipe.settings, recipe.given)
        if alone:
            refuse_unused(Options(**recipe.given), loaded.used)
    except InputError as error:
        has_nothing = isinstance(error, NoKernelError | EmptyFileError) and not file.named
        has_others = isinstance(error, NoKernelError) and "kernel" in recipe.given and not alone
        if not (has_nothing or has_others):
            gathered.errors.append(error)
        return gathered
    gathered.used, gathered.warnings = loaded.used, list(loaded.warnings)
    for program, options in loaded.programs:
        try:
            gathered.products.append(make(_questions(program, options, recipe.raw)))
        except LimitError as error:
            gathered.errors.append(InputError(f"`{program.name}`: {error}", program.span))
        except InputError as error:
            gathered.errors.append(error)
    return gathered


def _questions(program: Program, options: Options, raw: bool) -> KernelQuestions:
    from mapsmt.checking import queries

    questions = tuple(
        Question(
            kind=query.kind,
            level=query.level,
            phase=query.phase,
            array=query.array,
            span=query.span,
            formula=query.formula,
        )
        for query in queries(program, options, raw=raw)
    )
    return KernelQuestions(program.name, options, questions)
