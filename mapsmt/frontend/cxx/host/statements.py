"""The statements that host code has besides those of `core.kernel`.

Every object of host code lives in memory, and a call is handed the addresses of its operands.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Expr
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.types import Type


class Operand(NamedTuple):
    type: Type
    address: Expr
    is_reference: bool = False
    """Whether it is the caller's own object, as opposed to a copy."""
    is_viewed: bool = False
    """Whether it is the object of a `const` method."""


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class Event(k.Unmodelled):
    reason: str = "host code"


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class Call(Event):
    function: Node | Expr
    """The function, or a pointer to it."""
    this: Operand | None = None
    arguments: tuple[Operand, ...] = ()
    result: Operand | None = None
    is_virtual: bool = False

    @property
    def operands(self) -> tuple[Operand, ...]:
        return self.arguments if self.this is None else (self.this, *self.arguments)


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class Start(Event):
    """`kernel<<<grid, block>>>(arguments)`."""

    kernel: Expr
    grid: Operand
    block: Operand
    arguments: tuple[Operand | None, ...]


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class Allocate(Event):
    target: str
    type: Type


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class Unread(Event):
    """Code that cannot be lowered. It is taken as a call of a function that is out of sight."""

    named: tuple[Operand, ...] = ()
    """It may change these, but does not point them at one another's buffers."""
    results: tuple[Operand, ...] = ()
    """It may leave anything in these, also a pointer into what it names."""
    functions: tuple[Expr, ...] = ()
    text: str = ""
    """Equal for pieces that may well give one pointer."""


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class Throw(Event):
    pass


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class Try(Event):
    body: k.Body
    handler: k.Body


class Storage(NamedTuple):
    """What a name in an `Address` stands for."""

    label: str
    type: Type
    declaration: Node | None = None
    """Of a function, or of a variable that outlasts the call."""
    text: bytes | None = None


@dataclass(slots=True, eq=False)
class Procedure:
    """A host function. It is run with the addresses of its operands in the variables named here."""

    body: k.Body
    parameters: tuple[str, ...]
    storage: dict[str, Storage]
    merged: frozenset[str]
    """The variables that several statements assign."""
    carried: frozenset[str]
    """Those of them that take a value from one iteration of a loop to the next."""


THIS, RESULT = "this", "result"


def walk(body: k.Body) -> Iterator[k.Statement]:
    for statement in k.statements(body):
        yield statement
        if isinstance(statement, Try):
            yield from walk((*statement.body, *statement.handler))
