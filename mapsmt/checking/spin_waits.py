"""A barrier between a wait for a flag and the write that raises it makes a kernel hang. No thread
goes past such a barrier, so the check of divergence sees nothing wrong."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from mapsmt.checking.findings import Line
from mapsmt.core import kernel, protocol
from mapsmt.core.expressions import Num
from mapsmt.core.signature import Scope
from mapsmt.core.span import Span


def blocking(
    program: kernel.Kernel, inferred: protocol.Protocol, added: Collection[Line]
) -> Iterator[Span]:
    """The `added` barriers that stand after a loop which polls an array, and before a write to it.
    With an older barrier between those two, that write is not what the loop waits for."""
    polls = _polls(program.body)
    awaited: set[str] = set()
    held: dict[str, list[Span]] = {}
    for statement in protocol.statements(inferred.body) if polls else ():
        match statement:
            case protocol.Sync(span=span) if (span.file, span.line) in added:
                for array in awaited:
                    held.setdefault(array, []).append(span)
            case protocol.Sync(scope) if scope is not Scope.WARP:
                awaited, held = set(), {}
            case protocol.Access(mode, array, span=span):
                if mode is not protocol.Mode.READ and statement.changes:
                    yield from held.pop(array, ())
                if span in polls:
                    awaited.add(array)


def _polls(body: kernel.Body) -> set[Span]:
    loops = (each for each in kernel.statements(body) if isinstance(each, kernel.Loop))
    atomics = (
        each
        for loop in loops
        for each in kernel.statements(loop.body)
        if isinstance(each, kernel.Atomic) and each.target
        if each.operator in ("load", "cas", "exch", "or", "and") or each.operands == (Num(0),)
    )
    return {each.span for each in (*atomics, *kernel.volatile_polls(body))}
