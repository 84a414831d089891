"""Leave out of a goal what has no bearing on it.

A launch relates all the arguments of a kernel, and an array's indices use few of them.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from mapsmt.algebra.logic import all_of, conjuncts
from mapsmt.algebra.terms import Op, Term, walk
from mapsmt.encoding.conflicts import Goal
from mapsmt.phases.pairs import side_of


def linked_to(condition: Term, roots: Iterable[Term]) -> Term:
    """The parts of `condition` that a chain of shared names links with the `roots`."""
    linked = _names(*roots)
    left = names = {part: own for part in conjuncts(condition) if (own := _names(part))}
    while reached := [own for own in left.values() if not linked.isdisjoint(own)]:
        left = {part: names[part] for part in left if linked.isdisjoint(names[part])}
        linked.update(*reached)
    return all_of(part for part in conjuncts(condition) if part not in left) if left else condition


def about_threads(goal: Goal) -> Goal:
    """A weaker goal."""
    own = [term for term in walk(goal.condition) if term.op is Op.VAR and side_of(term.name)]
    return replace(goal, condition=linked_to(goal.condition, own)) if own else goal


def _names(*terms: Term) -> set[str]:
    return {term.name for term in walk(*terms) if term.op in (Op.VAR, Op.APP)}
