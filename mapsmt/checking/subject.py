"""A program together with its protocol."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

from mapsmt.checking.inputs import Inputs
from mapsmt.core.kernel import Kernel, statements
from mapsmt.core.limits import Deadline
from mapsmt.core.options import Options
from mapsmt.core.protocol import Origin
from mapsmt.core.span import Span
from mapsmt.core.unit import Program
from mapsmt.encoding.questions import Questions
from mapsmt.inference.result import Inference
from mapsmt.phases.nodes import Barrier, Touch


def effective(program: Program, options: Options) -> Options:
    """The options, with what the kernel's file asks for where they say nothing."""
    if not isinstance(program, Kernel):
        return options
    level = program.level if options.level == "all" else options.level
    return replace(options, warp_sync=options.warp_sync or program.warp_sync, level=level)


class Subject:
    def __init__(
        self, program: Program, options: Options, deadline: Deadline, eager: bool = False
    ) -> None:
        self.program, self.options, self.deadline = program, options, deadline
        self.has_data = isinstance(program, Kernel)
        if isinstance(program, Kernel):
            from mapsmt.inference.rules import analyse  # A protocol's check starts faster without.

            self.inference = analyse(program, options, deadline, eager)
        else:
            self.inference = Inference(program)
        self.protocol = self.inference.protocol
        self.questions = Questions(self.protocol, options, deadline)
        self.symbols = self.questions.flow.symbols

    @cached_property
    def barrier_blame(self) -> list[Origin]:
        """The abstracted values that decide whether some barrier is reached."""
        barriers = (node.statement for node in self.questions.nodes if isinstance(node, Barrier))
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

    def unordered_places(self, array: str) -> frozenset[Span]:
        """Where `array` is accessed, with no lock or flag before that could order the access."""
        touches = (node.statement for node in self.questions.nodes if isinstance(node, Touch))
        accesses = [access for access in touches if access.array == array]
        return frozenset({a.span for a in accesses} - {a.span for a in accesses if a.ordered_by})

    @property
    def machine(self) -> bool:
        return isinstance(self.program, Kernel) and self.program.machine
