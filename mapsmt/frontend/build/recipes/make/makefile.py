"""The variables and rules that a makefile sets up. Both sides of an undecided test count."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from mapsmt.frontend.build.doubt import all_hold, any_holds, is_sure, negated, plain
from mapsmt.frontend.build.generated import is_false
from mapsmt.frontend.build.recipes.make.functions import stem_of
from mapsmt.frontend.build.recipes.make.variables import Variables, literal, outside_brackets
from mapsmt.frontend.build.recipes.recipe import MALFORMED, Recipe

_MAX_DEPTH = 20
_TEST = re.compile(r"(else\b)?\s*(?:if(n?)(eq|def)(?=[\s(\"'])\s*(.*))?")
_MODIFIERS = re.compile(r"(?:(?:export|override|private)\s+(?![:+?!]?=))*")
_DEFINE = re.compile(r"(?:(?:export|override)\s+)*define\s+(\S+?)\s*([:+?]?=)?")
_REFERENCE = re.compile(r"\$[({](\w+)[)}]")
_SUFFIX_RULE = re.compile(r"(\.cu)(\.\w+)")


@dataclass(slots=True)
class Rule:
    prerequisites: list[str]
    commands: list[tuple[str, bool]] = field(default_factory=list)
    """Each with whether it is surely there."""
    stem: str = ""

    def at(self, stem: str, folder: str = "") -> Rule:
        """A rule with patterns, for the target in `folder` whose `%` is `stem`."""
        needs = [
            os.path.join(folder, need.replace("%", stem, 1)) if "%" in need else need
            for need in self.prerequisites
        ]
        return Rule(needs, self.commands, os.path.join(folder, stem))


@dataclass(slots=True)
class _Conditional:
    active: bool | None
    taken: bool | None
    """Whether this branch or an earlier one is active."""


class Makefile:
    def __init__(self, recipe: Recipe, folder: str, given: Mapping[str, str]) -> None:
        self.folder, self._recipe = folder, recipe
        self.variables = Variables(recipe, folder, given, self._read)
        self.rules: dict[str, list[Rule]] = {}
        self.patterns: list[tuple[str, Rule]] = []
        self.own: list[tuple[str, str, bool]] = []
        """The assignments that hold for a target or a pattern alone, and whether each is sure."""
        self.searched: list[str] = []
        self.exported: set[str] = set()
        """The empty name stands for all."""
        self._conditionals: list[_Conditional] = []
        self._commands: list[tuple[str, bool]] | None = None
        self._depth = 0

    @property
    def _active(self) -> bool | None:
        return all_hold(each.active for each in self._conditionals)

    def include(self, name: str) -> None:
        listed = f"{self.variables['MAKEFILE_LIST']} {name}"
        self.variables.parts["MAKEFILE_LIST"] = literal(listed.strip())
        self._read(self._recipe.stamps.text(os.path.join(self.folder, name)))

    def _read(self, text: str) -> None:
        if self._depth >= _MAX_DEPTH:
            return
        self._depth += 1
        opened = len(self._conditionals)
        lines = iter(re.sub(r"[ \t]*\\\n[ \t]*", " ", text).split("\n"))
        for line in lines:
            self._recipe.step()
            with suppress(*MALFORMED):
                self._line(line, lines)
        del self._conditionals[opened:]
        self._depth -= 1

    def _line(self, line: str, rest: Iterator[str]) -> None:
        active = self._active
        if line.startswith("\t") and self._commands is not None:
            self._commands += [(line, bool(active))] * (active is not False)
            return
        line = re.sub(r"(?<!\\)#.*", "", line).replace("\\#", "#").strip()
        if line == "endif":
            self._conditionals.pop()
        elif line and (test := _TEST.fullmatch(line)):
            self._branch(*test.groups())
        elif define := _DEFINE.fullmatch(line):
            body = "\n".join(iter(lambda: _unless_endef(next(rest, "endef")), None))
            if active is not False:
                self.variables.assign(define[1], define[2] or "=", body, bool(active))
        elif line and active is not False:
            self._commands = None
            self._statement(line, bool(active))

    def _branch(self, otherwise: str | None, no: str, kind: str | None, operand: str) -> None:
        earlier = self._conditionals.pop().taken if otherwise else False
        truth: bool | None = False
        if self._active is not False and not earlier:
            truth = None
            with suppress(*MALFORMED):
                truth = self._holds(kind, operand) if kind else True
            truth = negated(truth) if no else truth
        active, taken = all_hold([negated(earlier), truth]), any_holds([earlier, truth])
        self._conditionals.append(_Conditional(active, taken))

    def _holds(self, kind: str, operand: str) -> bool | None:
        if kind == "def":
            name = self.variables.expand(operand).strip()
            parts = [part for part in self.variables.parts.get(name, ()) if part.text]
            if not parts:
                self._recipe.offer(name, "1")
            return any_holds((part.sure and is_sure(part.text)) or None for part in parts)
        if operand.startswith("("):
            comma = next(outside_brackets(operand[1:], ","), len(operand)) + 1
            sides = [operand[1:comma], operand[comma + 1 : operand.rindex(")")]]
        else:
            sides = [side[1:-1] for side in re.findall(r"\"[^\"]*\"|'[^']*'", operand)]
        left, right = (self.variables.expand(side).strip() for side in sides)
        for side, other in zip(sides, (right, left), strict=True):
            self._offer(side, other, differs=left != right)
        if is_sure(left + right):
            return left == right
        return False if "" in (left, right) and any(map(is_sure, (left + right).split())) else None

    def _offer(self, side: str, other: str, differs: bool) -> None:
        """The value of the variable in `side` that would turn the comparison round."""
        names = _REFERENCE.findall(side)
        if len(names) != 1 or not is_sure(other):
            return
        if differs and other:
            self._recipe.offer(names[0], other.strip("\"'"))
        elif not differs:
            self._recipe.offer(names[0], "1" if is_false(other) else "0")

    def _statement(self, line: str, sure: bool) -> None:
        keyword, *operands = line.split(None, 1)
        if self.assign(line, sure):
            return
        if keyword in ("include", "-include", "sinclude", "vpath", "export"):
            words = plain(self.variables.expand("".join(operands))).split()
            if keyword == "vpath":
                self.searched += ":".join(words[1:]).split(":")
            elif keyword == "export":
                self.exported.update(words or [""])
            else:
                for name in (n for word in words for n in self._recipe.matches(word, self.folder)):
                    self.include(name)
        elif (colon := next(outside_brackets(line, ":"), None)) is not None:
            targets = plain(self.variables.expand(line[:colon])).split()
            self._rule(targets, line[colon:].lstrip(":"), sure)
        else:
            self.variables.expand(line)  # for the sake of `$(eval ...)`

    def assign(self, line: str, sure: bool) -> bool:
        """Whether the line is an assignment."""
        at = next(outside_brackets(line, ":="), None)
        sign = re.compile(r"(?:::?|[+?!])?=").search(line, max(0, (at or 0) - 1))
        if at is None or sign is None or sign.start() > at:
            return False
        modifiers = _MODIFIERS.match(line)
        start = modifiers[0] if modifiers else ""
        name = self.variables.expand(line[len(start) : sign.start()]).strip()
        if "export" in start:
            self.exported.add(name)
        text = line[sign.end() :].strip()
        self.variables.assign(name, sign[0], text, sure, override="override" in start)
        return True

    def _rule(self, targets: list[str], text: str, sure: bool) -> None:
        semicolon = next(outside_brackets(text, ";"), len(text))
        text, command = text[:semicolon], text[semicolon + 1 :]
        if next(outside_brackets(text, "="), None) is not None:
            self.own += ((target, text.strip(), sure) for target in targets)
            return
        self._commands = commands = [(command, sure)] * bool(command.strip())
        *pattern, needs = plain(self.variables.expand(text)).partition("|")[0].split(":")
        for target in map(normal, targets):
            rule = Rule(list(map(normal, needs.split())), commands)
            if suffixes := _SUFFIX_RULE.fullmatch(target):
                self.patterns.append((f"%{suffixes[2]}", Rule([f"%{suffixes[1]}"], commands)))
            elif "%" in target:
                self.patterns.append((target, rule))
            else:
                stem = stem_of(normal(pattern[0].strip()), target) if pattern else None
                self.rules.setdefault(target, []).append(rule if stem is None else rule.at(stem))


def normal(path: str) -> str:
    return re.sub(r"^(\./+)+", "", path)


def _unless_endef(line: str) -> str | None:
    return None if line.strip().startswith("endef") else line
