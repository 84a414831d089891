"""The command lines that a target's properties add up to, in the order of CMake's makefiles."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache, cached_property, partial
from itertools import groupby

from mapsmt.frontend.cxx.build.command_line import Flags, split_words
from mapsmt.frontend.cxx.build.doubt import (
    UNKNOWN,
    alternatives,
    changed,
    decided,
    doubted,
    is_sure,
    plain,
)
from mapsmt.frontend.cxx.build.generated import is_false
from mapsmt.frontend.cxx.build.recipes.cmake.computing import distinct
from mapsmt.frontend.cxx.build.recipes.cmake.generator_expressions import Context, evaluated
from mapsmt.frontend.cxx.build.recipes.cmake.scope import items
from mapsmt.frontend.cxx.build.recipes.cmake.settings import OF_BUILD_TYPES
from mapsmt.frontend.cxx.build.recipes.cmake.targets import (
    Entry,
    Folder,
    Project,
    Properties,
    Target,
    implies,
    no_properties,
)
from mapsmt.frontend.cxx.build.recipes.recipe import Recipe

_LANGUAGES = {".cu": "CUDA", ".cuh": "CUDA", ".hip": "HIP", ".c": "C"}
_INHERITED = ("COMPILE_DEFINITIONS", "COMPILE_OPTIONS", "INCLUDE_DIRECTORIES")
_OF_COMMANDS = re.compile(r"COMMAND\w*|\w*DEPEND\w+|COMMENT|WORKING_DIRECTORY|VERBATIM|OUTPUT")
_OF_MODULES = {"CUDA": ["CUDA_NVCC_FLAGS"], "HIP": ["HIP_HIPCC_FLAGS", "HIP_CLANG_FLAGS"]}


def compile_by_command(recipe: Recipe, folder: Folder, words: list[str]) -> None:
    """A custom command may call the compiler itself."""
    context = Context(folder.scope["CMAKE_BUILD_TYPE"], "", lambda *_: UNKNOWN, lambda _: None)
    for is_command, group in groupby(words, key=lambda word: not _OF_COMMANDS.fullmatch(word)):
        line = [item for word in group for item in items(evaluated(word, context))]
        if is_command and line and re.search("nvcc|hipcc|clang", os.path.basename(line[0])):
            flags = recipe.flags(line, folder.binary)
            for place in (folder.binary, folder.path):
                recipe.compiles(
                    [word for word in line if word.endswith((".cu", ".hip"))], place, flags
                )


def compile_target(recipe: Recipe, project: Project, target: Target) -> None:
    stated = (target.variables or target.folder.scope)["CMAKE_BUILD_TYPE"]
    for kind in ("", "Debug", "Release") if UNKNOWN in stated else alternatives(stated):
        line_for = cache(partial(_CommandLine, recipe, project, target, kind))
        line = line_for("CUDA")
        paths = (path for each in line.paths(line.used("SOURCES")) for path in alternatives(each))
        for source in paths:
            own = target.folder.sources.get(source) or no_properties()
            if decided(is_false, "".join(line.values(own["HEADER_FILE_ONLY"]))) is False:
                continue
            usual = _LANGUAGES.get(
                os.path.splitext(source)[1], "CUDA" if UNKNOWN in source else "CXX"
            )
            if target.module == "HIP" and (usual == "CUDA" or own["HIP_SOURCE_PROPERTY_FORMAT"]):
                usual = "HIP"
            named = [each for value in line.values(own["LANGUAGE"]) for each in alternatives(value)]
            for language in dict.fromkeys(each or usual for each in named or [usual]):
                recipe.compiles([source], "", line_for(language).flags_of(own))
                if not (target.module or target.folder.scope.has(f"CMAKE_{language}_FLAGS_DEBUG")):
                    recipe.optional.add(os.path.realpath(source))  # its language is not enabled


class _CommandLine:
    def __init__(
        self, recipe: Recipe, project: Project, target: Target, configuration: str, language: str
    ) -> None:
        self._recipe, self._project, self._target = recipe, project, target
        self._language, self._configuration = language, configuration.upper()
        has_target = partial(project.has, branches=target.branches)
        self._context = Context(configuration, language, self._property, has_target)
        self._asked: set[tuple[str, str]] = set()
        self._libraries: set[str] = set()
        self._linked = self._link(target.properties["LINK_LIBRARIES"], True, {})

    def _link(
        self, entries: list[Entry], sure: bool, linked: dict[Target, bool]
    ) -> dict[Target, bool]:
        """Adds the targets whose interfaces count, and whether each surely does."""
        before = ""
        for word in self.values(entries):
            is_off = before == ("optimized" if self._configuration == "DEBUG" else "debug")
            before, surely = word, sure and is_sure(word)
            for name in () if is_off else alternatives(word):
                self._libraries.add(name)
                for other in self._project.named(name):
                    if other not in linked or surely > linked[other]:
                        linked[other] = surely
                        self._link(other.properties["INTERFACE_LINK_LIBRARIES"], surely, linked)
        return linked

    def values(self, entries: Iterable[Entry]) -> Iterator[str]:
        """An entry is sure if the target would not be there without it."""
        for text, _, branches in entries:
            value = evaluated(text, self._context)
            yield from items(value if implies(self._target.branches, branches) else doubted(value))

    def paths(self, entries: Iterable[Entry]) -> Iterator[str]:
        for entry in entries:
            for path in self.values([entry]):
                yield changed(partial(_joined, entry.folder), path, ";")

    def _property(self, name: str, key: str) -> str:
        target = self._project.targets.get(name) if name else self._target
        if target is None or (name, key) in self._asked:
            return f"/{UNKNOWN}" * (target is None)
        self._asked.add((name, key))
        entries = list(target.properties[key])
        if (bare := key.removeprefix("INTERFACE_")) in _INHERITED:
            links = target.properties[key.replace(bare, "LINK_LIBRARIES")]
            entries += _offered(self._link(links, True, {}), bare)
        value = ";".join((self.paths if key.endswith("DIRECTORIES") else self.values)(entries))
        self._asked.remove((name, key))
        if not entries:  # many a property starts as the variable of its name
            return target.name if key == "NAME" else target.folder.scope[f"CMAKE_{key}"]
        return value

    def used(self, key: str) -> list[Entry]:
        """The target's own entries, and then those that it gets by linking."""
        return [*self._target.properties[key], *_offered(self._linked, key)]

    def flags_of(self, source: Properties) -> Flags:
        keys = (*_INHERITED, "COMPILE_FLAGS")
        return self._read(source) if any(source.get(key) for key in keys) else self._usual

    @cached_property
    def _usual(self) -> Flags:
        return self._read(no_properties())

    def _read(self, source: Properties) -> Flags:
        target = self._target
        by_module = target.module == self._language
        words = self._of_module() if by_module else self._of_cmake(source)
        flags = self._recipe.flags(
            [*words, *self._standard(), *self._architectures()], target.folder.binary
        )
        compiler = target.folder.scope[f"CMAKE_{self._language}_COMPILER"]
        if self._language == "HIP" or "hipcc" in compiler or "hip::device" in self._libraries:
            flags = replace(flags, language="hip")
        has_own_rule = f"CMAKE_{self._language}_COMPILE_OBJECT" in target.folder.scope.variables
        return flags.doubted() if target.folder.is_lost or has_own_rule else flags

    def _of_cmake(self, source: Properties) -> Iterator[str]:
        target, folder = self._target, self._target.folder
        yield from _as_flags(_sorted([*self._definitions(), *self._exporting()]))
        yield from _as_flags(_sorted(self.values(source["COMPILE_DEFINITIONS"])))
        yield from self._folders(source["INCLUDE_DIRECTORIES"])
        yield from self._variable(f"CMAKE_{self._language}_FLAGS")
        for value in self.values(target.properties[f"{self._language}_SEPARABLE_COMPILATION"]):
            yield changed(lambda each: "-dc" * (not is_false(each)), value, ";")
        yield from self._split(
            [*folder.properties["DEFINITIONS"], *target.properties["COMPILE_FLAGS"]]
        )
        yield from _options(distinct(self.values(self.used("COMPILE_OPTIONS"))))
        yield from self._split(source["COMPILE_FLAGS"])
        yield from _options(self.values(source["COMPILE_OPTIONS"]))

    def _of_module(self) -> Iterator[str]:
        """The module takes the target's definitions and folders, but none of its options."""
        module, scope = self._target.module, self._target.variables or self._target.folder.scope
        yield from self._exporting(lead="-D")
        own = self.values(
            [
                *self.used("COMPILE_DEFINITIONS"),
                *self._target.folder.properties["COMPILE_DEFINITIONS"],
            ]
        )
        yield from _as_flags(distinct(own))
        yield from self._folders([])
        propagates = scope.get(f"{module}_PROPAGATE_HOST_FLAGS")
        if propagates is None or not is_false(propagates):
            for word in self._variable("CMAKE_CXX_FLAGS"):
                word = word if is_sure(propagates or "") else doubted(word)
                yield changed(lambda flag: f"-Xcompiler={flag}", word, ";")
        options = self._split(self._target.properties["OPTIONS"])  # used up by the first
        for name in _OF_MODULES[module]:
            yield from self._variable(name, options)
        yield from ["-DNVCC"] * (module == "CUDA")

    def _variable(self, name: str, between: Iterable[str] = ()) -> Iterator[str]:
        scope = self._target.variables or self._target.folder.scope
        kind = self._configuration or ("DEBUG" if self._target.module else "")
        yield from split_words(scope[name].replace(";", " "))
        yield from between
        value = scope.get(f"{name}_{kind}")
        if value is None and name.startswith("CMAKE_"):  # the language was enabled out of sight
            value = OF_BUILD_TYPES.get(kind)
        yield from split_words((value or "").replace(";", " "))

    def _definitions(self) -> Iterator[str]:
        own = self._target.folder.properties["COMPILE_DEFINITIONS"]
        yield from self.values([*own, *self.used("COMPILE_DEFINITIONS")])
        # Only under an old policy do these count.
        key = f"COMPILE_DEFINITIONS_{self._configuration}"
        older = [*self._target.folder.properties[key], *self._target.properties[key]]
        yield from map(doubted, self.values(older))

    def _exporting(self, lead: str = "") -> Iterator[str]:
        properties = self._target.properties
        if {"SHARED_LIBRARY", "MODULE_LIBRARY"} & set(self.values(properties["TYPE"])):
            usual = re.sub(r"\W", "_", self._target.name) + "_EXPORTS"
            names = (
                self.values(properties["DEFINE_SYMBOL"]) if properties["DEFINE_SYMBOL"] else [usual]
            )
            yield from (lead + name for name in names)

    def _folders(self, first: list[Entry]) -> Iterator[str]:
        folder = self._target.folder
        paths = list(self.paths(first))
        if not is_false(folder.scope["CMAKE_INCLUDE_CURRENT_DIR"]):
            paths += (folder.binary, folder.path)
        paths += self.paths(self.used("INCLUDE_DIRECTORIES"))
        return (changed(lambda each: f"-I{each}", path, ";") for path in paths)

    def _split(self, entries: list[Entry]) -> Iterator[str]:
        return (word for text in self.values(entries) for word in split_words(text))

    def _standard(self) -> list[str]:
        own = self._target.properties
        stated = [*self.values(own[f"{self._language}_STANDARD"])] or [
            *self.values(own["CXX_STANDARD"])
        ]
        features = " ".join(self.values(self.used("COMPILE_FEATURES")))
        years = [*map(plain, stated[-1:]), *re.findall(r"(?:cxx|cuda|hip)_std_(\d+)", features)]
        years = [year for year in years if year != "98"]
        return [f"-std=c++{max(years)}"] if years else []

    def _architectures(self) -> Iterator[str]:
        own, scope = self._target.properties, self._target.folder.scope
        names = list(self.values(own[f"{self._language}_ARCHITECTURES"]))
        if self._language != "CUDA" and not names:
            names = items(scope["GPU_TARGETS"] or scope["AMDGPU_TARGETS"])
        for name in (each for word in names for each in alternatives(word)):
            yield f"-arch=compute_{name}" if name[:1].isdigit() else f"-arch={name}"


def _offered(linked: dict[Target, bool], key: str) -> Iterator[Entry]:
    for other, sure in linked.items():
        for entry in other.properties[f"INTERFACE_{key}"]:
            yield entry if sure else entry._replace(branches=(other,))


def _joined(folder: str, path: str) -> str:
    return os.path.normpath(os.path.join(folder, path))


def _sorted(definitions: Iterable[str]) -> list[str]:
    """CMake sorts them as text. Where one name has several, a choice has no one place."""
    words = [changed(lambda each: each.removeprefix("-D"), word, ";") for word in definitions]
    names = {word: {each.partition("=")[0] for each in alternatives(word)} - {""} for word in words}
    counts = Counter(name for each in names.values() for name in each)
    spread: set[str] = set()
    for word, own in names.items():
        if is_sure(word) or all(counts[name] == 1 for name in own):
            spread.add(word)
        else:
            spread.update(doubted(each) for each in alternatives(word) if each)
    # A value that is not known may come last.
    return sorted(spread, key=lambda word: (plain(word).replace(UNKNOWN, "~"), word))


def _as_flags(definitions: Iterable[str]) -> Iterator[str]:
    def flag(definition: str) -> str:
        is_dropped = "#" in definition or re.match(r"\w+\(", definition)
        return "" if is_dropped else f"-D{definition.removeprefix('-D')}".replace(",", "\\,")

    return (changed(flag, definition, ";") for definition in definitions)


def _options(options: Iterable[str]) -> Iterator[str]:
    for option in options:
        yield from split_words(option.replace("SHELL:", "")) if "SHELL:" in option else [option]
