"""The two threads of a query: each has a copy of what is private to a thread."""

from __future__ import annotations

from mapsmt.algebra.arithmetic import div, mul
from mapsmt.algebra.linear import ZERO, add, variable
from mapsmt.algebra.logic import eq
from mapsmt.algebra.rewriting import Rewriter
from mapsmt.algebra.symbols import Symbols
from mapsmt.algebra.terms import BLOCK, THREAD, Op, Term
from mapsmt.core.signature import Signature


def side_of(name: str) -> int:
    """1 or 2 for a thread's copy of a name, and 0 for a name that both share."""
    return int(name[0]) if name[:2] in ("1@", "2@") else 0


def copier(side: int, across_blocks: bool) -> Rewriter:
    """Renames each private `x` to `1@x` or `2@x`. The copies are not renamed again."""
    private = THREAD | BLOCK if across_blocks else THREAD

    def rename(term: Term) -> Term:
        if term.op is not Op.VAR:
            return term
        return variable(f"{side}@{term.name}", term.low, term.high, term.flags & ~(THREAD | BLOCK))

    return Rewriter(rename, private)


def thread_number(signature: Signature, symbols: Symbols) -> Term:
    """A thread's position in its block, by which it belongs to a warp."""
    number = ZERO
    for axis in reversed(signature.threads):
        number = add(mul(number, symbols[axis.size]), symbols[axis.index])
    return number


def same_tile(number: Term, width: int) -> Term:
    return eq(*(copier(side, False)(div(number, width)) for side in (1, 2)))
