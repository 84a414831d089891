"""A program together with its protocol."""

from __future__ import annotations

from dataclasses import replace

from mapsmt.core.kernel import Kernel
from mapsmt.core.limits import Deadline
from mapsmt.core.options import Options
from mapsmt.core.unit import Program
from mapsmt.encoding.questions import Questions
from mapsmt.inference import Inference, analyse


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
        if isinstance(program, Kernel):
            self.inference = analyse(program, options, deadline, eager)
        else:
            self.inference = Inference(program)
        self.protocol = self.inference.protocol
        self.questions = Questions(self.protocol, options, deadline)
        self.symbols = self.questions.flow.symbols

    @property
    def machine(self) -> bool:
        return isinstance(self.program, Kernel) and self.program.machine
