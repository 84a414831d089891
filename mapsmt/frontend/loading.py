"""From a CUDA file to its kernels: one for each instantiation and each distinct launch."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from mapsmt.core import kernel as k
from mapsmt.core.errors import InputError
from mapsmt.core.limits import Deadline, allow_deep_recursion
from mapsmt.core.options import Options
from mapsmt.core.span import Span
from mapsmt.core.unit import Unit
from mapsmt.frontend import diagnosis, signatures
from mapsmt.frontend.build.header_line import HeaderLine, read_header_line
from mapsmt.frontend.build.reading import NoKernelError, read_text
from mapsmt.frontend.dialects import cuda
from mapsmt.frontend.host import instances
from mapsmt.frontend.host.launch_facts import Facts, facts_of, stated
from mapsmt.frontend.host.launches import find_launches
from mapsmt.frontend.host.state import Launch
from mapsmt.frontend.lowering.entry import Lowered, lower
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
    parser = Parser(path, text, options, header, cuda.PRELUDE)
    faults = parser.parse()
    try:
        wanted = instances.requests(faults.outline, options.instantiate)
        if wanted:
            faults.tree.close()
            faults = parser.parse(instances.source_of(wanted))
        return _File(faults, options, header, wanted).unit(last_line=text.count("\n") + 1)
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
        self.given = {
            **stated("blockDim", options.block_dim or header.block),
            **stated("gridDim", options.grid_dim or header.grid),
        }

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
        launches = {} if len(self.given) == 6 else find_launches(self.faults)
        for kernel in chosen:
            programs.extend(self._kernels(kernel, launches.get(kernel.canonical, [])))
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
        facts = Facts(self.given, {}, {}, (), {})
        for name, span, reason in found:
            yield self._kernel(name, span, Lowered((k.Unmodelled(reason, span=span),)), facts)

    def _kernels(self, kernel: Node, launches: list[Launch]) -> Iterator[k.Kernel]:
        name, span = kernel_name(kernel), kernel.position.span
        guesses = [
            r for r, granted in self.granted.items() if r.guessed and granted is kernel.canonical
        ]
        notes = tuple(
            f"the template is instantiated as `{r.name}`; --instantiate gives others"
            for r in guesses
        )
        notes += self.architecture
        lowerings: dict[object, Lowered] = {}
        seen = set()
        ordered: list[Launch | None] = [*sorted(launches, key=lambda each: each.span.line)]
        for launch in ordered or [None]:
            facts = facts_of(kernel, launch, self.given, self.options.arith == "bv")
            aliases = tuple(facts.aliases.items())
            if aliases not in lowerings:
                deadline = Deadline(self.options.time_limit)
                lowered = lower(kernel, self.faults, self.outline.axioms, facts.aliases, deadline)
                lowerings[aliases] = replace(lowered, notes=(*notes, *lowered.notes))
            program = self._kernel(name, span, lowerings[aliases], facts)
            if (aliases, program.signature) not in seen:
                seen.add((aliases, program.signature))
                yield replace(program, launch=launch.span if launch else None)

    def _kernel(self, name: str, span: Span, lowered: Lowered, facts: Facts) -> k.Kernel:
        signature = signatures.signature_of(lowered, facts, self.options.parameters)
        body = (*signatures.ranks(signature, lowered.mentioned), *lowered.body)
        header = self.header
        return k.Kernel(
            name,
            signature,
            body,
            span,
            machine=True,
            warp_sync=header.warp_sync,
            level=header.level,
        )
