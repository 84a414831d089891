"""What a thread has done so far, as terms in its coordinates and the turns of its loops.

It has closed some groups of copies; and at each barrier it has made some arrivals, has seen some
phases end, and may have promised bytes that it has not sent. A tally that has no closed form is an
unknown function, so that every term here is right for some meaning of the unknowns.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from enum import Enum
from typing import TypeAlias

from mapsmt.algebra.arithmetic import mod, mul
from mapsmt.algebra.linear import ONE, ZERO, add, application, const, plus, sub, variable
from mapsmt.algebra.logic import FALSE, TRUE, and_, eq, fact, implies, ite, not_, or_
from mapsmt.algebra.progressions import TURN, closed_forms
from mapsmt.algebra.rewriting import substitute
from mapsmt.algebra.terms import BLOCK, DATA, INF, THREAD, Op, Term, mentions, walk
from mapsmt.core import protocol as p
from mapsmt.core.limits import Deadline
from mapsmt.core.signals import Operation
from mapsmt.core.signature import WARP_SIZE, Scope
from mapsmt.phases.nodes import Barrier, Body, Branch, Node, Repeat, Step


class Tally(Enum):
    COMMITS = "commits"  # by queue; the others are by barrier
    ARRIVALS = "arrivals"  # also by `Scope`, for the barriers of the block and of the whole warp
    SEEN = "seen"  # at least this many phases have ended
    OWED = "owed"  # bytes expected, less bytes sent
    EARLY = "early"  # 1 between expecting bytes and the next arrival


Key: TypeAlias = tuple[Tally, Hashable]


class Tallies:
    """Those of one point. `facts` pin down the numbers of turns that they mention."""

    def __init__(self, values: Mapping[Key, Term], facts: Term = TRUE) -> None:
        self.values, self.facts = values, facts

    def __call__(self, tally: Tally, of: Hashable) -> Term:
        return self.values.get((tally, of), ZERO)

    def changed(self, values: Mapping[Key, Term]) -> Tallies:
        return Tallies({**self.values, **values}, self.facts)


def gathers(sync: p.Sync) -> Scope | None:
    """The group whose every thread takes part in the barrier, if it is the block or the warp."""
    if sync.scope is not Scope.WARP:
        return Scope.BLOCK
    return Scope.WARP if sync.width == WARP_SIZE and sync.mask is None else None


def hits(step: Step, barrier: int) -> Term:
    return eq(step.barrier, const(barrier))


class Ledger:
    """The tallies `before` and `after` each node, for the split barriers with these numbers."""

    def __init__(self, body: Body, barriers: Sequence[int], deadline: Deadline) -> None:
        self._barriers, self._deadline = barriers, deadline
        self.before: dict[Node, Tallies] = {}
        self.after: dict[Node, Tallies] = {}
        self._changes: dict[Repeat, list[Key]] = {}
        self._body(body, Tallies({}))

    def _body(self, body: Body, now: Tallies) -> Tallies:
        for node in body:
            self.before[node] = now
            now = self.after[node] = self._node(node, now)
        return now

    def _node(self, node: Node, now: Tallies) -> Tallies:
        match node:
            case Step(p.Commit(queue)):
                return now.changed({(Tally.COMMITS, queue): plus(now(Tally.COMMITS, queue), 1)})
            case Step(p.Signal(operation)):
                for barrier in self._barriers:
                    if (hit := hits(node, barrier)) is not FALSE:
                        now = now.changed(_signalled(now, operation, barrier, hit, node.amount))
            case Barrier(sync) if self._barriers and (group := gathers(sync)):
                return now.changed({(Tally.ARRIVALS, group): plus(now(Tally.ARRIVALS, group), 1)})
            case Branch(_, test):
                a, b = self._body(node.then, now), self._body(node.otherwise, now)
                if a is not b:
                    facts = and_(implies(test, a.facts), or_(test, b.facts))
                    merged = {key: ite(test, a(*key), b(*key)) for key in {**a.values, **b.values}}
                    return Tallies(merged, a.facts if a.facts is b.facts else facts)
            case Repeat():
                return self._loop(node, now)
        return now

    def _loop(self, loop: Repeat, entry: Tallies) -> Tallies:
        self._deadline.check()
        if loop not in self._changes:
            blank = Tallies({key: _head(loop, key) for key in entry.values})
            end = self._body(loop.body, blank)
            self._changes[loop] = [key for key in end.values if end(*key) is not blank(*key)]
        heads = {key: _head(loop, key) for key in self._changes[loop]}
        end = self._body(loop.body, entry.changed(heads))
        if not heads:
            return entry
        closed = {key: _closed(loop, key, heads, entry, end) for key in heads}

        def at(turn: Term) -> Tallies:
            return entry.changed({key: substitute(t, {TURN: turn}) for key, t in closed.items()})

        self._body(loop.body, at(loop.turn))
        if loop.count is not None:
            return at(loop.count)
        name = f"#turns.loop{loop.number}"
        count = application(name, _sharers([loop.condition], [loop.turn]), 0, loop.turn.high + 1)
        began = or_(eq(count, ZERO), and_(loop.begins(ZERO), loop.begins(plus(count, -1))))
        ends = fact(and_(not_(loop.begins(count)), began), name)
        return Tallies(at(count).values, and_(entry.facts, ends))


def _signalled(
    now: Tallies, operation: Operation, barrier: int, hit: Term, amount: Term
) -> dict[Key, Term]:
    arrivals, seen, owed, early = (
        now(tally, barrier) for tally in (Tally.ARRIVALS, Tally.SEEN, Tally.OWED, Tally.EARLY)
    )
    once, changes = ite(hit, ONE, ZERO), {}
    match operation:
        case Operation.ARRIVE | Operation.JOIN:
            changes = {Tally.ARRIVALS: add(arrivals, once), Tally.EARLY: ite(hit, ZERO, early)}
        case Operation.EXPECT:
            changes = {Tally.OWED: add(owed, mul(amount, once)), Tally.EARLY: ite(hit, ONE, early)}
        case Operation.SEND:
            changes = {Tally.OWED: sub(owed, mul(amount, once))}
        case Operation.STAY:
            changes = {Tally.SEEN: ite(hit, arrivals, seen)}
        case Operation.WAIT:  # It ends once the number of ended phases has the other parity.
            waits = and_(hit, eq(mod(sub(seen, amount), 2), ZERO))
            changes = {Tally.SEEN: add(seen, ite(waits, ONE, ZERO))}
    return {(tally, barrier): value for tally, value in changes.items()}


def _label(loop: Repeat, key: Key) -> str:
    tally, of = key
    return f"#{tally.value}.{getattr(of, 'value', of)}.loop{loop.number}"


def _head(loop: Repeat, key: Key) -> Term:
    return variable(_label(loop, key), flags=THREAD)


def _sharers(terms: Iterable[Term], own: Iterable[Term]) -> list[Term]:
    varying = (t for t in walk(*terms) if t.op is Op.VAR and t.flags & (THREAD | BLOCK))
    return sorted(set(varying).difference(own), key=lambda term: term.order)


def _closed(loop: Repeat, key: Key, heads: dict[Key, Term], entry: Tallies, end: Tallies) -> Term:
    group = [key]
    for member in group:
        group += [
            k for k, head in heads.items() if k not in group and mentions(end(*member), [head])
        ]
    own = [heads[member] for member in group]
    firsts, nexts = ([tallies(*member) for member in group] for tallies in (entry, end))
    if found := closed_forms(own, firsts, nexts, loop.turn):
        return found[0]
    arguments = [*_sharers([*firsts, *nexts], [*own, loop.turn]), TURN]
    low = -INF if key[0] in (Tally.OWED, Tally.EARLY, Tally.SEEN) else 0
    gained = application(f"{_label(loop, key)}.gained", arguments, low, INF, DATA)
    return add(firsts[0], ite(eq(TURN, ZERO), ZERO, gained))
