"""The commands that make targets, and that give properties to them, to folders and to sources."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from mapsmt.frontend.build.doubt import UNKNOWN, plain
from mapsmt.frontend.build.recipes.cmake.computing import absolute
from mapsmt.frontend.build.recipes.cmake.scope import Scope, items, sections
from mapsmt.frontend.build.recipes.cmake.targets import (
    Branches,
    Entry,
    Folder,
    Project,
    Properties,
    Target,
)

_OF_TARGETS = {
    "target_sources": "SOURCES",
    "target_include_directories": "INCLUDE_DIRECTORIES",
    "target_compile_definitions": "COMPILE_DEFINITIONS",
    "target_compile_options": "COMPILE_OPTIONS",
    "target_compile_features": "COMPILE_FEATURES",
    "target_link_libraries": "LINK_LIBRARIES",
}
_OF_FOLDERS = {
    "include_directories": "INCLUDE_DIRECTORIES",
    "cuda_include_directories": "INCLUDE_DIRECTORIES",
    "add_compile_definitions": "COMPILE_DEFINITIONS",
    "add_definitions": "DEFINITIONS",
    "add_compile_options": "COMPILE_OPTIONS",
    "link_libraries": "LINK_LIBRARIES",
}
_REACHES = {
    "": ("", "INTERFACE_"),
    "PUBLIC": ("", "INTERFACE_"),
    "LINK_PUBLIC": ("", "INTERFACE_"),
    "PRIVATE": ("",),
    "LINK_PRIVATE": ("",),
    "INTERFACE": ("INTERFACE_",),
}
_MODIFIERS = ("SYSTEM", "BEFORE", "AFTER")
_FROM_VARIABLES = ("CUDA_STANDARD", "CXX_STANDARD", "CUDA_ARCHITECTURES")
# Besides CMake's own, those of modules: `cuda_add_library`, `pybind11_add_module` and the like.
_MAKES_A_TARGET = re.compile(r"(\w+_)?add_(\w+_)?(library|executable|module)|cuda_compile\w*")


@dataclass(slots=True)
class Declarations:
    """Where a command stands."""

    project: Project
    folder: Folder
    scope: Scope
    branches: Branches

    def run(self, command: str, words: list[str]) -> None:
        match [command, *words]:
            case [_, name, *rest] if command in _OF_TARGETS:
                for target in self._targets([name]):
                    for reach, values in sections(rest, _REACHES.keys() - {""}).items():
                        for prefix in _REACHES[reach]:
                            self._add(target[prefix + _OF_TARGETS[command]], values, rest[:2])
            case _ if command in _OF_FOLDERS:
                self._add(self.folder.properties[_OF_FOLDERS[command]], words, words[:2])
            case ["remove_definitions", *flags]:
                entries = self.folder.properties["DEFINITIONS"]
                kept = ([w for w in items(entry.text) if w not in flags] for entry in entries)
                entries[:] = [
                    e._replace(text=";".join(k)) for e, k in zip(entries, kept, strict=True)
                ]
            case ["add_library" | "add_executable", alias, "ALIAS", name]:
                self.project.targets[alias] = self.project.targets[name]
            case [_, name, *rest] if _MAKES_A_TARGET.fullmatch(command):
                self._make(name, rest, find_cuda=command.startswith("cuda_"))
            case ["set_target_properties" | "set_source_files_properties", *rest]:
                parts = sections(rest, ["PROPERTIES"])
                pairs = zip(parts["PROPERTIES"][::2], parts["PROPERTIES"][1::2], strict=False)
                kind = "TARGET" if "target" in command else "SOURCE"
                for key, value in pairs:
                    self._set([kind, *parts[""], "PROPERTY", key, value])
            case ["set_property", *rest]:
                self._set(rest)
            case ["get_target_property", into, name, key]:
                self._get(into, ["TARGET", name], key)
            case ["get_property", into, *owner, "PROPERTY", key]:
                self._get(into, owner, key)

    def _entry(self, values: Iterable[str]) -> Entry:
        return Entry(";".join(values), self.folder.path, self.branches)

    def _add(self, entries: list[Entry], values: list[str], modifiers: list[str]) -> None:
        entry = self._entry(value for value in values if value not in _MODIFIERS)
        entries.insert(0 if "BEFORE" in modifiers else len(entries), entry)

    def _make(self, name: str, words: list[str], find_cuda: bool) -> None:
        target = Target(name, self.folder, self.branches, find_cuda=find_cuda)
        self.project.targets[plain(name)] = target
        self.project.made.append(target)
        parts, properties = sections(words, ["OPTIONS"]), target.properties
        if "INTERFACE" not in words:
            properties["SOURCES"].append(self._entry(parts[""]))
        for key in ("COMPILE_OPTIONS", "LINK_LIBRARIES"):
            properties[key] += self.folder.properties[key]
        properties["COMPILE_FLAGS"].append(self._entry(parts.get("OPTIONS", [])))
        for key in _FROM_VARIABLES:
            properties[key].append(self._entry([self.scope[f"CMAKE_{key}"]]))

    def _targets(self, names: list[str]) -> Iterator[Properties]:
        for name in map(plain, names):
            if target := self.project.targets.get(name):
                made = (each for each in self.project.made if each.name == target.name)
                yield from (each.properties for each in made)

    def _owners(self, words: list[str]) -> Iterable[Properties]:
        match words:
            case ["TARGET", *names]:
                return self._targets(names)
            case ["SOURCE", *paths]:
                return [self.project.sources[absolute(self.scope, path)] for path in paths]
            case ["DIRECTORY"]:
                return [self.folder.properties]
            case ["DIRECTORY", path] if os.path.samefile(
                absolute(self.scope, path), self.folder.path
            ):
                return [self.folder.properties]
            case ["GLOBAL"]:
                return [self.project.properties]
        return []

    def _set(self, words: list[str]) -> None:
        parts = sections(words, ["APPEND", "APPEND_STRING", "PROPERTY"])
        key, *values = parts["PROPERTY"]
        for properties in self._owners(parts[""]):
            entries = properties[key]
            if len(parts) == 2:
                # The old value stays, in doubt, if the command may not run at all.
                stale = (e for e in entries if e.branches[: len(self.branches)] != self.branches)
                entries[:] = [entry._replace(branches=(object(),)) for entry in stale]
            entries.append(self._entry(values))

    def _get(self, into: str, owner: list[str], key: str) -> None:
        found = [";".join(entry.text for entry in each[key]) for each in self._owners(owner)]
        self.scope[into] = found[-1].strip(";") if found else UNKNOWN
