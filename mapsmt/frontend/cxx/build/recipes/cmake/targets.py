"""Folders, targets and sources, with their properties."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from mapsmt.frontend.cxx.build.doubt import any_holds
from mapsmt.frontend.cxx.build.recipes.cmake.scope import Scope

Branches: TypeAlias = tuple[object, ...]
"""The undecided branches that a command stands in, outermost first."""


def implies(branches: Branches, others: Branches) -> bool:
    """Whether a command in `others` has run if one in `branches` has."""
    return branches[: len(others)] == others


class Entry(NamedTuple):
    """What one command added to a property."""

    text: str
    folder: str
    branches: Branches


Properties: TypeAlias = defaultdict[str, list[Entry]]


def no_properties() -> Properties:
    return defaultdict(list)


@dataclass(slots=True)
class Folder:
    path: str
    binary: str
    scope: Scope
    properties: Properties = field(default_factory=no_properties)
    is_lost: bool = False
    """Whether something ran here, or above, that may have changed any flag."""
    sources: defaultdict[str, Properties] = field(
        default_factory=lambda: defaultdict(no_properties)
    )
    """The properties of a source hold for the targets of one folder."""


@dataclass(slots=True, eq=False)
class Target:
    name: str
    folder: Folder
    branches: Branches
    properties: Properties = field(default_factory=no_properties)
    module: str = ""
    """`CUDA` or `HIP`, if FindCUDA or FindHIP made it. Those run the compiler on their own."""
    variables: Scope | None = None
    """As they were when such a module read them."""


class Project:
    def __init__(self) -> None:
        self.targets: dict[str, Target] = {}
        """Also by their aliases."""
        self.made: list[Target] = []
        """Each branch of an undecided `if` may make a target of one name."""
        self.folders: dict[str, Folder] = {}
        self.properties = no_properties()

    def named(self, name: str) -> Iterator[Target]:
        if target := self.targets.get(name):
            yield from (each for each in self.made if each.name == target.name)

    def has(self, name: str, branches: Branches) -> bool | None:
        return any_holds(implies(branches, each.branches) or None for each in self.named(name))
