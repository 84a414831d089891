"""Flags that threads pass on in turn, as a ticket lock's and a serial semaphore's are.

Suppose that each write follows a read of some value u, acquires it, releases, and either stores
u + 1 or adds 1; and that no two writes follow the same u. By induction the flag holds u at each
such write. So a read of v is preceded by the write that followed each value from the start up to v.
"""

from __future__ import annotations

from collections.abc import Iterator

from mapsmt.algebra.linear import const, plus
from mapsmt.algebra.logic import FALSE, all_of, and_, any_of, eq, implies, le, lt, not_, or_
from mapsmt.algebra.terms import Term
from mapsmt.encoding.flags import Flags, Writer, access, touch
from mapsmt.phases.nodes import Touch
from mapsmt.phases.points import Passed, Point


class Batons:
    def __init__(self, flags: Flags) -> None:
        self._flags, self._course = flags, flags.course

    def is_one(self, read: Touch) -> bool:
        """Whether the rule is worth a try: each write is of this very place, and follows it."""
        order, writes = self._course.nodes.index, self._flags.writes[read.statement.array]
        later = all(w.indices == read.indices and order(w) > order(read) for w in writes)
        return read.start is not None and bool(writes) and later

    def allow(self, first: Point, read: Point, later: Point) -> Term:
        """What holds if `read`, which precedes `later`, does not order `first` before that."""
        flags, start = self._flags, self._course.at(read)(touch(read).start or const(0))
        near, conditions = flags.stays_near(access(read).array), []
        for own, seen, facts in self._reads_before(first, read):
            turn = flags.found(own)
            passed = and_(seen, le(start, turn), lt(turn, flags.found(read)))
            unreleased = any_of(
                and_(
                    writer.changes,
                    holds,
                    eq(value, turn),
                    not_(flags.released(first, writer.point, near)),
                )
                for writer in flags.writers(read)
                for holds, value in self._turns(writer, read)
            )
            waited = and_(passed, flags.acquired(read, later, near))
            conditions += [
                implies(seen, facts),
                implies(waited, or_(unreleased, self._astray(read))),
            ]
        return all_of(conditions)

    def _reads_before(self, point: Point, read: Point) -> Iterator[Passed]:
        for node in self._flags.reads:
            same = node.statement.array == access(read).array
            for own, seen, facts in self._course.earlier(node, point) if same else ():
                yield Passed(own, and_(seen, self._flags.same_flag(own, read)), facts)

    def _turns(self, writer: Writer, read: Point) -> Iterator[tuple[Term, Term]]:
        """Each way in which the write may be a proper one, and the value that it then follows."""
        flags, write = self._flags, writer.point
        left = flags.left(write)
        for own, seen, _ in self._reads_before(write, read) if left else ():
            value, found = flags.found(own), touch(write).found and flags.found(write)
            adds = (
                or_(eq(left or value, plus(found, 1)), _wraps(found, left or value))
                if found
                else FALSE
            )
            steps = or_(eq(left or value, plus(value, 1)), adds)
            atomic = flags.carries(write, own), flags.carries(write, read)
            yield and_(seen, writer.fits, steps, *atomic, flags.relays(own, write)), value

    def _astray(self, read: Point) -> Term:
        flags, ways = self._flags, []
        for writer in flags.writers(read):
            turns = list(self._turns(writer, read))
            twice = any_of(
                and_(
                    twin.changes,
                    not_(self._course.same(writer.point, twin.point)),
                    holds,
                    too,
                    eq(value, other),
                )
                for twin in flags.writers(read)
                for too, other in self._turns(twin, read)
                for holds, value in turns
            )
            ways.append(and_(writer.changes, or_(twice, not_(any_of(holds for holds, _ in turns)))))
        return any_of(ways)


def _wraps(found: Term, left: Term) -> Term:
    """An addition of 1 to the greatest value. To pass any value again is to follow it twice."""
    return and_(eq(found, const(int(found.high))), eq(left, const(int(found.low))))
