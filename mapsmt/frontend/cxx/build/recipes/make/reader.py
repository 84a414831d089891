"""Walks a makefile's targets, and takes note of the commands that would compile a source."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from itertools import product
from typing import NamedTuple

from mapsmt.frontend.cxx.build.command_line import split_words
from mapsmt.frontend.cxx.build.doubt import UNKNOWN, alternatives, either, plain
from mapsmt.frontend.cxx.build.recipes.make.commands import Simple, commands_of
from mapsmt.frontend.cxx.build.recipes.make.functions import stem_of
from mapsmt.frontend.cxx.build.recipes.make.makefile import Makefile, Own, Rule
from mapsmt.frontend.cxx.build.recipes.make.variables import MAYBE
from mapsmt.frontend.cxx.build.recipes.recipe import MALFORMED, Recipe

NAMES = ("GNUmakefile", "makefile", "Makefile")

_MAX_CHAIN = 50
_MAX_RECURSION = 6
_NO_COMPILERS = re.compile(
    r"echo|printf|rm|cp|mv|ln|cat|sed|tar|zip|touch|mkdir|install|python\d*|hipify.*"
    r"|clang-[a-z]+.*|[ce]tags|cpplint.*|grep|git|wc|test|\[|ls|diff|cmp|find|chmod|awk"
)
_SCRIPT = re.compile(r"(ba)?sh|.*\.(sh|py|pl)")
_ONLY_DEPENDENCIES = frozenset({"-M", "-MM", "-E", "--generate-dependencies"})
_SOURCE = re.compile(r"\.(c[a-z]*|hip)$")
_BUILT_IN = [
    (target, Rule([f"%.{suffix}"], [f"$({step}.{suffix}) $< $(OUTPUT_OPTION)"]))
    for target, step in (("%.o", "COMPILE"), ("%", "LINK"))
    for suffix in ("cc", "cpp")
]
_VALUED = {"-C": "-C", "--directory": "-C", "-f": "-f", "--file": "-f", "--makefile": "-f"}
_AROUND = {
    "nvcc": ("NVCC_PREPEND_FLAGS", "NVCC_APPEND_FLAGS"),
    "hipcc": ("", "HIPCC_COMPILE_FLAGS_APPEND"),
}
"""The variables of the environment that a compiler puts before and after its arguments."""


class _Call(NamedTuple):
    """One run of make."""

    file: str
    folder: str
    goals: tuple[str, ...]
    given: tuple[str, ...]
    environment: tuple[tuple[str, str], ...]


def read(recipe: Recipe) -> None:
    given = tuple(f"{name}={value}" for name, value in recipe.choices.items())
    walks: dict[_Call, _Walk] = {}
    _Walk(recipe, _Call(recipe.file, recipe.folder, (), given, ()), walks, depth=0).run()
    # What no goal has needed so far is a goal too, in the first run that has read its makefile.
    by_default = set(recipe.compiled)
    finished: set[tuple[str, str]] = set()
    while call := next((each for each in walks if each[:2] not in finished), None):
        finished.add(call[:2])
        walks[call].run_others()
    recipe.optional = recipe.compiled.keys() - by_default


class _Walk:
    def __init__(self, recipe: Recipe, call: _Call, walks: dict[_Call, _Walk], depth: int) -> None:
        self._recipe, self._call, self._walks, self._depth = recipe, call, walks, depth
        self._folder, walks[call] = call.folder, self
        environment = {**dict(call.environment), "MAKELEVEL": str(depth)}
        environment["MAKECMDGOALS"] = " ".join(call.goals)
        self._makefile = makefile = Makefile(recipe, call.folder, call.given, environment)
        self._variables = makefile.variables
        makefile.include(os.path.relpath(call.file, call.folder))
        for name in makefile.missing:
            if name in makefile.rules:
                recipe.lost.append(f"it includes {name}, which it makes first")
        self._searched = ["", *plain(self._variables["VPATH"]).replace(":", " ").split()]
        self._searched += makefile.searched
        self._made: dict[str, set[tuple[Own, ...]]] = {}
        """The targets so far, each with the assignments that it has inherited."""
        self._goal_made: set[str] = set()
        recipe.entered.add(call.folder)

    def _goals(self) -> list[str]:
        return [goal for goal in self._makefile.rules if not goal.startswith(".") or "/" in goal]

    def run(self) -> None:
        default = alternatives(self._variables[".DEFAULT_GOAL"].strip())
        for goal in self._call.goals or list(filter(None, default)) or self._goals()[:1]:
            self._make(goal, (), _MAX_CHAIN)

    def run_others(self) -> None:
        needed = {
            n for rules in self._makefile.rules.values() for r in rules for n in r.prerequisites
        }
        for goal in sorted(self._goals(), key=needed.__contains__):
            self._try(goal)
        # The list of objects may be out of reach, while the rule for them is plain.
        for target, rule in self._makefile.patterns:
            source = "".join(rule.prerequisites[:1])
            if source.endswith(("%.cu", "%.hip")) and rule.commands:
                compiled = set(self._recipe.compiled)
                for pattern in (os.path.join(folder, source) for folder in self._searched):
                    deep = "*" if compiled else "**/*"
                    for path in self._recipe.matches(pattern.replace("%", deep), self._folder):
                        whole = os.path.realpath(os.path.join(self._folder, path))
                        if (stem := stem_of(pattern, path)) and whole not in compiled:
                            self._try(target.replace("%", stem))

    def _try(self, goal: str) -> None:
        alike = (walk for call, walk in self._walks.items() if call[:2] == self._call[:2])
        if not any(goal in walk._made for walk in alike):
            self._goal_made.clear()
            self._make(goal, (), _MAX_CHAIN)

    def _make(self, target: str, inherited: tuple[Own, ...], chain: int) -> None:
        """Within one goal, a target is made for the first that needs it."""
        if target in self._goal_made or inherited in self._made.setdefault(target, set()):
            return
        self._made[target].add(inherited)
        self._goal_made.add(target)
        self._recipe.step()
        stated = self._makefile.rules.get(target, [])
        rules = _standing([rule for rule in stated if rule.commands]) or self._implicit(target)
        further = [need for rule in stated if not rule.commands for need in rule.prerequisites]
        own = self._own(target)
        # One `private` may keep all that the target assigns to that name from being inherited.
        private = {each.assignment.name for each in own if each.is_private}
        mixed = {each.assignment.name for each in own if not each.is_private} & private
        passed = inherited + tuple(
            each._replace(is_sure=False) if each.assignment.name in mixed else each
            for each in own
            if not each.is_private or each.assignment.name in mixed
        )
        for rule in rules or [Rule([])]:
            needs = [*rule.prerequisites, *further]
            if ".SECONDEXPANSION" in self._makefile.rules:
                with self._variables.binding({"@": target, "*": rule.stem}):
                    needs = plain(self._variables.expand(" ".join(needs))).split()
            needs = list(dict.fromkeys(needs))
            for need in (*needs, *self._makefile.before.get(target, ())) if chain else ():
                self._make(need, passed, chain - 1)
            if rule.commands:
                with self._variables.binding({}):
                    self._makefile.apply((*inherited, *own))
                    self._run(rule, target, [self._located(need) or need for need in needs])

    def _own(self, target: str) -> list[Own]:
        """The patterns come first, and of those the ones that leave more to `%`."""
        fitting = (own for own in self._makefile.own if stem_of(own.pattern, target) is not None)
        return sorted(fitting, key=lambda own: ("%" not in own.pattern, len(own.pattern)))

    def _implicit(self, target: str) -> list[Rule]:
        """The shortest stem wins. A pattern with no folder is matched against the last name."""
        fitting: dict[tuple[str, ...], list[Rule]] = {}
        for pattern, rule in (*self._makefile.patterns, *_BUILT_IN):
            folder, name = ("", target) if "/" in pattern else os.path.split(target)
            if rule.commands and (stem := stem_of(pattern, name)):
                fitted = rule.at(stem, folder)
                if all(map(self._can_be_had, fitted.prerequisites[:1])):
                    is_built_in = any(rule is each for _, each in _BUILT_IN)
                    key = (pattern, *rule.prerequisites, *["built in"] * is_built_in)
                    fitting.setdefault(key, []).append(fitted)

        def rank(rules: list[Rule]) -> tuple[bool, int]:
            return not all(map(self._can_be_had, rules[0].prerequisites)), len(rules[0].stem)

        ranked = sorted(fitting.values(), key=rank)
        found: list[Rule] = []
        for rules in ranked:
            found += _standing(rules)
            if any(rule.replaces for rule in rules):
                break
        return found

    def _can_be_had(self, name: str) -> bool:
        return name in self._makefile.rules or name.endswith(".o") or bool(self._located(name))

    def _located(self, name: str) -> str | None:
        paths = (os.path.join(folder, name) for folder in self._searched)
        is_file = self._recipe.stamps.is_file
        return next((p for p in paths if is_file(os.path.join(self._folder, p))), None)

    def _run(self, rule: Rule, target: str, needs: list[str]) -> None:
        stem = rule.stem or os.path.splitext(target)[0]
        automatic = {"@": target, "<": "".join(needs[:1]), "*": stem}
        automatic.update(dict.fromkeys("^+?", " ".join(needs)))
        for name in "@<*":
            folder, automatic[f"{name}F"] = os.path.split(automatic[name])
            automatic[f"{name}D"] = folder or os.curdir
        with self._variables.binding(automatic):
            text = "\n".join(map(self._variables.expand, rule.commands))
            lines = [line.lstrip("@-+ \t") for line in re.split(r"(?<!\\)\n", text)]
            for line in ["\n".join(lines)] if ".ONESHELL" in self._makefile.rules else lines:
                try:
                    for command in commands_of(
                        self._recipe, line, self._folder, self._environment(line)
                    ):
                        self._command(command)
                except MALFORMED:
                    self._recipe.lost.append(f"a command for {target} is not understood")

    def _environment(self, line: str) -> dict[str, str]:
        if not re.search(r"\$|make|nvcc|hipcc", line):
            return {}
        makefile, variables = self._makefile, self._variables
        every = makefile.exported.get("", ".EXPORT_ALL_VARIABLES" in makefile.rules)
        of_targets = {own.assignment.name for own in makefile.own}
        found = {}
        for name in filter(str.isidentifier, {*variables.shared, *variables.local}):
            origin = variables.get(name).origin
            if makefile.exported.get(
                name, origin == "command line" or (every and origin != "default")
            ):
                values = [variables[name]]
                if name in of_targets:  # of which make exports one, or none
                    values.append(variables.shared_value(name))
                may_lack = name in of_targets or makefile.unsurely_exported & {name, ""}
                found[name] = either([*values, *[""] * bool(may_lack)], " ")
                if may_lack or not variables.get(name).is_set:
                    found[name + MAYBE] = ""
        return {
            name: value for name, value in found.items() if not name.startswith(("MAKE", "CURDIR"))
        }

    def _command(self, command: Simple) -> None:
        words, tool = command.words, os.path.basename(plain(command.words[0]))
        for folder in alternatives(command.folder):
            if tool in ("make", "gmake"):
                self._recurse(words[1:], folder, command.environment)
            elif not _NO_COMPILERS.fullmatch(tool) and _ONLY_DEPENDENCIES.isdisjoint(words):
                before, after = (
                    split_words(command.environment.get(name, ""))
                    for name in _AROUND.get(tool, ("", ""))
                )
                hidden = [UNKNOWN] * bool(_SCRIPT.fullmatch(tool))
                self._compile([words[0], *before, *words[1:], *after, *hidden], folder)

    def _compile(self, words: list[str], folder: str) -> None:
        names = [name for word in words[1:] for name in alternatives(word) if name[:1] != "-"]
        names += [
            path for name in names if "*" in name for path in self._recipe.matches(name, folder)
        ]
        if sources := list(filter(_SOURCE.search, names)):
            for compiler in alternatives(words[0]):
                self._recipe.compiles(
                    sources, folder, self._recipe.flags([compiler, *words[1:]], folder)
                )

    def _recurse(self, words: Sequence[str], folder: str, environment: Mapping[str, str]) -> None:
        options, goals, given = _arguments([*words])
        given = [
            *self._call.given,
            *(w for w in split_words(self._variables["MAKEFLAGS"]) if re.match(r"\w+=", w)),
            *given,
        ]
        if "-e" in words or "--environment-overrides" in words:
            given = [*(f"{name}={value}" for name, value in environment.items()), *given]
        places = alternatives(os.path.join(folder, *options["-C"]))
        for place, name in product(places, alternatives("".join(options["-f"][:1]))):
            place = os.path.realpath(place)
            paths = (os.path.join(place, each) for each in ([name] if name else NAMES))
            file = next(filter(self._recipe.stamps.is_file, paths), None)
            if file and self._recipe.reaches(file):
                passed = tuple(sorted(environment.items()))
                call = _Call(file, place, tuple(goals), tuple(given), passed)
                if call not in self._walks and self._depth < _MAX_RECURSION:
                    _Walk(self._recipe, call, self._walks, self._depth + 1).run()


def _arguments(words: list[str]) -> tuple[dict[str, list[str]], list[str], list[str]]:
    """The folders and files, the goals and the assignments of a call of make."""
    options: dict[str, list[str]] = {"-C": [], "-f": []}
    goals: list[str] = []
    given = []
    rest = iter(words)
    for word in rest:
        name, _, value = word.partition("=") if word.startswith("--") else (word[:2], "", word[2:])
        if name in _VALUED:
            options[_VALUED[name]].append(value or next(rest, ""))
        elif "=" in word and not word.startswith("-"):
            given.append(word)
        elif not word.startswith(("-", ">", "<")) and not re.fullmatch(r"\d+(>.*)?", word):
            goals += filter(None, alternatives(word))
    return options, [goal for goal in goals if UNKNOWN not in goal], given


def _standing(rules: list[Rule]) -> list[Rule]:
    """Those whose commands no later one surely replaces."""
    return rules[max((at for at, rule in enumerate(rules) if rule.replaces), default=0) :]
