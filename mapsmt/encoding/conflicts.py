"""The race question of one phase and one array (the paper's Definition 1)."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from mapsmt.algebra.arithmetic import div
from mapsmt.algebra.linear import ONE, ZERO, add, const, content, parts, polynomial, sub, variable
from mapsmt.algebra.logic import TRUE, all_of, and_, any_of, eq, implies, le, lt, not_
from mapsmt.algebra.terms import NONLINEAR, Term
from mapsmt.core.limits import Deadline
from mapsmt.core.protocol import Access, Mode
from mapsmt.core.signature import Scope
from mapsmt.core.work import Cost, spend
from mapsmt.encoding.pruning import Footprint, Pruner, clusters, envelope, footprint, neighbours
from mapsmt.phases.pairs import Pair
from mapsmt.phases.paths import Occurrence

Positions: TypeAlias = tuple[int, int]
"""Two occurrences: the first, which changes memory, is thread 1's, and the second thread 2's."""

_MAX_PAIRS = 5000
"""A cluster with more pairs than this is left to the solver, whose query grows with the
accesses."""
_MAX_SEEDS = 400


@dataclass(frozen=True, slots=True)
class Goal:
    """What a solver is asked to satisfy."""

    condition: Term
    seeds: tuple[Term, ...] = ()
    """Differences of non-linear indices, to be split into digits."""
    comments: dict[Term, str] = field(default_factory=dict, compare=False)


def changes(access: Access) -> bool:
    return access.mode is not Mode.READ and access.changes


def may_conflict(one: Access, other: Access, across_blocks: bool) -> bool:
    if one.mode is other.mode is Mode.ATOMIC and not (
        across_blocks and Scope.BLOCK in (one.scope, other.scope)
    ):
        return False
    return changes(one) or changes(other)


def merged(occurrences: Iterable[Occurrence]) -> list[Occurrence]:
    """Those that differ in their guard alone, as one."""
    groups: dict[Hashable, list[Occurrence]] = {}
    for occurrence in occurrences:
        a = occurrence.touch.statement
        key = a.span, a.mode, a.scope, a.changes, a.blame, a.ordered_by, a.queue, occurrence[2:]
        site = None if occurrence.turns is None else occurrence.touch
        groups.setdefault((key, site), []).append(occurrence)
    return [group[0]._replace(guard=any_of(o.guard for o in group)) for group in groups.values()]


class Conflicts:
    """`opening` is what each thread must meet to be in the phase at all. `unordered` gives what
    holds of two accesses that no release and acquire order."""

    def __init__(
        self,
        pair: Pair,
        opening: Term,
        occurrences: Sequence[Occurrence],
        unordered: Callable[[Pair, Occurrence, Occurrence], Term] | None = None,
    ) -> None:
        self._unordered = unordered
        self.pair, self.opening, self.occurrences = pair, opening, occurrences
        self._accesses = [occurrence.touch.statement for occurrence in occurrences]
        self._rough = [Footprint(o.indices, o.size.high, {}) for o in occurrences]

    def pairs(self, positions: Sequence[int]) -> Iterator[Positions]:
        """The pairs among `positions` that conflict if they meet, and whose ranges overlap."""
        accesses, across = self._accesses, self.pair.level.across_blocks
        for overlapping in neighbours(self._rough, positions):
            i, j = sorted(overlapping)
            if may_conflict(accesses[i], accesses[j], across):
                yield (i, j) if changes(accesses[i]) else (j, i)
                # The threads are interchangeable, unless an assumption speaks of one of them.
                if not self.pair.symmetric and i != j:
                    yield (j, i) if changes(accesses[i]) else (i, j)

    def firsts(self, positions: Sequence[int]) -> list[int]:
        """Those that are thread 1's in some pair."""
        return [i for i in positions if changes(self._accesses[i]) or not self.pair.symmetric]

    def seconds(self, positions: Sequence[int]) -> Sequence[int]:
        return positions

    def unsettled(
        self, pruner: Pruner, deadline: Deadline
    ) -> tuple[list[Positions], list[list[int]]]:
        """The pairs that range and residue leave open, and the clusters too large to go through."""
        pairs: list[Positions] = []
        large: list[list[int]] = []
        for cluster in clusters(self._rough):
            written = any(changes(self._accesses[i]) for i in cluster)
            if not written or pruner.apart(*[envelope([self._rough[i] for i in cluster])] * 2):
                continue
            listed = list(itertools.islice(self.pairs(cluster), _MAX_PAIRS))
            if len(listed) == _MAX_PAIRS:
                large.append(cluster)
                continue
            close = {i: self._footprint(i) for i in cluster}
            for i, j in sorted(listed):
                spend(Cost.PAIR)
                deadline.check()
                a, b = close[i], close[j]
                if a and b and not pruner.apart(a, b):
                    pairs.append((i, j))
        return pairs, large

    def _footprint(self, position: int) -> Footprint | None:
        _, guard, indices, size, *_ = self.occurrences[position]
        return footprint(indices, size, self.opening, guard)

    def sides(self, positions: Positions) -> tuple[Occurrence, Occurrence]:
        i, j = positions
        return self.occurrences[i].mapped(self.pair.first), self.occurrences[j].mapped(
            self.pair.second
        )

    def unordered(self, positions: Positions) -> Term:
        """`any_pair` leaves this out, since it grows with the pairs."""
        return self._unordered(self.pair, *self.sides(positions)) if self._unordered else TRUE

    def one_pair(self, positions: Positions) -> Goal:
        """That these two race."""
        a, b = self.sides(positions)
        meet = [*map(eq, a.indices[:-1], b.indices[:-1])]
        if a.indices:
            meet.append(_overlap(sub(a.indices[-1], b.indices[-1]), a.size, b.size))
        if a.value and b.value:
            alike = map(eq, (a.value, a.size, *a.indices[-1:]), (b.value, b.size, *b.indices[-1:]))
            meet.append(not_(all_of(alike)))
        meet.append(self.unordered(positions))
        return Goal(and_(self.pair.context, self.pair.both(self.opening), a.guard, b.guard, *meet))

    def any_pair(
        self,
        firsts: Sequence[int],
        seconds: Sequence[int],
        seeded: Iterable[Positions],
        values: bool = False,
    ) -> tuple[Goal, dict[int, Term], dict[int, Term]]:
        """That one of `firsts` races with one of `seconds`, and the selector of each.

        Without `values`, two writes of the same value count as a race.
        """
        listed = [self.occurrences[i] for i in (*firsts, *seconds)]
        unit = math.gcd(*(content(t) for o in listed for t in (*o.indices[-1:], o.size))) or 1
        rank = len(listed[0].indices)
        location = [variable(f"#index{d}" if rank > 1 else "#index") for d in range(rank)]
        conditions, comments = [self.pair.context, self.pair.both(self.opening)], {}
        picks: list[dict[int, Term]] = [{}, {}]
        for side, (positions, copy) in enumerate(
            ((firsts, self.pair.first), (seconds, self.pair.second))
        ):
            for position in positions:
                occurrence, access = (
                    self.occurrences[position].mapped(copy),
                    self._accesses[position],
                )
                name = f"{side + 1}@#{access.mode.value}{position}_line{access.span.line}"
                pick = picks[side][position] = eq(selector := variable(name, 0, 1), ONE)
                comments[selector] = (
                    f"thread {side + 1} picks the {access.mode.value} at {access.span}"
                )
                facts = [occurrence.guard, _covers(occurrence, location, unit)]
                facts += [_stores(occurrence, side)] if values else []
                conditions.append(implies(pick, all_of(facts)))
            conditions.append(any_of(picks[side].values()))
        conditions += self._exclusions(*picks)
        if values:
            conditions.append(not_(all_of(map(eq, _stored(0), _stored(1)))))
        seeds = self._seeds(seeded)
        return Goal(all_of(conditions), seeds, comments), picks[0], picks[1]

    def _exclusions(self, first: dict[int, Term], second: dict[int, Term]) -> list[Term]:
        """That the kinds of access that are picked can conflict."""
        kinds: list[dict[Hashable, list[int]]] = [{}, {}]
        for by_kind, picks in zip(kinds, (first, second), strict=True):
            for position in picks:
                access = self._accesses[position]
                by_kind.setdefault((access.mode, access.scope, access.changes), []).append(position)
        across = self.pair.level.across_blocks
        return [
            not_(and_(any_of(first[i] for i in ours), any_of(second[j] for j in theirs)))
            for ours in kinds[0].values()
            for theirs in kinds[1].values()
            if not may_conflict(self._accesses[ours[0]], self._accesses[theirs[0]], across)
        ]

    def _seeds(self, pairs: Iterable[Positions]) -> tuple[Term, ...]:
        if not any(index.flags & NONLINEAR for o in self.occurrences for index in o.indices):
            return ()
        seeds: dict[Term, None] = {}
        for (i, j), _ in zip(pairs, range(_MAX_SEEDS), strict=False):
            for a, b in zip(self.occurrences[i].indices, self.occurrences[j].indices, strict=True):
                seeds[sub(self.pair.first(a), self.pair.second(b))] = None
        return tuple(seeds)


class Overtakings(Conflicts):
    """Between one pending copy, which is the first occurrence and thread 1's, and the others."""

    def pairs(self, positions: Sequence[int]) -> Iterator[Positions]:
        copy, across = self._accesses[0], self.pair.level.across_blocks
        return ((0, j) for j in positions if j and may_conflict(copy, self._accesses[j], across))

    def firsts(self, positions: Sequence[int]) -> list[int]:
        return [0]

    def seconds(self, positions: Sequence[int]) -> Sequence[int]:
        return [j for _, j in self.pairs(positions)]

    def unsettled(
        self, pruner: Pruner, deadline: Deadline
    ) -> tuple[list[Positions], list[list[int]]]:
        deadline.check()
        copy, listed = self._footprint(0), self.pairs(range(len(self.occurrences)))
        close = ((pair, self._footprint(pair[1])) for pair in listed)
        return [pair for pair, b in close if copy and b and not pruner.apart(copy, b)], []


def _covers(occurrence: Occurrence, location: list[Term], unit: int) -> Term:
    if not location:
        return TRUE
    *outer, last = occurrence.indices
    start, size = div(last, unit), div(occurrence.size, unit)
    here = location[-1]
    within = eq(start, here) if size is ONE else and_(le(start, here), lt(here, add(start, size)))
    return and_(*map(eq, outer, location), within)


def _stored(side: int) -> list[Term]:
    return [variable(f"{side + 1}@#stored_{part}") for part in ("value", "size", "index")]


def _stores(occurrence: Occurrence, side: int) -> Term:
    """An access with no value leaves the variables free, and so may differ from any other."""
    if occurrence.value is None:
        return TRUE
    own = occurrence.value, occurrence.size, *occurrence.indices[-1:]
    return all_of(map(eq, _stored(side), own))


def _overlap(difference: Term, size: Term, other_size: Term) -> Term:
    """That ranges of these sizes overlap, if the first starts `difference` after the second."""
    nonempty = and_(lt(ZERO, size), lt(ZERO, other_size))
    constant, coefficients = parts(difference)
    step = math.gcd(*coefficients.values())
    if step and size.is_const and other_size.is_const:
        least, most = (
            -((size.data - 1 + constant) // step),
            (other_size.data - 1 - constant) // step,
        )
        if least == most:
            steps = polynomial(0, {m: c // step for m, c in coefficients.items()})
            return and_(nonempty, eq(steps, const(least)))
    return and_(nonempty, lt(difference, other_size), lt(ZERO, add(difference, size)))
