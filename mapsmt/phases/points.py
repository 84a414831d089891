"""Points in the runs of threads, and what program order and barriers say of two of them.

Every condition here is too strong or exact, never too weak: where it holds, the order does.
"""

from __future__ import annotations

import copy
import itertools
from collections.abc import Iterator
from typing import NamedTuple

from mapsmt.algebra.arithmetic import div
from mapsmt.algebra.linear import ZERO, const, scale, split_by, sub, variable
from mapsmt.algebra.logic import FALSE, TRUE, all_of, and_, conjuncts, eq, le, lt, not_, or_, truth
from mapsmt.algebra.ranges import implied_ranges, within
from mapsmt.algebra.rewriting import Substitution
from mapsmt.algebra.terms import Op, Term, mentions
from mapsmt.core.signals import Ordering
from mapsmt.core.signature import Scope, Space
from mapsmt.phases.flow import Flow
from mapsmt.phases.instants import is_exit
from mapsmt.phases.nodes import Barrier, Branch, Fence, Gate, Node, Repeat, Touch, nodes
from mapsmt.phases.reach import Reach

Thread = tuple[Term, ...]
"""The values of `Course.names`."""


class Point(NamedTuple):
    node: Node
    thread: Thread
    turns: tuple[Term, ...]
    """Of the loops around the node, innermost first."""


class Passed(NamedTuple):
    """A point that is passed if `condition` holds. `facts` hold then too."""

    point: Point
    condition: Term
    facts: Term = TRUE


def orders(barrier: Barrier, space: Space) -> bool:
    """Whether it orders that memory, among all the threads of its scope."""
    return not (barrier.statement.mask or space in barrier.statement.unordered)


class Course:
    """Each kind of memory has an order of its own, since a barrier or a fence may ignore some."""

    def __init__(self, flow: Flow, reach: Reach) -> None:
        self._symbols, self._reach, self._paths = flow.symbols, reach, reach.paths
        signature = flow.symbols.signature
        inner = (*(axis.index for axis in signature.threads), *(v.name for v in signature.locals))
        self._inner = len(inner)
        self.names = tuple(flow.symbols[n] for n in (*inner, *signature.coordinates(Scope.BLOCK)))
        self.has_one_block = all(name.is_const for name in self.names[self._inner :])
        self.nodes = list(nodes(flow.body))
        self._position = {node: position for position, node in enumerate(self.nodes)}
        self._exits = list(filter(is_exit, self.nodes))
        self._substitutions: dict[Point, Substitution] = {}
        self._strangers = itertools.count(1)
        self._twins = {(Space.GLOBAL, False): self}
        self._restrict(Space.GLOBAL, volatile=False)

    def _restrict(self, space: Space, volatile: bool) -> None:
        self.space = space
        self._barriers = [n for n in self.nodes if isinstance(n, Barrier) and orders(n, space)]
        fences = (n for n in self.nodes if isinstance(n, Fence) and (volatile or not n.volatile))
        self._fences = [fence for fence in fences if space not in fence.statement.unordered]
        self._ordered: dict[tuple[Point, Point], Term] = {}

    def of(self, space: Space, volatile: bool = False) -> Course:
        """The order that leads up to a plain or a volatile access to that memory."""
        if (space, volatile) not in self._twins:
            twin = self._twins[space, volatile] = copy.copy(self)
            twin._restrict(space, volatile)
        return self._twins[space, volatile]

    def loops(self, node: Node) -> list[Repeat]:
        return self._paths.loops_around(node)

    def at(self, point: Point) -> Substitution:
        if point not in self._substitutions:
            old = (*self.names, *(loop.turn for loop in self.loops(point.node)))
            new = (*point.thread, *point.turns)
            self._substitutions[point] = Substitution(dict(zip(old, new, strict=True)))
        return self._substitutions[point]

    def stranger(self, node: Node, thread: Thread | None = None) -> tuple[Point, Term]:
        """`node` in any turn, of any thread unless one is given; and what must hold if it gets
        there. That alone of all conditions here may be too weak."""
        number = next(self._strangers)

        def fresh(like: Term) -> Term:
            name = f"#other{number}.{like!r}"
            return like if like.is_const else variable(name, like.low, like.high)

        turns = tuple(fresh(loop.turn) for loop in self.loops(node))
        point = Point(node, thread or tuple(map(fresh, self.names)), turns)
        return point, self.at(point)(and_(*self._symbols.conditions, self._reach.condition(node)))

    def same_thread(self, x: Point, y: Point) -> Term:
        return all_of(map(eq, x.thread, y.thread))

    def same_block(self, x: Point, y: Point) -> Term:
        return all_of(map(eq, x.thread[self._inner :], y.thread[self._inner :]))

    def same(self, x: Point, y: Point) -> Term:
        if x.node is not y.node:
            return FALSE
        return and_(self.same_thread(x, y), *map(eq, x.turns, y.turns))

    def in_order(self, x: Point, y: Point) -> Term:
        """That a thread which comes to both comes to `x` first."""
        earlier = truth(self._position[x.node] < self._position[y.node])
        theirs = dict(zip(self.loops(y.node), y.turns, strict=True))
        for loop, turn in zip(self.loops(x.node), x.turns, strict=True):
            if loop in theirs:
                earlier = or_(lt(turn, theirs[loop]), and_(eq(turn, theirs[loop]), earlier))
        return earlier

    def tests(self, node: Node) -> Term:
        """The conditions of the branches around `node`."""
        return all_of(
            parent.test if body is parent.then else not_(parent.test)
            for body, _, parent in self._paths.around(node)
            if isinstance(parent, Branch)
        )

    def _beside(
        self, node: Node, anchor: Point, thread: Thread, aim: tuple[Repeat, Term] | None = None
    ) -> Passed:
        """`node` in the turns of `anchor`, and in the last turns of its other loops, or that which
        `aim` gives. The thread passes it if it gets that far and has not returned."""
        own, shared = (
            thread == anchor.thread,
            {p.parent: p.body for p in self._paths.around(anchor.node)},
        )
        known = dict(zip(self.loops(anchor.node), anchor.turns, strict=True))
        values, conditions, facts, bounds = dict(zip(self.names, thread, strict=True)), [], [], []
        for body, _, parent in reversed(list(self._paths.around(node))):
            if isinstance(parent, Branch) and own and parent in shared:
                conditions.append(truth(shared[parent] is body))
            elif isinstance(parent, Branch):
                conditions.append(parent.test if body is parent.then else not_(parent.test))
            elif isinstance(parent, Repeat) and parent in known:
                values[parent.turn] = known[parent]
                conditions.append(truth(own or not self._is_uneven(parent.condition)))
            elif isinstance(parent, Repeat):
                last = Substitution(values)(parent.last or const(-1))
                turn = values[parent.turn] = aim[1] if aim and aim[0] is parent else last
                bounds += [le(ZERO, turn), le(turn, last)]
                conditions.append(truth(parent.last is not None))
                facts.append(self._facts_after(parent))
        point = Point(node, thread, tuple(values[loop.turn] for loop in self.loops(node)))
        if FALSE in conditions:
            return Passed(point, FALSE)
        at = self.at(point)
        return Passed(point, and_(*bounds, at(all_of(conditions))), at(all_of(facts)))

    def _facts_after(self, loop: Repeat) -> Term:
        body, position, _ = next(self._paths.around(loop))
        gate = next(iter(body[position + 1 :]), None)
        return gate.condition if isinstance(gate, Gate) and gate.condition.op is Op.FACT else TRUE

    def _is_uneven(self, condition: Term) -> bool:
        return mentions(condition, self.names[: self._inner])

    def _survives(self, point: Point) -> Term:
        """That the thread does not return before `point`, given that not all of its block do."""
        loops, conditions = set(self.loops(point.node)), []
        for gate in self._exits:
            around, tests = self.loops(gate), self.tests(gate)
            if self._position[gate] < self._position[point.node] or not loops.isdisjoint(around):
                uneven = self._is_uneven(and_(tests, *(loop.condition for loop in around)))
                conditions.append(TRUE if not uneven else FALSE if around else not_(tests))
        return self.at(point)(all_of(conditions))

    def _between(self, node: Node, x: Point, y: Point) -> Iterator[Passed]:
        """`node`, as `y`'s thread passes it before `y`, and as `x`'s does after `x`. The second
        holds only if a barrier follows or the threads are one."""
        point, passed, _ = self._beside(node, y, y.thread)
        if (condition := and_(passed, self.in_order(point, y))) is not FALSE:
            yield Passed(point, condition)
        point, passed, _ = self._beside(node, x, x.thread)
        if (condition := and_(passed, self.in_order(x, point))) is not FALSE:
            yield Passed(point, and_(condition, or_(self.same_thread(x, y), self._survives(point))))

    def precedes(self, x: Point, y: Point) -> Term:
        """That `x` happens before `y`, in one thread or through one barrier, if both happen."""
        if (x, y) not in self._ordered:
            order, ways = self.in_order(x, y), FALSE
            for barrier in self._barriers if order is not FALSE else ():
                for point, passed, _ in self._between(barrier, x, y):
                    around = self.in_order(x, point), self.in_order(point, y)
                    ways = or_(ways, and_(passed, *around, self._gathers(barrier, x, y)))
            self._ordered[x, y] = or_(and_(self.same_thread(x, y), order), ways)
        return self._ordered[x, y]

    def _gathers(self, barrier: Barrier, x: Point, y: Point) -> Term:
        sync = barrier.statement
        if sync.scope is not Scope.WARP:
            return TRUE if sync.scope is Scope.GRID else self.same_block(x, y)
        tile = div(self._symbols.thread_number(), sync.width)
        return and_(self.same_block(x, y), eq(self.at(x)(tile), self.at(y)(tile)))

    def fences(self, ordering: Ordering, flag: Space) -> list[Fence]:
        """Those that work through a flag in that memory."""
        fences = (fence for fence in self._fences if flag not in fence.statement.unordered)
        return [fence for fence in fences if ordering in fence.statement.ordering]

    def fenced(self, fence: Fence, x: Point, y: Point) -> Term:
        """That one of the two threads runs `fence` after `x` and before `y`."""
        ways = FALSE
        for point, passed, _ in self._between(fence, x, y):
            ways = or_(ways, and_(passed, self.precedes(x, point), self.precedes(point, y)))
        return ways

    def own(self, node: Node, point: Point) -> Passed:
        """`node`, as the thread passed it on its way to `point`."""
        found = self._beside(node, point, point.thread)
        return found._replace(condition=and_(found.condition, self.in_order(found.point, point)))

    def earlier(self, touch: Touch, point: Point, aim: Term | None = None) -> Iterator[Passed]:
        """Instances of `touch` that precede `point`, by its own thread or by a likely one of its
        block. With `aim`, also one that is likely to have that index. A wrong guess costs nothing,
        since each comes with its condition."""
        is_own = set(conjuncts(self.tests(touch))) <= set(conjuncts(self.tests(point.node)))
        threads = (
            [point.thread] if is_own or not self._barriers else self._likely(touch, point.thread)
        )
        guesses: list[tuple[Thread, tuple[Repeat, Term] | None]] = [(t, None) for t in threads]
        for thread in threads if aim else ():
            guesses += self._aimed(touch, point, thread, aim or ZERO)
        for thread, turn in dict.fromkeys(guesses):
            found, condition, facts = self._beside(touch, point, thread, turn)
            if thread != point.thread and condition is not FALSE:
                pairs = zip(thread, self.names, strict=True)
                bounds = [bound for value, n in pairs for bound in within(value, n.low, n.high)]
                exists = self.at(found)(all_of(self._symbols.conditions))
                condition = and_(condition, exists, *bounds, self._survives(found))
            if condition is not FALSE:
                condition = and_(condition, self.precedes(found, point))
            if condition is not FALSE:
                yield Passed(found, condition, facts)

    def _likely(self, node: Node, thread: Thread) -> list[Thread]:
        """The thread itself, and those that the tests around `node` single out."""
        tests = self.tests(node)
        if not self._is_uneven(tests):
            return [thread]
        known, picked = implied_ranges([tests]) or {}, dict(zip(self.names, thread, strict=True))
        for atom, (low, high) in known.items():
            if low == high and atom in self.names[: self._inner]:
                picked[atom] = const(int(low))
            elif low == high and atom.op is Op.MOD and atom.args[0] is self.names[0]:
                picked[atom.args[0]] = scale(div(thread[0], atom.data), atom.data, int(low))
        leader = tuple(picked.get(name, name) for name in self.names)
        if leader == thread:
            leader = (*[ZERO] * self._inner, *thread[self._inner :])
        return [thread, leader]

    def _aimed(
        self, touch: Touch, point: Point, thread: Thread, aim: Term
    ) -> Iterator[tuple[Thread, tuple[Repeat, Term] | None]]:
        loops = [loop for loop in self.loops(touch) if loop not in self.loops(point.node)]
        here, turns = self.at(point._replace(thread=thread)), [loop.turn for loop in loops]
        for loop in (*loops, *[None] * (not self.names[0].is_const)):
            stride, rest = split_by(touch.indices[0], loop.turn if loop else self.names[0])
            if stride.is_const and stride.data > 0 and not mentions(rest, turns):
                value = div(sub(aim, here(rest)), stride.data)
                yield (thread, (loop, value)) if loop else ((value, *thread[1:]), None)
