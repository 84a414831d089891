"""Decide one goal: refute it, or find a model that a replay accepts.

The cheapest encoding comes first. It is mostly linear, and most goals that have no model end there.
A model of it that is not one of the goal leads on to small concrete sizes, and then to the exact
encodings.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from mapsmt.algebra.terms import INF, Term
from mapsmt.checking.oracle import Oracle
from mapsmt.checking.shrinking import Shrinker
from mapsmt.encoding.conflicts import Goal
from mapsmt.encoding.extents import with_named_extents
from mapsmt.encoding.problem import Encoding, Model, Problem
from mapsmt.encoding.products import pinned, products_in, radices
from mapsmt.encoding.quantifiers import Instances
from mapsmt.encoding.shape import without_products
from mapsmt.encoding.signs import by_signs, signed_sizes

_MAX_ROUNDS = 60
_MAX_ROUNDS_WITH_DATA = 4
_PATIENCE = 3.0
"""Seconds for an attempt that can find a model, but cannot refute the goal."""
_SMALL = (0, 1, 2, 3, 4, 8, 16, 32, 33, 64, 128, 256, 512, 1024, -1)


@dataclass(slots=True)
class Outcome:
    """With none of its fields set, the goal is refuted."""

    accepted: bool = False
    model: Model | None = None
    """A model of the goal that was not accepted."""
    reason: str = ""
    """Why the solver gave up."""

    @property
    def refuted(self) -> bool:
        return not (self.accepted or self.model or self.reason)


class _Attempt(NamedTuple):
    problem: Problem
    encoding: Encoding
    restriction: tuple[Term, ...] = ()
    patience: float = INF


def refutes(oracle: Oracle, goal: Goal, patience: float = INF) -> bool:
    """Whether the cheapest encoding shows that `goal` has no model."""
    if goal.condition not in oracle.refuted:
        if not oracle.ask(*oracle.first_attempt(goal, Instances()), (), patience).refuted:
            return False
        oracle.refuted.add(goal.condition)
    return True


class Search:
    def __init__(
        self,
        oracle: Oracle,
        goal: Goal,
        accept: Callable[[Model], bool],
        shrink: bool = True,
    ) -> None:
        self._oracle, self._goal, self._accept, self._shrink = oracle, goal, accept, shrink
        self._instances = Instances()
        self._deep = self._answered = False
        self._latest: Model | None = None

    def run(self) -> Outcome:
        if self._goal.condition in self._oracle.refuted:
            return Outcome()
        weaker = without_products(self._goal.condition)
        if weaker is not None and refutes(self._oracle, Goal(weaker), _PATIENCE):
            return Outcome()
        outcome = self._learning()
        if outcome.model:
            self._deep = True
            deeper = self._learning()
            outcome = outcome if deeper.reason else deeper
        if outcome.refuted:
            self._oracle.refuted.add(self._goal.condition)
        return outcome

    def _learning(self) -> Outcome:
        rounds = 0
        while True:
            first = _Attempt(*self._oracle.first_attempt(self._goal, self._instances, self._deep))
            purifier = first.problem.purifier
            # Unknown functions are left open in the turns that are not named, so those seem broken.
            has_data = any(
                application.name.startswith("?") for application in purifier.applications
            )
            rounds += 1
            learn = rounds < (_MAX_ROUNDS_WITH_DATA if has_data else _MAX_ROUNDS)
            if outcome := self._round(first, learn):
                return outcome

    def _round(self, first: _Attempt, learn: bool) -> Outcome | None:
        """`None` if a turn was learnt, so that the goal has to be encoded again."""
        reason = "the arithmetic is beyond what the solver supports"
        for attempt in self._attempts(first):
            if attempt is None:
                return Outcome()
            restriction, reply = attempt.restriction, self._oracle.ask(*attempt)
            if reply.refuted and not restriction:
                return Outcome()
            if reply.values is None:
                reason = reason if restriction else reply.reason
                self._answered = False
                continue
            self._answered = True
            if model := self._genuine(attempt, reply.values):
                if learn and self._instances.learn(self._goal.condition, model):
                    return None
                return Outcome(accepted=True) if self._accept(model) else Outcome(model=model)
        return Outcome(reason=reason)

    def _genuine(self, attempt: _Attempt, values: dict[Term, int]) -> Model | None:
        """A small model of the goal, if the attempt leads to one."""
        problem, encoding, restriction, _ = attempt
        multiplies = problem.is_linear or encoding is not Encoding.LINEAR or bool(restriction)
        if self._shrink or not multiplies:
            values = Shrinker(self._oracle, problem, encoding, restriction, values).shrink(
                self._deep
            )
        model = self._latest = problem.model(values)
        return model if (multiplies and problem.purifier.exact) or model(problem.ground) else None

    def _attempts(self, first: _Attempt) -> Iterator[_Attempt | None]:
        """`None` says that the goal was refuted case by case."""
        supports, problem = self._oracle.solver.supports, first.problem
        self._latest = None
        signed = not self._oracle.only_bits and bool(signed_sizes(self._goal))
        signs_first = signed and self._oracle.signs_have_helped
        if signs_first and self._refuted_by_signs():
            yield None
        yield first._replace(patience=_PATIENCE) if signed else first
        # Where the lemmas on products stall a solver, the products themselves may not.
        stalled = not self._answered
        if (
            stalled
            and not problem.is_linear
            and first.encoding is Encoding.LINEAR
            and supports("QF_NIA")
        ):
            yield _Attempt(problem, Encoding.NONLINEAR, (), _PATIENCE)
        if signed and not signs_first and self._refuted_by_signs():
            yield None
        if self._oracle.only_bits:
            return
        if first.encoding is Encoding.BITS:
            problem = Problem(self._goal, self._instances, False, self._deep)
            yield _Attempt(problem, Encoding.LINEAR)
        stalled = not self._answered
        products = [] if problem.is_linear else products_in(*problem.conditions)
        if products:
            chosen, latest = radices(products), self._latest
            choices: list[dict[Term, list[int]]] = []
            choices += [{radix: [latest(radix)] for radix in chosen}] if latest else []
            for values in (*choices, {radix: _small_values(radix) for radix in chosen}):
                yield _Attempt(problem, Encoding.LINEAR, pinned(products, values), _PATIENCE)
        if products and self._refuted_by_strides():
            yield None
        nonlinear = bool(products) and supports("QF_NIA")
        wants_bits = problem.purifier.bitwise or (not nonlinear and (stalled or products))
        if wants_bits and first.encoding is not Encoding.BITS and supports("QF_BV"):
            yield _Attempt(Problem(self._goal, self._instances, True, self._deep), Encoding.BITS)
        if nonlinear:
            yield _Attempt(problem, Encoding.NONLINEAR)

    def _refuted_by_signs(self) -> bool:
        refuted = all(refutes(self._oracle, case, _PATIENCE) for case in by_signs(self._goal))
        self._oracle.signs_have_helped |= refuted
        return refuted

    def _refuted_by_strides(self) -> bool:
        ground = Goal(self._instances.ground(self._goal.condition), self._goal.seeds)
        cases = by_signs(with_named_extents(ground))
        open_cases = (case for case in cases if case.condition not in self._oracle.refuted)
        problems = (Problem(case, self._instances, False, strides=True) for case in open_cases)
        return all(self._oracle.ask(problem, Encoding.LINEAR).refuted for problem in problems)


def _small_values(term: Term) -> list[int]:
    near = [value for value in _SMALL if term.low <= value <= term.high]
    return near or [int(term.low if term.low > 0 else term.high)]
