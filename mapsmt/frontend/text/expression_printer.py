"""Expressions as text that parses back to equal ones.

Inferred expressions share their parts, and would be exponentially long if written out. So a long
part that is used twice gets an abbreviation, `$1`. The parser puts the part back wherever that
stands, so nothing moves out of a binder's scope, and no division out from under its guard.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from mapsmt.core.expressions import (
    Address,
    Binary,
    Call,
    Cond,
    Convert,
    Expr,
    Num,
    Unary,
    Unknown,
    Var,
    operands,
    subexpressions,
)
from mapsmt.frontend.text.spelling import COMPARISONS, PRECEDENCE, PREFIX, spell, unpaired

LONG = 48
VERY_LONG = 400
_TALL = 90
"""Well within the parser's limits on brackets and on chains."""
_CONDITIONAL = 0
_ATOM = PREFIX + 1
_COMPARING = {PRECEDENCE[operator] for operator in COMPARISONS}
_BITWISE = {"&", "|", "^", "<<", ">>"}


@dataclass(frozen=True, slots=True)
class _Text:
    text: str
    precedence: int
    height: int = 0
    needs: tuple[int, ...] = ()
    """The abbreviations that `text` mentions."""


def print_expression(expression: Expr) -> str:
    """The expression on one line, for people. Only a very long one ends in `where $1 = ...`."""
    printer = ExpressionPrinter([expression], VERY_LONG)
    text = printer.text(expression)
    definitions = printer.take_definitions()
    return f"{text} where {', '.join(definitions)}" if definitions else text


def print_number(value: int) -> str:
    # Python refuses to write very long numbers in decimal.
    return str(value) if value.bit_length() <= 128 else hex(value)


class ExpressionPrinter:
    """Prints the expressions `roots`, which share one set of abbreviations."""

    def __init__(self, roots: Iterable[Expr], long: int | None = LONG) -> None:
        """A shared part gets a name if it is longer than `long`; with `None`, no part does."""
        self._roots = list(roots)  # keeps alive the nodes whose identities are keys below
        self._class: dict[int, int] = {}
        self._texts: list[_Text] = []
        self._undefined: dict[int, _Text] = {}
        self._pending: set[int] = set()
        members, uses = self._classify()
        number = 0
        for index, node in enumerate(members):
            text = self._compose(node)
            if long and (text.height >= _TALL or (uses[index] > 1 and len(text.text) > long)):
                number += 1
                self._undefined[number] = text
                text = _Text(f"${number}", _ATOM, 0, (number,))
            self._texts.append(text)

    def text(self, root: Expr) -> str:
        text = self._texts[self._class[id(root)]]
        self._pending.update(text.needs)
        return text.text

    def take_definitions(self) -> list[str]:
        """`$1 = ...` for each abbreviation that the texts so far need, and that is still owed."""
        owed = {}
        while self._pending:
            number = self._pending.pop()
            if number in self._undefined:
                owed[number] = self._undefined.pop(number)
                self._pending.update(owed[number].needs)
        return [f"${number} = {owed[number].text}" for number in sorted(owed)]

    def _classify(self) -> tuple[list[Expr], Counter[int]]:
        """One node for each class of equal ones, operands first, and how often each is used.

        The nodes' own `==` and `hash` would walk shared parts again and again.
        """
        classes: dict[tuple[object, ...], int] = {}
        members: list[Expr] = []
        uses: Counter[int] = Counter()
        for node in subexpressions(*self._roots):
            parts = [self._class[id(operand)] for operand in operands(node)]
            key = (type(node), _label(node), *parts)
            if key not in classes:
                classes[key] = len(members)
                members.append(node)
                uses.update(parts)
            self._class[id(node)] = classes[key]
        uses.update(self._class[id(root)] for root in self._roots)
        return members, uses

    def _compose(self, node: Expr) -> _Text:
        parts = [self._texts[self._class[id(operand)]] for operand in operands(node)]
        text, precedence = _layout(node, parts)
        height = 1 + max((part.height for part in parts), default=0)
        needs = dict.fromkeys(number for part in parts for number in part.needs)
        return _Text(text, precedence, height, tuple(needs))


def _label(node: Expr) -> str:
    """What `node` is written with, apart from its operands."""
    match node:
        case Num(value):
            return print_number(value)
        case Var(name):
            return spell(name) if unpaired(name) == name else name[:2] + spell(name[2:])
        case Address(array):
            return f"&{spell(array)}"
        case Unary(operator) | Binary(operator):
            return operator
        case Convert(_, kind):
            return str(kind)
        case Call(function):
            return spell(function)
        case Unknown(name, _, result):
            return f"?{spell(name)}:{result}" if result else f"?{spell(name)}"
    return "?"


def _layout(node: Expr, parts: list[_Text]) -> tuple[str, int]:
    label = _label(node)
    match node:
        case Unary(operator, operand):
            literal = operator == "-" and isinstance(operand, Num)  # `-3` is one number
            return label + _bracket(parts[0], _ATOM + literal), PREFIX
        case Binary(operator):
            level = PRECEDENCE[operator]
            left, right = level, level + 1
            if operator in COMPARISONS:
                left = right = max(_COMPARING) + 1
            elif operator in _BITWISE:  # few readers know where C puts these
                left, right = level if parts[0].precedence == level else PREFIX, PREFIX
            return f"{_bracket(parts[0], left)} {label} {_bracket(parts[1], right)}", level
        case Cond():
            test, then = (_bracket(part, _CONDITIONAL + 1) for part in parts[:2])
            return f"{test} ? {then} : {parts[2].text}", _CONDITIONAL
        case Convert() | Call() | Unknown(arguments=(_, *_)):
            return f"{label}({', '.join(part.text for part in parts)})", _ATOM
    return label, _ATOM


def _bracket(part: _Text, least: int) -> str:
    return part.text if part.precedence >= least else f"({part.text})"
