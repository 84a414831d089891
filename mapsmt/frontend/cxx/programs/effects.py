"""Tells the kernels that have no effect on other threads."""

from __future__ import annotations

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Address, subexpressions
from mapsmt.core.signature import Space


def does_nothing(program: k.Kernel) -> bool:
    """Whether it neither writes what another thread can see, nor waits for one."""
    private = {array.name for array in program.signature.arrays if array.space is Space.PRIVATE}
    for statement in k.statements(program.body):
        if isinstance(statement, k.Store | k.Copy | k.Fill):
            parts = subexpressions(*k.expressions(statement)[:1])
            arrays = {part.array for part in parts if isinstance(part, Address)}
            if not arrays or not arrays <= private:
                return False
        elif isinstance(statement, k.Atomic | k.Barrier | k.AsyncCopy | k.Signal | k.Unmodelled):
            return False
    return True
