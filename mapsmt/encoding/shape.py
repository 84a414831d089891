"""Tell from a goal's operations whether integers or bit-vectors suit it.

Solvers for integers do badly on masks and shifts, which are trivial on bits; bit-blasting does
badly on products of wide variables, which digits make trivial on integers.
"""

from __future__ import annotations

from typing import NamedTuple

from mapsmt.algebra.logic import all_of, truth
from mapsmt.algebra.rewriting import rebuild
from mapsmt.algebra.terms import DATA, INF, NONLINEAR, Op, Term, walk
from mapsmt.phases.pairs import side_of

_MANY_FIELDS = 8
_NARROW = 1 << 12
_WORD = 1 << 32
_MASKS = (Op.BITAND, Op.BITOR, Op.BITXOR)


class Shape(NamedTuple):
    bitwise: bool
    """It has bit operations or powers, or takes many numbers apart into fields."""
    multiplies: bool
    """It multiplies or divides by a wide value, other than a power."""
    bounded: bool


def shape(condition: Term, counts: bool = False) -> Shape:
    """Where the goal `counts`, fields and narrow masks are left to integers."""
    terms = list(walk(condition, enter=lambda term: term.op is not Op.APP))
    fields = sum(
        t.op in (Op.DIV, Op.MOD) and t.data < _WORD and t.data.bit_count() == 1 for t in terms
    )
    masks = (term for term in terms if term.op in (*_MASKS, Op.POW))
    bitwise = any(not counts or all(map(_is_wide, term.args)) for term in masks)
    leaves = (term for term in terms if term.op in (Op.VAR, Op.APP))
    return Shape(
        bitwise or (fields >= _MANY_FIELDS and not counts),
        any(map(_multiplies, terms)),
        all(term.high - term.low != INF for term in leaves),
    )


def without_products(condition: Term) -> Term | None:
    """A weaker condition that suits bit-vectors, if all that stands in their way is about no
    thread, as the launch's `gridDim.x == rows * columns / 256` is."""
    parts = condition.args if condition.op is Op.AND else ()
    products = [part for part in parts if shape(part).multiplies]
    if not products or any(t.op is Op.VAR and side_of(t.name) for p in products for t in walk(p)):
        return None
    rest = all_of(part for part in parts if part not in products)
    return rest if shape(rest).bitwise else None


def without_masks_of_data(condition: Term) -> Term | None:
    """A weaker condition without the tests on bits of data, if it has any. They cost a solver
    much, and a race seldom hangs on them: plain inputs mostly pass them."""
    done: dict[tuple[Term, bool], Term] = {}

    def relaxed(term: Term, wanted: bool) -> Term:
        if term.flags & (DATA | NONLINEAR) != DATA | NONLINEAR:
            return term
        if (term, wanted) not in done:
            done[term, wanted] = relax(term, wanted)
        return done[term, wanted]

    def relax(term: Term, wanted: bool) -> Term:
        if term.op in (Op.LE, Op.EQ):
            parts = walk(term, enter=lambda part: part.op is not Op.APP)
            return truth(wanted) if any(p.op in _MASKS and p.flags & DATA for p in parts) else term
        if term.op is Op.FORALL:
            return rebuild(term, [*term.args[:-1], relaxed(term.args[-1], wanted)])
        return rebuild(term, [relaxed(part, wanted != (term.op is Op.NOT)) for part in term.args])

    weaker = relaxed(condition, True)
    return None if weaker is condition else weaker


def _multiplies(term: Term) -> bool:
    if term.op is Op.PRODUCT:
        varying = [factor for factor in term.args if factor.op is not Op.POW]
        return len(varying) > 1 and any(map(_is_wide, varying))
    return term.op in (Op.QUOT, Op.REM) and _is_wide(term.args[1])


def _is_wide(term: Term) -> bool:
    if term.op is Op.SUM and len(term.args) == 1:
        return _is_wide(term.args[0])
    return term.op is not Op.POW and term.high - term.low > _NARROW
