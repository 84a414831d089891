"""Decide one goal: refute it, or find a model that a replay accepts.

The tactics are tried in turn until one gives a model of the goal, or shows that there is none. A
model that breaks a quantifier teaches a turn, and the tactics begin again.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from mapsmt.algebra.terms import Term
from mapsmt.checking.oracle import Oracle, Reply
from mapsmt.checking.shrinking import Shrinker
from mapsmt.checking.tactics import BRIEF, PATIENCE, TACTICS, Attempt, Round
from mapsmt.encoding.conflicts import Goal
from mapsmt.encoding.problem import Encoding, Model
from mapsmt.encoding.quantifiers import Instances
from mapsmt.encoding.relevance import about_threads
from mapsmt.encoding.shape import without_products

_MAX_ROUNDS = 60
_MAX_ROUNDS_WITH_DATA = 4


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


class Search:
    def __init__(
        self,
        oracle: Oracle,
        goal: Goal,
        accept: Callable[[Model], bool],
        shrink: bool = True,
        brief: bool = False,
    ) -> None:
        """A `brief` search tries only what is cheap and can refute the goal. A model that it gives
        with a `reason` is one of a weaker goal."""
        self._oracle, self._accept, self._shrink, self._is_brief = oracle, accept, shrink, brief
        self._goal = about_threads(goal) if brief else goal
        self._instances = Instances()
        self._deep = False

    def run(self) -> Outcome:
        if self._goal.condition in self._oracle.refuted:
            return Outcome()
        weaker = without_products(self._goal.condition)
        if weaker is not None and self._oracle.refutes(Goal(weaker), PATIENCE):
            return Outcome()
        if self._oracle.refutes_by_digits(self._goal, PATIENCE):
            return Outcome()
        outcome = self._learning()
        if outcome.model and not outcome.reason:
            self._deep = True
            deeper = self._learning()
            outcome = outcome if deeper.reason else deeper
        if outcome.refuted:
            self._oracle.refuted.add(self._goal.condition)
        return outcome

    def _learning(self) -> Outcome:
        rounds = 0
        while True:
            first = Attempt(*self._oracle.first_attempt(self._goal, self._instances, self._deep))
            purifier = first.problem.purifier
            # Unknown functions are left open in the turns that are not named, so those seem broken.
            has_data = any(
                application.name.startswith("?") for application in purifier.applications
            )
            rounds += 1
            learn = rounds < (_MAX_ROUNDS_WITH_DATA if has_data else _MAX_ROUNDS)
            if outcome := self._round(first, learn):
                return outcome

    def _round(self, first: Attempt, learn: bool) -> Outcome | None:
        """`None` if a turn was learnt, so that the goal has to be encoded again."""
        reason = "the arithmetic is beyond what the solver supports"
        state = Round(self._oracle, self._goal, self._instances, self._deep, first)
        tactics = BRIEF if self._is_brief else TACTICS
        for attempt in (attempt for tactic in tactics for attempt in tactic(state)):
            reply = self._oracle.ask(*attempt) if attempt else Reply(refuted=True)
            is_restricted = bool(attempt and attempt.restriction)
            if attempt is None or (reply.refuted and not is_restricted):
                return Outcome()
            state.answered = reply.values is not None
            if reply.values is None:
                reason = reason if is_restricted else reply.reason
                continue
            model, is_genuine = self._model(attempt, reply.values)
            state.latest = model
            if is_genuine:
                if learn and self._instances.learn(self._goal.condition, model):
                    return None
                return Outcome(accepted=True) if self._accept(model) else Outcome(model=model)
        return Outcome(model=state.latest if self._is_brief else None, reason=reason)

    def _model(self, attempt: Attempt, values: dict[Term, int]) -> tuple[Model, bool]:
        """A small model of the attempt, and whether it is one of the goal."""
        problem, encoding, restriction, _ = attempt
        multiplies = problem.is_linear or encoding is not Encoding.LINEAR or bool(restriction)
        if (self._shrink or not multiplies) and not self._is_brief:
            values = Shrinker(self._oracle, problem, encoding, restriction, values).shrink(
                self._deep
            )
        model = problem.model(values)
        return model, bool((multiplies and problem.purifier.exact) or model(problem.ground))
