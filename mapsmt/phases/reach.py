"""When a thread reaches a statement at all, and when it can miss a barrier that another reaches."""

from __future__ import annotations

from collections.abc import Iterator

from mapsmt.algebra.linear import ZERO, variable
from mapsmt.algebra.logic import FALSE, TRUE, and_, any_of, eq, le, lt, not_, or_, truth
from mapsmt.algebra.terms import BLOCK, THREAD, Term
from mapsmt.core.limits import Deadline
from mapsmt.core.protocol import Return
from mapsmt.core.signature import Scope
from mapsmt.phases.flow import Flow
from mapsmt.phases.nodes import Barrier, Body, Branch, Gate, Node, Repeat, nodes
from mapsmt.phases.pairs import Pair
from mapsmt.phases.paths import Paths


class Reach:
    def __init__(self, flow: Flow, deadline: Deadline) -> None:
        self.paths = Paths(flow, lambda _: False, deadline)
        self._conditions: dict[Node, Term] = {}
        self._visit(flow.body, TRUE)

    def _visit(self, body: Body, condition: Term) -> None:
        for node in body:
            self._conditions[node] = condition
            if isinstance(node, Branch):
                self._visit(node.then, and_(condition, node.test))
                self._visit(node.otherwise, and_(condition, not_(node.test)))
            elif isinstance(node, Repeat):
                arrives = self.paths.arrives(node, ZERO, node.turn)
                self._visit(node.body, and_(condition, arrives, node.condition))
            if (passes := self.paths.summary(node).passes) is not TRUE:
                condition = and_(condition, passes)

    def condition(self, node: Node) -> Term:
        """That a thread reaches `node`, in the turns that it is in."""
        return self._conditions[node]

    def instance(self, node: Node) -> Term:
        """That a thread reaches `node` in the turns that the loops' `instance` variables give."""
        return self.paths.instance(node)(self._conditions[node])

    def divergence(self, barrier: Barrier, pair: Pair) -> Term | None:
        """That thread 1 reaches an instance of `barrier`, and thread 2 goes past it.

        The two then part at some condition or loop around it, which both have reached. A thread
        that has returned by then, or returns before the paths join, counts as arrived, except
        at the grid's barrier. Gives `None` where all those tests are plainly uniform.
        """
        first, second, private, level = pair.first, pair.second, pair.private, pair.level
        at = self.paths.instance(barrier)
        partings = []
        for body, _, parent in self.paths.around(barrier):
            if isinstance(parent, Branch) and at(parent.test).flags & private:
                taken = body is parent.then
                other = parent.otherwise if taken else parent.then
                cut = (
                    n for n in nodes(other) if isinstance(n, Barrier) and level.cuts(n.statement)
                )
                waits = any_of(self._conditions[node] for node in cut)
                stays = or_(self.paths.sequence(other).passes, waits)
                parts = and_(not_(parent.test) if taken else parent.test, stays)
                partings.append(second(at(and_(self._conditions[parent], parts))))
            elif isinstance(parent, Repeat) and at(parent.condition).flags & private:
                turn = variable(f"{parent.instance!r}.parting", 0, parent.turn.high)
                goes_on = first(at(and_(le(turn, parent.instance), parent.begins(turn))))
                ends = and_(self._conditions[parent], self.paths.ends_at(parent, ZERO, turn))
                partings.append(and_(goes_on, second(at(ends))))
        if barrier.statement.scope is Scope.GRID:
            partings += map(second, self._returns_instead(barrier))
        return and_(first(self._arrives(barrier)), any_of(partings)) if partings else None

    def strays(self, barrier: Barrier) -> Term:
        """That a thread comes to `barrier` although the mask leaves its lane out."""
        guard = next(self.paths.around(barrier)).parent
        assert guard is not None  # The test that a pair of threads is in the mask.
        return self.paths.instance(guard)(and_(self._conditions[guard], barrier.excludes))

    def _arrives(self, barrier: Barrier) -> Term:
        """A thread waits for the lanes in the mask even if it is not one of them."""
        guard = next(self.paths.around(barrier)).parent
        if guard is None or barrier.awaits is TRUE:
            return self.instance(barrier)
        return and_(self.instance(guard), barrier.awaits)

    def _returns_instead(self, barrier: Barrier) -> Iterator[Term]:
        """That a thread returns, and has not passed this instance of `barrier`."""
        loops, passed = self.paths.loops_around(barrier), False
        around = {place.parent: place.body for place in self.paths.around(barrier)}
        for node, reached in self._conditions.items():
            passed |= node is barrier
            if isinstance(node, Gate) and isinstance(node.statement, Return):
                places = list(self.paths.around(node))
                aside = any(around.get(parent, body) is not body for body, _, parent in places)
                earlier = truth(aside or not passed)
                for loop in (loop for loop in loops if any(p.parent is loop for p in places)):
                    same = and_(eq(loop.turn, loop.instance), earlier)
                    earlier = or_(lt(loop.turn, loop.instance), same)
                if (returns := and_(reached, earlier)) is not FALSE and reached.flags & (
                    THREAD | BLOCK
                ):
                    yield returns
