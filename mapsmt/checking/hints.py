"""What a finding hangs on that no launch in sight settles.

A hint names no value that would excuse the finding: what callers have to do with a race is for its
grade to say.
"""

from __future__ import annotations

from mapsmt.algebra.terms import Op, Term, walk
from mapsmt.checking.subject import Subject
from mapsmt.core.kernel import Kernel
from mapsmt.core.report import Grade, Race


def open_values(subject: Subject, condition: Term) -> tuple[str, ...]:
    """`condition` is that under which two threads part. With a launch in sight, what it leaves open
    is the callers' to choose."""
    program = subject.program
    if not (isinstance(program, Kernel) and program.machine) or program.launch:
        return ()
    mentioned = {term for term in walk(condition) if term.op is Op.VAR}
    names = [
        f"`{variable.name}`"
        for variable in subject.protocol.signature.parameters
        if subject.symbols[variable.name] in mentioned
    ]
    if not names:
        return ()
    return (f"no launch is in sight; --assume can state what callers ensure of {', '.join(names)}",)


def chosen_block(race: Race, kernel: Kernel) -> tuple[str, ...]:
    """For a defect within a block whose size is open."""
    first, second = race.accesses
    is_open = any(axis.size in race.parameters for axis in kernel.signature.threads)
    if (
        kernel.launch
        or not is_open
        or race.grade is not Grade.DEFECT
        or first.block != second.block
    ):
        return ()
    return ("no launch is in sight, so blockDim was chosen for this run; --block-dim states it",)


def caller(kernel: Kernel) -> tuple[str, ...]:
    call = kernel.call
    return (f"the call at {call.file}:{call.line} leads to this launch",) if call else ()
