"""The conditions of `if` and `while`. None is the answer where only running CMake would tell."""

from __future__ import annotations

import operator
import os
import re
from collections.abc import Callable, Collection

from mapsmt.frontend.build.doubt import all_hold, any_holds, is_sure, negated
from mapsmt.frontend.build.generated import is_false
from mapsmt.frontend.build.recipes.cmake.scope import Scope, Word, items
from mapsmt.frontend.build.recipes.recipe import Recipe

_ORDERS: dict[str, Callable[..., bool]] = {
    "EQUAL": operator.eq,
    "LESS": operator.lt,
    "GREATER": operator.gt,
    "LESS_EQUAL": operator.le,
    "GREATER_EQUAL": operator.ge,
}
_COMPARISONS = {kind + order for kind in ("", "STR", "VERSION_") for order in _ORDERS}
_BINARY = {*_COMPARISONS, "MATCHES", "IN_LIST", "PATH_EQUAL", "IS_NEWER_THAN"}
_UNARY = {"DEFINED", "EXISTS", "IS_DIRECTORY", "IS_ABSOLUTE", "TARGET", "COMMAND", "POLICY", "TEST"}
_TRUE = re.compile(r"on|yes|true|y|[-+]?[\d.]*[1-9][\d.]*", re.IGNORECASE)
_OF_THE_MACHINE = re.compile(r"CMAKE_.*|WIN32|MSVC.*|APPLE|UNIX|_.*")


def compare(how: str, left: str, right: str) -> bool:
    """`how` is a word such as `STREQUAL`, `LESS` or `VERSION_GREATER`."""
    order = _ORDERS[how.removeprefix("STR").removeprefix("VERSION_")]
    if how.startswith("STR"):
        return order(left, right)
    if how.startswith("VERSION_"):
        return order(_version(left), _version(right))
    numbers = [re.match(r"\s*[-+]?\d+(\.\d*)?", side) for side in (left, right)]
    return all(numbers) and order(*(float(number[0]) for number in numbers if number))


def _version(text: str) -> list[int]:
    numbers = re.match(r"[\d.]*", text)
    return [*(int(part or 0) for part in (numbers[0] if numbers else "").split(".")), 0, 0, 0][:4]


def matched(scope: Scope, found: re.Match[str] | None) -> bool:
    groups = [found[0], *found.groups("")] if found else []
    for number in range(10):
        scope[f"CMAKE_MATCH_{number}"] = groups[number] if number < len(groups) else ""
    return found is not None


class Condition:
    def __init__(
        self, recipe: Recipe, scope: Scope, targets: Collection[str], commands: Collection[str]
    ) -> None:
        self._recipe, self._scope = recipe, scope
        self._known = {"TARGET": targets, "COMMAND": commands}
        self._words: list[Word] = []

    def holds(self, words: list[Word]) -> bool | None:
        self._words = words[::-1]
        truth = self._chain()
        return None if self._words else truth

    def _takes(self, *keywords: str) -> str:
        if self._words and not self._words[-1].quoted and self._words[-1].text in keywords:
            return self._words.pop().text
        return ""

    def _chain(self) -> bool | None:
        """`AND` binds no tighter than `OR`."""
        truth = self._negation()
        while joint := self._takes("AND", "OR"):
            truth = (all_hold if joint == "AND" else any_holds)([truth, self._negation()])
        return truth

    def _negation(self) -> bool | None:
        if self._takes("NOT"):
            return negated(self._negation())
        if self._takes("("):
            truth = self._chain()
            return truth if self._takes(")") else None
        if len(self._words) > 1 and (test := self._takes(*_UNARY)):
            return self._unary(test, self._words.pop().text)
        # What is left of `if(${EMPTY} STREQUAL x)` or `if(NOT ${EMPTY})`.
        if self._takes(*_BINARY):
            del self._words[-1:]
            return False
        if not self._words or self._words[-1] == Word(")", quoted=False):
            return False
        left = self._words.pop()
        if len(self._words) > 1 and (test := self._takes(*_BINARY)):
            return self._binary(test, left, self._words.pop())
        return self._truth(left)

    def _truth(self, word: Word) -> bool | None:
        if not is_sure(word.text):
            return None
        if word.quoted or is_false(word.text) or _TRUE.fullmatch(word.text):
            return _TRUE.fullmatch(word.text) is not None
        value = self._scope.get(word.text)
        if value is None:
            self._offer(word.text, "ON")
        if value and not is_sure(value):
            return True if any(is_sure(item) for item in items(value)[1:]) else None
        return not is_false(value or "")

    def _offer(self, name: str, value: str) -> None:
        """A variable that the project does not set for itself is the user's to give."""
        settable = name.isidentifier() and name not in self._scope.variables
        if settable and not _OF_THE_MACHINE.fullmatch(name):
            self._recipe.offer(name, value)

    def _unary(self, test: str, operand: str) -> bool | None:
        if not is_sure(operand):
            return None
        match test:
            case "DEFINED":
                value = self._scope.get(operand.removeprefix("CACHE{").removesuffix("}"))
                value = self._scope.get(operand) if value is None else value
                return value is not None
            case "EXISTS" | "IS_DIRECTORY":
                if operand and not self._recipe.reaches(operand):
                    return None
                self._recipe.stamps.note(operand)
                return os.path.exists(operand) if test == "EXISTS" else os.path.isdir(operand)
            case "IS_ABSOLUTE":
                return os.path.isabs(operand)
            case "TARGET" | "COMMAND":
                return operand in self._known[test] or operand.startswith("CUDA::")
        return test == "POLICY"

    def _value(self, word: Word) -> str:
        value = None if word.quoted else self._scope.get(word.text)
        return word.text if value is None else value

    def _binary(self, test: str, left: Word, right: Word) -> bool | None:
        first = self._value(left)
        if test == "IN_LIST":
            members = items(self._scope[right.text])
            if first in members and is_sure(first):
                return True
            self._offer(right.text, ";".join([*members, first]))
            return False if is_sure("".join([first, *members])) else None
        second = right.text if test == "MATCHES" else self._value(right)
        if test == "STREQUAL" and not second and any(map(is_sure, items(first))):
            return False
        if not is_sure(first + second):
            return None
        if test == "MATCHES":
            return matched(self._scope, re.search(second, first))
        if test == "STREQUAL" and first != second and second and not left.quoted:
            self._offer(left.text, second)
        return compare(test, first, second) if test in _COMPARISONS else None
