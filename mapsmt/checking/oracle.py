"""The solver, as one kernel's check uses it: within the limits, and never twice for one
goal."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from mapsmt.algebra.logic import FALSE
from mapsmt.algebra.terms import INF, Term
from mapsmt.core.limits import Deadline
from mapsmt.core.options import Options
from mapsmt.core.work import METER, MICROSECONDS, Cost, spend
from mapsmt.encoding.conflicts import Goal
from mapsmt.encoding.digits import has_many_digits
from mapsmt.encoding.formula import Formula
from mapsmt.encoding.problem import Encoding, Problem
from mapsmt.encoding.quantifiers import Instances
from mapsmt.encoding.relevance import about_threads
from mapsmt.encoding.shape import shape
from mapsmt.encoding.signs import with_known_signs
from mapsmt.solving.answer import Answer, Solver

_QUICK_SECONDS = 2.5
"""A solver that has taken this long on one kernel is slow."""
_LEAST_SECONDS = 1.0


class NoPatienceError(Exception):
    """A race is proven, and further findings would take too long."""


class Reply(NamedTuple):
    """A model, a refutation, or else the reason why there is neither."""

    values: dict[Term, int] | None = None
    refuted: bool = False
    reason: str = ""


class Oracle:
    """With `machine`, every value has a type of 64 bits at most, and no loop outlasts 2**64 turns,
    so bit-vectors lose nothing."""

    def __init__(self, solver: Solver, options: Options, deadline: Deadline, machine: bool) -> None:
        self.solver, self._timeout, self.deadline = solver, options.timeout, deadline
        self._assumes_bounds = machine or options.arith == "bv"
        self.only_bits = options.arith == "bv" or (
            solver.supports("QF_BV") and not solver.supports("QF_LIA")
        )
        self.refuted: set[Term] = {FALSE}
        self.signs_have_helped = False
        """Whether a goal had to be split by signs, as the kernel's other goals then tend to."""
        self.counts_turns = False
        """Whether the goals count groups, phases or tickets, which is slow work in bit-vectors."""
        self.queries = 0
        self.when_slow: Callable[[], None] | None = None
        self.patience: Callable[[], float] = lambda: INF
        """The seconds that are left for further findings."""
        self.wishes: Sequence[Sequence[Term]] = ()
        """What models should meet where they can: of each row, the first condition possible."""
        self._quick = _QUICK_SECONDS
        self.disagreements: dict[str, None] = {}

    def first_attempt(
        self, goal: Goal, instances: Instances, deep: bool = False
    ) -> tuple[Problem, Encoding]:
        """The encoding that is likeliest to give a quick answer."""
        bits = self.only_bits
        if not bits and self.solver.supports("QF_BV"):
            bitwise, multiplies, bounded = shape(goal.condition, self.counts_turns)
            bits = bitwise and not multiplies and (bounded or self._assumes_bounds)
        problem = Problem(goal, instances, bits, deep, laps=self.counts_turns)
        return problem, Encoding.BITS if bits else Encoding.LINEAR

    def refutes(self, goal: Goal, patience: float = INF) -> bool:
        """Whether the cheapest encoding shows that `goal` has no model."""
        if goal.condition not in self.refuted:
            if not self.ask(*self.first_attempt(goal, Instances()), (), patience).refuted:
                return False
            self.refuted.add(goal.condition)
        return True

    def refutes_by_digits(self, goal: Goal, patience: float) -> bool:
        """Whether its indices read as numbers in one mixed radix, and that shows the same."""
        if self.only_bits or not has_many_digits(goal.condition):
            return False
        signed = with_known_signs(about_threads(goal))
        problem = Problem(signed, Instances(), False, laps=self.counts_turns, digits=True)
        if self.ask(problem, Encoding.LINEAR, (), patience).refuted:
            self.refuted.add(goal.condition)
        return goal.condition in self.refuted

    def ask(
        self,
        problem: Problem,
        encoding: Encoding,
        extra: Iterable[Term] = (),
        patience: float = INF,
    ) -> Reply:
        extra = list(extra)
        if FALSE in problem.conditions or FALSE in extra:
            return self._no_model(problem)
        formula = problem.formula(encoding, extra)
        self.deadline.check()
        self.queries += 1
        seconds, left = min(self._timeout, patience), max(self.patience(), _LEAST_SECONDS)
        answer = self._solve(formula, min(seconds, left))
        if answer.status == "unknown" and left < seconds:
            raise NoPatienceError
        if answer.disagreement:
            self.disagreements[answer.reason] = None
        if answer.status == "sat":
            return Reply(problem.values(encoding, answer.model))
        if answer.status == "unknown":
            return Reply(reason=answer.reason)
        return self._no_model(problem)

    def _solve(self, formula: Formula, seconds: float) -> Answer:
        """The first time that the solver is slow, `when_slow` gets its turn."""
        if self.when_slow is None:
            return self._paid(formula, seconds)
        before, quick = METER.work, min(seconds, max(self._quick, _LEAST_SECONDS))
        answer = self._paid(formula, quick)
        self._quick -= (METER.work - before) / MICROSECONDS
        if self._quick > 0:
            return answer
        interlude, self.when_slow = self.when_slow, None
        interlude()
        self.deadline.check()
        again = answer.status == "unknown" and quick < seconds
        return self._paid(formula, seconds) if again else answer

    def _paid(self, formula: Formula, seconds: float) -> Answer:
        answer = self.solver.solve(formula, min(seconds, max(self.deadline.remaining(), 1e-3)))
        spend(Cost.QUERY)
        spend(Cost.NODE, len(formula.nodes))
        METER.work += round(MICROSECONDS * (answer.seconds if answer.work is None else answer.work))
        METER.waited += answer.seconds
        METER.alarms += answer.clocked
        return answer

    def _no_model(self, problem: Problem) -> Reply:
        if problem.purifier.capped and not self._assumes_bounds:
            return Reply(reason="bit-vectors cannot hold unbounded integers (try --arith bv)")
        return Reply(refuted=True)
