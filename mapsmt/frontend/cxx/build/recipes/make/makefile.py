"""The variables and rules that a makefile sets up. Both sides of an undecided test count."""

from __future__ import annotations

import operator
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from mapsmt.frontend.cxx.build.doubt import (
    UNKNOWN,
    all_hold,
    alternatives,
    any_holds,
    decided,
    is_sure,
    is_there,
    negated,
)
from mapsmt.frontend.cxx.build.generated import is_false
from mapsmt.frontend.cxx.build.recipes.make.functions import stem_of
from mapsmt.frontend.cxx.build.recipes.make.variables import (
    Assignment,
    Variable,
    Variables,
    escaped,
    one_of,
    outside_brackets,
)
from mapsmt.frontend.cxx.build.recipes.recipe import MALFORMED, Recipe

_MAX_DEPTH = 20
_TEST = re.compile(r"(else\b)?\s*(?:if(n?)(eq|def)(?=[\s(\"'])\s*(.*?))?\s*")
_MODIFIERS = re.compile(r"(?:(?:export|override|private)\s+(?![:+?!]?=))*")
_DEFINE = re.compile(r"((?:(?:export|override)\s+)*)define\s+(\S+?)\s*((?:::?|[+?!])?=)?\s*")
_SIGN = re.compile(r"(?:::?|[+?!])?=")
_REFERENCE = re.compile(r"\$[({](\w+)[)}]")
_SUFFIX_RULE = re.compile(r"(\.(?:cu|hip|cpp|cc|cxx|c))(\.\w+)?")
_OF_DEPENDENCIES = re.compile(r"\.(d|dep|deps|depend|P|Po)\b|\bdep(s|end\w*)?\b", re.IGNORECASE)


@dataclass(slots=True)
class Rule:
    prerequisites: list[str]
    commands: list[str] = field(default_factory=list)
    stem: str = ""
    replaces: bool = True
    """Whether its commands surely take the place of those of an earlier rule."""

    def at(self, stem: str, folder: str = "") -> Rule:
        """A rule with patterns, for the target in `folder` whose `%` is `stem`."""
        needs = [
            os.path.join(folder, need.replace("%", stem, 1)) if "%" in need else need
            for need in self.prerequisites
        ]
        return Rule(needs, self.commands, os.path.join(folder, stem), self.replaces)


class Own(NamedTuple):
    """An assignment that holds for a target or a pattern alone."""

    pattern: str
    assignment: Assignment
    is_sure: bool
    is_private: bool


@dataclass(slots=True)
class _Conditional:
    active: bool | None = False
    taken: bool | None = False
    """Whether this branch or an earlier one is active."""
    outcomes: list[Mapping[str, Variable]] = field(default_factory=list)


class Makefile:
    def __init__(
        self, recipe: Recipe, folder: str, given: Iterable[str], environment: Mapping[str, str]
    ) -> None:
        """`given` are the assignments of the command line."""
        self.folder, self._recipe = folder, recipe
        self.variables = Variables(recipe, folder, environment, self._read)
        self.rules: dict[str, list[Rule]] = {}
        self.patterns: list[tuple[str, Rule]] = []
        self.own: list[Own] = []
        self.searched: list[str] = []
        self.exported: dict[str, bool] = dict.fromkeys(environment, True)
        """The empty name stands for all others."""
        self.unsurely_exported: set[str] = set()
        self.before: dict[str, list[str]] = {}
        """The prerequisites that only give an order."""
        self.missing: list[str] = []
        """The files that it includes if they are there, and that are not."""
        self._conditionals: list[_Conditional] = []
        self._commands: list[str] | None = None
        self._depth = 0
        self._given: dict[str, Variable] = {}
        for assignment in filter(None, map(self._assignment, given)):
            self.variables.assign(assignment._replace(override=True))
            variable = self.variables.get(assignment.name)
            self.variables.shared[assignment.name] = self._given[assignment.name] = (
                variable._replace(origin="command line")
            )

    @property
    def _active(self) -> bool | None:
        return all_hold(each.active for each in self._conditionals)

    def include(self, name: str) -> None:
        listed = f"{self.variables['MAKEFILE_LIST']} {name}".strip()
        self.variables.assign(Assignment("MAKEFILE_LIST", ":=", escaped(listed)))
        self._read(self._recipe.text(os.path.join(self.folder, name)))

    def _read(self, text: str) -> None:
        if self._depth >= _MAX_DEPTH:
            self._recipe.lost.append("its includes nest too deep")
            return
        self._depth += 1
        opened = len(self._conditionals)
        lines = iter(re.split(r"(?<!\\)\n", text))
        for line in lines:
            self._recipe.step()
            try:
                self._line(line, lines)
            except MALFORMED:
                self._recipe.lost.append(
                    f"the line `{' '.join(line.split())[:60]}` is not understood".replace(
                        UNKNOWN, "?"
                    )
                )
        while len(self._conditionals) > opened:
            self._end()
        self._depth -= 1

    def _line(self, line: str, rest: Iterator[str]) -> None:
        prefix = "".join(map(str, self.variables.get(".RECIPEPREFIX").parts))[:1] or "\t"
        if line.startswith(prefix) and self._commands is not None:
            self._commands += [line[1:].replace("\\\n\t", "\\\n")] * (self._active is not False)
            return
        line = _uncommented(_unfolded(line)).lstrip()
        if line.rstrip() == "endif":
            self._end()
        elif line and (test := _TEST.fullmatch(line)):
            self._branch(*test.groups())
        elif define := _DEFINE.fullmatch(line):
            body = _unfolded("\n".join(_body(rest)))
            if self._active is not False:
                name, override = self.variables.expand(define[2]), "override" in define[1]
                self.variables.assign(Assignment(name, define[3] or "=", body, override))
        elif line and self._active is not False:
            self._commands = None
            self._statement(line)

    def _branch(self, otherwise: str | None, no: str, kind: str | None, operand: str) -> None:
        current = self._leave() if otherwise else _Conditional()
        truth: bool | None = False
        if self._active is not False and not current.taken:
            truth = self._holds(kind, operand) if kind else True
            truth = negated(truth) if no else truth
        current.active = all_hold([negated(current.taken), truth])
        current.taken = any_holds([current.taken, truth])
        self._conditionals.append(current)
        if current.active is None:
            self.variables.begin_branch()

    def _leave(self) -> _Conditional:
        current = self._conditionals.pop()
        if current.active is None:
            current.outcomes.append(self.variables.end_branch())
        return current

    def _end(self) -> None:
        current = self._leave()
        self.variables.join([*current.outcomes, *([] if current.taken else [{}])])

    def _holds(self, kind: str, operand: str) -> bool | None:
        if kind == "def":
            name = self.variables.expand(operand).strip()
            if (truth := self.variables.has_text(name)) is False:
                self._recipe.offer(name, "1")
            return truth
        if operand.startswith("("):
            comma = next(outside_brackets(operand[1:], ","), len(operand)) + 1
            sides = [operand[1:comma].rstrip(), operand[comma + 1 : operand.rindex(")")].lstrip()]
        else:
            sides = [side[1:-1] for side in re.findall(r"\"[^\"]*\"|'[^']*'", operand)]
        left, right = map(self.variables.expand, sides)
        for side, other in zip(sides, (right, left), strict=True):
            self._offer(side, other.strip(), differs=left != right)
        if "" in (left, right) and is_there(left + right):
            return False
        # The spaces around a word that may be absent are not kept track of.
        exact = decided(operator.eq, left, right)
        loose = decided(lambda a, b: a.split() == b.split(), left, right)
        return exact if is_sure(left + right) or exact == loose else None

    def _offer(self, side: str, other: str, differs: bool) -> None:
        """The value of the variable in `side` that would turn the comparison round."""
        names = _REFERENCE.findall(side)
        if len(names) != 1 or not is_sure(other):
            return
        if differs and other:
            self._recipe.offer(names[0], other.strip("\"'"))
        elif not differs:
            self._recipe.offer(names[0], "1" if is_false(other) else "0")

    def _statement(self, line: str) -> None:
        keyword, *operands = line.split(None, 1)
        if assignment := self._assignment(line):
            self.variables.assign(assignment)
        elif undefine := re.fullmatch(r"(override\s+)?undefine\s+(.*?)\s*", line):
            name = self.variables.expand(undefine[2])
            self.variables.assign(Assignment(name, "undefine", "", bool(undefine[1])))
        elif keyword in ("include", "-include", "sinclude"):
            for word in self.variables.expand("".join(operands)).split():
                self._include(word, is_needed=keyword == "include")
        elif keyword in ("vpath", "export", "unexport"):
            words = _spelt_out(self.variables.expand("".join(operands)))
            if keyword == "vpath":
                self.searched += ":".join(words[1:]).split(":")
            else:
                self._export(words or [""], keyword == "export")
        elif (colon := next(outside_brackets(line, ":"), None)) is not None:
            self._rule(self.variables.expand(line[:colon]), line[colon + 1 :])
        elif ":" in (text := self.variables.expand(line)):
            targets, _, rest = text.partition(":")
            self._rule(targets, escaped(rest))
        elif any(word.strip(UNKNOWN) or self._depth > 1 for word in _spelt_out(text)):
            raise ValueError("neither a rule nor an assignment")

    def _export(self, names: list[str], exports: bool) -> None:
        self.exported.update(dict.fromkeys(names, exports))
        if self._active is None:
            self.exported.update(dict.fromkeys(names, True))
            self.unsurely_exported.update(names)

    def _include(self, word: str, is_needed: bool) -> None:
        options, outcomes = alternatives(word), []
        for option in options:
            self.variables.begin_branch()
            self._conditionals.append(_Conditional(None if options[1:] else True))
            names = self._recipe.matches(option, self.folder)
            for name in names:
                self.include(name)
            self._conditionals.pop()
            outcomes.append(self.variables.end_branch())
            if option and not names and not _OF_DEPENDENCIES.search(option):
                self.missing.append(option)
                if UNKNOWN in option or (is_needed and "*" not in option):
                    self._recipe.lost.append(
                        f"it includes {option.replace(UNKNOWN, '?')}, which is not there"
                    )
        self.variables.join(outcomes)

    def _assignment(self, line: str) -> Assignment | None:
        at = next(outside_brackets(line, ":="), None)
        sign = _SIGN.search(line, max(0, (at or 0) - 1))
        if at is None or sign is None or sign.start() > at:
            return None
        modifiers = _MODIFIERS.match(line)
        start = modifiers[0] if modifiers else ""
        name = self.variables.expand(line[len(start) : sign.start()]).strip()
        if "export" in start:
            self._export([name], True)
        return Assignment(name, sign[0], line[sign.end() :].lstrip(), "override" in start)

    def _rule(self, names: str, text: str) -> None:
        targets, is_double = list(map(normal, _spelt_out(names.removesuffix("&")))), text[:1] == ":"
        semicolon = next(outside_brackets(text, ";"), len(text))
        if next(outside_brackets(text[:semicolon], "="), None) is not None:
            self._own(targets, text.lstrip(": \t"), is_sure(names))
            return
        text, command = text[is_double:semicolon], text[semicolon + 1 :]
        self._commands = commands = [command] * bool(command.strip())
        *pattern, needs = self.variables.expand(text).split(":")
        replaces = bool(self._active) and not is_double
        needed, _, first = needs.partition("|")
        for target in targets:
            rule = Rule(list(map(normal, _spelt_out(needed))), commands, replaces=replaces)
            self.before.setdefault(target, []).extend(map(normal, _spelt_out(first)))
            if suffixes := _SUFFIX_RULE.fullmatch(target):
                rule.prerequisites = [f"%{suffixes[1]}"]
                self.patterns.append((f"%{suffixes[2] or ''}", rule))
            elif "%" in target:
                self.patterns.append((target, rule))
            else:
                stem = stem_of(normal(pattern[0].strip()), target) if pattern else None
                self.rules.setdefault(target, []).append(rule if stem is None else rule.at(stem))

    def _own(self, targets: list[str], line: str, is_sure: bool) -> None:
        """`:=` is expanded now, with what the target has so far, and `?=` is decided now."""
        if (assignment := self._assignment(line)) is None:
            raise ValueError("no assignment")
        for target in targets:
            own, surely = assignment, is_sure and bool(self._active)
            with self.variables.binding({}):
                earlier = [
                    each for each in self.own if each.pattern == target and "%" not in target
                ]
                self.apply(earlier)
                is_simple = False
                for each in (e.assignment for e in earlier if e.assignment.name == own.name):
                    is_simple = is_simple if each.sign == "+=" else ":" in each.sign
                if ":" in own.sign or (own.sign == "+=" and is_simple):
                    own = own._replace(text=escaped(self.variables.expand(own.text)))
                if own.sign == "?=" and "%" not in target:
                    is_set = self.variables.get(own.name).is_set
                    own, surely = own._replace(sign="="), surely and is_set is False
                    own = own._replace(sign="+=", text="") if is_set else own
                    surely = surely or bool(is_set)
            self.own.append(Own(target, own, surely, "private " in line.partition("=")[0]))

    def apply(self, assignments: Iterable[Own]) -> None:
        """Within a binding. Only the command line wins over them."""
        for own in assignments:
            name = own.assignment.name
            old = self.variables.get(name)
            start = old._replace(is_simple=False, is_fixed=old.origin == "command line")
            options = [self.variables.assigned(start, own.assignment), *[old] * (not own.is_sure)]
            # With `override` too, make's answer hangs on the order of the lines.
            if name in self._given and old.origin != "command line":
                given = self._given[name]
                options += (old, given, old._replace(parts=(*old.parts, *given.parts)))
            self.variables.local[name] = one_of(options)


def normal(path: str) -> str:
    return re.sub(r"^(\./+)+", "", path)


def _spelt_out(text: str) -> list[str]:
    return [each for word in text.split() for each in alternatives(word) if each]


def _unfolded(line: str) -> str:
    return re.sub(r"[ \t]*(?:\\\n[ \t]*)+", " ", line)


def _uncommented(line: str) -> str:
    """The spaces before a comment stay. A `#` inside a reference begins none."""
    if "#" not in line:
        return line
    marks = (m.start() for m in re.finditer(r"(?<!\\)#", line))
    closed = (
        at
        for at in marks
        if "$(" not in line[:at] or line.count("(", 0, at) <= line.count(")", 0, at)
    )
    return line[: next(closed, None)].replace("\\#", "#")


def _body(lines: Iterator[str]) -> Iterator[str]:
    """Up to the `endef` that belongs to a `define`."""
    depth = 1
    for line in lines:
        depth += bool(re.match(r" *define\s", line)) - bool(re.match(r"\s*endef\b", line))
        if not depth:
            return
        yield line
