"""Reads a file under one set of macros: its kernels as nvcc's device pass sees them, and their
launches as its host pass does."""

from __future__ import annotations

from collections.abc import Callable, Container, Hashable, Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace

from mapsmt.core import kernel as k
from mapsmt.core.errors import InputError
from mapsmt.core.options import Options
from mapsmt.core.report import Note
from mapsmt.core.span import Span
from mapsmt.frontend.cxx.build.flags import Build
from mapsmt.frontend.cxx.build.header_line import HeaderLine
from mapsmt.frontend.cxx.dialects import compiler, hip
from mapsmt.frontend.cxx.dialects.dialect import Dialect
from mapsmt.frontend.cxx.host.launches import Launches
from mapsmt.frontend.cxx.programs.launch_limits import impossible_launches
from mapsmt.frontend.cxx.programs.maker import Definition, Maker
from mapsmt.frontend.cxx.readings import compile_errors
from mapsmt.frontend.cxx.readings.empty_kernels import Idleness, does_nothing, idleness_of
from mapsmt.frontend.cxx.readings.hidden_kernels import Hidden, hidden_kernels
from mapsmt.frontend.cxx.recovery import instances
from mapsmt.frontend.cxx.recovery.repairs import repair
from mapsmt.frontend.cxx.syntax.faults import Faults
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import (
    Outline,
    is_kernel,
    is_made_up,
    kernel_name,
    qualified,
    runs_on_host,
)
from mapsmt.frontend.cxx.syntax.parsing import Parser
from mapsmt.frontend.cxx.syntax.tree import DIRECTIVE

Wanted = Callable[[str, Span], bool]
"""Picks kernels by name and place."""


@dataclass(frozen=True, slots=True)
class Variant:
    dialect: Dialect
    architecture: str
    among: tuple[str, ...]
    """All the architectures of the compilation."""
    switches: frozenset[str] = frozenset()

    @property
    def macros(self) -> tuple[str, ...]:
        return (*self.dialect.device_pass(self.architecture, self.among), *self._defined)

    @property
    def host_macros(self) -> tuple[str, ...]:
        return (*self.dialect.host_pass(self.architecture, self.among), *self._defined)

    @property
    def warp(self) -> int:
        return self.dialect.warp(self.architecture)

    @property
    def _defined(self) -> list[str]:
        return [f"-D{name}" for name in sorted(self.switches)]


@dataclass(slots=True)
class Reading:
    variant: Variant
    files: tuple[str, ...]
    skipped: dict[str, list[tuple[int, int]]]
    tests_architecture: bool
    computes_with_architecture: bool
    """Whether the architecture stands in an expression, so that `skipped` does not tell all."""
    programs: list[k.Kernel] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    """Of all its kernels, wanted or not."""
    hidden: list[Hidden] = field(default_factory=list)
    idle: dict[tuple[str, Span], Idleness] = field(default_factory=dict)
    warnings: list[Note] = field(default_factory=list)
    spared_errors: int = 0
    refusal: InputError | None = None
    """What to say if no variant has a kernel."""


class NotCudaError(Exception):
    """The file includes HIP's runtime."""


class Reader:
    def __init__(
        self,
        path: str,
        text: str,
        build: Build,
        options: Options,
        header: HeaderLine,
        dialect: Dialect,
    ) -> None:
        self.dialect, self.parser = dialect, Parser(path, text, build, dialect.prelude, repair)
        self._options, self._header = options, header
        self._last_line = text.count("\n") + 1
        self._launches: dict[Hashable, Launches] = {}

    def read(self, variant: Variant, wanted: Wanted) -> Reading:
        faults = self.parser.parse(variant.macros)
        try:
            included = (*faults.missing, *faults.tree.files)
            if self.dialect.name == "cuda" and any(map(hip.HEADER.search, included)):
                raise NotCudaError
            compile_errors.refuse_syntax_error(faults)
            reading = _survey(variant, faults.outline)
            reading.hidden = list(hidden_kernels(faults))
            launches = self._launches_of(variant, faults)
            reading.warnings, reading.spared_errors = compile_errors.warnings(
                faults, launches.harms
            )
            reading.warnings += launches.failures
            reading.refusal = compile_errors.no_kernel(faults)
            faults, requests = self._instantiated(variant, faults)
            self._make(reading, faults, requests, launches, wanted)
            return reading
        finally:
            faults.tree.close()

    def _launches_of(self, variant: Variant, faults: Faults) -> Launches:
        """With both sizes given, the launches in the file have no say."""
        outline = faults.outline
        kernels = (*outline.kernels, *outline.kernel_templates)
        if not kernels or Maker(faults, self._options, self._header).is_sized:
            return Launches()
        if not _host_code_differs(outline):
            return Launches([faults])
        if variant.host_macros not in self._launches:
            with closing((host := self.parser.parse(variant.host_macros)).tree):
                self._launches[variant.host_macros] = Launches([host])
        return self._launches[variant.host_macros]

    def _instantiated(
        self, variant: Variant, faults: Faults
    ) -> tuple[Faults, list[instances.Request]]:
        """Parse again with the instantiations that the file lacks, until no guess has an error."""
        requests = instances.Requests(faults.outline, self._options.instantiate)
        tried: list[instances.Request] = []
        while requests.current != tried:
            faults.tree.close()
            tried = requests.current
            faults = self.parser.parse(variant.macros, instances.source_of(tried))
            requests.revise(faults, self._last_line)
        return faults, tried

    def _make(
        self,
        reading: Reading,
        faults: Faults,
        requests: list[instances.Request],
        launches: Launches,
        wanted: Wanted,
    ) -> None:
        outline, maker = faults.outline, Maker(faults, self._options, self._header)
        granted = instances.granted(outline, requests)
        guesses = {kernel: request for request, kernel in granted.items() if request.guessed}
        lost = [(each.name, each.span, each.reason) for each in reading.hidden if each.is_lost]
        unread = [*lost, *_unread(faults, guesses)]
        names = {kernel: kernel_name(kernel) for kernel in outline.kernels}
        reading.names = [*names.values(), *(name for name, _, _ in unread)]
        definitions = [
            Definition(
                kernel, own, kernel.canonical in guesses, _notes(guesses.get(kernel.canonical))
            )
            for kernel, own in launches.of(outline.kernels).items()
            if wanted(names[kernel], kernel.position.span)
        ]
        programs = [
            replace(each, language=self.dialect.name) for each in maker.programs(definitions)
        ]
        reading.programs = [
            *programs,
            *(maker.unread(*each) for each in unread if wanted(*each[:2])),
        ]
        reading.warnings += impossible_launches(definitions, programs)
        busy = {(each.name, each.span) for each in programs if not does_nothing(each)}
        for kernel in (definition.kernel for definition in definitions):
            if (key := (names[kernel], kernel.position.span)) not in busy:
                reading.idle[key] = idleness_of(kernel, outline)


def _survey(variant: Variant, outline: Outline) -> Reading:
    tree = outline.tree
    testing = [file for file in outline.files if compiler.SENSITIVE.search(tree.text(file))]
    lines = (_without_tests(tree.code(file)) for file in testing)
    skipped = {file: tree.skipped.get(file, []) for file in outline.files}
    return Reading(
        variant,
        tuple(outline.files),
        skipped,
        bool(testing),
        any(map(compiler.SENSITIVE.search, lines)),
    )


def _without_tests(code: str) -> str:
    return DIRECTIVE.sub(
        lambda line: line[0] * ("define" in line[0].split("(")[0].replace("defined", "")), code
    )


def _host_code_differs(outline: Outline) -> bool:
    """Whether the pass matters anywhere but inside the bodies that only the device runs."""
    tree = outline.tree
    functions = (*outline.patterns, *(each for each in outline.functions if each.template is None))
    bodies = [each.body.extent for each in functions if each.body and not runs_on_host(each)]
    for file in outline.files:
        text = tree.text(file)
        for found in compiler.SENSITIVE.finditer(text):
            around = (
                text[s.offset : e.offset]
                for s, e in bodies
                if s.file == file and s.offset < found.start() < e.offset
            )
            if "define " in next(around, "define "):
                return True
    return False


def _notes(guess: instances.Request | None) -> tuple[str, ...]:
    if guess is None:
        return ()
    return (f"the template is instantiated as `{guess.name}`; --instantiate gives others",)


def _unread(faults: Faults, guesses: Container[Node]) -> Iterator[tuple[str, Span, str]]:
    """The kernels that cannot be lowered at all, each with the reason."""
    failed: set[Node] = set()
    for kernel in filter(is_kernel, faults.outline.bodiless):
        fault = faults.within(kernel) or faults.within(kernel.template or kernel)
        if fault and kernel.canonical not in guesses and not is_made_up(kernel):
            yield kernel_name(kernel), kernel.position.span, fault.reason
            failed.add((kernel.template or kernel).canonical)
    for template in instances.unused_templates(faults.outline):
        name, fault = qualified(template, template.name), faults.within(template)
        reason = f"a template that the file never instantiates (give --instantiate '{name}<...>')"
        if template.canonical not in failed:
            yield name, template.position.span, fault.reason if fault else reason
