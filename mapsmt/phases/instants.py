"""What holds at one instant of a block that has split barriers.

Each barrier has ended some number of phases. A thread has seen no more than have ended, and no
more have ended than each of the barrier's members has arrived in. Two accesses are unordered just
if one instant fits both, and also fits a thread of every role. That each phase takes one arrival
of each member is for `encoding/handshakes.py` to prove.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property, reduce

from mapsmt.algebra.arithmetic import div, mul
from mapsmt.algebra.linear import ONE, parts, plus, scale, variable
from mapsmt.algebra.logic import FALSE, TRUE, all_of, and_, any_of, eq, implies, le
from mapsmt.algebra.ranges import implied_ranges
from mapsmt.algebra.rewriting import Rewriter
from mapsmt.algebra.terms import BLOCK, INF, QUANTIFIED, THREAD, Op, Range, Term, range_given
from mapsmt.core import protocol as p
from mapsmt.core.limits import Deadline
from mapsmt.core.signals import Operation
from mapsmt.core.signature import WARP_SIZE, Scope
from mapsmt.phases.flow import Flow
from mapsmt.phases.nodes import Barrier, Gate, Node, Step, nodes
from mapsmt.phases.reach import Reach
from mapsmt.phases.roles import Role, roles_in
from mapsmt.phases.tallies import Ledger, Tallies, Tally, gathers, hits

_MAX_BARRIERS = 48


def ended(barrier: Hashable) -> Term:
    """The number of phases that have ended. For `Scope.WARP`, in the thread's own warp."""
    flags = THREAD if barrier is Scope.WARP else BLOCK
    return variable(f"#ended.{getattr(barrier, 'value', barrier)}", 0, INF, flags)


def in_whole_warps(threads: Term) -> Term:
    return scale(div(plus(threads, WARP_SIZE - 1), WARP_SIZE), WARP_SIZE)


def is_exit(node: Node) -> bool:
    return isinstance(node, Gate) and isinstance(node.statement, p.Return)


def operation_of(node: Node) -> Operation | None:
    is_signal = isinstance(node, Step) and isinstance(node.statement, p.Signal)
    return node.statement.operation if is_signal else None  # type: ignore[union-attr]


class Instants:
    """`flow` ends with a `return`, so that every way out of it is a node."""

    def __init__(self, flow: Flow, deadline: Deadline) -> None:
        self.flow, self.reach = flow, Reach(flow, deadline)
        self.nodes = list(nodes(flow.body))
        self.signals = [n for n in self.nodes if isinstance(n, Step) and operation_of(n)]
        self._without_facts = Rewriter(lambda t: TRUE if t.op is Op.FACT else t, QUANTIFIED)
        made = (s for s in self.signals if operation_of(s) in (Operation.INIT, Operation.JOIN))
        numbers = {number for step in made for number in self._numbers(step)}
        self.barriers = sorted(numbers)[:_MAX_BARRIERS]
        self.ledger = Ledger(flow.body, self.barriers, deadline)

    def _numbers(self, step: Step) -> Iterable[int]:
        known = implied_ranges([self.reached(step)])
        return () if known is None else _values(step.barrier, known)

    def reached(self, node: Node) -> Term:
        return self._without_facts(self.reach.condition(node))

    @cached_property
    def _coarse_roles(self) -> list[Role] | None:
        return self._roles([Scope.BLOCK])

    @cached_property
    def groups(self) -> list[Scope]:
        """Those whose barriers count. A warp's matter only if its lanes have different roles."""
        roles = self._coarse_roles or []
        mixed = any(a.warps & b.warps for i, a in enumerate(roles) for b in roles[:i])
        return [Scope.BLOCK, Scope.WARP] if mixed else [Scope.BLOCK]

    @cached_property
    def roles(self) -> list[Role] | None:
        return self._roles(self.groups) if Scope.WARP in self.groups else self._coarse_roles

    def _roles(self, groups: list[Scope]) -> list[Role] | None:
        steps = [step for step in self.signals if operation_of(step) is not Operation.INIT]
        terms = [term for step in steps for term in (step.barrier, step.amount)]
        for node in (*steps, *self.gatherings(groups), *filter(is_exit, self.nodes)):
            tallies = self.ledger.after[node]
            counted = (*self.barriers, *groups)
            terms += [t for (_, of), t in tallies.values.items() if of in counted]
            terms.append(self.reached(node))
        return roles_in(terms, self.flow.symbols)

    def gatherings(self, groups: list[Scope]) -> list[Barrier]:
        return [n for n in self.nodes if isinstance(n, Barrier) and gathers(n.statement) in groups]

    @cached_property
    def weights(self) -> dict[int, dict[Role, Term]]:
        """For each barrier, the roles that may arrive at it, and how much an arrival counts for."""
        found: dict[int, dict[Role, Term]] = {barrier: {} for barrier in self.barriers}
        for step in self.signals:
            operation = operation_of(step)
            for role in (self.roles or ()) if operation and operation.arrives else ():
                weight = role.copy(step.amount) if operation is Operation.ARRIVE else ONE
                reached = role.copy(self.reached(step))
                for barrier in self.barriers:
                    if and_(reached, role.copy(hits(step, barrier))) is not FALSE:
                        found[barrier].setdefault(role, ONE if weight.flags & THREAD else weight)
        return found

    def steps(self, operation: Operation, barrier: int) -> list[Step]:
        steps = (step for step in self.signals if operation_of(step) is operation)
        return [step for step in steps if hits(step, barrier) is not FALSE]

    @cached_property
    def whole(self) -> set[int]:
        """The named barriers whose count is always that of the block. At those, a thread that has
        returned counts as arrived."""
        symbols = self.flow.symbols
        sizes = (symbols[axis.size] for axis in symbols.signature.threads)
        count = in_whole_warps(reduce(mul, sizes, ONE))
        joins = {barrier: self.steps(Operation.JOIN, barrier) for barrier in self.barriers}
        return {
            barrier
            for barrier, steps in joins.items()
            if steps and all(eq(step.amount, count) is TRUE for step in steps)
        }

    def is_return(self, node: Node | None) -> bool:
        """As against the end of the kernel."""
        return node is not None and is_exit(node) and node is not self.nodes[-1]

    def member(self, barrier: int) -> Term:
        """Without roles nothing is proved, and to take every thread for one gives fewest alarms."""
        members = self.weights[barrier]
        if self.roles is None or len(members) == len(self.roles):
            return TRUE
        return any_of(role.holds for role in members)

    def has_seen(self, tallies: Tallies) -> Term:
        bounds = [le(tallies(Tally.SEEN, barrier), ended(barrier)) for barrier in self.barriers]
        bounds += [le(tallies(Tally.ARRIVALS, group), ended(group)) for group in self.groups]
        return and_(tallies.facts, *bounds)

    def holds_up(self, tallies: Tallies, node: Node | None = None) -> Term:
        """For a thread that has done `node`."""
        excused = self.whole if self.is_return(node) else ()
        bounds = [
            implies(self.member(barrier), le(ended(barrier), tallies(Tally.ARRIVALS, barrier)))
            for barrier in self.barriers
            if barrier not in excused
        ]
        groups = () if node and is_exit(node) else self.groups
        return and_(*bounds, *(le(ended(g), tallies(Tally.ARRIVALS, g)) for g in groups))

    def at(self, node: Node) -> Term:
        """That the instant fits a thread for which `node` is the last thing begun."""
        if not self.barriers:
            return TRUE
        before, after = self.ledger.before[node], self.ledger.after[node]
        return and_(self.has_seen(before), self.holds_up(after, node))

    @cached_property
    def milestones(self) -> set[Node]:
        """Where a thread can let a phase end. Between two of them, it holds up no fewer."""
        arrivals = (s for s in self.signals if (o := operation_of(s)) and o.arrives)
        return {*arrivals, *self.gatherings(self.groups), *filter(is_exit, self.nodes)}

    @cached_property
    def others(self) -> Term:
        """That the instant fits a thread of each role, from the thread's own warp if it has one."""
        if not self.barriers or self.roles is None:
            return TRUE
        passed = (and_(self.reached(n), self.at(n)) for n in self.nodes if n in self.milestones)
        somewhere = any_of([self.holds_up(Tallies({})), *passed])
        return all_of(part for role in self.roles for part in self._fits(role, somewhere))

    def _fits(self, role: Role, somewhere: Term) -> Iterator[Term]:
        yield implies(role.exists, role.copy(somewhere))
        if Scope.WARP in self.groups:
            yield implies(role.nearby, eq(ended(Scope.WARP), role.copy(ended(Scope.WARP))))


def _values(term: Term, known: dict[Term, Range]) -> Iterable[int]:
    """All that `term` can be, or none if they are too many."""
    constant, coefficients = parts(term)
    if term.op is Op.ITE:
        return {*_values(term.args[1], known), *_values(term.args[2], known)}
    if term.op is Op.SUM:
        sums = {constant}
        for monomial, factor in coefficients.items():
            sums = {total + factor * v for total in sums for v in _values(monomial, known)}
            if len(sums) > _MAX_BARRIERS:
                return ()
        return sums
    low, high = range_given(term, known)
    return range(int(low), int(high) + 1) if high - low < _MAX_BARRIERS else ()
