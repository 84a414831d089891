"""The protocol under construction: statements under path conditions, nested again at the end."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from mapsmt.algebra.logic import all_of, not_
from mapsmt.algebra.terms import Op, Term, walk
from mapsmt.algebra.to_syntax import Writer
from mapsmt.core import protocol
from mapsmt.core.expressions import Expr

Builder: TypeAlias = Callable[[Sequence[Expr], protocol.Body], protocol.Statement]
_MAX_DEPTH = 24
"""Paths are nested this deep; the rest of a longer one becomes a single condition."""


@dataclass(frozen=True, slots=True)
class Entry:
    """One statement, which `build` makes from `terms` as expressions and from its `body`."""

    path: tuple[Term, ...]
    terms: tuple[Term, ...]
    build: Builder
    body: tuple[Entry, ...] = ()
    about: str | None = None
    """For a fact, its function. The fact is dropped if nothing else mentions that."""

    def within(self, depth: int) -> Entry:
        return replace(self, path=self.path[depth:])


def _entries(entries: Sequence[Entry]) -> Iterator[Entry]:
    for entry in entries:
        yield entry
        yield from _entries(entry.body)


def terms_of(entries: Sequence[Entry]) -> Iterator[Term]:
    return (term for entry in _entries(entries) for term in (*entry.path, *entry.terms))


def _wanted_functions(entries: Sequence[Entry]) -> set[str]:
    pending, wanted = list(_entries(entries)), set[str]()
    while ready := [e for e in pending if e.about is None or e.about in wanted]:
        pending = [e for e in pending if e.about is not None and e.about not in wanted]
        terms = [term for entry in ready for term in (*entry.path, *entry.terms)]
        wanted.update(term.name for term in walk(*terms) if term.op is Op.APP)
    return wanted


def nest(entries: Sequence[Entry], write: Writer) -> protocol.Body:
    wanted = _wanted_functions(entries)

    def body(entries: Sequence[Entry], depth: int, nesting: int) -> protocol.Body:
        kept = [e for e in entries if e.about is None or e.about in wanted]
        if nesting == _MAX_DEPTH:
            kept = [
                replace(e, path=(all_of(e.path[depth:]),) if e.path[depth:] else ()) for e in kept
            ]
            depth = 0
        statements: list[protocol.Statement] = []
        previous = None
        for test, group in itertools.groupby(kept, lambda entry: entry.path[depth : depth + 1]):
            if not test:
                statements += filter(None, map(statement, group))
                previous = None
            elif inner := body(list(group), depth + 1, nesting + 1):
                last = statements[-1] if statements else None
                if previous is not_(test[0]) and isinstance(last, protocol.If):
                    statements[-1], previous = replace(last, otherwise=inner), None
                else:
                    statements.append(protocol.If(write(test[0]), inner))
                    previous = test[0]
        return tuple(statements)

    def statement(entry: Entry) -> protocol.Statement | None:
        inner = body(entry.body, 0, 0)
        if entry.body and not inner:
            return None
        return entry.build([write(term) for term in entry.terms], inner)

    return body(entries, 0, 0)
