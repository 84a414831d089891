"""What a careful caller does, and the kernel under it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import TypeAlias

from mapsmt.algebra.terms import Term
from mapsmt.algebra.to_syntax import Writer
from mapsmt.core.expressions import Binary, BinaryOperator, Expr, names
from mapsmt.core.signature import HOST, Assumption, Promise
from mapsmt.core.unit import Program
from mapsmt.frontend.text.expression_printer import print_expression


class Kind(IntEnum):
    """In the order of `unless`. Where a proof can do without either of two, the later one goes."""

    SIGN = 0
    SIZE = 1
    MULTIPLE = 2
    STRIDE = 3
    TABLE = 4
    TILE = 5
    LIMIT = 6


@dataclass(frozen=True, slots=True)
class Condition:
    text: str
    """As `--assume` takes it."""
    kind: Kind = field(compare=False)
    says: Expr | Promise = field(compare=False)
    otherwise: str = field(compare=False)
    """What a caller does who breaks it."""
    is_offered: bool = field(default=True, compare=False)
    """Whether it may stand in `unless`. The others only keep odd callers out of a search."""

    @property
    def left(self) -> Expr | None:
        return self.says.left if isinstance(self.says, Binary) else None

    @property
    def names(self) -> list[str]:
        return [] if isinstance(self.says, Promise) else list(names(self.says))


Chosen: TypeAlias = frozenset[Condition]


def stating(kind: Kind, says: Expr, otherwise: str) -> Condition:
    """`--assume` knows no value of the host code."""
    is_offered = kind is not Kind.LIMIT and not any(name.startswith(HOST) for name in names(says))
    return Condition(print_expression(says), kind, says, otherwise, is_offered)


def comparing(kind: Kind, left: Term, symbol: BinaryOperator, right: Term, how: str) -> Condition:
    """`how` says what `left` is otherwise, with `{}` for `right`."""
    bound = str(right.data) if right.is_const else quoted(right)
    says = Binary(symbol, written(left), written(right))
    return stating(kind, says, f"{quoted(left)} is {how.format(bound)}")


def written(term: Term) -> Expr:
    return Writer(total=False)(term)


def quoted(term: Term) -> str:
    return f"`{print_expression(written(term))}`"


def in_order(conditions: Iterable[Condition]) -> list[Condition]:
    return sorted(conditions, key=lambda each: (each.kind, each.text))


def texts(conditions: Iterable[Condition]) -> tuple[str, ...]:
    """`n > 0` says that `n >= 0` too."""
    found = in_order(conditions)
    positive = {each.left for each in found if each.kind is Kind.SIZE}
    return tuple(c.text for c in found if c.kind is not Kind.SIGN or c.left not in positive)


def under(program: Program, conditions: Iterable[Condition]) -> Program:
    signature = program.signature
    for each in in_order(conditions):
        if isinstance(each.says, Promise):
            signature = replace(signature, promises=(*signature.promises, each.says))
        else:
            assumption = Assumption(each.says, each.text)
            signature = replace(signature, assumptions=(*signature.assumptions, assumption))
    return replace(program, signature=signature)
