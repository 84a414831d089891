"""A linear formula that every model of a non-linear one extends to, so that `unsat` carries over.

It has the very conditions of the problem, with each product a variable, and lemmas that follow from
those conditions and the laws of multiplication. Seeds only choose among the lemmas.
"""

from __future__ import annotations

from collections.abc import Iterable

from mapsmt.algebra.terms import Term
from mapsmt.encoding.formula import Formula
from mapsmt.encoding.integers import Integers
from mapsmt.encoding.problem import Problem
from mapsmt.encoding.products import Lemmas


def relaxation(problem: Problem, seeds: Iterable[Term]) -> Formula:
    purify = problem.purifier
    divisions = list(purify.divisions)  # A seed may bring more, whose rules are not conditions.
    pure = [purify(seed) for seed in seeds]
    lemmas = Lemmas(purify.domain).about(problem.conditions, pure, divisions, strides=True)
    return Integers({}, linear=True).formula([*problem.conditions, *problem.lemmas, *lemmas])
