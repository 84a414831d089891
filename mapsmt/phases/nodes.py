"""A protocol whose expressions are terms, and whose loops count their turns from 0."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

from mapsmt.algebra.linear import ZERO, const
from mapsmt.algebra.logic import FALSE, TRUE, and_, le
from mapsmt.algebra.rewriting import substitute
from mapsmt.algebra.terms import INF, Term
from mapsmt.core import protocol

Body: TypeAlias = "tuple[Node, ...]"


@dataclass(frozen=True, slots=True, eq=False)
class Touch:
    statement: protocol.Access
    indices: tuple[Term, ...]
    size: Term
    value: Term | None
    barrier: Term | None = None
    found: Term | None = None
    left: Term | None = None
    start: Term | None = None
    expected: Term | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Fence:
    statement: protocol.Fence
    volatile: bool = False
    """Whether it is the acquire that a volatile access follows, which serves only such accesses."""


@dataclass(frozen=True, slots=True, eq=False)
class Step:
    """What a thread does with its groups of copies, or with a split barrier."""

    statement: protocol.Commit | protocol.Await | protocol.Signal
    barrier: Term = ZERO
    amount: Term = ZERO


@dataclass(frozen=True, slots=True, eq=False)
class Barrier:
    statement: protocol.Sync
    awaits: Term = TRUE
    """That the second thread of a pair is in the mask, if that is a constant."""
    excludes: Term = FALSE
    """That a thread's own lane is not in the mask."""


@dataclass(frozen=True, slots=True, eq=False)
class Gate:
    """Only a thread that meets `condition` goes on: it stands for assumptions and for `return`."""

    statement: protocol.Statement
    condition: Term


@dataclass(frozen=True, slots=True, eq=False)
class Gap:
    statement: protocol.Unmodelled


@dataclass(frozen=True, slots=True, eq=False)
class Branch:
    statement: protocol.If | protocol.Sync
    test: Term
    then: Body
    otherwise: Body


@dataclass(frozen=True, slots=True, eq=False)
class Repeat:
    statement: protocol.For | protocol.While
    turn: Term
    """The turn that a thread is in. Its bounds hold the loop's limit."""
    instance: Term
    """The turn in which two threads passed a barrier together."""
    bound: Term
    """The variable of statements about all turns."""
    condition: Term
    convex: Term
    """The part of `condition` that holds in all turns between two in which it holds."""
    rest: Term
    count: Term | None
    """The number of turns, where it has a closed form."""
    body: Body
    number: int = 0
    """Tells it from the other loops."""
    last: Term | None = None

    def at(self, turn: Term, term: Term) -> Term:
        return substitute(term, {self.turn: turn})

    def begins(self, turn: Term, condition: Term | None = None) -> Term:
        """That `turn` is run, if the one before it was."""
        in_range = TRUE if self.turn.high == INF else le(turn, const(int(self.turn.high)))
        return and_(in_range, self.at(turn, condition or self.condition))


Node: TypeAlias = Touch | Step | Fence | Barrier | Gate | Gap | Branch | Repeat


def nodes(body: Body) -> Iterator[Node]:
    """Every node in `body`, at any depth, in program order."""
    stack = list(reversed(body))
    while stack:
        node = stack.pop()
        yield node
        if isinstance(node, Branch):
            stack.extend(reversed(node.then + node.otherwise))
        elif isinstance(node, Repeat):
            stack.extend(reversed(node.body))
