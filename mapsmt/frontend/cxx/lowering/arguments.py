"""How a launch and its kernel both name the parts of the arguments."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from mapsmt.core.expressions import Expr
from mapsmt.frontend.cxx.syntax import lambdas
from mapsmt.frontend.cxx.syntax.types import Leaf, Type

Slot: TypeAlias = tuple[int, int]
"""A scalar among the arguments: the number of the parameter, and the offset within it."""


class Named(NamedTuple):
    """The address of a variable of the device, or else the pointer that the variable holds."""

    name: str
    held: bool


Aliases: TypeAlias = Mapping[Slot, tuple[Slot | Named | None, Expr]]
"""Pointers that lie at an offset from the start of one slot's array, a variable, or null."""

DISTANCE = "distance.between"
"""In the name of the offset between two pointers that may or may not be in one buffer."""

_MAX_LEAVES = 128


def is_handle(of: Type) -> bool:
    """Whether it is the type of a surface object, which stands for memory as a pointer does."""
    return str(of.plain) == "unsigned long long"


def parameter_leaves(of: Type) -> list[Leaf] | None:
    """The scalars of a parameter that each get a name in the signature."""
    leaves = of.leaves(_MAX_LEAVES)
    if leaves is None or not lambdas.is_closure(of):
        return leaves
    starts = [
        (field.offset, named.name if named else "this") for field, named in lambdas.captured(of)
    ]
    names = [max(start for start in starts if start[0] <= leaf.offset)[1] for leaf in leaves]
    return [
        replace(leaf, path=f".{name}{leaf.path}") for name, leaf in zip(names, leaves, strict=True)
    ]
