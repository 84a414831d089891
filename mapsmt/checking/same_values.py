"""Races that change nothing: writes of one value, and a read of what the reader has just written.

Such a read has no barrier or other ordering between it and its thread's own write. So any write
that can race with the read can race with that write too, and is asked there to store the same
value. The read then gives that value under every schedule, which is what inference takes it to do.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import TypeAlias

from mapsmt.core import protocol as p
from mapsmt.interpreter import Event, Execution

_Tests: TypeAlias = frozenset[tuple[int, bool]]
_Written: TypeAlias = list[tuple[Hashable, _Tests]]
"""Places that the thread has written, each if some tests came out so."""
_QUIET = (p.If, p.For, p.While, p.Assume, p.Return)


def without_read_backs(protocol: p.Protocol) -> p.Protocol:
    """`protocol` is an inferred one: it has no `let`, and its equal expressions are one object."""
    return replace(protocol, body=_body(protocol.body, [], frozenset()))


def _orders(body: p.Body) -> bool:
    return not all(
        s.mode is not p.Mode.ATOMIC if isinstance(s, p.Access) else isinstance(s, _QUIET)
        for s in p.statements(body)
    )


def _body(body: p.Body, written: _Written, tests: _Tests) -> p.Body:
    kept: list[p.Statement] = []
    for statement in body:
        match statement:
            case p.Access(mode, array, indices, size) if mode is not p.Mode.ATOMIC:
                place = array, *map(id, (*indices, size))
                if mode is p.Mode.WRITE:
                    written.append((place, tests))
                elif any(place == other and under <= tests for other, under in written):
                    continue
            case p.If(condition, then, otherwise):
                then = _body(then, written, tests | {(id(condition), True)})
                otherwise = _body(otherwise, written, tests | {(id(condition), False)})
                statement = replace(statement, then=then, otherwise=otherwise)
            case p.For() | p.While():
                if _orders(statement.body):
                    written.clear()
                statement = replace(statement, body=_body(statement.body, list(written), tests))
            case _ if _orders((statement,)):
                written.clear()
        kept.append(statement)
    return tuple(kept)


def without_harmless_reads(execution: Execution) -> Iterator[tuple[Event, Event]]:
    """The races of a run, but for those of a read that follows its thread's own write."""
    written: set[Hashable] = set()
    read_back: set[int] = set()
    for event in execution.events:
        place = event.trace, event.passed, event.known, event.array.name, event.indices, event.size
        if event.mode is p.Mode.WRITE:
            written.add(place)
        elif event.mode is p.Mode.READ and place in written:
            read_back.add(id(event))
    events = [event for event in execution.events if id(event) not in read_back]
    return replace(execution, events=events).races()
