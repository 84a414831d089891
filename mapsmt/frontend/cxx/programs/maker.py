"""From the kernels of one parse to programs: one for each instantiation and distinct launch."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from mapsmt.core import kernel as k
from mapsmt.core.limits import Deadline
from mapsmt.core.options import Options
from mapsmt.core.signature import CLUSTER_SIZES
from mapsmt.core.span import Span
from mapsmt.core.work import METER
from mapsmt.frontend import instance_budget
from mapsmt.frontend.cxx.build.header_line import HeaderLine
from mapsmt.frontend.cxx.host.launch import Launch
from mapsmt.frontend.cxx.host.records import KernelKey
from mapsmt.frontend.cxx.host.sites import key_of
from mapsmt.frontend.cxx.lowering.arguments import Aliases
from mapsmt.frontend.cxx.lowering.entry import Lowered, lower
from mapsmt.frontend.cxx.programs import clusters, signatures
from mapsmt.frontend.cxx.programs.effects import does_nothing
from mapsmt.frontend.cxx.programs.launch_facts import Facts, facts_of, shape_of
from mapsmt.frontend.cxx.programs.starts import with_starts
from mapsmt.frontend.cxx.programs.stated_sizes import Sizes
from mapsmt.frontend.cxx.syntax.faults import Faults
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import kernel_name


@dataclass(frozen=True, slots=True)
class Definition:
    """A kernel, or one instantiation of a template, with what the file says of it."""

    kernel: Node
    launches: Sequence[Launch | None]
    """`None` stands for those of code that is out of sight."""
    guessed: bool
    """Whether the file does not make this instantiation, so that its arguments were made up."""
    invented: tuple[str, ...]


class Maker:
    def __init__(self, faults: Faults, options: Options, header: HeaderLine) -> None:
        self._faults, self._options, self._header = faults, options, header
        self._sizes = Sizes(options, header)
        self._lowerings: dict[object, Lowered] = {}

    @property
    def is_sized(self) -> bool:
        """Whether the user has given both sizes of the launch."""
        return len(self._sizes.given()) == 6

    def programs(self, definitions: Sequence[Definition]) -> list[k.Kernel]:
        """In the order given, whichever the ration admits."""
        ration = instance_budget.current()
        instances = [
            instance_budget.instance_of(kernel_name(each.kernel), each.kernel.position.span)
            for each in definitions
        ]
        made: dict[int, list[k.Kernel]] = {}
        for number in instance_budget.most_telling_first(instances):
            definition, instance = definitions[number], instances[number]
            if ration.admits(instance):
                start = METER.work
                programs = list(self._launched(definition))
                ration.charge(instance, METER.work - start, all(map(does_nothing, programs)))
            else:
                programs = [self._deferred(instance.name, definition)]
            standing: k.Standing = "guessed" if definition.guessed else "own"
            made[number] = [replace(program, standing=standing) for program in programs]
        return [program for number in sorted(made) for program in made[number]]

    def unread(self, name: str, span: Span, reason: str) -> k.Kernel:
        """A kernel that cannot be lowered at all."""
        templates = (each.position.span for each in self._faults.outline.kernel_templates)
        missing = "<" not in name and span in templates
        return replace(self._stub(name, span, reason), standing="missing" if missing else "lost")

    def _deferred(self, name: str, definition: Definition) -> k.Kernel:
        stub = self._stub(name, definition.kernel.position.span, "a kernel that is not lowered yet")
        places = (launch.span for launch in definition.launches if launch)
        return replace(stub, deferred=True, launch=min(places, key=lambda s: s.line, default=None))

    def _stub(self, name: str, span: Span, reason: str) -> k.Kernel:
        lowered = Lowered((k.Unmodelled(reason, span=span),))
        return self._kernel(name, span, lowered, Facts(self._sizes.given(), {}, {}, (), {}))

    def _launched(self, definition: Definition) -> Iterator[k.Kernel]:
        kernel = definition.kernel
        name, span = kernel_name(kernel), kernel.position.span
        self._lowerings = {}
        seen = set()
        guess = f"the template is instantiated as `{name}`; --instantiate gives others"
        for launch, facts in self._facts(kernel, definition.launches):
            for lowered in with_starts(self._lowered(kernel, facts.aliases), launch, self._earlier):
                notes = (*[guess] * definition.guessed, *(launch.notes if launch else ()))
                notes += lowered.notes
                program = self._kernel(name, span, replace(lowered, notes=notes), facts)
                starts = tuple((array.initial, array.filler) for array in lowered.arrays)
                key = tuple(facts.aliases.items()), starts, replace(program.signature, doubts=())
                if key not in seen:
                    seen.add(key)
                    doubts = (*program.signature.doubts, *(launch.doubts if launch else ()))
                    signature = replace(
                        program.signature, doubts=doubts, invented=definition.invented
                    )
                    yield _placed(replace(program, signature=signature), kernel, launch)

    def _facts(
        self, kernel: Node, launches: Sequence[Launch | None]
    ) -> Iterator[tuple[Launch | None, Facts]]:
        """A call in another file that tells nothing new gives way to the launch as it is without
        that, which has been checked already."""
        given, wraps = self._sizes.given(kernel), self._options.arith == "bv"
        found = [
            (each, facts_of(kernel, each, given, wraps)) for each in sorted(launches, key=_place)
        ]
        called = {shape_of(facts) for each, facts in found if each and each.call}
        own = {shape_of(f) for each, f in found if each and not each.call} if called else set()
        for launch, facts in found:
            if launch is None or (
                shape_of(facts) not in own
                if launch.call
                else launch.is_possible or shape_of(facts) in called
            ):
                yield launch, replace(facts, axes=facts.axes | self._sizes.axes)

    def _lowered(self, kernel: Node, aliases: Aliases) -> Lowered:
        key = kernel, tuple(aliases.items())
        if key not in self._lowerings:
            axioms, deadline = self._faults.outline.axioms, Deadline(self._options.time_limit)
            self._lowerings[key] = lower(kernel, self._faults, axioms, aliases, deadline)
        return self._lowerings[key]

    def _earlier(self, key: KernelKey) -> Lowered | None:
        named = (each for each in self._faults.outline.kernels if each.name == key[0])
        kernel = next((each for each in named if key_of(each) == key), None)
        return self._lowered(kernel, {}) if kernel else None

    def _kernel(self, name: str, span: Span, lowered: Lowered, facts: Facts) -> k.Kernel:
        given, clustered = self._options.parameters, clusters.are_used(lowered)
        lowered = clusters.with_axes(lowered, given) if clustered else lowered
        signature = self._sizes.narrowed(signatures.signature_of(lowered, facts, given))
        body = (*signatures.ranks(signature, lowered.mentioned), *lowered.body)
        if clustered:
            signature = clusters.within(signature, clusters.sizes(lowered, given))
            is_known = bool(lowered.cluster) or any(size in given for size in CLUSTER_SIZES)
            body = (*clusters.prologue(signature, is_known, span), *body)
        header = self._header
        return k.Kernel(
            name,
            signature,
            body,
            span,
            machine=True,
            warp_sync=header.warp_sync,
            level=header.level,
            extents=lowered.extents,
        )


def _place(launch: Launch | None) -> tuple[bool, int]:
    """Of two that are alike, the one that is certain comes first."""
    return (bool(launch.doubts), launch.span.line) if launch else (False, 0)


def _placed(program: k.Kernel, kernel: Node, launch: Launch | None) -> k.Kernel:
    if launch is None:
        is_shared = kernel.is_external and kernel.template is None
        name = f'"{kernel.name}"' if kernel.tree.is_opencl else kernel.name * is_shared
        return replace(program, entries=(name,) * bool(name))
    notes = [f"as called at {launch.call.file}:{launch.call.line}"] if launch.call else []
    signature = replace(program.signature, notes=(*program.signature.notes, *notes))
    return replace(
        program, signature=signature, launch=launch.span, call=launch.call, entries=launch.entries
    )
