"""A launch as the machine meets it, in the terms of one run."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from mapsmt.core.expressions import Expr
from mapsmt.core.span import Span
from mapsmt.frontend.cxx.host.state import State
from mapsmt.frontend.cxx.lowering.arguments import Slot
from mapsmt.frontend.cxx.syntax.nodes import Node

KernelKey = tuple[str, str]
"""The name of a kernel as written and, if that is known, which instance or overload it is."""


class Pick(Enum):
    """How far the choice of a launch's kernel was followed."""

    SURE = auto()
    AMONG_OTHERS = auto()
    """The pointer is one of several kernels, so the sizes may be another's."""
    POSSIBLE = auto()
    """The pointer comes from code out of sight, which has been handed this kernel."""


class Pointer(NamedTuple):
    value: Expr
    element: int
    is_writable: bool


@dataclass(frozen=True, slots=True)
class Record:
    kernel: KernelKey
    span: Span
    function: Node
    """The one that holds the launch."""
    calls: tuple[tuple[Node, Span], ...]
    """The functions that lead to it, each with the place of its call, outermost first."""
    sizes: dict[str, Expr]
    """By names like `gridDim.x`."""
    scalars: dict[Slot, Expr]
    pointers: dict[Slot | str, Pointer]
    """With those that variables of the device hold, by their names."""
    handles: tuple[Slot, ...]
    """The scalars that may stand for surfaces."""
    state: State
    is_cooperative: bool | None
    """`None` where an attribute of the launch may make it so."""
    pick: Pick
