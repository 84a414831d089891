"""Follows CMake's control flow. Where a condition cannot be decided, it follows every branch."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from mapsmt.frontend.build.doubt import DOUBTFUL, UNKNOWN, all_hold, is_sure, plain
from mapsmt.frontend.build.recipes.cmake import machine
from mapsmt.frontend.build.recipes.cmake.computing import COMPUTING, absolute
from mapsmt.frontend.build.recipes.cmake.conditions import Condition
from mapsmt.frontend.build.recipes.cmake.declarations import Declarations
from mapsmt.frontend.build.recipes.cmake.scope import Scope, Word, items, sections
from mapsmt.frontend.build.recipes.cmake.settings import SETTINGS, merged, option
from mapsmt.frontend.build.recipes.cmake.syntax import Command, parse
from mapsmt.frontend.build.recipes.cmake.targets import Branches, Folder, Project
from mapsmt.frontend.build.recipes.recipe import MALFORMED, OutOfStepsError, Recipe

_MAX_DEPTH = 40
_MAX_TURNS = 1_000
_JUMPS = ("return", "break", "continue")
_ON_VARIABLES = {**COMPUTING, **SETTINGS}


def read(recipe: Recipe) -> None:
    reader = _Reader(recipe)
    with suppress(OutOfStepsError):
        reader.enter(recipe.folder, os.path.join(recipe.folder, "build"))
    for target in reader.project.made:
        with suppress(*MALFORMED):
            reader.project.compile(recipe, target)


class _Reader:
    """Each method that runs commands gives the jump that ended them, if one did."""

    def __init__(self, recipe: Recipe) -> None:
        self.project, self._recipe = Project(), recipe
        self._scope = Scope({**machine.FACTS, **recipe.choices})
        self._scope["CMAKE_SOURCE_DIR"] = recipe.folder
        self._scope["CMAKE_BINARY_DIR"] = os.path.join(recipe.folder, "build")
        self._folder = Folder("", "", self._scope)
        self._branches: Branches = ()
        self._defined: dict[str, Command] = {}
        self._guarded: set[str] = set()
        self._depth = 0

    def enter(self, path: str, binary: str) -> None:
        outer = self._folder
        self._recipe.entered.add(path)
        with self._inner_scope() as scope:
            scope["CMAKE_CURRENT_SOURCE_DIR"], scope["CMAKE_CURRENT_BINARY_DIR"] = path, binary
            self._folder = Folder(path, binary, scope)
            self._folder.properties.update({k: list(v) for k, v in outer.properties.items()})
            try:
                self._file(os.path.join(path, "CMakeLists.txt"))
            finally:
                self._folder = outer

    @contextmanager
    def _inner_scope(self) -> Iterator[Scope]:
        outer = self._scope
        self._scope = Scope(outer.cache, outer)
        try:
            yield self._scope
        finally:
            self._scope = outer

    def _file(self, path: str) -> None:
        here = {"CMAKE_CURRENT_LIST_FILE": path, "CMAKE_CURRENT_LIST_DIR": os.path.dirname(path)}
        before = {name: self._scope[name] for name in here}
        self._scope.variables.update(here)
        self._run(parse(self._recipe.stamps.text(path)))
        self._scope.variables.update(before)

    def _run(self, commands: Iterable[Command]) -> str | None:
        if self._depth >= _MAX_DEPTH:
            return None
        self._depth += 1
        try:
            for command in commands:
                with suppress(*MALFORMED):
                    if jump := self._command(command):
                        return jump
            return None
        finally:
            self._depth -= 1

    def _command(self, command: Command) -> str | None:
        name, scope = command.name, self._scope
        if name == "if":
            return self._if([command, *command.others])
        words = [word.text for word in self._words(command)]
        match [name, *words]:
            case _ if name in _JUMPS:
                return name
            case ["function" | "macro", own, *_]:
                self._defined[own.lower()] = command
            case ["foreach", variable, *rest]:
                return self._loop(command, self._turns(variable, rest))
            case ["while", *_]:
                return self._loop(command, self._while(command))
            case ["block", *_]:
                return self._run(command.body)
            case ["include_guard", *_] if "GLOBAL" in words:
                file = scope["CMAKE_CURRENT_LIST_FILE"]
                if file in self._guarded:
                    return "return"
                self._guarded.add(file)
            case ["include", module, *_]:
                self._include(plain(module))
            case ["add_subdirectory", *_] | ["subdirs", *_]:
                for folder in words if name == "subdirs" else words[:1]:
                    self._subdirectory(folder)
            case ["cmake_dependent_option", own, about, default, needs, otherwise]:
                tests = ([Word(w, False) for w in need.split()] for need in items(needs))
                if all_hold(map(self._condition().holds, tests)) is False:
                    scope[own] = otherwise
                else:
                    option(self._recipe, scope, [own, about, default])
            case _ if name in _ON_VARIABLES:
                _ON_VARIABLES[name](self._recipe, scope, words)
            # A project may wrap a command of CMake's, and call the old one as `_name`.
            case _ if name in self._defined:
                return self._call(self._defined[name], words)
            case _ if not machine.ask(self._recipe, scope, name.lstrip("_"), words):
                place = Declarations(self.project, self._folder, scope, self._branches)
                place.run(name.lstrip("_"), words)
        return None

    def _words(self, command: Command) -> list[Word]:
        words = list(self._scope.words(command.arguments))
        self._recipe.step(sum(len(word.text) + 1 for word in words))
        return words

    def _condition(self) -> Condition:
        return Condition(self._recipe, self._scope, self.project.targets, self._defined)

    def _holds(self, command: Command) -> bool | None:
        with suppress(*MALFORMED):
            return self._condition().holds(self._words(command))
        return None

    def _if(self, clauses: list[Command]) -> str | None:
        bodies: list[list[Command]] = []
        for clause in clauses:
            truth = clause.name == "else" or self._holds(clause)
            if truth is not False:
                bodies.append(clause.body)
            if truth:
                break
        else:
            bodies.append([])
        return self._run(bodies[0]) if len(bodies) == 1 else self._one_of(bodies)

    def _one_of(self, bodies: list[list[Command]]) -> str | None:
        """A branch that jumps is taken to give up, as in `if(NOT FOUND) return()`."""
        scope, branches = self._scope, self._branches
        stores = [scope.variables, scope.cache, *([scope.parent.variables] if scope.parent else [])]
        before = [dict(store) for store in stores]
        outcomes, jumps = [], []
        for body in bodies:
            self._branches = (*branches, object())
            jumps.append(self._run(body))
            outcomes.append([dict(store) for store in stores])
            for store, old in zip(stores, before, strict=True):
                store.clear()
                store.update(old)
        self._branches = branches
        for store, *after in zip(stores, *outcomes, strict=True):
            store.update(merged(after))
        return jumps[0] if all(jumps) else None

    def _loop(self, command: Command, turns: Iterable[bool]) -> str | None:
        """`turns` says of each whether it surely happens."""
        for _, sure in zip(range(_MAX_TURNS), turns, strict=False):
            jump = self._run(command.body) if sure else self._one_of([command.body, []])
            if jump in ("break", "return"):
                return jump if jump == "return" else None
        return None

    def _turns(self, variable: str, words: list[str]) -> Iterator[bool]:
        values: Iterable[str] = words
        match words:
            case ["RANGE", *bounds] if is_sure("".join(bounds)):
                start, stop, *step = map(int, bounds if bounds[1:] else ["0", *bounds])
                values = map(str, range(start, stop + 1, *step))
            case ["RANGE", *_] | ["IN", "ZIP_LISTS", *_]:
                values = [UNKNOWN]
            case ["IN", *rest]:
                parts = sections(rest, ["LISTS", "ITEMS"])
                listed = (items(self._scope[name]) for name in parts.get("LISTS", []))
                values = [*(item for each in listed for item in each), *parts.get("ITEMS", [])]
        for value in values:
            self._scope[variable] = plain(value)
            yield DOUBTFUL not in value and value != UNKNOWN

    def _while(self, command: Command) -> Iterator[bool]:
        while truth := self._holds(command):
            yield True
        if truth is None:
            yield False

    def _include(self, module: str) -> None:
        paths = [f"{folder}/{module}.cmake" for folder in items(self._scope["CMAKE_MODULE_PATH"])]
        found = (absolute(self._scope, path) for path in (*paths, module))
        if path := next(filter(os.path.isfile, found), None):
            self._file(path)

    def _subdirectory(self, name: str) -> None:
        path = os.path.realpath(absolute(self._scope, name))
        binary = os.path.join(self._folder.binary, os.path.relpath(path, self._folder.path))
        if UNKNOWN not in name:
            self.enter(path, os.path.normpath(binary))

    def _call(self, definition: Command, words: list[str]) -> str | None:
        names = [argument.text for argument in definition.arguments[1:]]
        bound = {
            **{f"ARGV{number}": word for number, word in enumerate(words)},
            "ARGC": str(len(words)),
            "ARGV": ";".join(words),
            "ARGN": ";".join(words[len(names) :]),
            **dict(zip(names, words, strict=False)),
        }
        if definition.name == "macro":
            return self._run([_substituted(command, bound) for command in definition.body])
        with self._inner_scope() as scope:
            scope.variables.update(bound)
            self._run(definition.body)
        return None


def _substituted(command: Command, bound: dict[str, str]) -> Command:
    """A macro's parameters are no variables: they are replaced in its text."""

    def filled(text: str) -> str:
        return re.sub(r"\$\{(\w+)\}", lambda found: bound.get(found[1], found[0]), text)

    return replace(
        command,
        arguments=[argument._replace(text=filled(argument.text)) for argument in command.arguments],
        body=[_substituted(inner, bound) for inner in command.body],
        others=[_substituted(inner, bound) for inner in command.others],
    )
