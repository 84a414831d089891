"""The parser of .bcu, the paper's BabyCUDA. Each binder gets a variable of its own."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from functools import cache

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Binary, Call, Cond, Convert, Expr, Unary, Var
from mapsmt.core.signature import Signature
from mapsmt.frontend.text import spelling
from mapsmt.frontend.text.control_grammar import (
    COMMENTS,
    Constructors,
    end,
    scope_follows,
    sequence,
)
from mapsmt.frontend.text.expression_grammar import expression_grammar, indices
from mapsmt.frontend.text.grammar import (
    Choice,
    Element,
    here,
    keyword,
    mark,
    name,
    rule,
    run,
    whole,
    word,
)
from mapsmt.frontend.text.scoping import declared, with_parameters
from mapsmt.frontend.text.source import Source

_CELL = rf"(?>{spelling.NAME})\s*\["


def parse(text: str, file: str, title: str) -> k.Kernel:
    source = Source(text, file, COMMENTS)
    written = tuple(run(_grammar(), source))
    # A binder keeps its name where it can, which takes knowing the free names first.
    survey = _Renamer(source, set())
    survey.body(written)
    signature = with_parameters(Signature(), survey.free)
    body = _Renamer(source, set(declared(signature))).body(written)
    return k.Kernel(title, signature, body, source.span(len(source) - len(source.lstrip())))


@cache
def _grammar() -> Element:
    expression = expression_grammar()
    body = sequence(expression, Constructors(k.If, k.For), lambda _: _statements(expression))
    return whole(body, "a statement")


def _statements(expression: Element) -> Mapping[str, Element]:
    cell = rule(name("an array") - indices(expression), _cell)
    value = here() + Choice("an expression", {_CELL: cell, "": expression})
    return {
        word("let"): rule(keyword("let") - name() - mark("=") - value - scope_follows(), _let),
        word("sync"): rule(keyword("sync") - end(), _barrier),
        word("assume"): rule(keyword("assume") - here() - expression - here() - end(), _assume),
        _CELL: rule(
            cell - mark(":=") - expression - end(),
            lambda source, at, place, stored: k.Store(place, stored, source.span(at)),
        ),
    }


def _cell(source: Source, at: int, array: str, index: tuple[Expr, ...]) -> k.Cell:
    source.check_rank(at, array, len(index))
    return k.Cell(array, index)


def _let(source: Source, at: int, target: str, start: int, value: k.Cell | Expr) -> k.Statement:
    if isinstance(value, k.Cell):
        return k.Load(target, value, source.span(start))
    return k.Assign(target, value, source.span(at))


def _barrier(source: Source, at: int) -> k.Barrier:
    source.last_barrier = at
    return k.Barrier(span=source.span(at))


def _assume(source: Source, at: int, start: int, condition: Expr, stop: int) -> k.Assume:
    return k.Assume(condition, source.words(start, stop), source.span(at))


class _Renamer:
    """Calls the second binder of `x` `x.2`, and so on, and collects the names that none binds."""

    def __init__(self, source: Source, taken: set[str]) -> None:
        self.free: dict[str, None] = {}
        self._taken = taken
        self._written = {spelling.unquote(text) for text in re.findall(spelling.NAME, source)}
        self._copies: Counter[str] = Counter()
        self._scope: dict[str, list[str]] = {}
        self._binders: list[str] = []

    def body(self, body: k.Body) -> k.Body:
        """Rename a block, and end the scope of its binders."""
        before = len(self._binders)
        result = tuple(map(self._statement, body))
        self._unbind(before)
        return result

    def _statement(self, statement: k.Statement) -> k.Statement:
        match statement:
            case k.Load(target, k.Cell() as cell, span):
                place = self._cell(cell)
                return k.Load(self._bind(target), place, span)
            case k.Assign(target, value, span):
                value = self._expression(value)
                return k.Assign(self._bind(target), value, span)
            case k.Store(k.Cell() as cell, value, span):
                return k.Store(self._cell(cell), self._expression(value), span)
            case k.Assume(condition, text, span):
                return k.Assume(self._expression(condition), text, span)
            case k.If(condition, then, otherwise, span):
                condition = self._expression(condition)
                return k.If(condition, self.body(then), self.body(otherwise), span)
            case k.For(variable, low, high, body, step, geometric, span):
                low, high, step = map(self._expression, (low, high, step))
                before = len(self._binders)
                loop = k.For(
                    self._bind(variable), low, high, self.body(body), step, geometric, span
                )
                self._unbind(before)
                return loop
        return statement

    def _bind(self, written: str) -> str:
        fresh = written
        while fresh in self._taken or (fresh != written and fresh in self._written):
            self._copies[written] += 1
            fresh = f"{written}.{self._copies[written] + 1}"
        self._taken.add(fresh)
        self._scope.setdefault(written, []).append(fresh)
        self._binders.append(written)
        return fresh

    def _unbind(self, keep: int) -> None:
        while len(self._binders) > keep:
            self._scope[self._binders.pop()].pop()

    def _cell(self, cell: k.Cell) -> k.Cell:
        return k.Cell(cell.array, tuple(map(self._expression, cell.indices)))

    def _expression(self, expression: Expr) -> Expr:
        rename = self._expression
        match expression:
            case Var(written) if self._scope.get(written):
                return Var(self._scope[written][-1])
            case Var(written):
                self.free[written] = None
            case Unary(operator, operand):
                return Unary(operator, rename(operand))
            case Binary(operator, left, right):
                return Binary(operator, rename(left), rename(right))
            case Cond(test, then, otherwise):
                return Cond(rename(test), rename(then), rename(otherwise))
            case Convert(operand, kind):
                return Convert(rename(operand), kind)
            case Call(function, given):
                return Call(function, tuple(map(rename, given)))
        return expression
