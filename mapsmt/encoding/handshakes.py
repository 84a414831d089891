"""That a block's split barriers work as `phases/instants.py` takes them to, and never hang.

Each goal is a way to go wrong for the first time. Up to then, phase n of a barrier has had just
the nth arrival of each member, so the goals may lean on what they are there to prove.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from mapsmt.algebra.arithmetic import div, mod, mul
from mapsmt.algebra.linear import ZERO, combination, const, plus, sub, variable
from mapsmt.algebra.logic import (
    FALSE,
    TRUE,
    all_of,
    and_,
    any_of,
    eq,
    implies,
    le,
    lt,
    ne,
    not_,
    or_,
)
from mapsmt.algebra.terms import INF, THREAD, Term
from mapsmt.core.protocol import Signal
from mapsmt.core.signals import NAMED_BARRIERS, Operation
from mapsmt.core.signature import WARP_SIZE, Scope
from mapsmt.core.span import Span
from mapsmt.encoding.conflicts import Goal
from mapsmt.phases.flights import phase_of_bytes
from mapsmt.phases.instants import Instants, ended, in_whole_warps, is_exit, operation_of
from mapsmt.phases.nodes import Barrier, Branch, Node, Repeat, Step, nodes
from mapsmt.phases.pairs import Pair
from mapsmt.phases.roles import MAX_ROLES, Role
from mapsmt.phases.tallies import Tally, gathers, hits

_WARP_LEVEL = variable("#warp_arrivals", -1, INF, THREAD)
"""Those of a role's slowest thread, or -1 once it has exited."""
_WAITS = variable("#waits", 0, 1, THREAD)
_PASSED = Tally.ARRIVALS, Scope.BLOCK
_RUNS, _FINISHED, _RETURNED = map(const, range(3))
_ENDING = variable("#ending", 0, 2, THREAD)


class Duty(NamedTuple):
    """`claim` holds of the barrier at `span` if `goal` has no model."""

    span: Span
    claim: str
    goal: Goal


def _given(barrier: int) -> Term:
    return variable(f"#given.{barrier}", flags=THREAD)


def _is_aligned(step: Step) -> bool:
    return isinstance(step.statement, Signal) and step.statement.aligned


class Handshakes:
    """`alone` is the pair of a thread with itself, and `pair` two threads of a block."""

    def __init__(self, instants: Instants, alone: Pair, pair: Pair) -> None:
        self._instants, self._alone, self._pair = instants, alone, pair

    def duties(self) -> Iterator[Duty]:
        instants = self._instants
        for step in instants.signals:
            here = and_(instants.reach.condition(step), instants.ledger.before[step].facts)
            for claim, fault in self._faults(step):
                yield from self._duty(step, claim, and_(here, fault))
            if operation_of(step) is Operation.INIT:
                goal = and_(self._pair.context, self._used_before(step, here))
                claim = "no thread uses this barrier before it is initialised"
                yield from [Duty(step.statement.span, claim, Goal(goal))] * (goal is not FALSE)
            if _is_aligned(step) and Scope.WARP in instants.groups:
                goal = and_(self._pair.context, self._parts_warp(step))
                claim = "all the lanes of a warp come to this barrier together"
                yield from [Duty(step.statement.span, claim, Goal(goal))] * (goal is not FALSE)
        for node in instants.gatherings([Scope.BLOCK]) if self._joins(0) else ():
            if node.statement.scope is not Scope.CLUSTER and instants.roles is not None:
                claim = "no phase of barrier 0 is under way when a thread comes to this barrier"
                yield from self._duty(node, claim, self._overlaps(node, instants.roles))
        waits = [s for s in instants.signals if (o := operation_of(s)) and o.waits]
        if waits and instants.roles is not None:
            claim = "every wait at a split barrier comes to an end"
            yield from self._duty(waits[0], claim, self._deadlock(waits, instants.roles))

    def _duty(self, step: Step | Barrier, claim: str, fault: Term) -> Iterator[Duty]:
        goal = and_(self._alone.context, self._alone.first(fault))
        if goal is not FALSE:
            yield Duty(step.statement.span, claim, Goal(goal))

    def _faults(self, step: Step) -> Iterator[tuple[str, Term]]:
        instants, operation, amount = self._instants, operation_of(step), step.amount
        assert operation is not None
        now = instants.ledger.before[step]

        def at_any(fault: Callable[[int], Term]) -> Term:
            possible = (b for b in instants.barriers if hits(step, b) is not FALSE)
            return any_of(and_(hits(step, barrier), fault(barrier)) for barrier in possible)

        def owed(barrier: int) -> Term:
            return now(Tally.OWED, barrier)

        yield "this is one of a few barriers that are set up", not_(at_any(lambda _: TRUE))
        if instants.roles is None:
            roles = f"the block's threads use their barriers in no more than {MAX_ROLES} ways"
            yield f"{roles}, which needs the block's size", at_any(lambda _: TRUE)
            return
        if operation in (Operation.INIT, Operation.JOIN):
            claim = "this count is that of the threads which arrive at the barrier"
            yield claim, at_any(lambda barrier: self._miscounts(step, barrier))
        if operation is Operation.INIT:
            tallies = (Tally.ARRIVALS, Tally.SEEN, Tally.OWED)
            used = at_any(lambda b: any_of(ne(now(tally, b), ZERO) for tally in tallies))
            yield "this barrier is initialised only once", used
            return
        if operation.waits:
            if operation is Operation.STAY:
                absent = at_any(lambda b: le(now(Tally.ARRIVALS, b), ZERO))
                yield "the thread has arrived before it waits", absent
            return
        if operation is Operation.ARRIVE:
            claim = "each arrival of a thread counts for the same"
            yield claim, at_any(lambda barrier: self._misweighs(amount, barrier))
        if not operation.arrives:
            claim = "the thread which ties a copy to this barrier also arrives at it"
            yield claim, at_any(lambda barrier: not_(instants.member(barrier)))
        claim = "the bytes that the thread expects in a phase are those that it copies"
        if operation is Operation.SEND:
            yield claim, at_any(lambda b: and_(lt(ZERO, owed(b)), lt(owed(b), amount)))
        elif operation is Operation.EXPECT:
            yield claim, at_any(lambda b: ne(phase_of_bytes(now, b), now(Tally.ARRIVALS, b)))
        elif operation.arrives:
            yield claim, at_any(lambda barrier: lt(owed(barrier), ZERO))
        early = at_any(lambda barrier: lt(ended(barrier), phase_of_bytes(now, barrier)))
        if operation is not Operation.SEND:
            early = at_any(lambda barrier: lt(ended(barrier), now(Tally.ARRIVALS, barrier)))
        instant = and_(instants.has_seen(now), instants.holds_up(now), instants.others)
        yield "the barrier's previous phase has ended by this point", and_(early, instant)

    def _miscounts(self, step: Step, barrier: int) -> Term:
        instants = self._instants
        members = instants.weights[barrier]
        users = (s for s in instants.signals if operation_of(s) is not Operation.INIT)
        if all(hits(user, barrier) is FALSE for user in users):
            return FALSE
        if (operation_of(step) is Operation.JOIN) != (0 <= barrier < NAMED_BARRIERS):
            return TRUE
        supply = combination(0, ((mul(r.size, weight), 1) for r, weight in members.items()))
        if operation_of(step) is Operation.INIT:
            return or_(ne(step.amount, supply), le(supply, ZERO))
        count = in_whole_warps(supply)
        if self._beside_members(barrier):
            # An arrival waits for the other lanes of its warp, which only a wait after it shows.
            stays = instants.steps(Operation.STAY, barrier)
            if not supply.is_const or len(stays) < len(self._joins(barrier)):
                return TRUE
            count = const(WARP_SIZE * len({warp for role in members for warp in role.warps}))
        return FALSE if barrier in instants.whole else or_(ne(step.amount, count), le(count, ZERO))

    def _joins(self, barrier: int) -> list[Step]:
        return self._instants.steps(Operation.JOIN, barrier)

    def _beside_members(self, barrier: int) -> list[Role]:
        """The roles that never arrive at a named barrier, but share a warp with one that does."""
        members = self._instants.weights[barrier]
        warps = {warp for role in members for warp in role.warps} if self._joins(barrier) else set()
        return [r for r in self._instants.roles or () if r not in members and r.warps & warps]

    def _waits_for_exit(self, barrier: int) -> Term:
        """That a thread which never arrives holds up the barrier, since it has not exited. It
        orders nothing, and one that went past an aligned barrier does not release it."""
        members, roles = self._instants.weights[barrier], self._instants.roles or []
        awaited = roles if barrier in self._instants.whole else self._beside_members(barrier)
        least = _RETURNED if any(map(_is_aligned, self._joins(barrier))) else _FINISHED
        return any_of(
            and_(role.exists, lt(role.copy(_ENDING), least))
            for role in awaited
            if role not in members
        )

    def _overlaps(self, node: Barrier, roles: list[Role]) -> Term:
        """The block's barrier is number 0. That a thread comes to it before a phase has ended which
        some thread joins since the last one."""
        instants, ledger = self._instants, self._instants.ledger
        ours = ledger.before[node]
        faults = (
            and_(
                role.exists,
                role.copy(and_(instants.reached(join), hits(join, 0), ledger.before[join].facts)),
                eq(role.copy(ledger.before[join](*_PASSED)), ours(*_PASSED)),
                lt(ended(0), role.copy(ledger.after[join](Tally.ARRIVALS, 0))),
            )
            for join in self._joins(0)
            for role in roles
        )
        instant = and_(instants.has_seen(ours), instants.holds_up(ours), instants.others)
        return and_(instants.reach.condition(node), instant, any_of(faults))

    def _parts_warp(self, step: Step) -> Term:
        """That one lane comes to `step`, and another goes a different way without returning."""
        reach, pair, ways = self._instants.reach, self._pair, []
        for body, _, parent in reach.paths.around(step):
            if isinstance(parent, Repeat):
                ways.append(and_(reach.condition(parent), not_(parent.condition)))
            elif isinstance(parent, Branch):
                test, other = parent.test, parent.then
                if body is parent.then:
                    test, other = not_(parent.test), parent.otherwise
                waits = (reach.condition(n) for n in nodes(other) if operation_of(n))
                stays = or_(reach.paths.sequence(other).passes, *waits)
                ways.append(and_(reach.condition(parent), test, stays))
        warps = pair.copies(div(self._instants.flow.symbols.thread_number(), WARP_SIZE))
        elsewhere = pair.second(reach.paths.instance(step)(any_of(ways)))
        return and_(eq(*warps), pair.first(reach.instance(step)), elsewhere)

    def _misweighs(self, amount: Term, barrier: int) -> Term:
        members = self._instants.weights[barrier].items()
        return or_(le(amount, ZERO), any_of(and_(r.holds, ne(amount, w)) for r, w in members))

    def _used_before(self, init: Step, here: Term) -> Term:
        """That no barrier of the block or the warp lies between `init` and another thread's use."""
        instants, first, second = self._instants, self._pair.first, self._pair.second
        warps = self._pair.copies(div(instants.flow.symbols.thread_number(), WARP_SIZE))
        ours, uses = instants.ledger.before[init], []
        for step in instants.signals:
            theirs = instants.ledger.before[step]
            block, warp = (
                le(second(theirs(Tally.ARRIVALS, group)), first(ours(Tally.ARRIVALS, group)))
                for group in (Scope.BLOCK, Scope.WARP)
            )
            if operation_of(step) is not Operation.INIT:
                same = eq(first(init.barrier), second(step.barrier))
                reached = second(and_(instants.reach.condition(step), theirs.facts))
                uses.append(and_(same, block, implies(eq(*warps), warp), reached))
        return and_(first(here), any_of(uses))

    def _deadlock(self, waits: list[Step], roles: list[Role]) -> Term:
        """That the slowest thread of each role has exited or waits for ever, and one is at a split
        barrier. A phase has then ended once the slowest of its members has done all for it."""
        instants = self._instants
        barriers = (node.statement for node in instants.nodes if isinstance(node, Barrier))
        tiles = [sync.width for sync in barriers if gathers(sync) is None]
        if len(roles) > 1 and any(w > WARP_SIZE or Scope.WARP in instants.groups for w in tiles):
            return TRUE  # Barriers that are not counted could close a cycle.
        stops = [*waits, *instants.gatherings(instants.groups), *filter(is_exit, instants.nodes)]
        conditions = [any_of(and_(r.exists, eq(r.copy(_WAITS), const(1))) for r in roles)]
        for role in roles:
            near = [other.copy(_WARP_LEVEL) for other in roles if other.warps & role.warps]
            stuck = any_of(self._stuck(node, role, near) for node in stops)
            conditions.append(implies(role.exists, stuck))
        for barrier, members in instants.weights.items():
            given = [(role.exists, role.copy(_given(barrier))) for role in members]
            slowest = any_of(and_(exists, le(phases, ended(barrier))) for exists, phases in given)
            conditions += [implies(exists, le(ended(barrier), phases)) for exists, phases in given]
            held = and_(self._waits_for_exit(barrier), eq(ended(barrier), ZERO))
            gone = all_of(implies(r.exists, eq(r.copy(_ENDING), _RETURNED)) for r in members)
            held = or_(held, gone) if barrier in instants.whole else held
            conditions.append(or_(slowest, held) if given else eq(ended(barrier), ZERO))
        return all_of(conditions)

    def _stuck(self, node: Node, role: Role, near: list[Term]) -> Term:
        instants = self._instants
        before, after = instants.ledger.before[node], instants.ledger.after[node]
        level = const(-1) if is_exit(node) else after(Tally.ARRIVALS, Scope.WARP)
        state = [instants.reached(node), instants.has_seen(before)]
        excused = instants.whole if instants.is_return(node) else ()
        state += [
            eq(_given(b), plus(ended(b), 1) if b in excused else phase_of_bytes(before, b))
            for b in instants.barriers
        ]
        state += [eq(_WAITS, const(int(isinstance(node, Step))))]
        ending = _RETURNED if instants.is_return(node) else _FINISHED
        state += [eq(_ENDING, ending if is_exit(node) else _RUNS)]
        state += [eq(_WARP_LEVEL, level)] if Scope.WARP in instants.groups else []
        if not is_exit(node):
            state.append(le(ended(Scope.BLOCK), before(Tally.ARRIVALS, Scope.BLOCK)))
        if isinstance(node, Step):
            state.append(
                any_of(and_(hits(node, b), self._blocks(node, b)) for b in instants.barriers)
            )
        stuck = role.copy(all_of(state))
        if isinstance(node, Barrier) and gathers(node.statement) is Scope.WARP:
            own = role.copy(level)
            return and_(stuck, any_of(and_(le(ZERO, other), lt(other, own)) for other in near))
        return stuck

    def _blocks(self, wait: Step, barrier: int) -> Term:
        if operation_of(wait) is Operation.STAY:
            return lt(ended(barrier), self._instants.ledger.before[wait](Tally.ARRIVALS, barrier))
        return eq(mod(sub(ended(barrier), wait.amount), 2), ZERO)
