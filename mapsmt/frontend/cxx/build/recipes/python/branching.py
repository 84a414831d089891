"""A script's names and objects across branches that cannot be decided.

A jump is a value among the names of a call, so it is merged after a branch as other values are.
"""

from __future__ import annotations

import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from functools import partial, reduce
from typing import Any, TypeAlias

from mapsmt.frontend.cxx.build.recipes.python.expressions import Names
from mapsmt.frontend.cxx.build.recipes.python.values import (
    ABSENT,
    aligned,
    containers_in,
    one_of,
    options_of,
)
from mapsmt.frontend.cxx.build.recipes.recipe import Recipe

JUMP = "<jump>"
"""The name of the jump that is under way. With none, its value is the empty string."""

_Contents: TypeAlias = list[Any] | dict[Any, Any]


class Branching(ABC):
    def __init__(self, recipe: Recipe) -> None:
        self._recipe = recipe
        self._frames: list[Names] = []
        self._doubts = 0

    @abstractmethod
    def _held(self) -> list[object]:
        """The objects that count although no call has a name for them."""

    def _roots(self) -> list[object]:
        return [*(each for names in self._frames for each in names.maps), *self._held()]

    def for_each(self, owners: object, step: Callable[[Any], object]) -> Any:
        """Acts on one of several objects. That is sure for those that have no other name."""
        options = options_of(owners)
        if options[1:] and all(isinstance(each, list | dict) for each in options):
            shared = set(map(id, containers_in(self._roots(), but=options)))
            if shared.isdisjoint(map(id, options)):
                return one_of(map(step, options))
        return one_of(self.either([partial(step, each) for each in options]))

    def either(self, steps: Sequence[Callable[[], object]]) -> list[Any]:
        """Runs each step from the same state, and merges what they leave. Gives their results.

        Lists and dictionaries are restored and merged in place, since names may share them.
        """
        if len(steps) == 1:
            return [steps[0]()]
        containers = list(containers_in(self._roots()))
        before = [each.copy() for each in containers]
        self._recipe.step(40 * sum(map(len, before)))
        results, outcomes = [], []
        self._doubts += 1
        try:
            for step in steps:
                _refill(containers, before)
                results.append(step())
                # A script that gives up builds nothing.
                has_ended = self._frames[-1][JUMP] == "raise"
                outcomes.append((has_ended, [each.copy() for each in containers]))
        finally:
            self._doubts -= 1
        kept = [each for has_ended, each in outcomes if not has_ended] or [outcomes[0][1]]
        _refill(containers, [reduce(_merged, versions) for versions in zip(*kept, strict=True)])
        return results

    def _unless_jumped(self, step: Callable[[], None], names: Names) -> None:
        jumps = options_of(names[JUMP])

        def go_on() -> None:
            names[JUMP] = ""
            step()

        stay = partial(names.__setitem__, JUMP, one_of(filter(None, jumps)))
        self.either([go_on] * ("" in jumps) + [stay] * any(jumps))


def land(names: Names, jump: str) -> None:
    names[JUMP] = one_of("" if each == jump else each for each in options_of(names[JUMP]))


def _merged(first: _Contents, second: _Contents) -> _Contents:
    if len(first) == len(second) and all(map(operator.is_, _all_of(first), _all_of(second))):
        return first
    if isinstance(first, list) or isinstance(second, list):
        return aligned(list(first), list(second))
    return {k: one_of([first.get(k, ABSENT), second.get(k, ABSENT)]) for k in {**first, **second}}


def _all_of(contents: _Contents) -> Iterable[object]:
    return contents if isinstance(contents, list) else (*contents, *contents.values())


def _refill(containers: Sequence[Any], contents: Sequence[_Contents]) -> None:
    for container, content in zip(containers, contents, strict=True):
        container.clear()
        (container.extend if isinstance(container, list) else container.update)(content)
