"""The commands that make targets, and that give properties to them, to folders and to sources."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

from mapsmt.frontend.cxx.build.doubt import UNKNOWN, alternatives, changed, doubted, is_sure, plain
from mapsmt.frontend.cxx.build.generated import is_false
from mapsmt.frontend.cxx.build.recipes.cmake.computing import absolute
from mapsmt.frontend.cxx.build.recipes.cmake.scope import UNSET, Scope, items, merged, sections
from mapsmt.frontend.cxx.build.recipes.cmake.targets import (
    Branches,
    Entry,
    Folder,
    Project,
    Properties,
    Target,
    implies,
)

_OF_TARGETS = {
    "target_sources": "SOURCES",
    "target_include_directories": "INCLUDE_DIRECTORIES",
    "target_compile_definitions": "COMPILE_DEFINITIONS",
    "target_compile_options": "COMPILE_OPTIONS",
    "target_compile_features": "COMPILE_FEATURES",
    "target_link_libraries": "LINK_LIBRARIES",
    "target_precompile_headers": "COMPILE_OPTIONS",
}
_OF_FOLDERS = {
    "include_directories": "INCLUDE_DIRECTORIES",
    "cuda_include_directories": "INCLUDE_DIRECTORIES",
    "add_compile_definitions": "COMPILE_DEFINITIONS",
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
_FROM_VARIABLES = (
    "CUDA_STANDARD", "CXX_STANDARD", "HIP_STANDARD", "CUDA_ARCHITECTURES", "HIP_ARCHITECTURES",
    "CUDA_SEPARABLE_COMPILATION",
)  # fmt: skip
# Besides CMake's own, those of modules: `cuda_add_library`, `pybind11_add_module` and the like.
_MAKES_A_TARGET = re.compile(r"(\w+_)?add_(\w+_)?(library|executable|module)|cuda_compile\w*")
_DEFINITION = re.compile(r"[-/]D[A-Za-z_]\w*(=.*)?")
_OPTIONS = ("OPTIONS", "HIPCC_OPTIONS", "CLANG_OPTIONS", "NVCC_OPTIONS")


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
                self._for_target(command, name, rest)
            case _ if command in _OF_FOLDERS:
                key = _OF_FOLDERS[command]
                earlier = (t.properties for t in self.project.made if t.folder is self.folder)
                for owner in (self.folder.properties, *(earlier if "include" in command else ())):
                    self._add(owner[key], words, words[:2])
            case ["add_definitions", *flags]:
                for key, keeps in (("COMPILE_DEFINITIONS", True), ("DEFINITIONS", False)):
                    self._add(self.folder.properties[key], _definitions(flags, keeps), [])
            case ["remove_definitions", *flags]:
                self._remove(
                    self.folder.properties["COMPILE_DEFINITIONS"], _definitions(flags, True)
                )
                self._remove(self.folder.properties["DEFINITIONS"], flags)
            case ["add_library" | "add_executable", alias, "ALIAS", name]:
                if name in self.project.targets:
                    self.project.targets[alias] = self.project.targets[name]
            case ["cuda_wrap_srcs", name, _, _, *rest] | [_, name, *rest] if (
                command == "cuda_wrap_srcs" or _MAKES_A_TARGET.fullmatch(command)
            ):
                self._make(command, name, rest)
            case [
                "set_target_properties"
                | "set_source_files_properties"
                | "set_directory_properties",
                *rest,
            ]:
                parts = sections(rest, ["PROPERTIES"])
                pairs = zip(parts["PROPERTIES"][::2], parts["PROPERTIES"][1::2], strict=False)
                for key, value in pairs:
                    self._set([command.split("_")[1].upper(), *parts[""], "PROPERTY", key, value])
            case ["set_property", "CACHE", *rest]:
                if "VALUE" in rest:
                    self.scope.cache[rest[0]] = ";".join(rest[rest.index("VALUE") + 1 :])
            case ["set_property", *rest]:
                self._set(rest)
            case ["get_target_property", into, name, key]:
                self._get(into, ["TARGET", name], key, f"{into}-NOTFOUND")
            case ["get_source_file_property", into, name, key]:
                self._get(into, ["SOURCE", name], key, "NOTFOUND")
            case ["get_directory_property", into, key]:
                self._get(into, ["DIRECTORY"], key, "")
            case ["get_property", into, *owner, "PROPERTY", key]:
                self._get(into, owner, key, "")
            case _:
                raise NotImplementedError

    def forget(self, words: list[str]) -> None:
        """After a command that is not followed: what it names may have changed in any way."""
        for word in chain.from_iterable(map(alternatives, words)):
            for target in self.project.named(word):
                self._add(target.properties["COMPILE_OPTIONS"], [UNKNOWN], [])
            if word.isidentifier() and word not in self.project.targets:
                is_set = self.scope.has(word)
                self.scope[word] = UNSET * (not is_set) + merged([self.scope[word], UNKNOWN])

    def _for_target(self, command: str, name: str, words: list[str]) -> None:
        for properties, branches in self._targets([name]):
            for reach, values in sections(words, _REACHES.keys() - {""}).items():
                if command == "target_precompile_headers":
                    headers = (
                        absolute(self.scope, v) for v in values if not v.startswith(("<", "$"))
                    )
                    values = [f"-include={header}" for header in headers]
                for prefix in _REACHES[reach]:
                    entries = properties[prefix + _OF_TARGETS[command]]
                    self._add(entries, values, words[:2], branches)

    def _entry(self, values: Iterable[str], branches: Branches = ()) -> Entry:
        return Entry(";".join(values), self.folder.path, (*self.branches, *branches))

    def _add(
        self, entries: list[Entry], values: list[str], modifiers: list[str], branches: Branches = ()
    ) -> None:
        if kept := [value for value in values if value and value not in _MODIFIERS]:
            entries.insert(
                0 if "BEFORE" in modifiers else len(entries), self._entry(kept, branches)
            )

    def _remove(self, entries: list[Entry], words: list[str]) -> None:
        gone = {each for word in words for each in alternatives(word)}
        for at, entry in enumerate(entries):
            surely = implies(entry.branches, self.branches) and is_sure("".join(words))

            def left(word: str, surely: bool = surely) -> str:
                return (
                    word
                    if word not in gone and UNKNOWN not in gone
                    else doubted(word) * (not surely)
                )

            kept = (changed(left, word, ";") for word in items(entry.text))
            entries[at] = entry._replace(text=";".join(kept))

    def _make(self, command: str, name: str, words: list[str]) -> None:
        target = Target(plain(name), self.folder, self.branches)
        if command.startswith(("cuda_", "hip_")):
            target.module = command.partition("_")[0].upper()
            target.variables = Scope(dict(self.scope.cache), self.scope)
        self.project.targets[target.name] = target
        self.project.made.append(target)
        parts, properties = sections(words, _OPTIONS), target.properties
        if "INTERFACE" not in words:
            properties["SOURCES"].append(self._entry(parts.pop("")))
        for key in ("COMPILE_OPTIONS", "LINK_LIBRARIES", "INCLUDE_DIRECTORIES"):
            properties[key] += self.folder.properties[key]
        options = [word for key in _OPTIONS[:3] for word in parts.get(key, ())]
        # What follows the name of a build type is for that one alone.
        split = next(
            (
                at
                for at, word in enumerate(options)
                if word.lower() in ("debug", "release", "minsizerel", "relwithdebinfo")
            ),
            len(options),
        )
        properties["OPTIONS"].append(
            self._entry([*options[:split], *map(doubted, options[split:])])
        )
        for key in _FROM_VARIABLES:
            properties[key].append(self._entry([self.scope[f"CMAKE_{key}"]]))
        usual = "STATIC" if is_false(self.scope["BUILD_SHARED_LIBS"]) else "SHARED"
        kinds = (
            word
            for word in words[:1]
            if word in ("STATIC", "SHARED", "MODULE", "OBJECT", "INTERFACE")
        )
        kind = f"{next(kinds, usual)}_LIBRARY" if "library" in command else "EXECUTABLE"
        properties["TYPE"].append(self._entry([kind]))

    def _targets(self, names: list[str]) -> Iterator[tuple[Properties, Branches]]:
        """Each with a branch of its own, if it may not be meant."""
        for name in names:
            branches = () if is_sure(name) else (object(),)
            for option in alternatives(name):
                found = self.project.made if UNKNOWN in option else self.project.named(option)
                yield from ((target.properties, branches) for target in found)

    def _owners(self, words: list[str]) -> Iterable[tuple[Properties, Branches]]:
        match words:
            case ["TARGET", *names]:
                return self._targets(names)
            case ["SOURCE", *rest]:
                parts = sections(rest, ["DIRECTORY", "TARGET_DIRECTORY"])
                folders = [
                    self.project.folders[absolute(self.scope, f)]
                    for f in parts.get("DIRECTORY", ())
                ]
                folders += (
                    t.folder
                    for n in parts.get("TARGET_DIRECTORY", ())
                    for t in self.project.named(n)
                )
                return [
                    (
                        folder.sources[absolute(self.scope, path)],
                        () if is_sure(word) else (object(),),
                    )
                    for folder in folders or [self.folder]
                    for word in parts[""]
                    for path in alternatives(word)
                ]
            case ["DIRECTORY"]:
                return [(self.folder.properties, ())]
            case ["DIRECTORY", path]:
                return [(self.project.folders[absolute(self.scope, path)].properties, ())]
            case ["GLOBAL"]:
                return [(self.project.properties, ())]
        return []

    def _set(self, words: list[str]) -> None:
        parts = sections(words, ["APPEND", "APPEND_STRING", "PROPERTY"])
        key, *values = parts["PROPERTY"]
        for properties, branches in self._owners(parts[""]):
            entries, new = properties[key], self._entry(values, branches)
            if len(parts) == 2:
                # The old value stays, in doubt, if the command may not run at all.
                stale = (e for e in entries if not implies(e.branches, new.branches))
                entries[:] = [entry._replace(branches=(object(),)) for entry in stale]
            elif "APPEND_STRING" in parts and entries and entries[-1].branches == new.branches:
                new = new._replace(text=entries.pop().text + new.text)
            entries.append(new)

    def _get(self, into: str, owner: list[str], key: str, otherwise: str) -> None:
        """CMake has many properties of its own, which are not kept here."""
        values = [
            ";".join(
                e.text if implies(self.branches, e.branches) else doubted(e.text) for e in each[key]
            )
            for each, _ in self._owners(owner)
        ]
        is_kept = key.removeprefix("INTERFACE_") in (*_OF_TARGETS.values(), "COMPILE_FLAGS")
        empty = otherwise if is_kept else UNKNOWN
        self.scope[into] = merged([value.strip(";") or empty for value in values] or [UNKNOWN])


def _definitions(flags: list[str], keeps: bool) -> list[str]:
    """`add_definitions` makes a definition of each flag that looks like one, and keeps the rest."""

    def part(flag: str) -> str:
        if (
            _DEFINITION.fullmatch(flag.replace(UNKNOWN, "_"))
            and "#" not in flag
            and " -" not in flag
        ):
            return flag[2:] * keeps
        return flag * (not keeps)

    return [changed(part, flag, ";") for flag in flags]
