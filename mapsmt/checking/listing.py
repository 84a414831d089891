"""A program's queries, whole and unsolved, for export."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from mapsmt.algebra.logic import and_, implies
from mapsmt.checking.subject import Subject, effective
from mapsmt.core.limits import Deadline
from mapsmt.core.options import Options
from mapsmt.core.signature import Scope
from mapsmt.core.span import Span
from mapsmt.core.unit import Program
from mapsmt.encoding.conflicts import Goal
from mapsmt.encoding.formula import Formula
from mapsmt.encoding.problem import Encoding, Problem
from mapsmt.encoding.quantifiers import Instances
from mapsmt.encoding.relaxation import relaxation


@dataclass(frozen=True, slots=True)
class Query:
    """`unsat` rules the fault out. A model is a candidate, which only a replay can prove."""

    kind: Literal["race", "divergence"]
    level: str
    """Which pairs of threads it is about: "block", "grid", "lockstep", a tile, as "warp32",
    or "thread" for a thread and its own copies. Those about split barriers have "split"."""
    phase: int
    """For a race, 0 is the entry and n follows the level's nth barrier. Other queries are
    numbered in program order."""
    array: str | None
    span: Span
    """The barrier, or the kernel for the entry."""
    formula: Formula
    relaxation: Formula | None = None
    """With `relax`, for a non-linear `formula`: a linear one whose `unsat` carries over to it."""


def queries(
    program: Program,
    options: Options | None = None,
    raw: bool = False,
    linear: bool = False,
    relax: bool = False,
) -> Iterator[Query]:
    """Also the queries that a check settles without a solver. `raw` leaves out the lemmas and case
    splits that make non-linear queries easy, and `linear` makes a variable of each product of
    integers. Raises `LimitError` past the time limit."""
    options = effective(program, options or Options())
    questions = Subject(program, options, Deadline(options.time_limit)).questions
    questions.deadline.restart(float("inf"))  # The caller may take any time between two queries.
    bits = options.arith == "bv"
    integers = Encoding.LINEAR if linear else Encoding.NONLINEAR

    def formulas(goal: Goal, array: str | None) -> tuple[Formula, Formula | None]:
        goal = questions.with_addresses(goal, array)
        problem = Problem(goal, Instances(), bits, raw=raw)
        made = problem.formula(Encoding.BITS if bits else integers)
        return made, relaxation(problem, goal.seeds) if relax and made.logic == "QF_NIA" else None

    levels = questions.levels()
    races = [questions.races(level, prune=False) for level in levels]
    for question in (q for group in (*races, questions.lock_step_races()) for q in group):
        conflicts = question.conflicts
        everything = range(len(conflicts.occurrences))
        sides = conflicts.firsts(everything), conflicts.seconds(everything)
        goal, first, second = conflicts.any_pair(
            *sides, conflicts.pairs(everything), options.allow_same_value
        )
        if questions.flow.has_flags:
            pairs = list(itertools.product(first, second))
            ordered = (
                implies(and_(first[i], second[j]), conflicts.unordered((i, j))) for i, j in pairs
            )
            goal = replace(goal, condition=and_(goal.condition, *ordered))
        span = question.opening.span if question.opening else program.span
        made = formulas(goal, question.array)
        yield Query("race", question.level, question.phase, question.array, span, *made)
    tiles = [level for level in levels if level.scope is Scope.WARP]
    for level in (*tiles, *questions.barrier_levels()):
        for number, (barrier, goal) in enumerate(questions.divergences(level), 1):
            yield Query("divergence", str(level), number, None, barrier.span, *formulas(goal, None))
    for number, (span, _, goal) in enumerate(questions.duties(), 1):
        yield Query("divergence", "split", number, None, span, *formulas(goal, None))
