"""What is known at one point of the host code."""

from __future__ import annotations

from collections.abc import Container, Hashable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from mapsmt.core.expressions import Expr, Num, Var, subexpressions
from mapsmt.core.signature import Variable
from mapsmt.core.span import Span
from mapsmt.frontend.cxx.syntax import arithmetic
from mapsmt.frontend.cxx.syntax.tree import Error

Value: TypeAlias = dict[int, Expr]
"""The scalars of an object that are known, by offset."""
Cell: TypeAlias = tuple[Hashable, int]
"""A variable, or the target of a pointer, and an offset into it."""

_MAX_TERM = 40


@dataclass(frozen=True, slots=True)
class Launch:
    """One launch on one path. What its values leave out is not known."""

    span: Span
    grid: Value = field(default_factory=dict)
    block: Value = field(default_factory=dict)
    arguments: tuple[Value, ...] = ()
    conditions: tuple[Expr, ...] = ()
    symbols: dict[str, Variable] = field(default_factory=dict)
    axes: frozenset[str] = frozenset()
    """Those that the program gives a size, known or not, by names like `gridDim.z`."""
    held: dict[Expr, str] = field(default_factory=dict)
    """The pointers that variables of the device hold, with the variables' names."""
    pointers: tuple[tuple[int, int], ...] = ()
    """Which scalars of the arguments are pointers, by number and offset."""
    is_cooperative: bool | None = None
    harm: Error | None = None
    """The compile error that has cost it values."""


class Looked(NamedTuple):
    """The root of a cell that is reached by a call or by a computed index."""

    path: tuple[Hashable, ...]
    is_shared: bool
    """Whether the path means the same in every function."""


def is_small(term: Expr) -> bool:
    return isinstance(term, Num | Var) or sum(1 for _ in subexpressions(term)) <= _MAX_TERM


def either(test: Expr, then: Value, otherwise: Value) -> Value:
    return {
        at: one if one == otherwise[at] else arithmetic.choice(test, one, otherwise[at])
        for at, one in then.items()
        if at in otherwise
    }


def result_of(returns: Sequence[tuple[State, Value]]) -> Value:
    """The value of a function, from the state and the value at each `return`.

    A path's conditions do not suffice to take it, so only a test whose opposite holds on all the
    other paths tells them apart.
    """
    if len(returns) <= 1:
        return returns[0][1] if returns else {}
    for test in returns[0][0].conditions:
        opposite = arithmetic.negation(test)
        then = [each for each in returns if test in each[0].conditions]
        otherwise = [each for each in returns if test not in each[0].conditions]
        if otherwise and all(opposite in state.conditions for state, _ in otherwise):
            return either(test, result_of(then), result_of(otherwise))
    return {}


@dataclass(slots=True)
class State:
    """A cell that is not listed has a value that nothing has read since it last changed."""

    own: dict[Cell, Expr] = field(default_factory=dict)
    """Local variables, which change only where they are named."""
    exposed: dict[Cell, Expr] = field(default_factory=dict)
    """All other memory, which any call or assignment through a pointer may change."""
    conditions: tuple[Expr, ...] = ()
    reached: bool = True

    def copy(self) -> State:
        return State(dict(self.own), dict(self.exposed), self.conditions, self.reached)

    def given(self, condition: Expr | None) -> State:
        state = self.copy()
        if condition == arithmetic.ZERO:
            state.reached = False
        elif condition is not None and condition != arithmetic.ONE:
            state.conditions = (*self.conditions, condition)
        return state

    def forget(self, variables: Container[object], spared: dict[Cell, Expr] | None = None) -> None:
        """Forgets the `variables`, and all other memory that is not `spared`."""
        self.own = {cell: value for cell, value in self.own.items() if cell[0] not in variables}
        self.exposed = spared or {}

    def after_one_of(self, exits: Sequence[State]) -> None:
        """Take on what holds however a function that was called in this state has returned."""
        reached = [state.conditions for state in exits if state.reached]
        self.reached &= bool(reached)
        if reached:
            shared = set(reached[0]).intersection(*reached).difference(self.conditions)
            self.conditions += tuple(each for each in reached[0] if each in shared)

    def join(self, test: Expr | None, then: State, otherwise: State) -> State:
        """The state after both branches of an `if` that started in this one."""
        if not then.reached or not otherwise.reached:
            return then if then.reached else otherwise
        own = {}
        for cell in then.own.keys() & otherwise.own.keys():
            one, other = then.own[cell], otherwise.own[cell]
            if one == other:
                own[cell] = one
            elif test is not None and is_small(chosen := arithmetic.choice(test, one, other)):
                own[cell] = chosen
        exposed = {cell: v for cell, v in then.exposed.items() if otherwise.exposed.get(cell) == v}
        return State(own, exposed, self.conditions)
