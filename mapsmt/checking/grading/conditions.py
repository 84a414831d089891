"""What a careful caller does, and the kernel under it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import TypeAlias

from mapsmt.algebra.terms import Term
from mapsmt.core.expressions import Expr
from mapsmt.core.signature import Assumption, Promise
from mapsmt.core.unit import Program


class Kind(IntEnum):
    """In the order of `unless`. Where a proof can do without either of two, the later one goes."""

    SIGN = 0
    SIZE = 1
    MULTIPLE = 2
    STRIDE = 3
    TABLE = 4
    TILE = 5
    LIMIT = 6


@dataclass(frozen=True, slots=True, order=True)
class Condition:
    kind: Kind
    text: str
    """As `--assume` takes it."""
    says: Expr | Promise = field(compare=False)
    test: Term = field(compare=False)
    """A caller whose values fail it is odd. It is true for a condition on a table."""
    about: str = field(compare=False)
    otherwise: str = field(compare=False)
    """What such a caller does."""
    is_offered: bool = field(compare=False)
    """Whether it may stand in `unless`. The others only keep odd callers out of a search."""


Chosen: TypeAlias = frozenset[Condition]


def texts(conditions: Iterable[Condition]) -> tuple[str, ...]:
    """`n > 0` says that `n >= 0` too."""
    found = sorted(conditions)
    positive = {each.about for each in found if each.kind is Kind.SIZE}
    return tuple(c.text for c in found if c.kind is not Kind.SIGN or c.about not in positive)


def needs(broken: Iterable[Condition]) -> tuple[str, ...]:
    """Of those about one value, the first says it best: a stride that is 0 is also too small."""
    said: dict[str, str] = {}
    return tuple(dict.fromkeys(said.setdefault(c.about, c.otherwise) for c in sorted(broken)))


def under(program: Program, conditions: Iterable[Condition]) -> Program:
    found, old = sorted(conditions), program.signature
    promises = (c.says for c in found if isinstance(c.says, Promise))
    facts = (Assumption(c.says, c.text) for c in found if not isinstance(c.says, Promise))
    new = replace(old, promises=(*old.promises, *promises), assumptions=(*old.assumptions, *facts))
    return replace(program, signature=new)
