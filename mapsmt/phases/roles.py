"""The threads of a block, sorted by what some terms say of them.

Threads of one role give those terms the same values, so they meet the same barriers in the same
order, and one of them can stand for all.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field

from mapsmt.algebra.arithmetic import div, mul
from mapsmt.algebra.linear import ZERO, combination, const, plus, variable
from mapsmt.algebra.logic import TRUE, all_of, and_, any_of, eq, lt, maximum, minimum, not_
from mapsmt.algebra.rewriting import Rewriter, Substitution
from mapsmt.algebra.symbols import Symbols
from mapsmt.algebra.terms import THREAD, Op, Term, walk
from mapsmt.core.signature import WARP_SIZE

MAX_ROLES = 12
_MAX_THREADS = 1024


@dataclass(frozen=True, slots=True, eq=False)
class Role:
    holds: Term
    """That a thread has this role."""
    size: Term
    """How many threads of the block have it."""
    copy: Rewriter
    """Turns a term into that of one such thread, with turns of its own."""
    nearby: Term = TRUE
    """That a thread has one of this role in its warp."""
    warps: frozenset[int] = field(default=frozenset([0]))

    @property
    def exists(self) -> Term:
        return lt(ZERO, self.size)


def roles_in(terms: Sequence[Term], symbols: Symbols) -> list[Role] | None:
    """`None` if they are too many, or cannot be listed."""
    axes = symbols.signature.threads
    coordinates, sizes = [symbols[a.index] for a in axes], [symbols[a.size] for a in axes]
    parts = list(walk(*terms, enter=lambda term: bool(term.flags & THREAD)))
    if any(symbols[local.name] in parts for local in symbols.signature.locals):
        return None
    atoms = _atoms(terms, parts, coordinates)
    total = functools.reduce(mul, sizes, const(1))
    if not atoms:
        return [Role(TRUE, total, _copier(0, dict.fromkeys(coordinates, ZERO)))]
    is_row = all(size is const(1) for size in sizes[1:])
    if total.high > _MAX_THREADS or not (total.is_const or is_row):
        return None
    points = itertools.product(*(range(int(size.high)) for size in reversed(sizes)))
    places = [dict(zip(reversed(coordinates), map(const, p), strict=True)) for p in points]
    groups: dict[tuple[Term, ...], list[int]] = {}
    for number, place in enumerate(places):
        groups.setdefault(tuple(map(Substitution(place), atoms)), []).append(number)
        if len(groups) > MAX_ROLES:
            return None
    warp = div(symbols.thread_number(), WARP_SIZE)
    found = []
    for position, (values, numbers) in enumerate(groups.items()):
        firsts = {number // WARP_SIZE: number for number in reversed(numbers)}
        nearby = (and_(eq(warp, const(w)), lt(const(n), total)) for w, n in firsts.items())
        holds, copy = all_of(map(_has, atoms, values)), _copier(position, places[numbers[0]])
        found.append(Role(holds, _below(numbers, total), copy, any_of(nearby), frozenset(firsts)))
    return found


def _atoms(roots: Sequence[Term], parts: Sequence[Term], coordinates: Sequence[Term]) -> list[Term]:
    """The largest of `parts` that depend on the thread's coordinates and on nothing else."""
    own, largest = {term for term in coordinates if not term.is_const}, set(roots)
    for term in parts:
        closed = all(argument in own or argument.is_const for argument in term.args)
        if closed and term.flags & THREAD and term.op > Op.APP:
            own.add(term)
        else:
            largest.update(term.args)
    return [term for term in parts if term in own and term in largest]


def _has(atom: Term, value: Term) -> Term:
    if value.op is Op.BOOL:
        return atom if value is TRUE else not_(atom)
    return eq(atom, value)


def _below(numbers: list[int], total: Term) -> Term:
    """How many of `numbers`, which rise, are below `total`."""
    runs = [list(run) for _, run in itertools.groupby(enumerate(numbers), lambda e: e[1] - e[0])]
    lengths = (minimum(maximum(plus(total, -run[0][1]), ZERO), const(len(run))) for run in runs)
    return combination(0, ((length, 1) for length in lengths))


def _copier(position: int, place: dict[Term, Term]) -> Rewriter:
    suffix = f".role{position}"

    def rename(term: Term) -> Term:
        # A larger term may have shrunk to a variable that is shared, or is a copy already.
        if term.op is not Op.VAR or not term.flags & THREAD or term.name.endswith(suffix):
            return term
        return place.get(term, variable(term.name + suffix, term.low, term.high, term.flags))

    return Rewriter(rename, THREAD)
