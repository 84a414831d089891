"""The queries of many source files. Export and comparison both start from these."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import compress
from typing import Any, Generic, TypeVar

from mapsmt.core.errors import InputError, LimitError
from mapsmt.core.options import Options
from mapsmt.core.report import Note
from mapsmt.core.span import Span
from mapsmt.core.unit import Program
from mapsmt.encoding.formula import Formula
from mapsmt.execution import Executor, Failure
from mapsmt.frontend.constraints import refuse_unused
from mapsmt.frontend.discovery import Found
from mapsmt.frontend.files.reading import EmptyFileError, NoKernelError
from mapsmt.project.loading import load
from mapsmt.project.settings import Settings
from mapsmt.solving.smtlib import narrowest_logic

Product = TypeVar("Product")
Other = TypeVar("Other")

_ARITHMETIC = {"int": "int", "linear": "int", "bv": "bv"}
"""The `--arith` under which a kernel is read for each encoding."""


@dataclass(frozen=True, slots=True)
class Recipe:
    """How source files become queries."""

    settings: Settings
    given: Mapping[str, Any]
    """The fields of `Options` that the user set, which win over the settings."""
    raw: bool = False
    encodings: tuple[str, ...] = ()
    """Without any, the one that `arith` names."""
    relax: bool = False
    """Whether a non-linear query comes with its relaxation."""

    def __post_init__(self) -> None:
        arith = self.given.get("arith")
        if arith and any(_ARITHMETIC[encoding] != arith for encoding in self.encodings):
            message = f"--arith {arith} does not go with --encoding {','.join(self.encodings)}"
            raise InputError(message, hint="leave out --arith: each encoding has its own")

    def readings(self) -> list[Mapping[str, Any]]:
        """The options of each pass over a file."""
        ariths = dict.fromkeys(_ARITHMETIC[encoding] for encoding in self.encodings)
        return [{**self.given, "arith": arith} for arith in ariths] or [self.given]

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
    encoding: str = "int"
    suffix: str = ""
    """What tells its name from that of the same query in another encoding."""
    relaxation: Formula | None = None

    @property
    def label(self) -> str:
        phase = None if self.phase is None else f"phase{self.phase}"
        parts = self.kind, self.level, phase, self.array
        return "-".join(part for part in parts if part) + self.suffix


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

    def holding(self, products: list[Other]) -> Gathered[Other]:
        return Gathered(self.path, products, self.errors, self.warnings, self.used)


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
        passes = [load(file.path, recipe.settings, given) for given in recipe.readings()]
        gathered.used = {flag for loaded in passes for flag in loaded.used}
        if alone:
            refuse_unused(Options(**recipe.given), gathered.used)
    except InputError as error:
        has_nothing = isinstance(error, NoKernelError | EmptyFileError) and not file.named
        has_others = isinstance(error, NoKernelError) and "kernel" in recipe.given and not alone
        if not (has_nothing or has_others):
            gathered.errors.append(error)
        return gathered
    gathered.warnings = list(dict.fromkeys(note for loaded in passes for note in loaded.warnings))
    for program, options in (each for loaded in passes for each in loaded.programs):
        try:
            questions = tuple(_encoded(program, options, recipe))
            gathered.products.append(make(KernelQuestions(program.name, options, questions)))
        except LimitError as error:
            gathered.errors.append(InputError(f"`{program.name}`: {error}", program.span))
        except InputError as error:
            gathered.errors.append(error)
    return gathered


def _encoded(program: Program, options: Options, recipe: Recipe) -> Iterator[Question]:
    if not recipe.encodings:
        yield from _questions(program, options, recipe, options.arith, "")
    elif options.arith == "bv":
        yield from _questions(program, options, recipe, "bv", "-bv")
    else:
        linear = _questions(program, options, recipe, "linear", "-linear")
        if "int" not in recipe.encodings:
            yield from linear
            return
        yield from (exact := list(_questions(program, options, recipe, "int", "")))
        multiplies = [narrowest_logic(question.formula) == "QF_NIA" for question in exact]
        if "linear" in recipe.encodings and any(multiplies):
            yield from compress(linear, multiplies)


def _questions(
    program: Program, options: Options, recipe: Recipe, encoding: str, suffix: str
) -> Iterator[Question]:
    from mapsmt.checking import queries

    # Without its lemmas, a linearised query would say nothing of products. So it is never raw.
    linear = encoding == "linear"
    for query in queries(program, options, recipe.raw and not linear, linear, recipe.relax):
        yield Question(
            kind=query.kind,
            level=query.level,
            phase=query.phase,
            array=query.array,
            span=query.span,
            formula=query.formula,
            encoding=encoding,
            suffix=suffix,
            relaxation=query.relaxation,
        )
