"""Turn a model into one in which floats, and the other calls, have their real values.

The solver takes a call such as `floor_f32` to be any function. This is a local search from its
model: it changes one variable at a time, and keeps a change that leaves the goal no further from
holding. Nothing rests on it, since only a replay proves a race.
"""

from __future__ import annotations

import math
import operator
import random
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeAlias

from mapsmt.algebra.linear import variable
from mapsmt.algebra.logic import conjuncts
from mapsmt.algebra.rewriting import CALL
from mapsmt.algebra.terms import POINTER, Op, Term, walk
from mapsmt.checking.inputs import EXTREME_FLOATS, PLAIN_FLOATS
from mapsmt.core.floats import TESTS, Format
from mapsmt.core.functions import FUNCTIONS
from mapsmt.core.integer_functions import Function
from mapsmt.encoding.problem import Model
from mapsmt.encoding.purification import RELATIONS

_WORK = 600_000
"""How many terms may be computed in all."""
_MAX_MOVES = 6000
_STALLED = 400
"""Moves without progress, after which the search starts again."""
_FAR = 64.0
_UNKNOWABLE = ("other()", *RELATIONS)
OPERATIONS: dict[Op, Callable[[Sequence[int], Any], int]] = {
    Op.CONST: lambda _, value: value,
    Op.BOOL: lambda _, value: value,
    Op.SUM: lambda a, data: data[0] + sum(map(operator.mul, a, data[1])),
    Op.PRODUCT: lambda a, _: math.prod(a),
    Op.DIV: lambda a, divisor: a[0] // divisor,
    Op.MOD: lambda a, divisor: a[0] % divisor,
    Op.QUOT: lambda a, _: FUNCTIONS["quot"].compute(*a),
    Op.REM: lambda a, _: FUNCTIONS["rem"].compute(*a),
    Op.POW: lambda a, base: FUNCTIONS["pow"].compute(base, max(a[0], 0)),
    Op.BITAND: lambda a, _: a[0] & a[1],
    Op.BITOR: lambda a, _: a[0] | a[1],
    Op.BITXOR: lambda a, _: a[0] ^ a[1],
    Op.MIN: lambda a, _: min(a),
    Op.MAX: lambda a, _: max(a),
    Op.UNSIGNED: lambda a, bits: a[0] % (1 << bits) if a[0] < 0 else a[0],
    Op.ITE: lambda a, _: a[1] if a[0] else a[2],
    Op.LE: lambda a, _: a[0] <= 0,
    Op.EQ: lambda a, _: a[0] == 0,
    Op.NOT: lambda a, _: not a[0],
    Op.AND: lambda a, _: all(a),
    Op.OR: lambda a, _: any(a),
}

Values: TypeAlias = dict[Term, int]
Move: TypeAlias = Callable[[Values, int], Values]
"""Changes some variables, by so many of its steps."""


def _stay(values: Values, _: int) -> Values:
    return values


def _function(term: Term) -> Function | None:
    known = term.op is Op.APP and term.name.endswith(CALL) and term.name not in _UNKNOWABLE
    return FUNCTIONS[term.name.removesuffix(CALL)] if known else None


def _is_free(term: Term) -> bool:
    return term.op in (Op.VAR, Op.APP) and _function(term) is None


def realisations(condition: Term, model: Model) -> Iterator[Model]:
    """Models of `condition`, which has no quantifier. There are none to find if it has no call."""
    if any(map(_function, walk(condition))):
        yield from _Descent(condition, model).models()


class _Descent:
    def __init__(self, condition: Term, model: Model) -> None:
        self._random = random.Random(0)
        self._terms = [(term, _function(term)) for term in walk(condition)]
        self._start = {term: model(term) for term, _ in self._terms if _is_free(term)}
        self._parts = {
            part: [term for term in walk(part) if _is_free(term) and not term.flags & POINTER]
            for part in conjuncts(condition)
        }
        self._formats: dict[Term, Format] = {}
        self._floats = [*PLAIN_FLOATS, *EXTREME_FLOATS]
        for term, function in self._terms:
            if function and (kind := function.takes):
                for leaf in walk(*term.args, enter=lambda t: t.op is Op.ITE):
                    self._formats[leaf] = kind
                    self._floats += [kind.decode(leaf.data)] if leaf.is_const else []

    def models(self) -> Iterator[Model]:
        free, cost, stalled = self._start, math.inf, 0
        values: Values = {}
        failing = list(self._parts)
        move: Move = _stay
        pace = 1
        for _ in range(min(_MAX_MOVES, _WORK // len(self._terms))):
            tried = move(free, pace)
            computed = self._computed(tried)
            distance = _Distances(computed)
            distances = {part: distance(part) for part in self._parts if not computed.get(part, 1)}
            total = sum(distances.values()) if computed else math.inf
            better, stalled = total < cost, 0 if total < cost else stalled + 1
            if computed and total <= cost:
                free, values, cost = tried, computed, total
                failing = list(distances)
            if not cost:
                yield _model(values)
            if not cost or stalled > _STALLED:
                free, cost, failing, move = self._shaken(), math.inf, list(self._parts), _stay
            elif better and move is not _stay:  # A move that helped is made again, twice as far.
                pace *= 2
            else:
                move, pace = self._move(self._parts[self._random.choice(failing)], free), 1

    def _shaken(self) -> Values:
        free = self._start
        for term in free:
            if not term.flags & POINTER and self._random.random() < 0.4:
                free = self._move([term], free)(free, 1)
        return free

    def _move(self, among: Sequence[Term], free: Values) -> Move:
        if not among:
            return _stay
        pick, chance = self._random.choice, self._random.random()
        term, sign = pick(among), pick((1, 1, -1))
        kind, target = self._formats.get(term), None
        if kind is None:  # Steps are short, since a replay has to run the loops that they lengthen.
            step = sign * pick((1, 1, 1, 2, 3, 4, 8, 32, 100, 1000))
        else:  # Floats of one sign are in the order of their bits.
            step = sign << self._random.randrange(kind.fraction + 3)
            if chance < 0.4:
                target = kind.encode(pick(self._floats))
        # Two threads that are to meet often have to move together.
        alike = [t for t in free if t.name.lstrip("12@") == term.name.lstrip("12@")]
        moved = alike if self._random.random() < 0.25 else [term]

        def move(values: Values, pace: int) -> Values:
            wanted = {t: values[t] + pace * step if target is None else target for t in moved}
            return values | {t: int(min(max(v, t.low), t.high)) for t, v in wanted.items()}

        return move

    def _computed(self, free: Values) -> Values:
        """The value of every term; of none, if a call has no certain result."""
        values: Values = {}
        tables: dict[tuple[str, *tuple[int, ...]], int] = {}
        for term, function in self._terms:
            arguments = [values[part] for part in term.args]
            try:
                if function:
                    values[term] = function.compute(*arguments)
                elif term in free:
                    values[term] = tables.setdefault((term.name, *arguments), free[term])
                else:
                    values[term] = OPERATIONS[term.op](arguments, term.data)
            except ArithmeticError:
                return {}
        return values


class _Distances:
    """How far tests are from having the other truth value."""

    def __init__(self, values: Values) -> None:
        self._values = values
        self._done: dict[Term, float] = {}

    def __call__(self, test: Term) -> float:
        if test not in self._done:
            self._done[test] = self._measure(test)
        return self._done[test]

    def _measure(self, test: Term) -> float:
        if test.op in (Op.LE, Op.EQ):
            return 1 + self._gap(test.args[0])
        holds = bool(self._values[test])
        if test.op is Op.NOT or holds == (test.op is Op.AND):
            return min(map(self, test.args), default=_FAR)
        return sum(self(part) for part in test.args if bool(self._values[part]) == holds)

    def _gap(self, term: Term) -> float:
        """How far a number is from zero. One that stands for a test is as far as that test."""
        values = self._values
        inner = term.args[0] if term.op is Op.SUM and len(term.args) == 1 else term
        if inner.op is Op.ITE and 0 <= inner.low <= inner.high <= 1:
            test, then, otherwise = inner.args
            taken = then if values[test] else otherwise
            return _FAR + self(test) if taken.is_const else self._gap(taken)
        function = _function(inner)
        if function and function.takes and inner.name.partition("_")[0] in TESTS:
            one, other = (function.takes.decode(values[part]) for part in inner.args)
            difference = abs(one - other)
            return min(math.log2(1 + difference), _FAR) if math.isfinite(difference) else _FAR
        return math.log2(1 + abs(values[term]))


def _model(values: Values) -> Model:
    applications = [term for term in values if term.op is Op.APP]
    names = {term: variable(f"#value{number}") for number, term in enumerate(applications)}
    return Model({names.get(term, term): value for term, value in values.items()}, names)
