"""How far a thread gets while one of its copies is still pending.

A wait is a gate that only a copy of a late enough group gets through. So the paths from a copy are
those of `paths.py`, and whatever they reach, they reach with the copy pending.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property

from mapsmt.algebra.linear import ONE, ZERO, const, sub, variable
from mapsmt.algebra.logic import FALSE, TRUE, all_of, and_, any_of, eq, implies, ite, le, lt
from mapsmt.algebra.rewriting import Substitution
from mapsmt.algebra.terms import THREAD, Term
from mapsmt.core import protocol as p
from mapsmt.core.limits import Deadline
from mapsmt.core.signals import Operation, Queue
from mapsmt.phases.instants import Instants, ended, is_exit
from mapsmt.phases.nodes import Barrier, Node, Repeat, Step, Touch
from mapsmt.phases.paths import Occurrence, Paths, Summary
from mapsmt.phases.tallies import Tallies, Tally, hits

_GROUP = variable("#group")
"""That of the copy which is being followed."""


def _renamed(loop: Repeat, role: str, flags: int = THREAD) -> Term:
    return variable(f"turn#{loop.number}.{role}", loop.turn.low, loop.turn.high, flags)


def phase_of_bytes(tallies: Tallies, barrier: int) -> Term:
    """The phase that waits for the next bytes which the thread sends. It is also the number of
    phases that the thread has done all for."""
    promised = and_(lt(ZERO, tallies(Tally.OWED, barrier)), eq(tallies(Tally.EARLY, barrier), ZERO))
    return sub(tallies(Tally.ARRIVALS, barrier), ite(promised, ONE, ZERO))


class _Pending(Paths):
    """`sight` gives the condition to report with each node that is looked for, or else `None`."""

    def __init__(
        self,
        instants: Instants,
        like: p.Access,
        sight: Callable[[Node], Term | None],
        end: Deadline,
    ) -> None:
        super().__init__(instants.flow, lambda _: False, end)
        self._instants, self._like, self._sight = instants, like, sight
        self.seen: dict[Touch, Node] = {}

    def _summarize(self, node: Node) -> Summary:
        found, passes = super()._summarize(node)
        if isinstance(node, Touch):
            found = []
        if (condition := self._sight(node)) is not None:
            touch = node if isinstance(node, Touch) else Touch(self._like, (), ONE, None)
            self.seen[touch] = node
            found = [Occurrence(touch, condition, touch.indices, touch.size, None)]
        return Summary(found, self._spares(node) if isinstance(node, Step) else passes)

    def _spares(self, step: Step) -> Term:
        instants, like = self._instants, self._like
        tallies = instants.ledger.before[step]
        match step.statement:
            case p.Await(_, like.queue, reads_only) if like.mode is p.Mode.READ or not reads_only:
                covered = sub(tallies(Tally.COMMITS, like.queue), step.amount)
                return and_(le(covered, _GROUP), tallies.facts)
            case p.Signal(Operation.ATTACH) if like.queue is Queue.PLAIN:
                return all_of(
                    implies(
                        hits(step, barrier), le(ended(barrier), tallies(Tally.ARRIVALS, barrier))
                    )
                    for barrier in instants.barriers
                )
        return TRUE


class Flights:
    def __init__(self, instants: Instants, deadline: Deadline) -> None:
        self._instants, self._deadline = instants, deadline
        self.copies = [n for n in instants.nodes if isinstance(n, Touch) and n.statement.queue]
        self._loops = [node for node in instants.nodes if isinstance(node, Repeat)]
        self._places = instants.reach.paths
        self._paths: dict[tuple[object, ...], _Pending] = {}
        self._during: dict[Touch, Term] = {}
        self._stops: dict[Touch, dict[Node, Term]] = {}

    def _ahead(
        self, copy: Touch, wanted: str, sight: Callable[[Node], Term | None]
    ) -> Iterator[tuple[Node, Occurrence]]:
        """The copy is in the turns `instance` of its loops, and what it reaches in `turn`."""
        access, instants = copy.statement, self._instants
        key = wanted, access.queue, access.mode
        if key not in self._paths:
            self._paths[key] = _Pending(instants, access, sight, self._deadline)
        paths, at = self._paths[key], self._places.instance(copy)
        group = Substitution(
            {_GROUP: at(instants.ledger.before[copy](Tally.COMMITS, access.queue))}
        )
        for occurrence in paths.after(copy):
            if (guard := group(occurrence.guard)) is not FALSE:
                yield paths.seen[occurrence.touch], occurrence._replace(guard=guard)

    def _undelivered(self, copy: Touch) -> Term:
        """That the phase which waits for its bytes has not ended."""
        tallies = self._instants.ledger.before[copy]
        bounds = (
            implies(eq(copy.barrier, const(b)), le(ended(b), phase_of_bytes(tallies, b)))
            for b in self._instants.barriers
            if copy.barrier is not None
        )
        return and_(tallies.facts, *bounds)

    def issued(self, copy: Touch) -> Term:
        """That the copy was issued in the turns `instance`, and that no phase has ended it."""
        undelivered = self._places.instance(copy)(self._undelivered(copy))
        return and_(self._instants.reach.instance(copy), undelivered)

    def during(self, touch: Touch) -> Term:
        """That the access is under way at the instant."""
        instants = self._instants
        if not (touch.statement.queue and instants.barriers):
            return instants.at(touch)
        if touch not in self._during:
            later = self._ahead(
                touch, "milestones", lambda n: instants.at(n) if n in instants.milestones else None
            )
            turns = {loop.turn: _renamed(loop, "now") for loop in self._loops}
            turns |= {loop.instance: loop.turn for loop in self._loops}
            beyond = Substitution(turns)(any_of(occurrence.guard for _, occurrence in later))
            since = instants.has_seen(instants.ledger.before[touch])
            somewhere = any_of([instants.at(touch), beyond])
            self._during[touch] = and_(since, self._undelivered(touch), somewhere)
        return self._during[touch]

    def overtaking(self, copy: Touch) -> list[Occurrence]:
        """The thread's own accesses to the array while the copy is pending."""
        array = copy.statement.array

        def sight(node: Node) -> Term | None:
            is_own = isinstance(node, Touch) and node.statement.array == array
            return self._instants.at(node) if is_own else None

        return [occurrence for _, occurrence in self._ahead(copy, f"array {array}", sight)]

    def stops(self, copy: Touch) -> dict[Node, Term]:
        """The barriers and returns that the thread gets to while the copy is pending."""
        if copy not in self._stops:
            ways: dict[Node, list[Term]] = {}
            for node, occurrence in self._ahead(copy, "stops", self._stop):
                ways.setdefault(node, []).append(occurrence.guard)
            self._stops[copy] = {node: any_of(guards) for node, guards in ways.items()}
        return self._stops[copy]

    def _stop(self, node: Node) -> Term | None:
        if not (isinstance(node, Barrier) or is_exit(node)):
            return None
        instants = self._instants
        loops = self._places.loops_around(node) if isinstance(node, Barrier) else []
        seen = instants.has_seen(instants.ledger.before[node]) if instants.barriers else TRUE
        return and_(seen, *(eq(loop.turn, _renamed(loop, "met", 0)) for loop in loops))

    @cached_property
    def _in_the_past(self) -> Substitution:
        turns = {loop.instance: _renamed(loop, "issued") for loop in self._loops}
        return Substitution(
            turns | {_renamed(loop, "met", 0): loop.instance for loop in self._loops}
        )

    def carried(self, copy: Touch, stop: Node, timed: bool) -> Occurrence | None:
        """The copy, if it may be pending at a return, or at the instance of a barrier."""
        if stop not in self.stops(copy):
            return None
        own = Occurrence(copy, self.during(copy) if timed else TRUE, copy.indices, copy.size, None)
        pending = and_(self.issued(copy), self.stops(copy)[stop])
        return own.mapped(self._places.instance(copy)).under(pending).mapped(self._in_the_past)
