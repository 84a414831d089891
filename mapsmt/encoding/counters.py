"""Counters that are waited for, as by the last block to arrive.

Suppose that one statement adds at most k to a flag, that its threads differ in coordinates which
range over a box of N points, and that no other write leaves more than the start. Then a value of
start + N·k says that a thread at each point has added, after the last of those other writes.
"""

from __future__ import annotations

import functools
from collections.abc import Iterator
from typing import NamedTuple

from mapsmt.algebra.arithmetic import mul
from mapsmt.algebra.linear import ONE, ZERO, add, const, plus, scale, split_by, sub
from mapsmt.algebra.logic import (
    FALSE,
    TRUE,
    all_of,
    and_,
    any_of,
    conjuncts,
    eq,
    le,
    lt,
    minimum,
    not_,
    or_,
)
from mapsmt.algebra.ranges import implied_ranges
from mapsmt.algebra.rewriting import substitute
from mapsmt.algebra.symbols import Symbols
from mapsmt.algebra.terms import BLOCK, THREAD, Op, Term, mentions
from mapsmt.encoding.flags import Flags, Writer, access, touch
from mapsmt.encoding.locks import swaps
from mapsmt.phases.nodes import Touch
from mapsmt.phases.points import Point, Thread


class _Side(NamedTuple):
    """The coordinate at this position of a thread runs from `low` up to `end`."""

    position: int
    low: Term
    end: Term


class Count(NamedTuple):
    """If the count is `full`, and no write is `astray`, then `adder` has added before the read."""

    full: Term
    astray: Term
    adder: Writer


def _step(node: Touch) -> int | None:
    """What the statement seems to add."""
    if not (node.found and node.left) or swaps(node):
        return None
    first = substitute(node.left, {node.found: ZERO})
    step = first.high if first.is_const or first.op is Op.ITE else 0
    return int(step) if 0 < step < 1 << 16 else None


class Counters:
    """The box and the step are guesses, which `astray` puts to the test."""

    def __init__(self, flags: Flags, symbols: Symbols) -> None:
        self._flags, self._course, self._symbols = flags, flags.course, symbols

    def counts(self, read: Point, like: Thread) -> Iterator[Count]:
        """Each adder is at the same point of the box as the thread `like`."""
        flags, start = self._flags, touch(read).start
        known = flags.is_set_up(read) if start is None else TRUE
        start = self._course.at(read)(start or ZERO)
        for node in flags.writes[access(read).array] if known is not FALSE else ():
            if (step := self._added_once(node)) is None:
                continue
            box, found = list(self._box(node)), flags.found(read)
            enough = le(add(start, scale(plus(_size(box), -(read.node is node)), step)), found)
            point, adds, fits = flags.writer(node, read)
            alike = (eq(point.thread[side.position], like[side.position]) for side in box)
            before = or_(and_(adds, lt(flags.found(point), found)), self._course.same(point, read))
            yield Count(
                and_(known, enough, _inside(like, box)),
                self._astray(read, node, box, start, step),
                Writer(point, and_(before, *alike), fits),
            )

    def greatest(self, read: Point, adder: Touch) -> Term | None:
        """What the count seems to come to, if no other statement raises it."""
        start, step = touch(read).start or ZERO, self._added_once(adder)
        others = (node for node in self._flags.writes[access(read).array] if node is not adder)
        if step is None or any(node.left is not start for node in others):
            return None
        return add(self._course.at(read)(start), scale(_size(list(self._box(adder))), step))

    def _added_once(self, node: Touch) -> int | None:
        return None if self._course.loops(node) or self._symbols.signature.locals else _step(node)

    def _box(self, node: Touch) -> Iterator[_Side]:
        """The coordinates that neither the flag's place nor a test fixes."""
        signature, tests = self._symbols.signature, conjuncts(self._course.tests(node))
        known, shared = implied_ranges(tests) or {}, self._flags.is_shared(node.statement.array)
        fixing = [node.indices[0], *(test for test in tests if test.op is Op.EQ)]
        for position, axis in enumerate((*signature.threads, *signature.blocks)):
            name, end = self._course.names[position], self._symbols[axis.size]
            low, high = known.get(name, (name.low, name.high))
            if (
                low == high
                or (shared and name.flags & BLOCK)
                or any(mentions(t, [name]) for t in fixing)
            ):
                continue
            for factor, rest in (split_by(t.args[0], name) for t in tests if t.op is Op.LE):
                if factor is ONE and not rest.flags & (THREAD | BLOCK):
                    end = minimum(end, scale(rest, -1, 1))
            yield _Side(position, const(int(low)), end)

    def _astray(self, read: Point, adder: Touch, box: list[_Side], start: Term, step: int) -> Term:
        flags, ways = self._flags, []
        for point, changes, fits in flags.writers(read):
            left = flags.left(point) or start
            if point.node is not adder:
                ways.append(and_(changes, not_(and_(fits, le(left, start)))))
                continue
            modest = or_(le(left, start), le(left, plus(flags.found(point), step)))
            twin, too, _ = flags.writer(adder, read)
            alike = (eq(point.thread[side.position], twin.thread[side.position]) for side in box)
            twice = and_(too, not_(self._course.same(point, twin)), *alike)
            ways.append(
                and_(changes, or_(twice, not_(and_(fits, modest, _inside(point.thread, box)))))
            )
        return any_of(ways)


def _size(box: list[_Side]) -> Term:
    return functools.reduce(mul, (sub(side.end, side.low) for side in box), ONE)


def _inside(thread: Thread, box: list[_Side]) -> Term:
    return all_of(and_(le(low, thread[at]), lt(thread[at], end)) for at, low, end in box)
