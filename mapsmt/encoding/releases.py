"""What releases and acquires add to a race question: all that holds if neither access precedes
the other.

Each read of a flag on the way to an access got its value from the flag's start or from some write,
whose thread is a new unknown of the query. If the two synchronise, then what precedes that release
precedes the access, and the same is asked of the release in turn. To stop asking only admits more
models. `waits.py` says which reads may have their source outside the launch.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from mapsmt.algebra.logic import FALSE, TRUE, all_of, and_, any_of, eq, implies, not_, or_
from mapsmt.algebra.terms import Term
from mapsmt.core.limits import Deadline
from mapsmt.core.protocol import Mode
from mapsmt.core.signals import Ordering
from mapsmt.core.signature import Space
from mapsmt.encoding.batons import Batons
from mapsmt.encoding.counters import Counters
from mapsmt.encoding.flags import Flags, Writer, access, touch
from mapsmt.encoding.locks import Locks, takes
from mapsmt.encoding.waits import Waits
from mapsmt.phases.flow import Flow
from mapsmt.phases.nodes import Touch
from mapsmt.phases.pairs import Pair
from mapsmt.phases.paths import Occurrence
from mapsmt.phases.points import Course, Passed, Point
from mapsmt.phases.reach import Reach

_BREADTH = 12
"""Chains of releases are followed further only while there are no more than this many."""
_DEPTH = 4


class _Chain(NamedTuple):
    """One that leads to the access `end`, and how many like it there may be."""

    end: Point
    length: int = 0
    breadth: int = 1

    def longer(self, ways: int) -> _Chain:
        return _Chain(self.end, self.length + 1, self.breadth * ways)

    @property
    def goes_on(self) -> bool:
        return self.length < _DEPTH and self.breadth <= _BREADTH


def _learns_by_failing(swap: Touch) -> bool:
    return Ordering.UNLESS_SWAPPED in swap.statement.ordering


class Releases:
    def __init__(self, flow: Flow, reach: Reach, deadline: Deadline) -> None:
        self._flow, self._course, self._deadline = flow, Course(flow, reach), deadline
        self._orders: dict[Course, _Order] = {}

    def _order(self, space: Space, volatile: bool) -> _Order:
        course = self._course.of(space, volatile)
        if course not in self._orders:
            self._orders[course] = _Order(self._flow, course, self._deadline)
        return self._orders[course]

    def unordered(self, pair: Pair, one: Occurrence, other: Occurrence) -> Term:
        """The occurrences are those of the pair's threads."""
        space = self._flow.protocol.signature.array(one.touch.statement.array).space
        if one.turns is None or other.turns is None or space is Space.IMAGE:
            return TRUE
        a = Point(one.touch, tuple(map(pair.first, self._course.names)), one.turns)
        b = Point(other.touch, tuple(map(pair.second, self._course.names)), other.turns)
        chains = (
            self._order(space, access(y).volatile).unheard(x, y, _Chain(y))
            for x, y in ((a, b), (b, a))
        )
        both = self._order(space, access(a).volatile and access(b).volatile)
        return and_(*chains, both.locks.allow(a, b))


class _Order:
    """The rules, for the accesses of one `Course`."""

    def __init__(self, flow: Flow, course: Course, deadline: Deadline) -> None:
        self._course, self._deadline = course, deadline
        self._flags = Flags(course, flow.protocol.signature)
        self._batons, self._counters = Batons(self._flags), Counters(self._flags, flow.symbols)
        self._waits = Waits(self._flags, self._counters)
        self.locks = Locks(self._flags, self._waits.lasts_while)

    def _reads(self, first: Point, point: Point) -> Iterator[Passed]:
        """Those before `point`, and among them those of the flags that `first`'s thread writes."""
        course, flags = self._course, self._flags
        for node in (node for node in flags.reads if not takes(node) or _learns_by_failing(node)):
            writes = (w for w in flags.writes[node.statement.array] if not course.loops(w))
            aims = dict.fromkeys(flags.index(Point(w, first.thread, ())) for w in writes)
            found = (p for aim in aims or [None] for p in course.earlier(node, point, aim))
            yield from dict.fromkeys(found)

    def unheard(self, first: Point, point: Point, chain: _Chain) -> Term:
        """That no read before `point` orders `first` before it."""
        self._deadline.check()
        reads, flags = list(self._reads(first, point)), self._flags
        ways = sum(len(flags.writes[access(read.point).array]) for read in reads)
        onward, conditions = chain.longer(ways), []
        for read, passed, facts in reads:
            chain = onward
            if (outside := self._waits.from_outside(read, first.thread)) is not FALSE:
                conditions.append(implies(passed, facts))
                passed = and_(passed, not_(outside))
            if self._batons.is_one(touch(read)):  # That rule stands for chains of any length.
                chain = onward._replace(length=_DEPTH)
                conditions.append(implies(passed, self._batons.allow(first, read, point)))
            found, start = flags.found(read), touch(read).start
            fresh = (
                eq(found, self._course.at(read)(start)) if start else not_(flags.is_set_up(read))
            )
            sources = any_of(
                self._leaves(writer, read, self._silent(first, writer, read, point, chain))
                for writer in (() if fresh is TRUE else flags.writers(read))
            )
            counted = [
                implies(
                    full,
                    or_(
                        astray, and_(adder.changes, self._silent(first, adder, read, point, chain))
                    ),
                )
                for full, astray, adder in self._counters.counts(read, first.thread)
            ]
            if (holds := and_(or_(fresh, sources), *counted)) is not TRUE:
                conditions.append(implies(passed, and_(facts, holds)))
        return all_of(conditions)

    def _leaves(self, writer: Writer, read: Point, condition: Term) -> Term:
        """That the read got its value from this write, and then `condition`."""
        point, changes, fits = writer
        left, course = self._flags.left(point), self._course
        exact = and_(eq(left, self._flags.found(read)), condition) if left else FALSE
        later = or_(course.same(read, point), course.precedes(read, point))
        return and_(changes, not_(later), implies(fits, exact))

    def _silent(
        self, first: Point, writer: Writer, read: Point, point: Point, chain: _Chain
    ) -> Term:
        """That reading this write does not order `first` before `point`."""
        flags, course, write = self._flags, self._course, writer.point
        near = course.same_block(write, read)
        # Two atomics need no acquire: they only have to keep out of each other's way.
        atomics = access(first).mode is access(chain.end).mode is Mode.ATOMIC
        acquired = TRUE if atomics else flags.acquired(read, point, near)
        further = (
            implies(condition, self.unheard(first, release, chain))
            for release, condition, _ in flags.releases(write, near)
            if chain.goes_on and acquired is not FALSE
        )
        unreleased = and_(not_(flags.released(first, write, near)), *further)
        silent = and_(not_(course.same(first, write)), implies(acquired, unreleased))
        return implies(flags.carries(write, read), silent)
