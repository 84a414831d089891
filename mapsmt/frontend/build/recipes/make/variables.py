"""Make's variables, and the expansion of text that refers to them."""

from __future__ import annotations

import os
import re
from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from mapsmt.frontend.build.doubt import UNKNOWN, doubted, either, is_sure, plain
from mapsmt.frontend.build.recipes.make.functions import FUNCTIONS, substituted
from mapsmt.frontend.build.recipes.make.shell import printed
from mapsmt.frontend.build.recipes.recipe import MALFORMED, MAX_TEXT, Recipe

_MAX_DEPTH = 60
_BUILT_IN = {"MAKE": "make", "CC": "cc", "CXX": "g++"}
_CALL = re.compile(r"([a-z-]+)[ \t]+(.*)", re.DOTALL)


class Part(NamedTuple):
    """What one assignment gave to a variable."""

    text: str
    sure: bool = True


def literal(text: str) -> tuple[Part, ...]:
    return (Part(text.replace("$", "$$")),)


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


class Variables:
    def __init__(
        self, recipe: Recipe, folder: str, given: Mapping[str, str], evaluate: Callable[[str], None]
    ) -> None:
        """`given` are those of the command line, which the makefile cannot change."""
        self._recipe, self._folder, self._given, self._evaluate = recipe, folder, given, evaluate
        start = {**_BUILT_IN, "CURDIR": folder, "PWD": folder, **given}
        self.parts = ChainMap({name: literal(value) for name, value in start.items()})
        self._depth = 0

    def assign(self, name: str, sign: str, text: str, sure: bool, override: bool = False) -> None:
        old = self.parts.get(name)
        if (name in self._given and not override) or (sign == "?=" and old is not None):
            return
        if sign == "!=":
            text = f"$(shell {text})"
        if sign in (":=", "::=", "!=") or re.search(rf"\$[({{]{re.escape(name)}[)}}]", text):
            value = self.expand(text)
            # What was there either way stays sure.
            value = value if sure else either([self[name], value], " ")
            self.parts[name] = (*(old or ()), *literal(value)) if sign == "+=" else literal(value)
        elif sign == "+=":
            self.parts[name] = (*(old or ()), Part(text, sure))
        else:
            kept = () if sure else tuple(part._replace(sure=False) for part in old or ())
            self.parts[name] = (*kept, Part(text, sure))

    @contextmanager
    def binding(self, values: Mapping[str, str]) -> Iterator[None]:
        outer = self.parts
        self.parts = outer.new_child({name: literal(value) for name, value in values.items()})
        try:
            yield
        finally:
            self.parts = outer

    def __getitem__(self, name: str) -> str:
        parts = self.parts.get(name, ())
        values = (self.expand(text) if sure else doubted(self.expand(text)) for text, sure in parts)
        return UNKNOWN if UNKNOWN in name else " ".join(filter(None, values))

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
            count, function = FUNCTIONS[call[1]]
            return function(*map(self.expand, _arguments(call[2], count)))
        name, _, change = self.expand(text).partition(":")
        old, equals, new = change.partition("=")
        if not equals:
            return self[name]
        lead = "" if "%" in old else "%"
        return substituted(lead + old, lead + new, self[name])

    def _special(self, function: str, text: str) -> str:
        """The functions that look at files or variables, or expand only some of their arguments."""
        match [function, *_arguments(text, 3 if function in ("if", "foreach") else -1)]:
            case ["if", test, yes, *no]:
                value, branches = self.expand(test).strip(), [yes, "".join(no)]
                if is_sure(value):
                    return self.expand(branches[not value])
                return either(list(map(self.expand, branches)), " ")
            case ["or", *tests]:
                return next(filter(None, (self.expand(test).strip() for test in tests)), "")
            case ["and", *tests]:
                values = [self.expand(test).strip() for test in tests]
                return (values[-1] if is_sure("".join(values)) else UNKNOWN) * all(values)
            case ["foreach", name, words, body]:
                turns = self.expand(words).split()
                return " ".join(self._with({name.strip(): word}, body) for word in turns)
            case ["call", name, *arguments]:
                bound = {str(at): self.expand(each) for at, each in enumerate(arguments, 1)}
                return self._with(bound, f"$({name.strip()})")
        return self._on_expanded(function, self.expand(text))

    def _on_expanded(self, function: str, text: str) -> str:
        match function:
            case "eval":
                self._evaluate(text)
                return ""
            case "shell":
                return printed(self._recipe, self._folder, text)
            case "wildcard" if UNKNOWN not in text:
                found = (self._recipe.matches(word, self._folder) for word in text.split())
                return " ".join(path for paths in found for path in paths)
            case "abspath" | "realpath":
                paths = (os.path.join(self._folder, word) for word in plain(text).split())
                return " ".join(map(os.path.normpath, paths))
            case "origin":
                defined = "file" if text in self.parts else "undefined"
                return "command line" if text in self._given else defined
        return UNKNOWN

    def _with(self, values: Mapping[str, str], text: str) -> str:
        """`$(eval ...)` in the text may assign, and that outlasts the binding."""
        before = {name: self.parts.maps[0].get(name) for name in values}
        self.parts.update({name: literal(value) for name, value in values.items()})
        try:
            return self.expand(text)
        finally:
            for name, old in before.items():
                if old is None:
                    self.parts.maps[0].pop(name, None)
                else:
                    self.parts[name] = old
