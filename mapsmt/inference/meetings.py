"""Whether the lanes of a warp meet at one and the same shuffle or vote.

A lane's exchange pairs with the next one of that kind in each other lane, wherever that stands and
in whichever turn. So a value is shared "within this turn" only if no lane skips one exchange and
then comes to another. A lane that skips one and makes no more does no harm.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import astuple

from mapsmt.algebra.linear import add, content, scale, variable
from mapsmt.algebra.logic import conjuncts
from mapsmt.algebra.rewriting import substitute
from mapsmt.algebra.symbols import Symbols
from mapsmt.algebra.terms import HEAD, THREAD, Term, mentions
from mapsmt.inference.context import LEAVES, Context
from mapsmt.inference.recurrences import sharers

_ASTRAY = "astray"
"""The effect that lanes may meet at different exchanges of one operator."""
_SKIPPED = "skipped"
"""The effect that some lanes of a warp may skip an exchange of one operator."""
_WARP = variable("#warp", 0)


def _split(symbols: Symbols) -> tuple[Term, Term]:
    """A thread's number by its warp and its lane, and that lane."""
    lane = variable("#lane", 0, symbols.signature.warp - 1)
    return add(scale(_WARP, symbols.signature.warp), lane), lane


def same_in_warp(symbols: Symbols, term: Term) -> bool:
    if term.flags & HEAD or not term.flags & THREAD:
        return not term.flags & HEAD
    (x, width), *others = ((symbols[a.index], symbols[a.size]) for a in symbols.signature.threads)
    if not (all(y.is_const for y, _ in others) or content(width) % symbols.signature.warp == 0):
        return False
    number, lane = _split(symbols)
    return not mentions(substitute(term, {x: number}), [lane])


def sharers_across_warps(symbols: Symbols, *terms: Term) -> list[Term] | None:
    """If warps are whole and have the same `terms` lane by lane: what else those depend on."""
    x, width = (symbols[name] for name in astuple(symbols.signature.threads[0]))
    if (
        x.is_const
        or content(width) % symbols.signature.warp
        or any(term.flags & HEAD for term in terms)
    ):
        return None
    split = [substitute(term, {x: _split(symbols)[0]}) for term in terms]
    return None if any(mentions(term, [_WARP]) for term in split) else sharers(split, ())


class Meetings:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._made: list[tuple[str, frozenset[Term]]] = []
        """The exchanges so far: each operator, and the tests by which some lanes may skip it."""

    def __len__(self) -> int:
        return len(self._made)

    def are_aligned(self, operator: str) -> bool:
        return self._context.effects.absent(_ASTRAY, operator)

    def are_full(self, operator: str) -> bool:
        """Whether all the lanes of a warp come to each exchange that one of them comes to."""
        effects = self._context.effects
        return effects.absent(_SKIPPED, operator) and effects.absent(*LEAVES)

    def add(self, operator: str, path: Iterable[Term]) -> None:
        self._made.append((operator, self._uneven(path)))

    def close_loop(self, start: int, again: Iterable[Term], path: Iterable[Term]) -> None:
        """Those from `start` on are in a loop under `path`. A lane that skips one is at it again in
        the next turn, unless it skips by leaving the loop."""
        if start < len(self._made):
            leaving, outer = set(conjuncts(*again)), self._uneven(path)
            for position, (operator, tests) in enumerate(self._made[start:], start):
                if not tests <= leaving:
                    self._context.effects.note(_ASTRAY, operator)
                self._made[position] = operator, tests | outer

    def finish(self) -> None:
        """Whoever skips an exchange must skip all later ones."""
        skipped: dict[str, frozenset[Term]] = {}
        for operator, tests in self._made:
            if not skipped.get(operator, tests) <= tests:
                self._context.effects.note(_ASTRAY, operator)
            if tests:
                self._context.effects.note(_SKIPPED, operator)
            skipped[operator] = tests

    def _uneven(self, path: Iterable[Term]) -> frozenset[Term]:
        symbols = self._context.symbols
        return frozenset(test for test in conjuncts(*path) if not same_in_warp(symbols, test))
