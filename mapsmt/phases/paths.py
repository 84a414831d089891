"""The conditions under which a thread gets from one point to another with no barrier on the way.

Each statement is summed up once: what it reaches from its start, and when it lets a thread through.
No loop is peeled. A path that crosses whole turns says so with one `forall`, and every condition
may be too weak but never too strong, so no path is lost.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from typing import NamedTuple

from mapsmt.algebra.linear import ZERO, application, parts, plus
from mapsmt.algebra.logic import (
    FALSE,
    TRUE,
    all_of,
    and_,
    choose,
    conjuncts,
    eq,
    fact,
    forall,
    le,
    not_,
    or_,
)
from mapsmt.algebra.rewriting import Rewriter, Substitution
from mapsmt.algebra.terms import QUANTIFIED, Op, Term, mentions
from mapsmt.core.limits import Deadline
from mapsmt.core.protocol import Sync
from mapsmt.core.signature import Scope
from mapsmt.core.work import Cost, spend
from mapsmt.phases.flow import Flow
from mapsmt.phases.nodes import Barrier, Body, Branch, Gate, Node, Repeat, Touch


class Occurrence(NamedTuple):
    """An access as one path reaches it."""

    touch: Touch
    guard: Term
    indices: tuple[Term, ...]
    size: Term
    value: Term | None
    turns: tuple[Term, ...] | None = None
    """Of the loops around it, innermost first. Kept only where there are flags."""

    def under(self, condition: Term) -> Occurrence:
        return self if condition is TRUE else self._replace(guard=and_(condition, self.guard))

    def mapped(self, change: Callable[[Term], Term]) -> Occurrence:
        touch, guard, indices, size, value, turns = self
        place = tuple(map(change, indices)), change(size)
        turns = turns and tuple(map(change, turns))
        return Occurrence(touch, change(guard), *place, value and change(value), turns)


class Summary(NamedTuple):
    occurrences: list[Occurrence]
    passes: Term


class Place(NamedTuple):
    """A node is number `position` in `body`, which belongs to `parent`."""

    body: Body
    position: int
    parent: Branch | Repeat | None


class Paths:
    """Paths that stop at the barriers that `cuts` picks."""

    def __init__(self, flow: Flow, cuts: Callable[[Sync], bool], deadline: Deadline) -> None:
        self._flow, self._cuts, self._deadline = flow, cuts, deadline
        self._summaries: dict[Node, Summary] = {}
        self._turns: dict[Repeat, Summary] = {}
        self._places: dict[Node, Place] = {}
        self._without_facts = Rewriter(lambda t: TRUE if t.op is Op.FACT else t, QUANTIFIED)
        self._locate(flow.body, None)

    def _locate(self, body: Body, parent: Branch | Repeat | None) -> None:
        for position, node in enumerate(body):
            self._places[node] = Place(body, position, parent)
            if isinstance(node, Branch):
                self._locate(node.then, node)
                self._locate(node.otherwise, node)
            elif isinstance(node, Repeat):
                self._locate(node.body, node)

    def around(self, node: Node) -> Iterator[Place]:
        """The place of `node`, then that of its parent, and so on outwards."""
        inner: Node | None = node
        while inner is not None:
            yield self._places[inner]
            inner = self._places[inner].parent

    def loops_around(self, node: Node) -> list[Repeat]:
        return [place.parent for place in self.around(node) if isinstance(place.parent, Repeat)]

    def instance(self, node: Node) -> Substitution:
        """Puts both threads into the same turn of each loop around `node`."""
        return Substitution({loop.turn: loop.instance for loop in self.loops_around(node)})

    def after(self, opening: Node | None) -> list[Occurrence]:
        """The accesses that follow an instance of `opening`, or the entry."""
        if opening is None:
            return self.sequence(self._flow.body).occurrences
        found: list[Occurrence] = []
        going, loops = TRUE, self.loops_around(opening)
        here = self.instance(opening)

        def follow(summary: Summary) -> Term:
            found.extend(o.mapped(here).under(going) for o in summary.occurrences)
            return and_(going, here(summary.passes))

        for body, position, parent in self.around(opening):
            going = follow(self.sequence(body, position + 1))
            if isinstance(parent, Repeat) and going is not FALSE:
                loops = loops[1:]
                here = Substitution({loop.turn: loop.instance for loop in loops})
                going = follow(self._from_turn(parent, plus(parent.instance, 1)))
            if going is FALSE:
                break
        return [occurrence for occurrence in found if occurrence.guard is not FALSE]

    def sequence(self, body: Body, start: int = 0) -> Summary:
        found: list[Occurrence] = []
        going = TRUE
        for position in range(start, len(body)):
            occurrences, passes = self.summary(body[position])
            found += [occurrence.under(going) for occurrence in occurrences]
            going = going if passes is TRUE else and_(going, passes)
            if going is FALSE:
                break
        return Summary(found, going)

    def summary(self, node: Node) -> Summary:
        if node not in self._summaries:
            spend(Cost.SPLIT)
            self._deadline.check()
            self._summaries[node] = self._summarize(node)
        return self._summaries[node]

    def _summarize(self, node: Node) -> Summary:
        match node:
            case Touch():
                own = Occurrence(node, TRUE, node.indices, node.size, node.value)
                if self._flow.has_flags:
                    own = own._replace(turns=tuple(loop.turn for loop in self.loops_around(node)))
                return Summary([own], TRUE)
            case Barrier(statement):
                return Summary([], FALSE if self._cuts(statement) else TRUE)
            case Gate(_, condition):
                return Summary([], condition)
            case Branch(_, test):
                then, otherwise = self.sequence(node.then), self.sequence(node.otherwise)
                found = [occurrence.under(test) for occurrence in then.occurrences]
                found += [occurrence.under(not_(test)) for occurrence in otherwise.occurrences]
                return Summary(found, choose(test, then.passes, otherwise.passes))
            case Repeat():
                return self._from_turn(node, ZERO)
        return Summary([], TRUE)

    def _turn(self, loop: Repeat) -> Summary:
        if loop not in self._turns:
            occurrences, passes = self.sequence(loop.body)
            self._turns[loop] = Summary(occurrences, self._without_facts(passes))
        return self._turns[loop]

    def _from_turn(self, loop: Repeat, first: Term) -> Summary:
        """The loop, for a thread that is about to test whether turn `first` begins."""
        occurrences, crosses = self._turn(loop)
        begins = loop.begins(first)
        if begins is FALSE:
            return Summary([], TRUE)
        if crosses is FALSE:
            at_first = Substitution({loop.turn: first})
            return Summary([o.mapped(at_first).under(begins) for o in occurrences], not_(begins))
        runs = and_(self.arrives(loop, first, loop.turn), loop.condition)
        runs = and_(runs, *_kept(loop, first, crosses))
        return Summary([o.under(runs) for o in occurrences], self._leaves(loop, first, crosses))

    def arrives(self, loop: Repeat, first: Term, turn: Term) -> Term:
        """That a thread goes through all turns from `first` up to `turn`, given that the convex
        part of the loop's condition holds in `turn`."""
        crossed = _in_all_turns(loop, first, turn, and_(loop.rest, self._turn(loop).passes))
        return and_(le(first, turn), loop.begins(first, loop.convex), crossed)

    def ends_at(self, loop: Repeat, first: Term, turn: Term) -> Term:
        """That a thread goes through all turns from `first` up to `turn`, and no more."""
        crossed = _in_all_turns(loop, first, turn, and_(loop.condition, self._turn(loop).passes))
        return and_(le(first, turn), crossed, not_(loop.begins(turn)))

    def _leaves(self, loop: Repeat, first: Term, crosses: Term) -> Term:
        if not mentions(crosses, [loop.turn]):
            return or_(not_(loop.begins(first)), crosses)
        if loop.count is not None:
            return _in_all_turns(loop, first, loop.count, crosses)
        coordinates = self._flow.protocol.signature.coordinates(Scope.THREAD)
        sharers = [self._flow.symbols[name] for name in coordinates]
        sharers += [outer.turn for outer in self.loops_around(loop)]
        count = application(f"{loop.turn.name}.count", sharers, 0, loop.turn.high + 1)
        return self.ends_at(loop, first, count)


def _kept(loop: Repeat, first: Term, crosses: Term) -> Iterator[Term]:
    """A function of the turn, of which a fact says that each turn that is crossed keeps it, has the
    value that it had in `first`."""
    gates = itertools.takewhile(lambda node: isinstance(node, Gate), loop.body)
    for known in (gate.condition for gate in gates if isinstance(gate, Gate)):
        for step in conjuncts(known.args[0]) if known.op is Op.FACT else ():
            tests = conjuncts(crosses, loop.condition)
            given = Substitution(
                {**dict.fromkeys(map(not_, tests), FALSE), **dict.fromkeys(tests, TRUE)}
            )(step)
            for now in parts(given.args[0])[1] if given.op is Op.EQ else ():
                if given is eq(now, loop.at(plus(loop.turn, 1), now)):
                    yield fact(eq(now, loop.at(first, now)), known.data)


def _in_all_turns(loop: Repeat, first: Term, end: Term, condition: Term) -> Term:
    tests = conjuncts(condition)
    changing = [test for test in tests if mentions(test, [loop.turn])]
    steady = all_of(test for test in tests if test not in changing)
    return and_(
        forall(loop.bound, first, end, steady),
        forall(loop.bound, first, end, loop.at(loop.bound, all_of(changing))),
    )
