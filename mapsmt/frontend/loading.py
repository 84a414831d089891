"""From a CUDA file to its kernels: one for each instantiation and each distinct launch."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from mapsmt.core import kernel as k
from mapsmt.core.errors import InputError
from mapsmt.core.limits import allow_deep_recursion
from mapsmt.core.options import Options
from mapsmt.core.span import Span
from mapsmt.core.unit import Unit
from mapsmt.frontend import diagnosis
from mapsmt.frontend.build.header_line import HeaderLine, read_header_line
from mapsmt.frontend.build.plan import builds_of
from mapsmt.frontend.build.reading import NoKernelError, read_text
from mapsmt.frontend.dialects import cuda
from mapsmt.frontend.host import instances
from mapsmt.frontend.host.launches import find_launches
from mapsmt.frontend.host.state import Launch
from mapsmt.frontend.programs import Definition, Maker
from mapsmt.frontend.syntax.faults import Faults
from mapsmt.frontend.syntax.nodes import Node
from mapsmt.frontend.syntax.outline import Outline, is_kernel, kernel_name, qualified
from mapsmt.frontend.syntax.parsing import Parser
from mapsmt.frontend.text.spelling import is_named


def load(path: str, options: Options) -> Unit:
    """Applies the launch flags, `--kernel` and `--instantiate`; `-p` and `--assume` are left."""
    allow_deep_recursion()
    path = str(path)
    text = read_text(path)
    header = read_header_line(path, text)
    build = builds_of(path, text, options, cuda.PRELUDE.serves)[0]
    parser = Parser(path, text, options, header, cuda.PRELUDE, build)
    faults = parser.parse()
    try:
        wanted = instances.requests(faults.outline, options.instantiate)
        if wanted:
            faults.tree.close()
            faults = parser.parse(instances.source_of(wanted))
        unit = _File(faults, options, header, wanted).unit(last_line=text.count("\n") + 1)
        return replace(
            unit,
            warnings=(*build.warnings, *unit.warnings),
            worked_out=tuple(build.worked_out),
            files=tuple(faults.outline.files),
        )
    finally:
        faults.tree.close()


def _selects(wanted: str | None, name: str) -> bool:
    return wanted is None or is_named(name, wanted)


def _architecture(outline: Outline) -> tuple[str, ...]:
    """The assumption that a file makes by testing which GPU it is built for."""
    name, tree = "__CUDA_ARCH__", outline.tree
    if not any(name in tree.text(file) for file in outline.files):
        return ()
    values = [flag.partition("=")[2] for flag in tree.flags if flag.startswith(f"-D{name}=")]
    return (f"{name} is {values[-1]}; -D gives another",)


class _File:
    def __init__(
        self, faults: Faults, options: Options, header: HeaderLine, wanted: list[instances.Request]
    ) -> None:
        self.faults, self.outline, self.options, self.header = (
            faults,
            faults.outline,
            options,
            header,
        )
        self.wanted = wanted
        self.architecture = _architecture(self.outline)
        self.granted = instances.granted(self.outline, wanted)
        self.maker = Maker(faults, options, header)

    def unit(self, last_line: int) -> Unit:
        path, kernels = self.outline.tree.path, self.outline.kernels
        self._refuse_syntax_error()
        for request in self.wanted:
            if not request.guessed and request not in self.granted:
                causes = [e.message for e in self.faults.errors if e.position.line > last_line]
                cause = causes[0] if causes else "its arguments do not fit"
                raise InputError(
                    f"`{request.name}` cannot be instantiated: {cause}",
                    Span(path),
                    "mend --instantiate",
                )
        unread = list(self._unread())
        names = [*map(kernel_name, kernels), *(kernel.name for kernel in unread)]
        if not names:
            raise diagnosis.no_kernel(self.faults)
        chosen = [
            kernel for kernel in kernels if _selects(self.options.kernel, kernel_name(kernel))
        ]
        programs = [kernel for kernel in unread if _selects(self.options.kernel, kernel.name)]
        if not chosen and not programs:
            hint = "it has " + ", ".join(list(dict.fromkeys(names))[:12])
            raise NoKernelError(
                f"this file has no kernel `{self.options.kernel}`", Span(path), hint
            )
        # With both sizes given, the launches in the file have no say.
        launches = {} if self.maker.is_sized else find_launches(self.faults)
        programs += self.maker.programs(
            [self._definition(kernel, launches.get(kernel.canonical, [])) for kernel in chosen]
        )
        programs.sort(
            key=lambda kernel: (kernel.span.file != path, kernel.span.file, kernel.span.line)
        )
        return Unit(tuple(programs), tuple(diagnosis.warnings(self.faults, last_line)))

    def _refuse_syntax_error(self) -> None:
        """Broken host code in a file that never spells `__global__` leaves no kernel unchecked."""
        try:
            diagnosis.refuse_syntax_error(self.faults)
        except InputError as error:
            if any("__global__" in self.outline.tree.code(file) for file in self.outline.files):
                raise
            raise NoKernelError(error.message, error.span, error.hint) from None

    def _unread(self) -> Iterator[k.Kernel]:
        """The kernels that cannot be lowered at all, each with the reason."""
        found = list(diagnosis.hidden_kernels(self.faults))
        failed: set[Node] = set()
        for kernel in filter(is_kernel, self.outline.bodiless):
            fault = self.faults.within(kernel) or self.faults.within(kernel.template or kernel)
            guessed = any(r.guessed and own is kernel.canonical for r, own in self.granted.items())
            if fault and not guessed:
                found.append((kernel_name(kernel), kernel.position.span, fault.reason))
                failed.add((kernel.template or kernel).canonical)
        for template in instances.unused_templates(self.outline):
            name = qualified(template, template.name)
            fault = self.faults.within(template)
            reason = (
                f"a template that the file never instantiates (give --instantiate '{name}<...>')"
            )
            if template.canonical not in failed:
                found.append((name, template.position.span, fault.reason if fault else reason))
        for name, span, reason in found:
            yield self.maker.unread(name, span, reason)

    def _definition(self, kernel: Node, launches: list[Launch]) -> Definition:
        guesses = [r for r, own in self.granted.items() if r.guessed and own is kernel.canonical]
        notes = [
            f"the template is instantiated as `{r.name}`; --instantiate gives others"
            for r in guesses
        ]
        return Definition(kernel, launches, bool(guesses), (*notes, *self.architecture))
