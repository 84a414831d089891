"""A protocol without what its element types put into it, so that `k<float>` equals `k<double>`.

The result has a fault exactly where the protocol has one: ranges of bytes overlap if and only if
they do with all their offsets and sizes divided by one number.
"""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeAlias

from mapsmt.core import protocol as p
from mapsmt.core.expressions import Binary, Expr, Num, Var, names
from mapsmt.core.signature import CLUSTER_SIZES, Signature

Factors: TypeAlias = Mapping[str, int]
"""For each name of a `let` in scope, the factor that was taken out of its value."""


def rescaled(protocol: p.Protocol) -> p.Protocol:
    body = _factored(protocol.body, {})
    units: dict[str, int] = {}
    for access in p.statements(body):
        if isinstance(access, p.Access):
            extent = (_Splitter({}).split(e)[0] for e in (*access.indices[-1:], access.size))
            units[access.array] = math.gcd(units.get(access.array, 0), *extent)
    body = _divided(body, units)
    return replace(protocol, body=body, signature=_trimmed(protocol.signature, body))


class _Splitter:
    def __init__(self, factors: Factors) -> None:
        self._factors = factors
        self._done: dict[int, tuple[int, Expr]] = {}

    def whole(self, expression: Expr) -> Expr:
        return _times(*self.split(expression))

    def split(self, expression: Expr) -> tuple[int, Expr]:
        """A natural number and an expression, whose product is `expression`."""
        if id(expression) not in self._done:
            self._done[id(expression)] = self._split(expression)
        return self._done[id(expression)]

    def _split(self, expression: Expr) -> tuple[int, Expr]:
        match expression:
            case Num(value):
                return abs(value), Num(-1 if value < 0 else 1)
            case Var(name):
                return self._factors.get(name, 1), expression
            case Binary("*", left, right):
                (a, x), (b, y) = self.split(left), self.split(right)
                if a and b:
                    return a * b, y if x == Num(1) else x if y == Num(1) else Binary("*", x, y)
            case Binary("+" | "-" as operator, left, right):
                (a, x), (b, y) = self.split(left), self.split(right)
                common = math.gcd(a, b) or 1
                return common, Binary(operator, _times(a // common, x), _times(b // common, y))
        return 1, self.inside(expression)

    def inside(self, node: Any) -> Any:
        """An expression or a statement, with each expression directly in it rewritten."""
        changes = {
            name: tuple(map(self.whole, value)) if isinstance(value, tuple) else self.whole(value)
            for name, value in _expression_fields(node)
        }
        return replace(node, **changes)


def _expression_fields(node: Any) -> Iterator[tuple[str, Expr | tuple[Expr, ...]]]:
    for field in dataclasses.fields(node):
        value = getattr(node, field.name)
        if isinstance(value[0] if isinstance(value, tuple) and value else value, Expr):
            yield field.name, value


def _times(factor: int, expression: Expr) -> Expr:
    if isinstance(expression, Num):
        return Num(factor * expression.value)
    return expression if factor == 1 else Binary("*", Num(factor), expression)


def _factored(body: p.Body, factors: Factors) -> p.Body:
    """Moves the factor of each `let` to its uses."""
    result: list[p.Statement] = []
    for statement in body:
        splitter = _Splitter(factors)
        match statement:
            case p.Let(name, value):
                factor, rest = splitter.split(value)
                factors = {**factors, name: factor}
                result.append(p.Let(name, rest))
            case p.If(condition, then, otherwise):
                branches = _factored(then, factors), _factored(otherwise, factors)
                result.append(p.If(splitter.whole(condition), *branches))
            case p.For(variable, body=inner) | p.While(variable, body=inner):
                within = {**factors, variable: 1}
                head = _Splitter(within) if isinstance(statement, p.While) else splitter
                result.append(replace(head.inside(statement), body=_factored(inner, within)))
            case _:
                result.append(splitter.inside(statement))
    return tuple(result)


def _divided(body: p.Body, units: Mapping[str, int]) -> p.Body:
    def divided(statement: p.Statement) -> p.Statement:
        match statement:
            case p.Access(array=array, indices=(*outer, index), size=size) if units[array] > 1:
                parts = (_Splitter({}).split(each) for each in (index, size))
                index, size = (_times(factor // units[array], rest) for factor, rest in parts)
                return replace(statement, indices=(*outer, index), size=size)
            case p.If(condition, then, otherwise):
                return p.If(condition, _divided(then, units), _divided(otherwise, units))
            case p.For() | p.While():
                return replace(statement, body=_divided(statement.body, units))
        return statement

    return tuple(map(divided, body))


def _trimmed(signature: Signature, body: p.Body) -> Signature:
    """Without the shapes of arrays, and the parameters that nothing mentions."""
    roots = [assumption.condition for assumption in signature.assumptions]
    for statement in p.statements(body):
        for _, value in _expression_fields(statement):
            roots += value if isinstance(value, tuple) else [value]
    used = {name.rpartition("@")[2] for name in names(*roots)}.union(names(*roots))
    used.update(CLUSTER_SIZES)
    used.update(axis.size for axis in (*signature.threads, *signature.blocks))
    return replace(
        signature,
        parameters=tuple(v for v in signature.parameters if v.name in used),
        arrays=tuple(replace(array, element=1, shape=()) for array in signature.arrays),
    )
