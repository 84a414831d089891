"""Follows CMake's control flow. Where a condition cannot be decided, it follows every branch."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import NamedTuple

from mapsmt.frontend.cxx.build.doubt import UNKNOWN, all_hold, alternatives, choice, combinations
from mapsmt.frontend.cxx.build.recipes.cmake import machine
from mapsmt.frontend.cxx.build.recipes.cmake.branching import Branching
from mapsmt.frontend.cxx.build.recipes.cmake.command_lines import compile_by_command, compile_target
from mapsmt.frontend.cxx.build.recipes.cmake.computing import COMPUTING, absolute
from mapsmt.frontend.cxx.build.recipes.cmake.conditions import Condition
from mapsmt.frontend.cxx.build.recipes.cmake.declarations import Declarations
from mapsmt.frontend.cxx.build.recipes.cmake.scope import (
    POLICIES,
    Scope,
    Word,
    is_set,
    items,
    sections,
)
from mapsmt.frontend.cxx.build.recipes.cmake.settings import SETTINGS, option, write
from mapsmt.frontend.cxx.build.recipes.cmake.syntax import Command, parse
from mapsmt.frontend.cxx.build.recipes.cmake.targets import Branches, Folder, Project, implies
from mapsmt.frontend.cxx.build.recipes.recipe import MALFORMED, OutOfStepsError, Recipe

_MAX_DEPTH = 60
_MAX_TURNS = 1_000
_MAX_CASES = 8
_ON_VARIABLES = {**COMPUTING, **SETTINGS}
_CARRY_DOUBT = re.compile(
    r"set .*|list .*|string (APPEND|PREPEND|CONCAT|JOIN)|cmake_parse_arguments .*"
)
_HARMLESS = re.compile(
    r"message|install|export|add_(test|dependencies|link_options|feature_info)"
    r"|enable_testing|mark_as_advanced|source_group|set_(tests|package)_properties|link_directories"
    r"|target_link_(options|directories)|(configure|write_basic)_package_\w+|define_property"
    r"|(fetchcontent|externalproject|cpack|gtest|catch|doxygen)_\w+|feature_summary|cmake_print_\w+"
    r"|find_package_(handle_standard_args|message)|include_regular_expression|cuda_add_cu\w+_to_target"
)
"""The commands that change no compiler's flags."""


class _Definition(NamedTuple):
    command: Command
    policies: str
    branches: Branches


def read(recipe: Recipe) -> None:
    reader = _Reader(recipe)
    try:
        reader.enter(recipe.folder, os.path.join(recipe.folder, "build"))
    except OutOfStepsError:
        recipe.lost.append("it takes too many steps to follow")
    for target in reader.project.made:
        try:
            compile_target(recipe, reader.project, target)
        except MALFORMED:
            recipe.lost.append(f"the target {target.name} is not understood")


class _Reader(Branching):
    def __init__(self, recipe: Recipe) -> None:
        super().__init__(recipe, Scope({**machine.FACTS, **recipe.choices}))
        self.project = Project()
        self._scope["CMAKE_SOURCE_DIR"] = recipe.folder
        self._scope["CMAKE_BINARY_DIR"] = os.path.join(recipe.folder, "build")
        self._folder = Folder("", "", self._scope)
        self._defined: dict[str, list[_Definition]] = {}
        self._depth = 0

    def enter(self, path: str, binary: str) -> None:
        outer = self._folder
        self._recipe.entered.add(path)
        with self._inner_scope() as scope:
            scope["CMAKE_CURRENT_SOURCE_DIR"], scope["CMAKE_CURRENT_BINARY_DIR"] = path, binary
            self.project.folders[path] = self._folder = Folder(path, binary, scope)
            self._folder.properties.update({k: list(v) for k, v in outer.properties.items()})
            self._folder.is_lost = outer.is_lost
            try:
                self._file(os.path.join(path, "CMakeLists.txt"))
            finally:
                self._folder = outer

    def _file(self, path: str, keeps_policies: bool = True) -> None:
        here = {"CMAKE_CURRENT_LIST_FILE": path, "CMAKE_CURRENT_LIST_DIR": os.path.dirname(path)}
        before = {name: self._scope[name] for name in (*here, *[POLICIES] * (not keeps_policies))}
        self._scope.variables.update(here)
        made = self._recipe.generated.get(path)
        self._until("return", parse(made.text if made else self._recipe.text(path)))
        self._scope.variables.update(before)

    def _until(self, kind: str, commands: Iterable[Command]) -> str | None:
        return self._landing(kind, partial(self._run, commands))

    def _run(self, commands: Iterable[Command]) -> str | None:
        if self._depth >= _MAX_DEPTH:
            self._folder.is_lost = True
            return None
        self._depth += 1
        try:
            return next(filter(None, map(self._command, commands)), None)
        finally:
            self._depth -= 1

    def _command(self, command: Command) -> str | None:
        if command.name == "if":
            return self._if([command, *command.others])
        words = [word.text for word in self._words(command)]
        if command.name in _ON_VARIABLES and not _CARRY_DOUBT.fullmatch(
            f"{command.name} {''.join(words[:1])}"
        ):
            cases = combinations(words, _MAX_CASES) or [tuple(words)]
        elif command.name in ("set", "include", "add_subdirectory") and words:
            cases = [(first, *words[1:]) for first in alternatives(words[0])]
        else:
            cases = [tuple(words)]
        return self._one_of([partial(self._guarded, command, list(case)) for case in cases])

    def _guarded(self, command: Command, words: list[str]) -> str | None:
        try:
            return self._invoke(command, words)
        except MALFORMED:
            self._declarations().forget(words)
            # A block that is lost has commands in it.
            self._folder.is_lost |= bool(command.body)
            return None

    def _declarations(self) -> Declarations:
        return Declarations(self.project, self._folder, self._scope, self._branches)

    def _invoke(self, command: Command, words: list[str]) -> str | None:
        name, scope = command.name, self._scope
        match [name, *words]:
            case ["return" | "break" | "continue", *rest]:
                self._propagate(rest)
                return name
            case ["function" | "macro", own, *_]:
                self._define(own.lower(), command)
            case ["foreach", variable, *rest]:
                old = scope.variables.get(variable) if scope.is_new("CMP0124") else scope[variable]
                jump = self._loop(command, self._turns(variable, rest))
                scope.variables.pop(variable, None)
                scope.variables.update({} if old is None else {variable: old})
                return jump
            case ["while", *_]:
                return self._loop(command, self._while(command))
            case ["block", *_]:
                return self._block(command, words)
            case ["include_guard", *_]:
                guard = f"<guard>{scope['CMAKE_CURRENT_LIST_FILE']}"
                store = scope.cache if "GLOBAL" in words else scope.variables
                was_read, store[guard] = is_set(store, guard), ""
                return self._one_of(
                    [lambda: "return"] * (was_read is not False) + [lambda: None] * (not was_read)
                )
            case ["add_custom_command" | "add_custom_target", *_]:
                compile_by_command(self._recipe, self._folder, words)
            case ["include", "CTest", *_]:
                option(self._recipe, scope, ["BUILD_TESTING", "", "ON"])
            case ["include", module, *_]:
                self._include(module, words)
            case ["add_subdirectory", *_] | ["subdirs", *_]:
                for folder in words if name == "subdirs" else words[:1]:
                    self._subdirectory(folder)
            case ["cmake_dependent_option", own, about, default, needs, otherwise]:
                tests = ([Word(w, False) for w in need.split()] for need in items(needs))
                holds = all_hold(map(self._condition().holds, tests))
                if holds is not False:
                    option(self._recipe, scope, [own, about, default])
                if not holds:
                    scope[own] = otherwise if holds is False else choice([scope[own], otherwise])
            case ["cmake_language", "CALL", called, *rest]:
                return self._invoke(Command(called.lower(), []), rest)
            case ["cmake_language", "EVAL", "CODE", *code] if UNKNOWN not in "".join(code):
                return self._run(parse(" ".join(code)))
            case ["cmake_language" | "variable_watch", *_]:
                self._folder.is_lost = True
            case ["set", variable, *_] if UNKNOWN in variable:
                self._forget_like(variable)
            case ["file", "WRITE" | "APPEND" | "GENERATE" | "CONFIGURE", *_]:
                write(self._recipe, scope, words)
            case _ if name in _ON_VARIABLES:
                _ON_VARIABLES[name](self._recipe, scope, words)
            # A project may wrap a command of CMake's, and call the old one as `_name`.
            case _ if name in self._defined:
                return self._one_of([partial(self._call, d, words) for d in self._defined[name]])
            case _ if not _HARMLESS.fullmatch(name := name.lstrip("_")):
                if name == "find_package":
                    self._find_module(words[0])
                if not machine.ask(self._recipe, scope, name, words):
                    self._declarations().run(name, words)
        return None

    def _forget_like(self, name: str) -> None:
        pattern = re.compile(".*".join(map(re.escape, name.split(UNKNOWN))))
        self._declarations().forget([*filter(pattern.fullmatch, self._scope.variables)])
        self._folder.is_lost |= name == UNKNOWN

    def _words(self, command: Command) -> list[Word]:
        words = list(self._scope.words(command.arguments))
        self._recipe.step(sum(len(word.text) + 1 for word in words))
        return words

    def _condition(self) -> Condition:
        has_target = partial(self.project.has, branches=self._branches)
        return Condition(self._recipe, self._scope, has_target, self._defined)

    def _holds(self, command: Command) -> bool | None:
        try:
            return self._condition().holds(self._words(command))
        except MALFORMED:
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
        bodies = [body for body in bodies if not any(map(_is_fatal, body))] or bodies
        return self._one_of([partial(self._run, body) for body in bodies])

    def _block(self, command: Command, words: list[str]) -> str | None:
        if "SCOPE_FOR" in words and "VARIABLES" not in words:
            return self._run(command.body)
        waiting = len(self._jumped)
        with self._inner_scope():
            jump = self._run(command.body)
            self._propagate(words)
        # The variables of a jump out of the block are those of another scope.
        self._folder.is_lost |= bool(self._jumped[waiting:])
        del self._jumped[waiting:]
        return jump

    def _propagate(self, words: list[str]) -> None:
        for name in sections(words, ["PROPAGATE"]).get("PROPAGATE", ()):
            value = self._scope.variables.get(name)
            SETTINGS["set"](
                self._recipe,
                self._scope,
                [name, *[value or ""] * (value is not None), "PARENT_SCOPE"],
            )

    # Loops

    def _loop(self, command: Command, turns: Iterator[bool]) -> str | None:
        """`turns` says of each whether it surely happens."""
        turn = partial(self._until, "continue", command.body)

        def run() -> str | None:
            for sure in islice(turns, _MAX_TURNS):
                if jump := self._one_of([turn] + [lambda: None] * (not sure)):
                    return jump
            self._folder.is_lost |= next(turns, None) is not None
            return None

        return self._landing("break", run)

    def _turns(self, variable: str, words: list[str]) -> Iterator[bool]:
        values: Iterable[str] = words
        match words:
            case ["RANGE", *bounds] if all(bound.isdecimal() for bound in bounds):
                start, stop, *step = map(int, bounds if bounds[1:] else ["0", *bounds])
                values = map(str, range(start, stop + 1, *step))
            case ["RANGE", *_]:
                values = [UNKNOWN]
            case ["IN", "ZIP_LISTS", *names]:
                self._scope.variables.update(
                    {f"{variable}_{n}": UNKNOWN for n in range(len(names))}
                )
                values = [UNKNOWN]
            case ["IN", *rest]:
                parts = sections(rest, ["LISTS", "ITEMS"])
                listed = (items(self._scope[name]) for name in parts.get("LISTS", []))
                values = [*(item for each in listed for item in each), *parts.get("ITEMS", [])]
            case _ if "ZIP_LISTS" in words:
                self._scope.variables.update(dict.fromkeys(words[: words.index("IN")], UNKNOWN))
                values = [UNKNOWN]
        for value in values:
            options = alternatives(value)
            self._scope[variable] = choice(filter(None, options))
            if UNKNOWN in options:
                yield from self._any_number()
            else:
                yield "" not in options or len(options) == 1

    def _while(self, command: Command) -> Iterator[bool]:
        while truth := self._holds(command):
            yield True
        if truth is None:
            yield from self._any_number()

    def _any_number(self) -> Iterator[bool]:
        """Two turns that may not happen. What the second still changes is unknown."""
        yield False
        before = dict(self._scope.variables)
        yield False
        for name, value in self._scope.variables.items() - before.items():
            self._scope[name] = f"{value};{UNKNOWN}" if ";" in value else UNKNOWN

    # Files and calls

    def _module(self, name: str) -> str | None:
        folders = (
            each for word in items(self._scope["CMAKE_MODULE_PATH"]) for each in alternatives(word)
        )
        paths = (absolute(self._scope, f"{folder}/{name}.cmake") for folder in folders)
        return next(filter(self._recipe.stamps.is_file, paths), None)

    def _include(self, module: str, words: list[str]) -> None:
        path = self._module(module) or absolute(self._scope, module)
        is_there = self._recipe.stamps.is_file(path) and self._recipe.reaches(path)
        if is_there or path in self._recipe.generated:
            self._file(path, keeps_policies="NO_POLICY_SCOPE" in words)
        elif "OPTIONAL" not in words and re.search(rf"[./]|^{UNKNOWN}", module):
            self._folder.is_lost = True  # a bare name is one of CMake's own modules

    def _find_module(self, package: str) -> None:
        """One that the project brings along may set its flags. Those for the GPU are known."""
        if package.upper() not in ("CUDA", "CUDATOOLKIT", "HIP") and (
            path := self._module(f"Find{package}")
        ):
            self._file(path, keeps_policies=False)

    def _subdirectory(self, name: str) -> None:
        path = os.path.realpath(absolute(self._scope, name))
        binary = os.path.join(self._folder.binary, os.path.relpath(path, self._folder.path))
        if name and UNKNOWN not in name:
            self.enter(path, os.path.normpath(binary))

    def _define(self, name: str, command: Command) -> None:
        """An earlier definition stays if this one may not be made."""
        others = self._defined.get(name, [])
        kept = [each for each in others if not implies(each.branches, self._branches)]
        if others:
            self._defined[f"_{name}"] = others
        self._defined[name] = [*kept, _Definition(command, self._scope[POLICIES], self._branches)]

    def _call(self, definition: _Definition, words: list[str]) -> str | None:
        command = definition.command
        names = [argument.text for argument in command.arguments[1:]]
        # Where an argument may be absent, those after it have no one place.
        shaky = next((at for at, w in enumerate(words) if w and "" in alternatives(w)), len(words))
        placed = [*words[: shaky + 1], *[UNKNOWN] * (len(words) - shaky - 1)]
        if shaky < len(words) - 1:
            placed[shaky] = choice([*filter(None, alternatives(words[shaky])), words[shaky + 1]])
        bound = {
            **{f"ARGV{number}": word for number, word in enumerate(placed)},
            "ARGC": str(len(words)) if shaky == len(words) else UNKNOWN,
            "ARGV": ";".join(words),
            "ARGN": ";".join(words[len(names) :]),
            **dict(zip(names, placed, strict=False)),
        }
        if command.name == "macro":
            return self._run([_substituted(inner, bound) for inner in command.body])
        with self._inner_scope() as scope:
            scope.variables.update({**bound, POLICIES: definition.policies})
            return self._until("return", command.body)


def _is_fatal(command: Command) -> bool:
    """A branch with such a command leads to no build."""
    return command.name == "message" and any(a.text == "FATAL_ERROR" for a in command.arguments[:1])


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
