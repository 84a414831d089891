"""The flags of a protocol: who may have written one, and when a release meets an acquire."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from mapsmt.algebra.linear import add, content
from mapsmt.algebra.logic import FALSE, TRUE, and_, any_of, eq, lt, ne, not_, or_, truth
from mapsmt.algebra.terms import Op, Term, walk
from mapsmt.core.protocol import Access, Mode
from mapsmt.core.signals import Ordering
from mapsmt.core.signature import Scope, Signature, Space
from mapsmt.phases.nodes import Branch, Fence, Gate, Repeat, Touch
from mapsmt.phases.points import Course, Passed, Point, Thread


class Writer(NamedTuple):
    """A write that `changes` some byte of a flag. If it `fits`, it has the flag's very bytes."""

    point: Point
    changes: Term
    fits: Term


def touch(point: Point) -> Touch:
    assert isinstance(point.node, Touch)
    return point.node


def access(point: Point) -> Access:
    return touch(point).statement


def _spans(scope: Scope, near: Term) -> Term:
    return TRUE if scope is Scope.GRID else near if scope is Scope.BLOCK else FALSE


class Flags:
    def __init__(self, course: Course, signature: Signature) -> None:
        self.course, self._signature = course, signature
        touches = [node for node in course.nodes if isinstance(node, Touch)]
        tests = (
            n.test if isinstance(n, Branch) else n.condition
            for n in course.nodes
            if isinstance(n, Branch | Gate | Repeat)
        )
        tested = {term.name for term in walk(*tests) if term.op is Op.APP}
        self.reads = [
            node
            for node in touches
            if node.found
            and len(node.indices) == 1
            and any(t.op is Op.APP and t.name in tested for t in walk(node.found))
        ]
        """Those whose results decide something."""
        self.writes: dict[str, list[Touch]] = {node.statement.array: [] for node in self.reads}
        for node in touches:
            a = node.statement
            changes = (
                a.mode is not Mode.READ
                and a.changes
                and (not node.left or node.left is not node.found)
            )
            if changes and a.array in self.writes:
                self.writes[a.array].append(node)

    def space(self, array: str) -> Space:
        return self._signature.array(array).space

    def is_shared(self, array: str) -> bool:
        return self.space(array) is Space.SHARED

    def _ordering(self, atomic: Point) -> Ordering:
        """What the atomic does for the memory that is asked about."""
        own = access(atomic)
        aside = Ordering.OWN_SPACE in own.ordering and self.space(own.array) != self.course.space
        return Ordering.RELAXED if aside else own.ordering

    def _fences(self, ordering: Ordering, atomic: Point) -> list[Fence]:
        return self.course.fences(ordering, self.space(access(atomic).array))

    def found(self, point: Point) -> Term:
        value = touch(point).found
        assert value is not None
        return self.course.at(point)(value)

    def left(self, point: Point) -> Term | None:
        value = touch(point).left
        return value and self.course.at(point)(value)

    def index(self, point: Point) -> Term:
        return self.course.at(point)(touch(point).indices[0])

    def _one_copy(self, x: Point, y: Point) -> Term:
        if access(x).array != access(y).array:
            return FALSE
        return self.course.same_block(x, y) if self.is_shared(access(x).array) else TRUE

    def same_flag(self, x: Point, y: Point) -> Term:
        sizes = (self.course.at(point)(touch(point).size) for point in (x, y))
        return and_(self._one_copy(x, y), eq(self.index(x), self.index(y)), eq(*sizes))

    def writer(self, node: Touch, read: Point, thread: Thread | None = None) -> Writer:
        """An update that leaves what it found changes nothing, and keeps what was released."""
        point, reached = self.course.stranger(node, thread)
        ours, theirs, size = self.index(read), self.index(point), touch(read).size
        meets = fits = self.same_flag(point, read)
        aligned = size.is_const and not (content(ours) % size.data or content(theirs) % size.data)
        if node.size is size and aligned:
            fits = TRUE
        else:
            ends = (
                add(theirs, self.course.at(point)(node.size)),
                add(ours, self.course.at(read)(size)),
            )
            meets = and_(self._one_copy(point, read), lt(ours, ends[0]), lt(theirs, ends[1]))
        left = self.left(point)
        differs = ne(left, self.found(point)) if left and node.found else TRUE
        return Writer(point, and_(reached, meets, differs), fits if left else FALSE)

    def writers(self, read: Point, thread: Thread | None = None) -> Iterator[Writer]:
        found = (self.writer(node, read, thread) for node in self.writes[access(read).array])
        return (writer for writer in found if writer.changes is not FALSE)

    def is_set_up(self, read: Point) -> Term:
        """That a plain store precedes the read, which so does not get the first contents."""
        stores = (n for n in self.writes[access(read).array] if n.statement.mode is Mode.WRITE)
        course = self.course.of(self.space(access(read).array))
        return any_of(
            and_(condition, self.same_flag(point, read))
            for store in stores
            if not store.statement.queue
            for point, condition, _ in course.earlier(store, read, self.index(read))
        )

    def carries(self, write: Point, read: Point) -> Term:
        """That both are atomic, each in a scope that holds the other's thread."""
        near, both = self.course.same_block(write, read), (access(write), access(read))
        return and_(*(and_(truth(a.mode is Mode.ATOMIC), _spans(a.scope, near)) for a in both))

    def releases(self, write: Point, near: Term) -> Iterator[Passed]:
        """Where the writer releases. `near` says that the reader is of its block."""
        if Ordering.RELEASE in self._ordering(write):
            yield Passed(write, TRUE)
        for fence in self._fences(Ordering.RELEASE, write):
            point, condition, _ = self.course.own(fence, write)
            if (condition := and_(condition, _spans(fence.statement.scope, near))) is not FALSE:
                yield Passed(point, condition)

    def released(self, first: Point, write: Point, near: Term) -> Term:
        """That the write releases the access `first`. No fence waits for a copy."""
        if access(first).queue:
            return FALSE
        own = Ordering.RELEASE in self._ordering(write)
        itself = self.course.precedes(first, write) if own else FALSE
        return or_(itself, self._fenced(self._fences(Ordering.RELEASE, write), first, write, near))

    def acquired(self, read: Point, later: Point, near: Term) -> Term:
        """That what the read observes is acquired at `later`, which it precedes."""
        fences = self._fences(Ordering.ACQUIRE, read)
        ways = [self._fenced(fences, read, later, near), self._acquires(read)]
        if isinstance(later.node, Fence) and later.node in fences:
            ways.append(_spans(later.node.statement.scope, near))
        return any_of(ways)

    def _acquires(self, read: Point) -> Term:
        """That the read does so itself."""
        ordering, expected = self._ordering(read), touch(read).expected
        if not (ordering.hangs_on_outcome and expected):
            return truth(Ordering.ACQUIRE in ordering and not ordering.hangs_on_outcome)
        swapped = eq(self.found(read), self.course.at(read)(expected))
        return swapped if Ordering.IF_SWAPPED in ordering else not_(swapped)

    def stays_near(self, array: str) -> Term:
        """That all who write one flag of the array are of one block, or else race on it."""
        atomics = (n.statement for n in self.writes[array] if n.statement.mode is Mode.ATOMIC)
        narrow = self.is_shared(array) or all(a.scope is Scope.BLOCK for a in atomics)
        return truth(narrow or self.course.has_one_block)

    def relays(self, read: Point, write: Point) -> Term:
        """That the write releases what the read observed, to all who use the flag."""
        near = self.stays_near(access(read).array)
        return any_of(
            and_(condition, self.course.precedes(read, point), self.acquired(read, point, near))
            for point, condition, _ in self.releases(write, near)
            if access(write).mode is Mode.ATOMIC
        )

    def _fenced(self, fences: list[Fence], x: Point, y: Point, near: Term) -> Term:
        return any_of(
            and_(_spans(fence.statement.scope, near), self.course.fenced(fence, x, y))
            for fence in fences
        )
