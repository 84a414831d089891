"""Turns a flat run of operands and operators into a tree."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, cast

from mapsmt.core.expressions import Binary, BinaryOperator, Expr, Unary, UnaryOperator
from mapsmt.frontend.text.source import Source
from mapsmt.frontend.text.spelling import COMPARISONS, PREFIX

MAX_CHAIN = 200
"""A longer chain of one associative operator, or of `+` and `-`, becomes a balanced tree."""

_ASSOCIATIVE = frozenset({"*", "&&", "||", "&", "|", "^"})
_ADDITIVE = frozenset({"+", "-"})


class Operator(NamedTuple):
    symbol: str
    precedence: int
    offset: int


def fold(source: Source, run: Sequence[Expr | Operator]) -> Expr:
    return _Run(source, run).expression(0)


def chain(source: Source, operator: Operator, terms: Sequence[Expr]) -> Expr:
    """`terms`, joined by one operator."""
    return _join(source, list(terms), [operator] * (len(terms) - 1))


class _Run:
    """Precedence climbing, which gathers each chain of one precedence before it joins it."""

    def __init__(self, source: Source, run: Sequence[Expr | Operator]) -> None:
        self._source = source
        self._rest = list(reversed(run))

    def expression(self, lowest: int) -> Expr:
        result = self._operand()
        while (level := self._next_level()) >= lowest:
            terms, operators = [result], []
            while self._next_level() == level:
                operators.append(cast(Operator, self._rest.pop()))
                terms.append(self.expression(level + 1))
            result = _join(self._source, terms, operators)
        return result

    def _next_level(self) -> int:
        return cast(Operator, self._rest[-1]).precedence if self._rest else -1

    def _operand(self) -> Expr:
        prefixes = []
        while isinstance(item := self._rest.pop(), Operator):
            prefixes.append(item)
        for prefix in reversed(prefixes):
            if prefix.precedence < PREFIX:
                self._rest.append(item)
                item = self._loose_operand(prefix)
            item = self._source.node(prefix.offset, Unary(cast(UnaryOperator, prefix.symbol), item))
        return item

    def _loose_operand(self, prefix: Operator) -> Expr:
        """What a loose `!` applies to. One inside another would be `!a == !b`: ask for brackets."""
        for item in reversed(self._rest):
            if isinstance(item, Operator) and item.precedence <= prefix.precedence:
                if item.symbol == prefix.symbol:
                    raise self._source.error(item.offset, "this '!' needs brackets around it")
                break
        return self.expression(prefix.precedence)


def _join(source: Source, terms: list[Expr], operators: list[Operator]) -> Expr:
    symbols = {operator.symbol for operator in operators}
    if len(operators) > 1 and symbols <= COMPARISONS:
        raise source.error(
            operators[1].offset, "comparisons cannot be chained", "write `a < b && b < c`"
        )
    if len(terms) > MAX_CHAIN and (symbols <= _ADDITIVE or symbols <= _ASSOCIATIVE):
        half = len(terms) // 2
        middle, right = operators[half - 1], operators[half:]
        if middle.symbol == "-":  # a - b + c is a - (b - c)
            right = [o._replace(symbol="+" if o.symbol == "-" else "-") for o in right]
        left = _join(source, terms[:half], operators[: half - 1])
        terms, operators = [left, _join(source, terms[half:], right)], [middle]
    result = terms[0]
    for operator, term in zip(operators, terms[1:], strict=True):
        symbol = cast(BinaryOperator, operator.symbol)
        result = source.node(operator.offset, Binary(symbol, result, term))
    return result
