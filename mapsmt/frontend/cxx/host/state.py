"""What is known at one point of the host code.

Each real run gives the symbols values under which the conditions of the state that it passes
through hold, and those of no other state at that point. So conditions can choose between values.
"""

from __future__ import annotations

import functools
from collections.abc import Sequence
from dataclasses import dataclass, field

from mapsmt.core.expressions import Expr, Unary
from mapsmt.frontend.cxx.host.logs import Log, either
from mapsmt.frontend.cxx.host.regions import MADE, Kind, Region
from mapsmt.frontend.cxx.host.unknowns import Unknowns, is_small
from mapsmt.frontend.cxx.syntax.arithmetic import exact, negation


@dataclass(slots=True)
class State:
    first: Log
    variables: Region
    """Stands for the variables of the device that host code has not touched yet."""
    logs: dict[Region, Log] = field(default_factory=dict)
    """A region that is not listed has been neither read nor written on this path."""
    conditions: tuple[Expr, ...] = ()

    def copy(self) -> State:
        return State(self.first, self.variables, dict(self.logs), self.conditions)

    def given(self, condition: Expr) -> State:
        return State(self.first, self.variables, dict(self.logs), (*self.conditions, condition))

    def log(self, region: Region) -> Log:
        stand_in = self.variables if region.kind is Kind.DEVICE else region
        return self.logs.get(region) or self.logs.get(stand_in) or self.first

    def decides(self, test: Expr) -> bool | None:
        if isinstance(test, Unary) and test.operator == "!":
            inner = self.decides(test.operand)
            return None if inner is None else not inner
        if test in self.conditions:
            return True
        return False if negation(test) in self.conditions else None


def opposite(test: Expr) -> Expr:
    """Only as a condition is it the same as the test's negation."""
    return test.operand if isinstance(test, Unary) and test.operator == "!" else negation(test)


def joined(states: Sequence[State], unknowns: Unknowns, depth: int = 0) -> State:
    """The states agree on their first `depth` conditions."""
    if len(states) == 1:
        return states[0]
    groups: dict[int, list[State]] = {}
    while len(groups) < 2:
        groups = {}
        for number, state in enumerate(states):
            key = id(state.conditions[depth]) if depth < len(state.conditions) else -1 - number
            groups.setdefault(key, []).append(state)
        depth += 1
    merged = [joined(group, unknowns, depth) for group in groups.values()]
    return functools.reduce(
        lambda later, earlier: _pair(earlier, later, depth - 1, unknowns), reversed(merged)
    )


def _pair(one: State, other: State, depth: int, unknowns: Unknowns) -> State:
    own, others = one.conditions[depth:], other.conditions[depth:]
    are_opposed = bool(own and others) and opposite(own[0]) == others[0]
    test = own[0] if are_opposed else _named(_all_of(own) if own and others else None, unknowns)
    logs = {**other.logs, **one.logs}
    for region, _ in one.logs.items() ^ other.logs.items():
        is_in_both = region in one.logs and region in other.logs
        if logs[region] is (one.logs.get(region) or other.logs[region]) and (
            is_in_both or region.kind not in MADE
        ):
            logs[region] = either(test, one.log(region), other.log(region))
    conditions = one.conditions[:depth]
    if own and others and not (are_opposed and len(own) == len(others) == 1):
        if are_opposed and 1 in (len(own), len(others)):
            whole, part = (own, others) if len(own) == 1 else (others, own)
            reached = exact("||", whole[0], _all_of(part[1:]))
        else:
            reached = exact("||", _all_of(own), _all_of(others))
        conditions += (_named(reached, unknowns), *(each for each in own if each in others))
    return State(one.first, one.variables, logs, conditions)


def _all_of(conditions: Sequence[Expr]) -> Expr:
    return functools.reduce(functools.partial(exact, "&&"), conditions)


def _named(condition: Expr | None, unknowns: Unknowns) -> Expr:
    """A flag can stand for any condition, since it may have its value."""
    return condition if condition is not None and is_small(condition) else unknowns.flag()
