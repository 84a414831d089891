"""Walks a makefile's targets, and takes note of the commands that would compile a source."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import pairwise

from mapsmt.frontend.build.command_line import read_flags, split_words
from mapsmt.frontend.build.doubt import UNKNOWN, doubted, plain
from mapsmt.frontend.build.recipes.make.functions import stem_of
from mapsmt.frontend.build.recipes.make.makefile import Makefile, Rule, normal
from mapsmt.frontend.build.recipes.make.variables import literal
from mapsmt.frontend.build.recipes.recipe import MALFORMED, Recipe

NAMES = ("GNUmakefile", "makefile", "Makefile")

_MAX_CHAIN = 50
_MAX_RECURSION = 4
_NO_COMPILERS = re.compile(
    r"echo|printf|rm|cp|mv|ln|cat|sed|tar|zip|touch|mkdir|install|python\d*|hipify.*|hipcc|clang-\w+"
    r"|[ce]tags|cpplint.*|grep|git|wc|test"
)
_ONLY_DEPENDENCIES = frozenset({"-M", "-MM", "-E", "--generate-dependencies"})


def read(recipe: Recipe) -> None:
    _Walk(recipe, recipe.file, recipe.folder, recipe.choices, {}, depth=0).run()


class _Walk:
    def __init__(
        self, recipe: Recipe, file: str, folder: str, given: Mapping[str, str],
        environment: Mapping[str, str], depth: int,
    ) -> None:  # fmt: skip
        self._recipe, self._folder, self._given, self._depth = recipe, folder, given, depth
        self._makefile = makefile = Makefile(recipe, folder, given)
        self._variables = makefile.variables
        for name, value in environment.items():
            self._variables.parts.setdefault(name, literal(value))
        makefile.exported.update(environment)
        makefile.include(os.path.relpath(file, folder))
        self._searched = ["", *self._variables["VPATH"].replace(":", " ").split()]
        self._searched += makefile.searched
        self._made: set[str] = set()
        self._called: set[str] = set()
        recipe.entered.add(folder)

    def run(self) -> None:
        """Each target is made once, as the first goal that needs it would have it."""
        goals = [*self._variables[".DEFAULT_GOAL"].split(), *self._makefile.rules]
        for goal in goals:
            if not goal.startswith(".") or "/" in goal:
                self._make(goal, _MAX_CHAIN)
        # The list of objects may be out of reach, while the rule for them is plain.
        for target, rule in self._makefile.patterns:
            source = "".join(rule.prerequisites[:1])
            if source.endswith("%.cu") and rule.commands and not self._knows_cuda():
                for folder in self._searched:
                    pattern = os.path.join(folder, source)
                    for path in self._recipe.matches(pattern.replace("%", "**/*"), self._folder):
                        if stem := stem_of(pattern, path):
                            self._make(target.replace("%", stem), _MAX_CHAIN)

    def _knows_cuda(self) -> bool:
        compiled = self._recipe.compiled
        return any(path.endswith(".cu") and path.startswith(self._folder) for path in compiled)

    def _make(self, target: str, chain: int) -> None:
        if target in self._made or not chain:
            return
        self._made.add(target)
        self._recipe.step()
        rules = self._makefile.rules.get(target, [])
        rule = next((each for each in reversed(rules) if each.commands), None)
        rule = rule or next(self._implicit(target), Rule([]))
        needs = [*rule.prerequisites, *(need for each in rules for need in each.prerequisites)]
        needs = list(dict.fromkeys(needs))
        with self._variables.binding({}), suppress(*MALFORMED):
            for pattern, assignment, sure in self._makefile.own:
                if stem_of(normal(pattern), target) is not None:
                    self._makefile.assign(assignment, sure)
            for need in needs:
                self._make(need, chain - 1)
            if rule.commands:
                self._run(rule, target, [self._located(need) or need for need in needs])

    def _implicit(self, target: str) -> Iterator[Rule]:
        """A pattern with no folder in it is matched against the last name alone."""
        for pattern, rule in self._makefile.patterns:
            folder, name = ("", target) if "/" in pattern else os.path.split(target)
            if rule.commands and (stem := stem_of(pattern, name)):
                fitted = rule.at(stem, folder)
                first = "".join(fitted.prerequisites[:1])
                if first in self._makefile.rules or self._located(first) or first.endswith(".o"):
                    yield fitted

    def _located(self, name: str) -> str | None:
        paths = (os.path.join(folder, name) for folder in self._searched)
        return next((p for p in paths if os.path.isfile(os.path.join(self._folder, p))), None)

    def _run(self, rule: Rule, target: str, needs: list[str]) -> None:
        automatic = {"@": target, "<": "".join(needs[:1]), "*": rule.stem}
        automatic.update(dict.fromkeys("^+?", " ".join(needs)))
        for name in "@<*":
            folder, automatic[f"{name}F"] = os.path.split(automatic[name])
            automatic[f"{name}D"] = folder or os.curdir
        with self._variables.binding(automatic):
            for text, sure in rule.commands:
                expanded = re.sub(r"`[^`]*`", UNKNOWN, self._variables.expand(text))
                for line in expanded.split("\n"):
                    self._script(line if sure or len(rule.commands) == 1 else doubted(line))

    def _script(self, line: str) -> None:
        folder = self._folder
        for command in re.split(r"&&|\|\||;", line):
            words = split_words(command.strip().lstrip("@-+(").strip())
            match [os.path.basename(plain(word)) for word in words[:1]]:
                case ["cd"]:
                    folder = os.path.join(folder, *map(plain, words[1:2]))
                case ["make"]:
                    self._recurse(folder, list(map(plain, words[1:])))
                case [tool] if not _NO_COMPILERS.fullmatch(tool):
                    if _ONLY_DEPENDENCIES.isdisjoint(words):
                        self._compile(words, folder)

    def _compile(self, words: list[str], folder: str) -> None:
        sources = [word for word in words if not word.startswith("-")]
        sources = [
            path for word in sources if "*" in word for path in self._recipe.matches(word, folder)
        ] + sources
        if any(re.search(r"\.c[a-z]*$", plain(source)) for source in sources):
            self._recipe.compiles(sources, folder, read_flags(words, folder))

    def _recurse(self, folder: str, words: list[str]) -> None:
        following = dict(pairwise(words))
        folder = os.path.realpath(os.path.join(folder, following.get("-C", "")))
        names = [following["-f"]] if "-f" in following else NAMES
        file = next(filter(os.path.isfile, (os.path.join(folder, name) for name in names)), None)
        given = dict(word.split("=", 1) for word in words if re.match(r"\w+=", word))
        call = f"{file} {given}"
        if (
            file in (None, self._recipe.file)
            or call in self._called
            or self._depth >= _MAX_RECURSION
        ):
            return
        self._called.add(call)
        exported = self._makefile.exported
        names = [name for name in self._variables.parts if name in exported or "" in exported]
        environment = {name: self._variables[name] for name in names if name.isidentifier()}
        environment.pop("MAKEFILE_LIST", None)
        _Walk(
            self._recipe, file or "", folder, {**self._given, **given}, environment, self._depth + 1
        ).run()
