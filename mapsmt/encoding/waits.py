"""Waits that no thread of the launch can end, and that the host or another GPU therefore ends.

The read that ends such a wait has no source in the launch, and orders nothing. To rule that out
takes a writer that would end the wait, which is guessed from the writer's own conditions. A bad
guess only admits more models. What hangs on data is taken to go the writer's way.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TypeAlias

from mapsmt.algebra.arithmetic import quot
from mapsmt.algebra.linear import ZERO, const, plus, scale, split_by
from mapsmt.algebra.logic import FALSE, TRUE, all_of, and_, any_of, conjuncts, le, ne, not_, or_
from mapsmt.algebra.ranges import implied_ranges
from mapsmt.algebra.rewriting import Substitution, substitute
from mapsmt.algebra.terms import DATA, QUANTIFIED, SETTING, Op, Term, mentions, walk
from mapsmt.encoding.counters import Counters
from mapsmt.encoding.flags import Flags, access, touch
from mapsmt.phases.nodes import Touch
from mapsmt.phases.points import Point, Thread

_Ends: TypeAlias = Callable[[Term], Term]
"""That a value of the flag would end a wait."""


class Waits:
    def __init__(self, flags: Flags, counters: Counters) -> None:
        self._flags, self._course, self._counters = flags, flags.course, counters

    def from_outside(self, read: Point, like: Thread) -> Term:
        """That the read may get a value from outside the launch: it ends such a wait, or follows
        one for its flag. The thread `like` is a likely writer."""
        earlier = (and_(passed, self._is_left(w, like)) for w, passed in self._waits_before(read))
        return self._is_left(read, like) if self._ends(read) else any_of(earlier)

    def lasts_while(self, read: Point, value: Term) -> bool:
        """Whether the read is made again and again for as long as it finds `value`."""
        ends = self._ends(read)
        return ends is not None and ends(value) is FALSE

    def _ends(self, read: Point) -> _Ends | None:
        """`None` unless a loop that data ends keeps reading one place. If the loop's test does not
        name what was read, as after a vote, any change of the flag is taken to end it."""
        node, at = touch(read), self._course.at(read)
        for loop in self._course.loops(node):
            if loop.condition.flags & DATA and not mentions(node.indices[0], [loop.turn]):
                again = at(loop.at(plus(loop.turn, 1), loop.condition))
                *_, result = (t for t in walk(self._flags.found(read)) if t.op is Op.APP)
                if mentions(again, [result]):
                    return lambda value: not_(substitute(again, {result: value}))
                if start := node.start:
                    return lambda value: ne(value, at(start))
        return None

    def _waits_before(self, point: Point) -> Iterator[tuple[Point, Term]]:
        """Those for the flag that `point` accesses, each with the condition that it is passed."""
        for node in self._flags.reads:
            if node.statement.array == access(point).array and self._course.loops(node):
                for wait, passed, _ in self._course.earlier(node, point):
                    if self._ends(wait):
                        yield wait, and_(passed, self._flags.same_flag(wait, point))

    def _is_left(self, read: Point, like: Thread) -> Term:
        """That the read ends a wait which the launch leaves to others."""
        ends, start = self._ends(read), touch(read).start
        assert ends is not None
        ways = [ends(self._course.at(read)(start))] if start else []
        for node in self._flags.writes[access(read).array]:
            ways += () if TRUE in ways else self._can_end(node, read, ends, like)
        return and_(ends(self._flags.found(read)), not_(any_of(ways)))

    def _can_end(self, node: Touch, read: Point, ends: _Ends, like: Thread) -> Iterator[Term]:
        flags = self._flags
        write, changes, _ = flags.writer(node, read)
        tests = [test for test in conjuncts(changes) if _is_known(test)]
        left = flags.left(write)
        if left and _is_known(left):
            enough = ends(left)
        else:
            left, most = flags.found(read), self._counters.greatest(read, node)
            enough = or_(le(left, most), ends(most)) if most and _is_known(ends(most)) else TRUE
        if FALSE in (changes, enough):
            return
        aims = [t for t in conjuncts(*tests, enough) if t.op is Op.EQ]
        aims.sort(key=lambda aim: len(aim.args[0].args))
        aims += [t for t in conjuncts(enough) if t.op is Op.LE]
        for defaults in self._defaults(write, read, like, tests):
            guess = Substitution(_solved([aim.args[0] for aim in aims], defaults))
            writer = Point(node, tuple(map(guess, write.thread)), tuple(map(guess, write.turns)))
            ranges = (
                and_(le(const(0), guess(name)), _fits(guess(name), name)) for name in defaults
            )
            stuck = self._is_stuck(writer, guess(left), read, ends)
            yield and_(*ranges, guess(all_of([*tests, enough])), not_(stuck))

    def _defaults(
        self, write: Point, read: Point, like: Thread, tests: list[Term]
    ) -> Iterator[dict[Term, Term]]:
        """For the writer's turns and coordinates, the slowest first: the least that its tests
        allow; and those of `like`, in the reader's turns."""
        names = [name for name in reversed((*write.thread, *write.turns)) if not name.is_const]
        known = implied_ranges(tests) or {}
        least = {name: const(int(known.get(name, (name.low, name.high))[0])) for name in names}
        yield least
        turns = dict(zip(self._course.loops(read.node), read.turns, strict=True))
        near = dict(zip(write.thread, like, strict=True))
        for loop, turn in zip(self._course.loops(write.node), write.turns, strict=True):
            near[turn] = turns.get(loop, least.get(turn, turn))
        yield {name: near[name] for name in names}

    def _is_stuck(self, write: Point, left: Term, read: Point, ends: _Ends) -> Term:
        """That the writer first waits for this flag itself, and for nothing that comes sooner."""
        start = touch(read).start
        values = plus(left, -1), plus(left, 1), self._course.at(read)(start or ZERO)
        ways = []
        for wait, passed in self._waits_before(write):
            theirs = self._ends(wait)
            assert theirs is not None
            is_clear = _is_known(theirs(ZERO))
            sooner = (and_(theirs(v) if is_clear else TRUE, not_(ends(v))) for v in values)
            ways.append(and_(passed, not_(any_of(sooner))))
        return any_of(ways)


def _is_known(term: Term) -> bool:
    """Whether it hangs on coordinates, turns, parameters and settings alone."""
    unknowns = (part for part in walk(term) if part.op is Op.APP)
    return not term.flags & (DATA | QUANTIFIED) and all(u.flags & SETTING for u in unknowns)


def _fits(value: Term, name: Term) -> Term:
    return le(value, const(name.high)) if isinstance(name.high, int) else TRUE


def _solved(zeros: Sequence[Term], defaults: Mapping[Term, Term]) -> dict[Term, Term]:
    """Values for the names in `defaults` that are likely to make each of `zeros` zero. The names in
    one term are taken as its digits, the greatest first."""
    values: dict[Term, Term] = {}
    for zero in zeros:
        for name in (name for name in defaults if name not in values):
            stride, rest = split_by(substitute(zero, values), name)
            if stride is not ZERO and not (mentions(stride, defaults) or mentions(rest, [name])):
                others = substitute(rest, dict.fromkeys(defaults, ZERO))
                values[name] = quot(scale(others, -1), stride)
    return {**defaults, **values}
