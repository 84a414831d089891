"""What a divergence hangs on that the program leaves open.

A race gets no such hint: its grade says what its callers have to do with it.
"""

from __future__ import annotations

from mapsmt.algebra.terms import Op, Term, walk
from mapsmt.checking.subject import Subject
from mapsmt.core.kernel import Kernel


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
