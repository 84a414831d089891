"""Rule T-FOR, and its extension to loops whose variables and exits are anything at all.

A loop is first studied, with stand-ins for what it carries. Then it is either unrolled, or its body
is inferred once, for a symbolic turn. A loop inside one that is being studied skips that second
pass and fills in its stand-ins instead, so the work grows with the square of the nesting and no
faster.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from mapsmt.algebra.counting import first_failure
from mapsmt.algebra.from_syntax import typed
from mapsmt.algebra.linear import ZERO, const, plus
from mapsmt.algebra.logic import (
    FALSE,
    all_of,
    and_,
    any_of,
    common_prefix,
    conjuncts,
    eq,
    ite,
    lt,
    minimum,
    not_,
    or_,
)
from mapsmt.algebra.rewriting import Substitution, substitute
from mapsmt.algebra.symbols import bounded
from mapsmt.algebra.terms import DATA, INF, OPEN, SETTING, Op, Term, walk
from mapsmt.core import kernel, protocol
from mapsmt.core.expressions import IntType
from mapsmt.core.options import Options
from mapsmt.core.protocol import Origin
from mapsmt.core.span import Span
from mapsmt.inference import carried, catching_up, invariants, turn_counts, turn_facts
from mapsmt.inference.asynchrony import Asynchrony
from mapsmt.inference.carried import Carried, Slot, StandIn
from mapsmt.inference.context import Context, Draw
from mapsmt.inference.emission import Entry
from mapsmt.inference.meetings import Meetings
from mapsmt.inference.recurrences import (
    Form,
    Recurrence,
    Solver,
    closure,
    is_converted,
    is_modest,
    sharers,
)
from mapsmt.inference.state import Blame, Exit, State, Value, joint
from mapsmt.inference.turn_counts import Limit

_CARRIED = "?carried"
"""How the name begins of an unknown that stands for a variable at the head of a loop."""
_MAX_UNROLLED_TURNS = 33
_MAX_UNCERTAIN_TURNS = 12
_MAX_UNROLLED_WORK = 12_000
_MAX_WORK = 150_000
"""Work counts statements. Once a pass has done this much, it unrolls no more."""


@dataclass(slots=True)
class Turn:
    """One run of a loop's body, with paths that start at its head."""

    head: State
    end: State | None
    exits: list[Exit]
    entries: list[Entry]


@dataclass(slots=True)
class Study:
    counter: Term
    turn: Turn
    stand_ins: dict[Slot, StandIn]
    recurrences: dict[Term, Recurrence]
    blames: dict[Term, Blame]
    work: int
    draws: dict[Term, Draw]
    """Those in the turn itself, and in no loop inside it."""

    def blame(self, *terms: Term) -> Blame:
        return joint(*[self.blames[r.head] for r in closure(terms, self.recurrences)])


class Loops(Asynchrony, ABC):
    def __init__(self, context: Context, options: Options, eager: bool) -> None:
        super().__init__(context, options, eager)
        self.exits: list[Exit] = []
        self.terminates = True
        self.meetings = Meetings(context)
        self._carried: dict[kernel.Statement, Carried] = {}

    @abstractmethod
    def body(self, body: kernel.Body, state: State | None) -> State | None:
        """The state after `body`, or `None` if no thread gets there. It uses up `state`."""

    @contextmanager
    def _in_turn(self, turn: Term) -> Iterator[None]:
        outer = self.context.turns
        self.context.turns = (*outer, turn)
        yield
        self.context.turns = outer

    def _run(self, body: kernel.Body, head: State, emitting: bool) -> Turn:
        outer = self.entries, self.exits, self.emitting
        self.entries, self.exits, self.emitting = [], [], emitting
        self.depth += 1
        turn = Turn(head, self.body(body, head.copy()), self.exits, self.entries)
        self.depth -= 1
        self.entries, self.exits, self.emitting = outer
        return turn

    def _study(self, loop: kernel.For | kernel.Loop, entry: State, counter: Term) -> Study:
        """In a pipeline, sums of 64 bits are first taken to fit, so that inner loops get their
        counts. That stands if they are of counters that start small and are never converted."""
        outer = self.fitting
        if (
            self.has_pipeline
            and self.options.arith != "bv"
            and (outer is not None or self.emitting)
        ):
            self.fitting = []
            study = self._studied(loop, entry, counter)
            sums, self.fitting = self.fitting, outer
            involved = closure(sums, study.recurrences)
            if all(map(is_modest, involved)):
                if outer is not None:
                    outer += [*sums, *(r.first for r in involved), *(r.next for r in involved)]
                return study
        self.fitting = None
        study, self.fitting = self._studied(loop, entry, counter), outer
        return study

    def _studied(self, loop: kernel.For | kernel.Loop, entry: State, counter: Term) -> Study:
        if loop not in self._carried:
            self._carried[loop] = Carried.by(loop.body)
        carries, context = self._carried[loop], self.context
        while True:
            work = context.work
            with self._in_turn(counter):
                head = carries.head(entry, context)
                stand_ins = carries.stand_ins(head, context)
                turn = self._run(loop.body, head, emitting=False)
            end = turn.end
            if end is None or end.returned or not carries.learn(head, end, stand_ins):
                break
        draws = {
            ticket: draw
            for ticket, draw in context.draws.items()
            if [term for term in draw.turns if not term.is_const][-1:] == [counter]
        }
        study = Study(counter, turn, stand_ins, {}, {}, context.work - work, draws)
        for slot, stand_in in stand_ins.items():
            first = carried.value_of(entry, slot)
            assert first is not None
            following = (end and not end.returned and carried.value_of(end, slot)) or first
            for recurrence in carried.recurrences(stand_in, first.term, following.term):
                study.recurrences[recurrence.head] = recurrence
                study.blames[recurrence.head] = joint(first.blame, following.blame)
        return study

    def _solve(self, study: Study, again: Term, span: Span, counter: Term | None = None) -> None:
        turns = [turn for turn in self.context.turns if not turn.is_const] + [
            counter or study.counter
        ]
        recurrences = list(study.recurrences.values())
        for recurrence in recurrences if counter else ():
            recurrence.next = substitute(recurrence.next, {study.counter: turns[-1]})
        fresh = self.context.fresh
        Solver(
            recurrences,
            turns,
            turn_counts.rising(again),
            lambda: f"?{fresh('carried')}",
            self.has_pipeline,
        ).solve()
        origin = frozenset([Origin("a variable that this loop changes", span)])
        for recurrence in recurrences:
            if recurrence.form is Form.ABSTRACT:
                study.blames[recurrence.head] = joint(study.blames[recurrence.head], origin)

    def _final_turn(
        self,
        loop: kernel.For | kernel.Loop,
        entry: State,
        study: Study,
        counter: Term,
        blame: Blame,
    ) -> Turn:
        """A turn with the stand-ins filled in, and `counter` for that of the study."""
        renumber = Substitution({study.counter: counter})
        closed = {head: renumber(r.closed) for head, r in study.recurrences.items()}
        fill = Substitution({study.counter: counter, **closed})
        studied = study.turn
        if not self.emitting:
            for state in (studied.head, studied.end, *[state for _, state in studied.exits]):
                if state is not None:
                    _add_blame(state, entry, study)
                    state.rewrite(fill, entry)
            return studied
        with self._in_turn(counter):
            head = self._carried[loop].head(entry, self.context)
            for slot, stand_in in study.stand_ins.items():
                if carried.value_of(head, slot):
                    value = Value(fill(stand_in.value), study.blame(stand_in.value))
                    carried.set_value(head, slot, value)
            head.lasting = joint(head.lasting, blame)
            if studied.end:
                head.lasting = joint(head.lasting, studied.end.lasting)
            turn = self._run(loop.body, head, emitting=True)
            facts = list(turn_facts.of_tickets(study.draws, closed.values(), fill, counter))
            if self.eager and self._carried[loop].has_barrier:
                facts += turn_facts.of_kept_values(
                    self.context, study.recurrences.values(), fill, counter
                )
            self._open_with(turn, facts, loop.span)
            return turn

    def _open_with(self, turn: Turn, facts: list[tuple[Term, str]], span: Span) -> None:
        """State `facts` under the tests that guard the whole turn, which so stay the loop's own."""
        if facts and turn.end and turn.entries:
            shared = min(common_prefix(turn.end.path, entry.path) for entry in turn.entries)
            outer, self.entries = self.entries, []
            for fact, about in facts:
                self.fact(State(path=turn.end.path[:shared]), fact, about, span)
            turn.entries, self.entries = self.entries + turn.entries, outer

    def counted(self, loop: kernel.For, state: State) -> State:  # T-FOR
        span = loop.span
        limits = [
            self.deciding(self.number(e, state, span)) for e in (loop.low, loop.high, loop.step)
        ]
        low, high, step = (limit.term for limit in limits)
        blame = joint(*[limit.blame for limit in limits])
        rises = step.low >= 0 and not (loop.geometric and (low.low < 0 or step.low < 1))
        least = low.low if rises else -INF
        counter = bounded(loop.variable, least, max(high.high - 1, least + 1))
        entry = state.copy()
        entry.variables[loop.variable] = Value(counter, blame)
        study = self._study(loop, entry, counter)
        # The paper's loops carry no variables, so those that others hand in are simply forgotten.
        origin = Origin("a variable that this loop changes", span)
        with self._in_turn(counter):
            for head, recurrence in study.recurrences.items():
                recurrence.closed, study.blames[head] = self.context.unknown(
                    "carried", None, origin
                )
        met = len(self.meetings)
        turn = self._final_turn(loop, entry, study, counter, blame)
        self.meetings.close_loop(met, (), (*state.path, lt(counter, high)))
        if self.emitting:
            self.entries.append(
                Entry(
                    state.path,
                    (low, high, step),
                    lambda e, body: protocol.For(
                        loop.variable, e[0], e[1], body, e[2], loop.geometric, span
                    ),
                    tuple(turn.entries),
                )
            )
        after = self._carried[loop].head(state, self.context)
        after.path, after.path_blame, after.lasting = state.path, state.path_blame, state.lasting
        if turn.end and any(
            isinstance(s, kernel.Return | kernel.Assume) for s in kernel.statements(loop.body)
        ):
            after.lasting = joint(after.lasting, turn.end.lasting)
        for slot in study.stand_ins:
            carried.set_value(after, slot, self.context.unknown("carried", None, origin))
        return after

    def general(self, loop: kernel.Loop, state: State) -> State | None:
        name = self.context.fresh("turn")
        study = self._study(loop, state, bounded(name, 0, INF))
        end = study.turn.end
        if end is None or end.returned:
            return self._unrolled(loop, state, 1)
        again = all_of(end.path)
        self._solve(study, again, loop.span)
        limit = self._limit(study, again)
        if limit and self._unrolls(study, limit):
            return self._unrolled(loop, state, limit.last + 1)
        if self.has_pipeline and self.depth and self.emitting:
            closed = substitute(again, {head: r.closed for head, r in study.recurrences.items()})
            if cases := catching_up.cases(closed, study.counter, state.path):
                self._unrolled_by_cases(loop, state, cases)
                return None
        stated = limit is not None and self._is_stated(study, again)
        counter = bounded(name, 0, limit.last if limit else INF, stated=stated)
        if not counter.flags & OPEN and any(map(is_converted, study.recurrences.values())):
            self._solve(
                study, again, loop.span, counter
            )  # What fits in a few turns may not in all.
        blame = joint(*end.path_blame, study.blame(again))
        met, observations = len(self.meetings), self.observations
        turn = self._final_turn(loop, state, study, counter, blame)
        going_on = (FALSE,) if turn.end is None else turn.end.path
        self.meetings.close_loop(met, going_on, state.path)
        facts = self._invariants(study, state, again, counter)
        self._open_with(turn, list(_about_carried(facts)), loop.span)
        position, path = len(self.entries), state.path
        last = self._leave(state, turn, counter, all_of(going_on), blame, loop.span, facts)
        if turn.entries:
            last = last if self.observations > observations else None
            made = _while(path, name, counter, going_on, turn.entries, loop.span, last)
            self.entries.insert(position, made)
        return None

    def _invariants(self, study: Study, entry: State, again: Term, counter: Term) -> list[Term]:
        """They take a solver, and so wait for a pass that is handed one."""
        recurrences, refutes = list(study.recurrences.values()), self.context.refutes
        hoped = invariants.candidates(recurrences, again, study.counter) if self.emitting else []
        if not (hoped and refutes):
            self.can_refine |= bool(hoped)
            return []
        renumber = Substitution({study.counter: counter})
        recurrences = [
            replace(r, next=renumber(r.next), closed=renumber(r.closed)) for r in recurrences
        ]
        known = and_(*self.context.symbols.conditions, *entry.path, renumber(again))
        return invariants.proved(list(map(renumber, hoped)), recurrences, counter, known, refutes)

    def _limit(self, study: Study, again: Term) -> Limit | None:
        closed = substitute(again, {head: r.closed for head, r in study.recurrences.items()})
        involved = closure([again], study.recurrences)
        simulated = turn_counts.simulated_limit(again, study.counter, involved)
        return simulated or turn_counts.static_limit(closed, study.counter)

    def _is_stated(self, study: Study, again: Term) -> bool:
        """Whether the number of turns hangs on nothing that is open."""
        involved = closure([again], study.recurrences)
        terms = [again, *(term for r in involved for term in (r.first, r.next))]
        return not any(term.flags & (OPEN | DATA | SETTING) for term in terms)

    def _unrolls(self, study: Study, limit: Limit) -> bool:
        most = _MAX_UNROLLED_TURNS if limit.definite else _MAX_UNCERTAIN_TURNS
        cheap = study.work * limit.last <= _MAX_UNROLLED_WORK and self.context.work < _MAX_WORK
        if limit.last <= 1:
            return self.context.work < _MAX_WORK or limit.last == 0
        if limit.last > most or not cheap:
            return False
        if self.eager or turn_counts.computable(list(study.recurrences.values())):
            return True
        self.can_refine = True
        return False

    def _unrolled(self, loop: kernel.Loop, entry: State, turns: int) -> State | None:
        """Run `turns` turns, which is known to be as many as can begin."""
        lasting = set(entry.variables)
        state: State | None = entry
        for number in range(turns):
            with self._in_turn(const(number)):
                state = self.body(loop.body, state)
            if state is None or state.returned:
                return state
            state.variables = {n: v for n, v in state.variables.items() if n in lasting}
        # The path that is left cannot be taken. It joins the others like one that has returned.
        assert state is not None
        state.returned = True
        return state

    def _unrolled_by_cases(
        self, loop: kernel.Loop, entry: State, cases: list[catching_up.Case]
    ) -> None:
        for tests, changes, turns in cases:
            state = entry.copy()
            for change in changes:
                state.rewrite(change)
            state.path = (*entry.path, *tests)
            state.path_blame = (*entry.path_blame, *[entry.control] * len(tests))
            self._unrolled(loop, state, turns)

    def _leave(
        self,
        entry: State,
        turn: Turn,
        counter: Term,
        again: Term,
        blame: Blame,
        span: Span,
        facts: list[Term],
    ) -> Term | None:
        """Hand on the exits of the last turn, and give its number."""
        exits = [(label, s) for label, s in turn.exits if all_of(s.path) is not FALSE]
        last = first_failure(again, counter)
        self.terminates &= last is not None or not self.emitting or counter.high != INF
        if not exits:
            return None
        if last is None:
            last = self._last_turn(entry, counter, again, exits, span)
        at_last = Substitution({counter: last})
        for fact, about in _about_carried(map(at_last, facts)):
            self.fact(entry, fact, about, span)
        path, path_blame = entry.path, entry.path_blame
        for position, (label, state) in enumerate(exits, 1):
            _blame_changes(state, entry, blame)
            state.rewrite(at_last, entry)
            taken, own = all_of(state.path), joint(blame, *state.path_blame)
            ends = [turn.end.lasting] if turn.end else []
            returns = any(lasting - turn.head.lasting for lasting in (state.lasting, *ends))
            state.lasting = joint(entry.lasting, state.lasting, *ends) if returns else entry.lasting
            state.path, state.path_blame = path, path_blame
            # One exit is always taken, so the last needs no condition, and the paths join again.
            if position < len(exits):
                state.path, state.path_blame = (*path, taken), (*path_blame, own)
                path, path_blame = (*path, not_(taken)), (*path_blame, own)
            self.exits.append((label, state))
        return last

    def _last_turn(
        self, entry: State, counter: Term, again: Term, exits: list[Exit], span: Span
    ) -> Term:
        if counter.is_const:
            return counter
        turns = [turn for turn in self.context.turns if not turn.is_const]
        bits = 64 if counter.high == INF else int(counter.high).bit_length()
        name = f"?{self.context.fresh('turns')}"
        last = typed(
            name, [*sharers([again], ()), *turns], IntType(bits, False), counter.flags & OPEN
        )
        last = minimum(last, const(int(counter.high))) if counter.high != INF else last

        def at(turn: Term, condition: Term) -> Term:
            return substitute(condition, {counter: turn})

        leaves = at(last, any_of([all_of(state.path) for _, state in exits]))
        if self.flags.are_in(again):  # What a spin read before it ended only burdens the solver.
            again = all_of(test for test in conjuncts(again) if not self.flags.are_in(test))
        got_there = or_(eq(last, ZERO), and_(at(ZERO, again), at(plus(last, -1), again)))
        self.fact(entry, and_(leaves, got_there), name, span)
        return last


def _about_carried(facts: Iterable[Term]) -> Iterator[tuple[Term, str]]:
    for fact in facts:
        unknowns = (t.name for t in walk(fact) if t.op is Op.APP and t.name.startswith(_CARRIED))
        yield from ((fact, name) for name in dict.fromkeys(unknowns))


def _map_changes(state: State, entry: State, change: Callable[[Value], Blame]) -> None:
    """Add blame to each value that differs from the one in `entry`."""
    slots: list[Slot] = [n for n, v in state.variables.items() if entry.variables.get(n) is not v]
    for array, contents in state.private.items():
        before = entry.private.get(array, {})
        if contents is not before:
            slots += [(array, at) for at, part in contents.items() if before.get(at) is not part]
    for slot in slots:
        if (value := carried.value_of(state, slot)) and (more := change(value) - value.blame):
            carried.set_value(state, slot, Value(value.term, joint(value.blame, more)))


def _add_blame(state: State, entry: State, study: Study) -> None:
    if blame := joint(*study.blames.values()):
        _map_changes(state, entry, lambda v: study.blame(v.term) if v.blame != blame else blame)
        state.path_blame = tuple(map(joint, state.path_blame, map(study.blame, state.path)))


def _blame_changes(state: State, entry: State, blame: Blame) -> None:
    if blame:
        _map_changes(state, entry, lambda _: blame)


def _while(
    path: tuple[Term, ...],
    name: str,
    counter: Term,
    again: tuple[Term, ...],
    entries: list[Entry],
    span: Span,
    last: Term | None,
) -> Entry:
    """The tests that guard the whole body, and the next turn too, become the loop's condition."""
    shared = min(common_prefix(again, entry.path) for entry in entries)
    rest = substitute(all_of(again[shared:]), {counter: plus(counter, -1)})
    condition = and_(*again[:shared], or_(eq(counter, ZERO), rest))
    limit = None if counter.high == INF else int(counter.high) + 1
    if last:
        last = ite(substitute(all_of(again[:shared]), {counter: last}), last, plus(last, -1))
    return Entry(
        path,
        (condition, last) if last else (condition,),
        lambda parts, body: protocol.While(name, parts[0], body, limit, span, *parts[1:]),
        tuple(entry.within(shared) for entry in entries),
    )
