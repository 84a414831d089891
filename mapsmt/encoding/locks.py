"""Locks, and claims that nobody gives back.

An update that finds a value F and leaves another takes the flag, and a write that brings F back
frees it. If each thread frees only what it has taken and not yet freed, then by induction at most
one holds the flag at a time. So between two takes, the first taker has freed it. That holds
whatever the flag starts at.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from mapsmt.algebra.linear import ZERO
from mapsmt.algebra.logic import (
    FALSE,
    TRUE,
    all_of,
    and_,
    any_of,
    eq,
    implies,
    ne,
    not_,
    or_,
)
from mapsmt.algebra.rewriting import substitute
from mapsmt.algebra.terms import Op, Term, mentions
from mapsmt.core.protocol import Mode
from mapsmt.core.signature import Scope
from mapsmt.encoding.flags import Flags, Writer, access, touch
from mapsmt.phases.nodes import Barrier, Touch
from mapsmt.phases.points import Passed, Point, Thread, orders


def swaps(node: Touch) -> bool:
    """Whether it is an exchange or a compare-and-swap."""
    found, left = node.found, node.left
    if not (found and left) or left is found:
        return False
    return (
        not mentions(left, [found])
        or (left.op is Op.ITE and found in left.args[1:])
        or left.op is Op.BITOR
    )


def takes(node: Touch) -> bool:
    """Whether it is a swap that changes a flag which is as it starts, and so waits for no news."""
    start = node.start or ZERO
    return swaps(node) and substitute(node.left or ZERO, {node.found or ZERO: start}) is not start


class Locks:
    def __init__(self, flags: Flags, lasts_while: Callable[[Point, Term], bool]) -> None:
        self._flags, self._course, self._lasts_while = flags, flags.course, lasts_while
        self._takes = [node for node in flags.reads if swaps(node)]

    def allow(self, a: Point, b: Point) -> Term:
        """What holds if the two accesses are not ordered."""
        flags, conditions = self._flags, []
        theirs = list(self._taken_before(b))
        for one, first, known in self._taken_before(a) if theirs else ():
            for other, second, also in theirs:
                twice = and_(
                    flags.same_flag(one, other),
                    flags.carries(one, other),
                    eq(flags.found(one), flags.found(other)),
                    not_(self._course.same(one, other)),
                )
                if twice is not FALSE and not any(map(self._is_freed_outside, (one, other))):
                    ways = self._loosely(one, a, other, b), self._loosely(other, b, one, a)
                    conditions += [known, also]
                    conditions.append(
                        implies(and_(first, second, twice), or_(*ways, self._abused(one)))
                    )
        return all_of(conditions)

    def _is_freed_outside(self, take: Point) -> bool:
        """Whether the thread waits for a lock that no thread of the launch frees."""
        node = touch(take)
        assert node.left and node.found
        taken = self._course.at(take)(substitute(node.left, {node.found: node.start or ZERO}))
        writes = self._flags.writes[node.statement.array]
        return bool(writes) and all(map(takes, writes)) and self._lasts_while(take, taken)

    def _took(self, passed: Passed) -> Passed:
        """Its facts hold whether it changed the flag or not."""
        left, found = self._flags.left(passed.point), self._flags.found(passed.point)
        assert left is not None
        point, condition, facts = passed
        return Passed(point, and_(condition, ne(left, found)), implies(condition, facts))

    def _taken_before(self, point: Point) -> Iterator[Passed]:
        return (self._took(p) for node in self._takes for p in self._course.earlier(node, point))

    def _freers(self, take: Point, thread: Thread | None = None) -> Iterator[Writer]:
        flags = self._flags
        for point, changes, fits in flags.writers(take, thread):
            left = flags.left(point)
            frees = and_(changes, implies(fits, eq(left, flags.found(take))) if left else TRUE)
            if frees is not FALSE and not self._sets_up(point):
                yield Writer(point, frees, fits)

    def _sets_up(self, write: Point) -> bool:
        """Whether it is a plain store that a barrier of all who share the flag puts before every
        atomic on its array."""
        course, array = self._course, access(write).array
        if access(write).mode is not Mode.WRITE or access(write).queue:
            return False
        scopes = (Scope.GRID, Scope.BLOCK) if self._flags.is_shared(array) else (Scope.GRID,)
        passed = False
        for node in course.nodes:
            passed |= node is write.node
            if (
                isinstance(node, Touch)
                and node.statement.array == array
                and node.statement.mode is Mode.ATOMIC
            ):
                return False
            is_wide = passed and isinstance(node, Barrier) and node.statement.scope in scopes
            if (
                is_wide
                and isinstance(node, Barrier)
                and orders(node, self._flags.space(array))
                and course.tests(node) is TRUE
                and not course.loops(node)
            ):
                return True
        return False

    def _loosely(self, take: Point, a: Point, later: Point, b: Point) -> Term:
        """That the owner of `take` frees the flag in a way that does not order `a` before `b`."""
        flags, near = self._flags, self._course.same_block(take, later)
        acquired = flags.acquired(later, b, near)
        return any_of(
            and_(
                frees,
                self._course.in_order(take, point),
                not_(
                    and_(
                        fits, flags.carries(point, later), flags.released(a, point, near), acquired
                    )
                ),
            )
            for point, frees, fits in self._freers(take, take.thread)
        )

    def _abused(self, take: Point) -> Term:
        """That some thread frees the flag and does not hold it."""
        flags, course, ways = self._flags, self._course, []
        freers = list(self._freers(take))
        # A store drops what earlier holders released, so each has to acquire it and pass it on.
        relayed = any(touch(writer.point).found is None for writer in freers)
        for write, frees, fits in freers:
            for node in self._takes:
                own, taken, _ = self._took(course.own(node, write))
                same = flags.same_flag(own, take), eq(flags.found(own), flags.found(take))
                held = and_(fits, taken, *same, flags.relays(own, write) if relayed else TRUE)
                again = any_of(
                    and_(too, course.in_order(own, between), course.in_order(between, write))
                    for between, too, _ in (
                        () if held is FALSE else self._freers(take, write.thread)
                    )
                )
                frees = and_(frees, implies(held, again))
            ways.append(frees)
        return any_of(ways)
