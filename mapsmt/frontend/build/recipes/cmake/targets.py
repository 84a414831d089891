"""The properties of folders, targets and sources, and the command lines that they add up to."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from mapsmt.frontend.build.command_line import read_flags, split_words
from mapsmt.frontend.build.doubt import DOUBTFUL, doubted, is_sure, plain
from mapsmt.frontend.build.generated import is_false
from mapsmt.frontend.build.recipes.cmake.generator_expressions import evaluated
from mapsmt.frontend.build.recipes.cmake.scope import Scope, items
from mapsmt.frontend.build.recipes.recipe import Recipe

Branches: TypeAlias = tuple[object, ...]
"""The undecided branches that a command stands in, outermost first."""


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


@dataclass(slots=True, eq=False)
class Target:
    name: str
    folder: Folder
    branches: Branches
    properties: Properties = field(default_factory=no_properties)
    find_cuda: bool = False
    """Made by the module FindCUDA, which has variables of its own for nvcc's flags."""


class Project:
    def __init__(self) -> None:
        self.targets: dict[str, Target] = {}
        """Also by their aliases."""
        self.made: list[Target] = []
        """Each branch of an undecided `if` may make a target of one name."""
        self.sources: dict[str, Properties] = defaultdict(no_properties)
        self.properties = no_properties()

    def compile(self, recipe: Recipe, target: Target) -> None:
        line = _CommandLine(self, target)
        words = list(line.words())
        flags = read_flags(words, target.folder.binary)
        for source in line.paths(line.used("SOURCES")):
            own = self.sources.get(source)
            if own is None:
                recipe.compiles([source], "", flags)
            elif is_false("".join(line.values(own["HEADER_FILE_ONLY"]))):
                more = [*words, *line.flags(own)]
                recipe.compiles([source], "", read_flags(more, target.folder.binary))


class _CommandLine:
    def __init__(self, project: Project, target: Target) -> None:
        self._project, self._target, self._scope = project, target, target.folder.scope
        self._configuration = self._scope["CMAKE_BUILD_TYPE"]
        self._asked: set[tuple[str, str]] = set()
        self._linked: dict[Target, bool] = {}
        """The targets whose interfaces count, and whether each surely does."""
        self._link(target.properties["LINK_LIBRARIES"], sure=True)

    def _link(self, entries: list[Entry], sure: bool) -> None:
        for name in self.values(entries):
            other, surely = self._project.targets.get(plain(name)), sure and is_sure(name)
            if other and (other not in self._linked or surely > self._linked[other]):
                self._linked[other] = surely
                self._link(other.properties["INTERFACE_LINK_LIBRARIES"], surely)

    def values(self, entries: Iterable[Entry]) -> Iterator[str]:
        """An entry is sure if the target would not be there without it."""
        for text, _, branches in entries:
            value = evaluated(text, self._configuration, self._property)
            sure = self._target.branches[: len(branches)] == branches
            yield from items(value if sure else doubted(value))

    def paths(self, entries: Iterable[Entry]) -> Iterator[str]:
        for entry in entries:
            for path in self.values([entry]):
                yield os.path.normpath(os.path.join(entry.folder, plain(path)))

    def _property(self, name: str, key: str) -> str:
        target = self._project.targets.get(name or self._target.name)
        if target is None or (name, key) in self._asked:
            return ""
        self._asked.add((name, key))
        read = self.paths if key.endswith("DIRECTORIES") else self.values
        value = ";".join(read(target.properties[key]))
        self._asked.remove((name, key))
        return value

    def used(self, key: str) -> list[Entry]:
        """The target's own entries, and then those that it gets by linking."""
        entries = list(self._target.properties[key])
        for other, sure in self._linked.items():
            offered = other.properties[f"INTERFACE_{key}"]
            entries += (entry if sure else entry._replace(branches=(other,)) for entry in offered)
        return entries

    def words(self) -> Iterator[str]:
        target, folder = self._target, self._target.folder
        if not is_false(self._scope["CMAKE_INCLUDE_CURRENT_DIR"]):
            yield from (f"-I{folder.binary}", f"-I{folder.path}")
        merged = no_properties()
        for key in ("INCLUDE_DIRECTORIES", "COMPILE_DEFINITIONS"):
            merged[key] = [*folder.properties[key], *self.used(key)]
        yield from self.flags(merged)
        for name in ("CMAKE_CXX_FLAGS", "CUDA_NVCC_FLAGS")[: 2 * target.find_cuda] or [
            "CMAKE_CUDA_FLAGS"
        ]:
            for variable in (name, f"{name}_{self._configuration.upper()}"):
                yield from split_words(self._scope[variable].replace(";", " "))
        merged.clear()
        merged["COMPILE_FLAGS"] = [*folder.properties["DEFINITIONS"], *self.used("COMPILE_FLAGS")]
        merged["COMPILE_OPTIONS"] = self.used("COMPILE_OPTIONS")
        yield from self.flags(merged)
        yield from self._standard()
        for name in self.values(target.properties["CUDA_ARCHITECTURES"]):
            if re.match(r"\d", name):
                yield f"-arch=compute_{name}"

    def flags(self, properties: Properties) -> Iterator[str]:
        yield from (f"-I{path}" for path in self.paths(properties["INCLUDE_DIRECTORIES"]))
        for definition in self.values(properties["COMPILE_DEFINITIONS"]):
            yield f"-D{definition.removeprefix('-D')}".replace(",", "\\,")
        for text in self.values(properties["COMPILE_FLAGS"]):
            yield from split_words(text)
        for option in self.values(properties["COMPILE_OPTIONS"]):
            if option.startswith("SHELL:"):
                yield from split_words(option.removeprefix("SHELL:"))
            else:
                yield option

    def _standard(self) -> list[str]:
        own = self._target.properties
        stated = [*self.values(own["CUDA_STANDARD"])] or [*self.values(own["CXX_STANDARD"])]
        features = " ".join(self.values(self.used("COMPILE_FEATURES")))
        years = [*stated[-1:], *re.findall(r"(?:cxx|cuda)_std_(\d+)", features)]
        years = [year.rstrip(DOUBTFUL) for year in years if year != "98"]
        return [f"-std=c++{max(years)}"] if years else []
