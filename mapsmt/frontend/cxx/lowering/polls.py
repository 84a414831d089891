"""A test of a barrier that is repeated until it succeeds is a wait.

A poll is a `Havoc`, and then a wait under it. The turns in which it fails can be left out if they
do nothing and leave nothing behind, which is seen by following a loop with constants alone.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Binary, Cond, Convert, Expr, Num, Unary, Var, names
from mapsmt.frontend.cxx.syntax.arithmetic import choice, exact, negation, wrap

POLL = "the result of a test of a barrier"
_MAX_STEPS = 5000


def _is_poll(statement: k.Statement) -> bool:
    return isinstance(statement, k.Havoc) and statement.reason == POLL


def _reads(body: k.Body) -> Counter[str]:
    return Counter(name for s in k.statements(body) for name in names(*k.expressions(s)))


def settled(body: k.Body) -> k.Body:
    """A poll that is spun on succeeds. One whose result is ignored may as well have failed."""
    if not any(map(_is_poll, k.statements(body))):
        return body
    reads = _reads(body)

    def rewritten(statement: k.Statement, loop: k.Loop | None) -> k.Statement:
        def each(inner: k.Body, around: k.Loop | None = loop) -> k.Body:
            return tuple(rewritten(part, around) for part in inner)

        match statement:
            case k.Havoc(target) if _is_poll(statement):
                if reads[target] == 1:
                    return k.Assign(target, Num(0), statement.span)
                if loop and _spins(loop, statement, reads):
                    return k.Assign(target, Num(1), statement.span)
            case k.If(_, then, otherwise):
                return replace(statement, then=each(then), otherwise=each(otherwise))
            case k.Loop(inner):
                return replace(statement, body=each(inner, statement))
            case k.Block(_, inner):
                return replace(statement, body=each(inner))
        return statement

    return tuple(rewritten(statement, None) for statement in body)


def _spins(loop: k.Loop, poll: k.Havoc, reads: Counter[str]) -> bool:
    inner = list(k.statements(loop.body))
    assignments = [s for s in inner if isinstance(s, k.Assign | k.Havoc | k.Load)]
    assigned = {statement.target for statement in assignments}
    lasting = assigned.intersection(reads - _reads(loop.body))
    position = inner.index(poll)
    steady = set(names(*(e for s in inner for e in k.expressions(s)))) - assigned
    for statement in inner[:position]:
        if isinstance(statement, k.Assign | k.Load):
            same = steady.issuperset(names(*k.expressions(statement)))
            (steady.add if same else steady.discard)(statement.target)
    if not steady.issuperset(names(*k.expressions(inner[position + 2]))):
        return False
    if any(outcome.exit != _AGAIN for outcome in _Follower(poll, 0).outcomes(loop)):
        return False
    return all(
        outcome.exit not in (_AGAIN, _BUSY, None) and lasting <= outcome.constants.keys()
        for outcome in _Follower(poll, 1).outcomes(loop)
    )


_AGAIN, _BUSY = "at the poll again", "doing something else"


class _Way(NamedTuple):
    constants: Mapping[str, Expr]
    polled: bool = False
    exit: str | None = None


class _Follower:
    """The ways from a poll that gives `result`, to the end of the next turn at most."""

    def __init__(self, poll: k.Havoc, result: int) -> None:
        self._poll, self._result, self._steps = poll, Num(result), 0
        self._early: set[k.Statement] = set()
        """Those before the poll: a load among them is also made in the turn that is kept."""

    def outcomes(self, loop: k.Loop) -> Iterator[_Way]:
        for way in self._body(loop.body, _Way({})):
            if way.exit == _BUSY or (way.polled and way.exit):
                yield way
            elif way.polled:
                yield from self._body(loop.body, way)

    def _body(self, body: k.Body, start: _Way) -> list[_Way]:
        ways = [start]
        for statement in body:
            ways = [new for w in ways for new in ([w] if w.exit else self._statement(statement, w))]
        return ways

    def _statement(self, statement: k.Statement, way: _Way) -> list[_Way]:
        self._steps += 1
        constants = way.constants
        match statement:
            case _ if self._steps > _MAX_STEPS:
                pass
            case k.Havoc(target) if statement is self._poll:
                polled = _Way({**constants, target: self._result}, True)
                return [way._replace(exit=_AGAIN) if way.polled else polled]
            case k.Assign(target, value) if isinstance(known := _folded(value, constants), Num):
                return [way._replace(constants={**constants, target: known})]
            case k.Assign(target) | k.Havoc(target) | k.Load(target):
                if not way.polled:
                    self._early.add(statement)
                if not isinstance(statement, k.Load) or statement in self._early:
                    rest = {name: value for name, value in constants.items() if name != target}
                    return [way._replace(constants=rest)]
            case k.If(Var(name)) if name == self._poll.target:
                return [way]
            case k.If(condition, then, otherwise):
                test = _folded(condition, constants)
                arms = (
                    [then if test.value else otherwise]
                    if isinstance(test, Num)
                    else [then, otherwise]
                )
                return [new for arm in arms for new in self._body(arm, way)]
            case k.Block(label, inner):
                return [
                    w._replace(exit=None) if w.exit == label else w for w in self._body(inner, way)
                ]
            case k.Break(label):
                return [way._replace(exit=label)]
            case k.Declare():
                return [way]
        return [way._replace(exit=_BUSY)]


def _folded(expression: Expr, constants: Mapping[str, Expr]) -> Expr:
    match expression:
        case Var(name):
            return constants.get(name, expression)
        case Unary("!", operand):
            return negation(_folded(operand, constants))
        case Convert(operand, bits):
            return wrap(_folded(operand, constants), bits)
        case Binary(symbol, left, right):
            return exact(symbol, _folded(left, constants), _folded(right, constants))
        case Cond(test, then, otherwise):
            return choice(*(_folded(part, constants) for part in (test, then, otherwise)))
    return expression
