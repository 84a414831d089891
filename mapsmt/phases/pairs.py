"""The two threads of a query: each has a copy of what is private to a thread."""

from __future__ import annotations

from collections.abc import Iterable

from mapsmt.algebra.arithmetic import div, quot
from mapsmt.algebra.from_syntax import Translator
from mapsmt.algebra.linear import ONE, variable
from mapsmt.algebra.logic import TRUE, all_of, and_, any_of, conjuncts, eq, ne, not_
from mapsmt.algebra.rewriting import Rewriter
from mapsmt.algebra.symbols import Symbols
from mapsmt.algebra.terms import BLOCK, THREAD, Op, Term
from mapsmt.core.expressions import Expr
from mapsmt.core.signature import CLUSTER_SIZES, Scope
from mapsmt.phases.levels import Level


def side_of(name: str) -> int:
    """1 or 2 for a thread's copy of a name, and 0 for a name that both share."""
    return int(name[0]) if name[:2] in ("1@", "2@") else 0


def copier(side: int, private: int) -> Rewriter:
    """Renames each `x` with a flag in `private` to `1@x` or `2@x`. Copies are not renamed again."""

    def rename(term: Term) -> Term:
        if term.op is not Op.VAR:
            return term
        return variable(f"{side}@{term.name}", term.low, term.high, term.flags & ~(THREAD | BLOCK))

    return Rewriter(rename, private)


def mirror(turns: bool = True) -> Rewriter:
    """Exchanges the two threads; without `turns`, each stays in its own turn of each loop."""

    def rename(term: Term) -> Term:
        side = side_of(term.name) if term.op is Op.VAR else 0
        if not side or ("#" in term.name and not turns):
            return term
        return variable(f"{3 - side}{term.name[1:]}", term.low, term.high, term.flags)

    return Rewriter(rename)


class Pair:
    """Two threads of one level. `distinct` tells them apart, and `context` is all that is
    assumed. At the level of a thread, both are that one thread."""

    def __init__(self, symbols: Symbols, about_both: Iterable[Expr], level: Level) -> None:
        self.level = level
        self.private = THREAD | BLOCK if level.across_blocks else THREAD
        self.first, self.second = copier(1, self.private), copier(2, self.private)
        signature = symbols.signature
        if level.scope is Scope.THREAD:
            self.private, self.second, self.symmetric = 0, self.first, False
            self.stated = self.distinct = TRUE
            self.context = self.first(all_of(symbols.conditions))
            return

        def lookup(name: str) -> Term:
            side = side_of(name)
            return (self.first, self.second)[side - 1](symbols[name[2:]]) if side else symbols[name]

        translator = Translator(lookup, signature.array)
        self.stated = self.both(all_of([translator.truth(condition) for condition in about_both]))
        self.symmetric = _is_symmetric(self.stated)
        axes = signature.blocks if level.across_blocks else signature.threads
        differ = any_of(ne(*self.copies(symbols[axis.index])) for axis in axes)
        number = symbols.thread_number()
        near = [eq(*self.copies(div(number, level.width)))] if level.scope is Scope.WARP else []
        far = [ne(*self.copies(div(number, width))) for width in level.apart]
        if level.scope is Scope.CLUSTER or level.clustered:
            sizes = (symbols.terms.get(name, ONE) for name in CLUSTER_SIZES)
            clusters = map(quot, (symbols[axis.index] for axis in axes), sizes)
            together = all_of(eq(*self.copies(cluster)) for cluster in clusters)
            near.append(not_(together) if level.clustered else together)
        self.distinct = and_(differ, self.stated, *near, *far)
        self.context = and_(self.both(all_of(symbols.conditions)), self.distinct)

    def copies(self, term: Term) -> tuple[Term, Term]:
        return self.first(term), self.second(term)

    def both(self, condition: Term) -> Term:
        return and_(*self.copies(condition))


def _is_symmetric(condition: Term) -> bool:
    return set(conjuncts(condition)) == set(conjuncts(mirror()(condition)))
