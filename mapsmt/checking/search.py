"""Decide one goal: refute it, or find a model that a replay accepts.

The cheapest encoding comes first. It is linear, and most goals that have no model end there. A
model of it that is not one of the goal leads on to small concrete sizes, and then to the exact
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
from mapsmt.encoding.problem import Encoding, Model, Problem
from mapsmt.encoding.products import pinned, products_in, radices
from mapsmt.encoding.quantifiers import Instances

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


def refutes(oracle: Oracle, goal: Goal, patience: float = INF) -> bool:
    """Whether the cheapest encoding shows that `goal` has no model."""
    if goal.condition not in oracle.refuted:
        problem = Problem(goal, Instances(), oracle.bits)
        if not oracle.ask(problem, oracle.first_encoding, (), patience).refuted:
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
        self._deep = False
        self._latest: Model | None = None

    def run(self) -> Outcome:
        if self._goal.condition in self._oracle.refuted:
            return Outcome()
        for number in range(1, _MAX_ROUNDS + 1):
            problem = self._problem(self._oracle.bits)
            # Unknown functions are left open in the turns that are not named, so they seem broken.
            has_data = any(a.name.startswith("?") for a in problem.purifier.applications)
            outcome = self._round(
                problem, number < (_MAX_ROUNDS_WITH_DATA if has_data else _MAX_ROUNDS)
            )
            if outcome is None:
                continue
            if outcome.model is None or self._deep or not problem.purifier.shallow:
                break
            self._deep, shallow = True, outcome
            outcome = self._round(self._problem(self._oracle.bits), learn=False)
            outcome = shallow if outcome is None or outcome.reason else outcome
            break
        assert outcome is not None
        if outcome.refuted:
            self._oracle.refuted.add(self._goal.condition)
        return outcome

    def _problem(self, bits: bool) -> Problem:
        return Problem(self._goal, self._instances, bits, self._deep)

    def _round(self, first: Problem, learn: bool) -> Outcome | None:
        """`None` if a turn was learnt, so that the goal has to be encoded again."""
        self._latest = None
        reason = "the arithmetic is beyond what the solver supports"
        for problem, encoding, restriction in self._attempts(first):
            reply = self._oracle.ask(
                problem, encoding, restriction, _PATIENCE if restriction else INF
            )
            if reply.values is None:
                if reply.refuted and not restriction:
                    return Outcome()
                reason = reason if restriction else reply.reason
                continue
            values = reply.values
            if self._shrink or not problem.is_linear:
                values = Shrinker(self._oracle, problem, encoding, restriction, values).shrink()
            model = self._latest = problem.model(values)
            faithful = problem.is_linear or encoding is not Encoding.LINEAR or restriction
            if (faithful and problem.purifier.exact) or model(problem.ground):
                if learn and self._instances.learn(self._goal.condition, model):
                    return None
                return Outcome(accepted=True) if self._accept(model) else Outcome(model=model)
        return Outcome(reason=reason)

    def _attempts(self, problem: Problem) -> Iterator[_Attempt]:
        supports = self._oracle.solver.supports
        yield _Attempt(problem, self._oracle.first_encoding)
        if self._oracle.bits:
            return
        products = products_in(*problem.conditions) if not problem.is_linear else []
        chosen = radices(products)
        if products and self._latest is not None:
            latest = self._latest
            yield _Attempt(
                problem, Encoding.LINEAR, pinned(products, {r: [latest(r)] for r in chosen})
            )
        if products:
            small = {radix: _small_values(radix) for radix in chosen}
            yield _Attempt(problem, Encoding.LINEAR, pinned(products, small))
        in_bits = supports("QF_BV") and (
            problem.purifier.bitwise or (products and not supports("QF_NIA"))
        )
        if in_bits:
            yield _Attempt(self._problem(bits=True), Encoding.BITS)
        if products and supports("QF_NIA"):
            yield _Attempt(problem, Encoding.NONLINEAR)


def _small_values(term: Term) -> list[int]:
    near = [value for value in _SMALL if term.low <= value <= term.high]
    return near or [int(term.low if term.low > 0 else term.high)]
