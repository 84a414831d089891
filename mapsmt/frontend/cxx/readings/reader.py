"""Reads a file under one set of macros: its kernels as nvcc's device pass sees them, and their
launches as its host pass does."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Container, Hashable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import partial

from mapsmt.core import kernel as k
from mapsmt.core.errors import InputError
from mapsmt.core.options import Options
from mapsmt.core.report import Note
from mapsmt.core.span import Span
from mapsmt.frontend import instance_budget
from mapsmt.frontend.cxx.build.flags import Build
from mapsmt.frontend.cxx.build.header_line import HeaderLine
from mapsmt.frontend.cxx.dialects import compiler, hip
from mapsmt.frontend.cxx.dialects.dialect import Dialect
from mapsmt.frontend.cxx.host.launches import Launches
from mapsmt.frontend.cxx.host.records import KernelKey
from mapsmt.frontend.cxx.host.sites import key_of
from mapsmt.frontend.cxx.programs.effects import does_nothing
from mapsmt.frontend.cxx.programs.launch_limits import impossible_launches
from mapsmt.frontend.cxx.programs.maker import Definition, Maker
from mapsmt.frontend.cxx.readings import compile_errors
from mapsmt.frontend.cxx.readings.callers import parsed
from mapsmt.frontend.cxx.readings.empty_kernels import Idleness, idleness_of
from mapsmt.frontend.cxx.readings.hidden_kernels import Hidden, hidden_kernels
from mapsmt.frontend.cxx.recovery import instances
from mapsmt.frontend.cxx.recovery.macros import Value
from mapsmt.frontend.cxx.recovery.mending import Mending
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
    chosen: dict[str, Value] = field(default_factory=dict)
    """The macros that nothing defines, and that were given values."""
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
        self._mending = Mending(is_wanted=partial(_is_asked_for, options), spelt=build.spelt)
        self.dialect, self.parser = (
            dialect,
            Parser(path, text, build, dialect.prelude, self._mending),
        )
        self.refuses = True
        """Whether a syntax error that leaves no kernel whole is an error of the file."""
        self._options, self._header = options, header
        self._last_line = text.count("\n") + 1
        self.launches: dict[Hashable, Launches] = {}
        """The builds of an OpenCL source may share these, as its host code is elsewhere."""
        self._causes: dict[Span, str] = {}
        self._requests: dict[Hashable, list[instances.Request]] = {}

    def read(self, variant: Variant, wanted: Wanted) -> Reading:
        faults = self.parser.parse(variant.macros)
        try:
            included = (*faults.missing, *faults.tree.files)
            if self.dialect.name == "cuda" and any(map(hip.HEADER.search, included)):
                raise NotCudaError
            if self.refuses:
                compile_errors.refuse_syntax_error(faults)
            reading = _survey(variant, faults.outline)
            reading.hidden = list(hidden_kernels(faults))
            made = set(map(key_of, (*faults.outline.kernels, *faults.outline.bodiless)))
            reading.refusal = compile_errors.no_kernel(faults)
            errors = compile_errors.Errors(faults)
            faults, requests = self._instantiated(variant, faults, wanted)
            launches = self._launches_of(variant, faults, requests)
            reading.warnings, reading.spared_errors = errors.warnings(launches.harms)
            reading.warnings += launches.failures
            reading.chosen = dict(self._mending.chosen)
            self._make(reading, faults, _guesses(faults, made, requests), launches, wanted)
            return reading
        finally:
            faults.tree.close()

    def _launches_of(
        self, variant: Variant, faults: Faults, requests: Sequence[instances.Request]
    ) -> Launches:
        """With both sizes given, the launches in the file have no say."""
        outline, ration = faults.outline, instance_budget.current()
        functions = (_function(each) for each in (*outline.kernels, *outline.kernel_templates))
        names = frozenset(
            each.name
            for each in functions
            if _is_asked_for(self._options, each.name) and ration.concerns(each)
            if ration.functions is None or each in ration.functions
        )
        if not names or Maker(faults, self._options, self._header).is_sized:
            return Launches()
        appended = instances.source_of(requests)
        key = variant.host_macros, variant.warp, appended, names
        if key not in self.launches:
            with ExitStack() as stack:
                if _host_code_differs(outline):
                    faults = self.parser.parse(variant.host_macros, appended)
                    stack.callback(faults.tree.close)
                others = parsed(faults.tree.path, ration.entries, self._options, self.dialect)
                parses, closed = stack.enter_context(others)
                self.launches[key] = Launches([faults, *parses], names.__contains__, closed)
        return self.launches[key]

    def _instantiated(
        self, variant: Variant, faults: Faults, wanted: Wanted
    ) -> tuple[Faults, list[instances.Request]]:
        """Parse again with the instantiations that the file lacks."""

        def parse(old: Faults, requests: Sequence[instances.Request]) -> Faults:
            old.tree.close()
            return self.parser.parse(variant.macros, instances.source_of(requests))

        ration, asked = instance_budget.current(), self._options.instantiate
        templates = [
            each
            for each in instances.unused_templates(faults.outline)
            if wanted(qualified(each, each.name), each.position.span) or self._is_meant(each)
            if ration.concerns(_function(each))
            if not ration.postpones or each.position.file == faults.tree.path
        ]
        key = tuple(each.position for each in templates)
        if (known := self._requests.get(key)) is not None:
            return parse(faults, known) if known else faults, known
        search = instances.Search(faults, asked, templates, parse, self._last_line)
        try:
            search.run()
        except InputError:
            search.faults.tree.close()
            raise
        self._requests[key] = search.requests
        self._causes.update(search.causes)
        return search.faults, search.requests

    def _is_meant(self, template: Node) -> bool:
        """Whether `--kernel` names an instance of it."""
        asked = self._options.kernel
        return asked is not None and "<" in asked and _is_asked_for(self._options, template.name)

    def _make(
        self, reading: Reading, faults: Faults, guesses: Mapping[Node, tuple[str, ...]],
        launches: Launches, wanted: Wanted,
    ) -> None:  # fmt: skip
        outline, maker = faults.outline, Maker(faults, self._options, self._header)
        lost = [(each.name, each.span, each.reason) for each in reading.hidden if each.is_lost]
        kernels = [
            each for each in outline.kernels if not (each in guesses and faults.within(each))
        ]
        unread = [*lost, *_unread(faults, kernels, guesses, self._causes)]
        names = {kernel: kernel_name(kernel) for kernel in kernels}
        reading.names = [*names.values(), *(name for name, _, _ in unread)]
        definitions = [
            Definition(kernel, own, kernel in guesses, guesses.get(kernel, ()))
            for kernel, own in launches.of(kernels).items()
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


def _function(kernel: Node) -> instance_budget.Function:
    return instance_budget.instance_of(kernel.name, kernel.position.span).function


def _is_asked_for(options: Options, name: str) -> bool:
    """Whether `--kernel` may mean an instance of the function with this bare name."""
    return options.kernel is None or name == options.kernel.partition("<")[0].rpartition("::")[2]


def _guesses(
    faults: Faults, made: Container[KernelKey], requests: Sequence[instances.Request]
) -> dict[Node, tuple[str, ...]]:
    """The kernels that only guesses have brought, each with the values that were invented."""
    invented = defaultdict[Span | None, dict[str, None]](dict)
    for request in requests:
        invented[request.kernel].update(dict.fromkeys(request.invented))
    asked = {each.name.partition("<")[0] for each in requests if each.kernel is None}
    return {
        kernel: tuple(invented[instances.template_of(kernel)])
        for kernel in (*faults.outline.kernels, *filter(is_kernel, faults.outline.bodiless))
        if requests and key_of(kernel) not in made and qualified(kernel, kernel.name) not in asked
    }


def _unread(
    faults: Faults, kernels: Container[Node], guesses: Container[Node], causes: Mapping[Span, str]
) -> Iterator[tuple[str, Span, str]]:
    """The kernels that cannot be lowered at all, each with the reason."""
    failed: set[Node] = set()
    for kernel in filter(is_kernel, faults.outline.bodiless):
        fault = faults.within(kernel) or faults.within(kernel.template or kernel)
        if fault and kernel not in guesses and not is_made_up(kernel):
            yield kernel_name(kernel), kernel.position.span, fault.reason
            failed.add((kernel.template or kernel).canonical)
    for template in instances.unused_templates(faults.outline, kernels.__contains__):
        name, fault = qualified(template, template.name), faults.within(template)
        reason = f"a template that the file never instantiates (give --instantiate '{name}<...>')"
        if cause := causes.get(template.position.span):
            reason += f", and for which a guess gives {cause}"
        if template.canonical not in failed:
            yield name, template.position.span, fault.reason if fault else reason
