"""What a grade may ask of a kernel's callers, and the kernel under it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import IntEnum

from mapsmt.algebra.terms import Term
from mapsmt.algebra.to_syntax import Writer
from mapsmt.core.expressions import Binary, BinaryOperator, Expr
from mapsmt.core.signature import Array, Assumption, Order, Promise
from mapsmt.core.unit import Program
from mapsmt.frontend.text.expression_printer import print_expression
from mapsmt.frontend.text.spelling import spell


class Kind(IntEnum):
    """The catalogue. Among sets of one size, that of the earlier kinds is taken."""

    STRIDE = 0
    SIGN = 1
    TABLE = 2
    MULTIPLE = 3
    TILE = 4


@dataclass(frozen=True, slots=True)
class Precondition:
    text: str
    """As `--assume` takes it."""
    kind: Kind = field(compare=False)
    says: Expr | Promise = field(compare=False)

    @property
    def subject(self) -> Expr | None:
        """What a comparison is about."""
        return self.says.left if isinstance(self.says, Binary) else None


def stating(kind: Kind, condition: Expr) -> Precondition:
    return Precondition(print_expression(condition), kind, condition)


def comparing(kind: Kind, left: Term, symbol: BinaryOperator, right: Term) -> Precondition:
    return stating(kind, Binary(symbol, written(left), written(right)))


def promising(order: Order, array: Array) -> Precondition:
    text = f"{order}({spell(array.label or array.name)})"
    return Precondition(text, Kind.TABLE, Promise(order, array.name))


def written(term: Term) -> Expr:
    return Writer(total=False)(term)


def under(program: Program, preconditions: Iterable[Precondition]) -> Program:
    signature = program.signature
    for each in preconditions:
        if isinstance(each.says, Promise):
            signature = replace(signature, promises=(*signature.promises, each.says))
        else:
            assumption = Assumption(each.says, each.text)
            signature = replace(signature, assumptions=(*signature.assumptions, assumption))
    return replace(program, signature=signature)
