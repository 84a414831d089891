"""The ways to put one goal to a solver, cheapest first.

Most goals that have no model end at the first encoding, which is mostly linear. A model of it that
is none of the goal leads on to small concrete sizes, and then to the exact encodings.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

from mapsmt.algebra.terms import INF, Term
from mapsmt.checking.oracle import Oracle
from mapsmt.encoding.conflicts import Goal
from mapsmt.encoding.extents import with_named_extents
from mapsmt.encoding.problem import Encoding, Model, Problem
from mapsmt.encoding.products import pinned, products_in, radices
from mapsmt.encoding.quantifiers import Instances
from mapsmt.encoding.signs import by_signs, signed_sizes

PATIENCE = 3.0
"""Seconds of work for an attempt that is not the last word on its goal."""
_SMALL = (0, 1, 2, 3, 4, 8, 16, 32, 33, 64, 128, 256, 512, 1024, -1)
_TINY = _SMALL[:4]


class Attempt(NamedTuple):
    """With a `restriction` it can find a model, but cannot refute the goal."""

    problem: Problem
    encoding: Encoding
    restriction: tuple[Term, ...] = ()
    patience: float = INF


Attempts: TypeAlias = Iterator[Attempt | None]
"""`None` says that the tactic has refuted the goal by itself, case by case."""


@dataclass
class Round:
    """What the tactics know of one goal."""

    oracle: Oracle
    goal: Goal
    instances: Instances
    deep: bool
    first: Attempt
    answered: bool = False
    """Whether the latest attempt gave a model, which is then `latest`."""
    latest: Model | None = None
    has_split: bool = False
    has_stalled: bool = False
    """Whether no encoding in integers gave a model."""

    @cached_property
    def signed(self) -> bool:
        return not self.oracle.only_bits and bool(signed_sizes(self.goal))

    @cached_property
    def integers(self) -> Problem:
        is_bits = self.first.encoding is Encoding.BITS
        return (
            Problem(self.goal, self.instances, False, self.deep) if is_bits else self.first.problem
        )

    @cached_property
    def products(self) -> list[Term]:
        is_linear = self.oracle.only_bits or self.integers.is_linear
        return [] if is_linear else products_in(*self.integers.conditions)

    @property
    def can_multiply(self) -> bool:
        return bool(self.products) and self.oracle.solver.supports("QF_NIA")


def _signs_again(state: Round) -> Attempts:
    """The goals of one kernel tend to need the same."""
    if state.oracle.signs_have_helped:
        yield from _signs(state)


def _cheapest(state: Round) -> Attempts:
    yield state.first._replace(patience=PATIENCE) if state.signed else state.first


def _cheapest_briefly(state: Round) -> Attempts:
    yield state.first._replace(patience=PATIENCE)


def _products_briefly(state: Round) -> Attempts:
    """Where the lemmas on products stall a solver, the products themselves may not."""
    if not state.answered and state.first.encoding is Encoding.LINEAR and state.can_multiply:
        yield Attempt(state.integers, Encoding.NONLINEAR, (), PATIENCE)


def _signs(state: Round) -> Attempts:
    if state.signed and not state.has_split:
        state.has_split = True
        if all(state.oracle.refutes(case, PATIENCE) for case in by_signs(state.goal)):
            state.oracle.signs_have_helped = True
            yield None


def _integers(state: Round) -> Attempts:
    if state.first.encoding is Encoding.BITS and not state.oracle.only_bits:
        yield Attempt(state.integers, Encoding.LINEAR)
    state.has_stalled = not state.answered


def _small_sizes(state: Round) -> Attempts:
    """The sizes of the latest model, and then any small ones. Where that model has a great size,
    as a second turn of a loop over the grid needs, all else is made small instead."""
    if state.products:
        sizes, latest = radices(state.products), state.latest
        choices = [{size: [latest(size)] for size in sizes}] if latest else []
        choices.append({size: _small_values(size) for size in sizes})
        if latest and any(abs(latest(size)) > max(_SMALL) for size in sizes):
            others = radices(state.products, lambda factor: abs(latest(factor)) > max(_SMALL))
            choices.append({each: _small_values(each, _TINY) for each in others})
        for values in choices:
            yield Attempt(state.integers, Encoding.LINEAR, pinned(state.products, values), PATIENCE)


def _small_values(term: Term, among: Sequence[int] = _SMALL) -> list[int]:
    near = [value for value in among if term.low <= value <= term.high]
    return near or [int(term.low if term.low > 0 else term.high)]


def _strides(state: Round) -> Attempts:
    if state.products:
        oracle, instances = state.oracle, state.instances
        ground = Goal(instances.ground(state.goal.condition), state.goal.seeds)
        cases = (
            c for c in by_signs(with_named_extents(ground)) if c.condition not in oracle.refuted
        )
        problems = (Problem(case, instances, False, strides=True) for case in cases)
        if all(oracle.ask(problem, Encoding.LINEAR).refuted for problem in problems):
            yield None


def _bits(state: Round) -> Attempts:
    if state.first.encoding is not Encoding.BITS and state.oracle.solver.supports("QF_BV"):
        is_last = not state.can_multiply and (state.has_stalled or state.products)
        if state.integers.purifier.bitwise or is_last:
            yield Attempt(Problem(state.goal, state.instances, True, state.deep), Encoding.BITS)


def _products(state: Round) -> Attempts:
    if state.can_multiply:
        yield Attempt(state.integers, Encoding.NONLINEAR)


TACTICS: tuple[Callable[[Round], Attempts], ...] = (
    _signs_again, _cheapest, _products_briefly, _signs, _integers, _small_sizes, _strides, _bits,
    _products,
)  # fmt: skip
BRIEF: tuple[Callable[[Round], Attempts], ...] = (_signs_again, _cheapest_briefly)
