"""Make's variables, and the expansion of text that refers to them."""

from __future__ import annotations

import os
import re
from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple, TypeAlias

from mapsmt.frontend.cxx.build.doubt import (
    UNKNOWN,
    agreed,
    alternatives,
    any_holds,
    changed,
    either,
    is_there,
)
from mapsmt.frontend.cxx.build.recipes.make.functions import FUNCTIONS, applied
from mapsmt.frontend.cxx.build.recipes.recipe import ENVIRONMENT, MALFORMED, MAX_TEXT, Recipe
from mapsmt.frontend.cxx.build.recipes.shell import printed

MAYBE = "?"
"""With this after its name, the environment says of a variable that it may not be there."""
_MAX_DEPTH = 60
_BUILT_IN = {
    "MAKE": "make",
    "MAKE_VERSION": "4.3",
    "SHELL": "/bin/sh",
    "RM": "rm -f",
    "AR": "ar",
    "CC": "cc",
    "CXX": "g++",
    "OUTPUT_OPTION": "-o $@",
    "COMPILE.c": "$(CC) $(CFLAGS) $(CPPFLAGS) $(TARGET_ARCH) -c",
    "COMPILE.cc": "$(CXX) $(CXXFLAGS) $(CPPFLAGS) $(TARGET_ARCH) -c",
    "COMPILE.cpp": "$(COMPILE.cc)",
    "LINK.cc": "$(CXX) $(CXXFLAGS) $(CPPFLAGS) $(LDFLAGS) $(TARGET_ARCH)",
    "LINK.cpp": "$(LINK.cc)",
}
_CALL = re.compile(r"([a-z-]+)[ \t]+(.*)", re.DOTALL)

Parts: TypeAlias = tuple["str | tuple[Parts, ...]", ...]
"""What each assignment added: text that is still to be expanded, or one of several such lists."""


class Variable(NamedTuple):
    parts: Parts = ()
    is_simple: bool | None = False
    """Whether `+=` expands its text at once. Here and below, None is "in some branches"."""
    is_set: bool | None = True
    is_fixed: bool | None = False
    """Whether it comes from the command line or from `override`."""
    origin: str = "file"


class Assignment(NamedTuple):
    name: str
    sign: str
    text: str
    override: bool = False


_UNSET = Variable(is_set=False, origin="undefined")


def escaped(text: str) -> str:
    return text.replace("$", "$$")


def outside_brackets(text: str, marks: str) -> Iterator[int]:
    """Where any of the characters in `marks` stands, other than in brackets."""
    depth = 0
    for found in re.finditer(rf"[(){{}}{re.escape(marks)}]", text):
        if found[0] in marks and not depth:
            yield found.start()
        depth = max(0, depth + (found[0] in "({") - (found[0] in ")}"))


def _arguments(text: str, most: int = -1) -> list[str]:
    commas = list(outside_brackets(text, ","))[: most - 1 if most > 0 else None]
    return [text[a + 1 : b] for a, b in zip([-1, *commas], [*commas, len(text)], strict=True)]


def one_of(variables: Sequence[Variable]) -> Variable:
    """What they begin with is kept once, so that a row of undecided `+=` stays linear."""
    if all(each is variables[0] for each in variables):
        return variables[0]
    shared = 0
    for parts in zip(*(each.parts for each in variables), strict=False):
        if any(part is not parts[0] for part in parts):
            break
        shared += 1
    return Variable(
        (*variables[0].parts[:shared], tuple(each.parts[shared:] for each in variables)),
        agreed(each.is_simple for each in variables),
        agreed(each.is_set for each in variables),
        agreed(each.is_fixed for each in variables),
        either([each.origin for each in variables], " "),
    )


def _has_text(parts: Parts) -> bool | None:
    return any_holds(
        (is_there(part) if part.strip() else bool(part))
        if isinstance(part, str)
        else agreed(map(_has_text, part))
        for part in parts
    )


class Variables:
    def __init__(
        self, recipe: Recipe, folder: str, environment: Mapping[str, str],
        evaluate: Callable[[str], None],
    ) -> None:  # fmt: skip
        self._recipe, self._folder, self._evaluate = recipe, folder, evaluate
        start = {name: Variable((text,), origin="default") for name, text in _BUILT_IN.items()}
        for name, value in {**ENVIRONMENT, **environment, "PWD": folder}.items():
            start[name] = Variable((value,), origin="environment")
            if name + MAYBE in environment:
                start[name] = one_of([start[name], _UNSET])
        start["CURDIR"] = Variable((escaped(folder),), is_simple=True)
        self.shared = ChainMap(start)
        """Each undecided branch that is being read has a map in front."""
        self.local: dict[str, Variable] = {}
        """Those of a target, a loop or a call. They hide the shared ones."""
        self._depth = 0

    def get(self, name: str) -> Variable:
        return self.local.get(name) or self.shared.get(name, _UNSET)

    def has_text(self, name: str) -> bool | None:
        """As `ifdef` asks, which expands nothing."""
        options = alternatives(name)
        return agreed(None if UNKNOWN in o else _has_text(self.get(o).parts) for o in options)

    def assign(self, assignment: Assignment) -> None:
        names = alternatives(assignment.name)
        if UNKNOWN in assignment.name:
            self._recipe.lost.append("it sets a variable whose name is not known")
        for name in names:
            old = self.shared.get(name, _UNSET)
            new = self.assigned(old, assignment)
            self.shared[name] = one_of([old, new]) if names[1:] else new

    def assigned(self, old: Variable, assignment: Assignment) -> Variable:
        _, sign, text, override = assignment
        if (old.is_fixed and not override) or (sign == "?=" and old.is_set):
            return old
        if sign == "undefine":
            new = _UNSET
        elif sign == "+=" and old.is_set is not False:
            texts = [text] * (not old.is_simple)
            texts += [escaped(self.expand(text))] if old.is_simple is not False else []
            if not any(texts):  # not even `override` counts then
                return old
            part = texts[0] if len(set(texts)) == 1 else tuple((each,) for each in texts)
            new = Variable((*old.parts, part), old.is_simple)
        elif sign in (":=", "::="):
            new = Variable((escaped(self.expand(text)),), is_simple=True)
        else:
            new = Variable((self.expand(f"$(shell {text})") if sign == "!=" else text,))
        new = new._replace(is_fixed=True, origin="override") if override and new.is_set else new
        may_stay = (old.is_fixed is None and not override) or (sign == "?=" and old.is_set is None)
        return one_of([old, new])._replace(is_set=new.is_set or None) if may_stay else new

    def begin_branch(self) -> None:
        self.shared = self.shared.new_child()

    def end_branch(self) -> Mapping[str, Variable]:
        """Takes back what the branch has assigned, and gives that."""
        assigned, self.shared = self.shared.maps[0], self.shared.parents
        return assigned

    def join(self, branches: Sequence[Mapping[str, Variable]]) -> None:
        for name in {name for branch in branches for name in branch}:
            old = self.shared.get(name, _UNSET)
            self.shared[name] = one_of([branch.get(name, old) for branch in branches])

    def _either(self, *steps: Callable[[], str]) -> str:
        """Expansions of which only one happens. They may assign, by `$(eval ...)`."""
        values, branches = [], []
        for step in steps:
            self.begin_branch()
            try:
                values.append(step())
            finally:
                branches.append(self.end_branch())
        self.join(branches)
        return either(values, " ")

    @contextmanager
    def binding(self, values: Mapping[str, str]) -> Iterator[None]:
        outer = self.local
        self.local = {**outer, **{n: Variable((escaped(v),), True) for n, v in values.items()}}
        try:
            yield
        finally:
            self.local = outer

    def __getitem__(self, name: str) -> str:
        options = alternatives(name)
        return either(
            [UNKNOWN if UNKNOWN in o else self._value(self.get(o).parts) for o in options], " "
        )

    def shared_value(self, name: str) -> str:
        return self._value(self.shared.get(name, _UNSET).parts)

    def _value(self, parts: Parts) -> str:
        values = (
            self.expand(part) if isinstance(part, str) else either([*map(self._value, part)], " ")
            for part in parts
            if part
        )
        return " ".join(values)

    def expand(self, text: str) -> str:
        pieces, at = [], 0
        while (start := text.find("$", at)) >= 0:
            pieces.append(text[at:start])
            mark, at = text[start + 1 : start + 2], start + 2
            if mark and mark in "({":
                at += next(outside_brackets(text[at:], ")}"), len(text))
                mark, at = text[start + 2 : at], at + 1
            pieces.append("$" if mark == "$" else self._nested(mark))
        result = "".join([*pieces, text[at:]])
        self._recipe.step(len(result))
        return result if len(result) < MAX_TEXT else UNKNOWN

    def _nested(self, reference: str) -> str:
        self._depth += 1
        try:
            return self._reference(reference) if self._depth < _MAX_DEPTH else UNKNOWN
        except MALFORMED:
            return UNKNOWN
        finally:
            self._depth -= 1

    def _reference(self, text: str) -> str:
        if call := _CALL.fullmatch(text):
            if call[1] not in FUNCTIONS:
                return self._special(call[1], call[2])
            arguments = _arguments(call[2], FUNCTIONS[call[1]][0])
            return applied(call[1], list(map(self.expand, arguments)))
        name, _, change = self.expand(text).partition(":")
        old, equals, new = change.partition("=")
        if not equals:
            return self[name]
        lead = "" if "%" in old else "%"
        return applied("patsubst", [lead + old, lead + new, self[name]])

    def _special(self, function: str, text: str) -> str:
        """The functions that look at files or variables, or expand only some of their arguments."""
        match [function, *_arguments(text, 3 if function in ("if", "foreach") else -1)]:
            case ["if", test, yes, *no]:
                branches = partial(self.expand, yes), partial(self.expand, "".join(no))
                return self._by(self.expand(test.strip()), *branches)
            case ["or", test, *rest]:
                value, others = self.expand(test.strip()), ",".join(rest)
                return self._by(
                    value, lambda: value, lambda: self._special("or", others) if rest else ""
                )
            case ["and", test, *rest]:
                value, others = self.expand(test.strip()), ",".join(rest)
                return self._by(value, lambda: self._special("and", others) if rest else value, str)
            case ["foreach", name, words, body]:
                name = self.expand(name).strip()
                return " ".join(self._turn(name, word, body) for word in self.expand(words).split())
            case ["call", name, *arguments]:
                name = self.expand(name).strip()
                bound = dict.fromkeys(filter(str.isdecimal, self.local), "")
                bound |= {str(at): self.expand(each) for at, each in enumerate(arguments, 1)}
                if name in FUNCTIONS:
                    return applied(name, [bound[str(at + 1)] for at in range(len(arguments))])
                return self._with({**bound, "0": name}, f"$({name})")
        return self._on_expanded(function, self.expand(text))

    def _by(self, test: str, yes: Callable[[], str], no: Callable[[], str]) -> str:
        truth = is_there(test) if test.strip(" \t\n;") else bool(test)
        return self._either(yes, no) if truth is None else yes() if truth else no()

    def _turn(self, name: str, word: str, body: str) -> str:
        options = [*alternatives(word), *[""] * (word == UNKNOWN)]
        return self._either(*(partial(self._with, {name: o}, body if o else "") for o in options))

    def _with(self, values: Mapping[str, str], text: str) -> str:
        with self.binding(values):
            return self.expand(text)

    def _on_expanded(self, function: str, text: str) -> str:
        match function:
            case "eval":
                self._evaluate(text)
                return ""
            case "shell":
                return printed(self._recipe, self._folder, text)
            case "file" if text.startswith("<"):
                return printed(self._recipe, self._folder, f"cat {text[1:]}")
            case "file":
                return ""
            case "wildcard":
                return " ".join(
                    filter(None, (changed(self._matches, w, " ") for w in text.split()))
                )
            case "abspath" | "realpath":
                return " ".join(changed(self._absolute, word, " ") for word in text.split())
            case "origin":
                return self.get(text).origin
            case "value" if all(isinstance(part, str) for part in self.get(text).parts):
                raw = " ".join(map(str, self.get(text).parts))
                return self.expand(raw) if self.get(text).is_simple else raw
        return UNKNOWN

    def _absolute(self, path: str) -> str:
        return os.path.normpath(os.path.join(self._folder, path))

    def _matches(self, pattern: str) -> str:
        """Whether the machine has a file is not known."""
        if UNKNOWN in pattern or not self._recipe.reaches(self._absolute(pattern)):
            return either([pattern, ""], " ")
        return " ".join(self._recipe.matches(pattern, self._folder))
