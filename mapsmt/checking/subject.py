"""A program together with its protocol."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property

from mapsmt.algebra.terms import Term
from mapsmt.checking.findings import RaceKey, race_key
from mapsmt.checking.inputs import Inputs
from mapsmt.checking.same_values import without_harmless_reads, without_read_backs
from mapsmt.core.kernel import Kernel, statements
from mapsmt.core.limits import Deadline
from mapsmt.core.options import Options
from mapsmt.core.protocol import Access, Origin
from mapsmt.core.span import Span
from mapsmt.core.unit import Program
from mapsmt.encoding.questions import Questions
from mapsmt.inference.result import Inference
from mapsmt.interpreter import Event, Execution
from mapsmt.phases.nodes import Barrier, Step, Touch

_MAX_LOOKED_AT = 20_000


def effective(program: Program, options: Options) -> Options:
    """The options, with what the kernel's file asks for where they say nothing."""
    if not isinstance(program, Kernel):
        return options
    level = program.level if options.level == "all" else options.level
    return replace(options, warp_sync=options.warp_sync or program.warp_sync, level=level)


class Subject:
    """With `tolerant`, a race counts only if it may change what is read or what is left."""

    def __init__(
        self,
        program: Program,
        options: Options,
        deadline: Deadline,
        eager: bool = False,
        tolerant: bool = False,
        refutes: Callable[[Term], bool] | None = None,
    ) -> None:
        options = replace(options, allow_same_value=True) if tolerant else options
        self.program, self.options, self.deadline = program, options, deadline
        self.has_data = isinstance(program, Kernel)
        if isinstance(program, Kernel):
            from mapsmt.inference.rules import analyse  # A protocol's check starts faster without.

            self.inference = analyse(program, options, deadline, eager, refutes)
        else:
            self.inference = Inference(program)
        self.protocol = self.inference.protocol
        self.tolerant = tolerant
        if tolerant and self.has_data and not options.warp_sync:
            self.protocol = without_read_backs(self.protocol)
        self.questions = Questions(self.protocol, options, deadline)
        self.symbols = self.questions.flow.symbols

    @cached_property
    def barrier_blame(self) -> list[Origin]:
        """The abstracted values that decide whether some barrier or wait is reached."""
        barriers = (
            node.statement for node in self.questions.nodes if isinstance(node, Barrier | Step)
        )
        return [origin for barrier in barriers for origin in barrier.blame]

    @cached_property
    def inputs(self) -> Inputs:
        assert isinstance(self.program, Kernel)
        return Inputs(self.program)

    @cached_property
    def size(self) -> int:
        """The number of a kernel's statements."""
        assert isinstance(self.program, Kernel)
        return sum(1 for _ in statements(self.program.body))

    @property
    def arrays(self) -> frozenset[str]:
        return frozenset(n.statement.array for n in self.questions.nodes if isinstance(n, Touch))

    def accesses(self, key: RaceKey) -> list[Access]:
        """Those to a race's array, on its lines."""
        array, lines = key
        touches = (node.statement for node in self.questions.nodes if isinstance(node, Touch))
        return [a for a in touches if a.array == array and (a.span.file, a.span.line) in lines]

    def unordered_places(self, array: str) -> frozenset[Span]:
        """Where `array` is accessed, with no lock or flag before that could order the access."""
        touches = (node.statement for node in self.questions.nodes if isinstance(node, Touch))
        accesses = [access for access in touches if access.array == array]
        if self.questions.flow.has_flags and not self.has_data:
            return frozenset()
        return frozenset({a.span for a in accesses} - {a.span for a in accesses if a.ordered_by})

    def races(self, execution: Execution) -> Iterator[tuple[RaceKey, Event, Event]]:
        """The first races of a run, of those that count."""
        lenient = self.tolerant and not self.options.warp_sync
        return self.counted(without_harmless_reads(execution) if lenient else execution.races())

    def counted(
        self, races: Iterable[tuple[Event, Event]]
    ) -> Iterator[tuple[RaceKey, Event, Event]]:
        """The first of `races` that are of the level which is checked."""
        for a, b in itertools.islice(races, _MAX_LOOKED_AT):
            if self.options.level != ("block" if a.thread.block != b.thread.block else "grid"):
                yield race_key(a.array.name, a.span, b.span), a, b

    def fits(self, seen: RaceKey, wanted: RaceKey) -> bool:
        """A run gives each entry of a table of pointers an array of its own."""
        return seen[1] == wanted[1] and (seen == wanted or wanted[0] in self.inference.entries)

    @property
    def machine(self) -> bool:
        return isinstance(self.program, Kernel) and self.program.machine
