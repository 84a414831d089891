"""CMake's variables across branches that cannot be decided, and across jumps out of those."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeAlias

from mapsmt.frontend.cxx.build.recipes.cmake.scope import Scope, joined
from mapsmt.frontend.cxx.build.recipes.cmake.targets import Branches
from mapsmt.frontend.cxx.build.recipes.recipe import Recipe

_Step: TypeAlias = Callable[[], str | None]
"""Runs commands, and gives the jump that ended them, if one did."""
_State: TypeAlias = list[dict[str, str]]


class Branching:
    def __init__(self, recipe: Recipe, scope: Scope) -> None:
        self._recipe, self._scope = recipe, scope
        self._branches: Branches = ()
        self._jumped: list[tuple[str, _State]] = []
        """The variables of the undecided branches that have jumped, and not landed yet."""

    @contextmanager
    def _inner_scope(self) -> Iterator[Scope]:
        outer = self._scope
        self._scope = Scope(outer.cache, outer)
        try:
            yield self._scope
        finally:
            self._scope = outer

    def _stores(self) -> _State:
        scope = self._scope
        return [scope.variables, scope.cache, scope.parent.variables if scope.parent else {}]

    def _state(self) -> _State:
        return list(map(dict, self._stores()))

    def _take(self, states: Sequence[_State]) -> None:
        for store, *each in zip(self._stores(), *states, strict=True):
            merged = joined(each)
            store.clear()
            store.update(merged)

    def _one_of(self, steps: Sequence[_Step]) -> str | None:
        """What follows a branch that has jumped stands in a branch too, up to where it lands."""
        if len(steps) == 1:
            return steps[0]()
        branches, before = self._branches, self._state()
        waiting = len(self._jumped)
        self._recipe.step(sum(map(len, before)))
        outcomes: list[tuple[str | None, _State]] = []
        for step in steps:
            self._take([before])
            self._branches = (*branches, object())
            outcomes.append((step(), self._state()))
        jumps = {jump for jump, _ in outcomes}
        jump = next(each for each in (None, "continue", "break", "return") if each in jumps)
        self._take([state for own, state in outcomes if own == jump])
        self._jumped += ((own, state) for own, state in outcomes if own and own != jump)
        self._branches = (*branches, object()) if self._jumped[waiting:] else branches
        return jump

    def _landing(self, kind: str, step: _Step) -> str | None:
        """Runs a step, at whose end the jumps of one kind land. `return` ends all others too."""
        branches, outer, self._jumped = self._branches, self._jumped, []
        jump = step()
        landed = [state for own, state in self._jumped if own == kind]
        further = [each for each in self._jumped if kind not in (each[0], "return")]
        if landed and jump not in (None, kind):
            further.append((jump or "", self._state()))
        self._jumped = outer + further
        self._branches = (*branches, object()) if further else branches
        if landed:
            self._take([self._state(), *landed])
        return None if jump == kind or landed else jump
