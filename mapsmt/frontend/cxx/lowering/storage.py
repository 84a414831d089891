"""The ways in which an object can be held. `places` reads and writes them."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TypeAlias

from mapsmt.core.expressions import Expr, IntType
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.types import Type


@dataclass(eq=False, slots=True)
class Local:
    """An object that is held in variables."""

    origin: Node
    variables: dict[int, tuple[str, IntType]]
    """By offset."""
    bound: dict[int, Place] = field(default_factory=dict)
    """The objects in variables that its members of reference type refer to."""
    initialised: dict[int, Place | None] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Registers:
    type: Type
    local: Local
    offset: int = 0


@dataclass(frozen=True, slots=True)
class Memory:
    type: Type
    address: Expr
    bits: tuple[int, int, int] | None = None
    """As `Field.bits`."""


@dataclass(frozen=True, slots=True)
class Constant:
    """A scalar that is only ever read."""

    type: Type
    value: Expr


@dataclass(frozen=True, slots=True)
class Alias:
    """A pointer that is only ever read, and points to `target`."""

    type: Type
    target: Place


@dataclass(frozen=True, slots=True)
class Choice:
    type: Type
    test: Expr
    then: Place
    otherwise: Place


Place: TypeAlias = Registers | Memory | Constant | Alias | Choice
