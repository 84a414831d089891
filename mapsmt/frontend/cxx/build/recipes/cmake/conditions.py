"""The conditions of `if` and `while`. None is the answer where only running CMake would tell."""

from __future__ import annotations

import operator
import os
import re
from collections.abc import Callable, Collection
from functools import partial

from mapsmt.frontend.cxx.build.doubt import (
    UNKNOWN,
    agreed,
    all_hold,
    alternatives,
    any_holds,
    decided,
    is_sure,
    is_there,
    negated,
)
from mapsmt.frontend.cxx.build.generated import is_false
from mapsmt.frontend.cxx.build.recipes.cmake.scope import Scope, Word, is_set, items, merged
from mapsmt.frontend.cxx.build.recipes.recipe import Recipe
from mapsmt.frontend.files.repository import lies_in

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
_NUMBER = re.compile(r"\s*[-+]?(0x[\da-f]+|(\d+\.?\d*|\.\d+)(e[-+]?\d+)?)", re.IGNORECASE)
_OF_THE_MACHINE = re.compile(r"CMAKE_.*|WIN32|MSVC.*|APPLE|UNIX|_.*")


def compare(how: str, left: str, right: str) -> bool:
    """`how` is a word such as `STREQUAL`, `LESS` or `VERSION_GREATER`."""
    order = _ORDERS[how.removeprefix("STR").removeprefix("VERSION_")]
    if how.startswith("STR"):
        return order(left, right)
    if how.startswith("VERSION_"):
        return order(_version(left), _version(right))
    numbers = [found[0] for side in (left, right) if (found := _NUMBER.match(side))]
    values = [int(each, 16) if "x" in each.lower() else float(each) for each in numbers]
    return len(values) == 2 and order(*values)


def regex(pattern: str) -> str:
    """CMake's has no classes such as `\\d`, and no counts in braces."""
    return re.sub(r"\\(.)|[{}]", lambda found: re.escape(found[1] or found[0]), pattern)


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
        self,
        recipe: Recipe,
        scope: Scope,
        has_target: Callable[[str], bool | None],
        commands: Collection[str],
    ) -> None:
        self._recipe, self._scope = recipe, scope
        self._has_target, self._commands = has_target, commands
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
            options = alternatives(word.text)
            each = (None if UNKNOWN in o else self._truth(Word(o, word.quoted)) for o in options)
            return agreed(each)
        if word.quoted or is_false(word.text) or _TRUE.fullmatch(word.text):
            return _TRUE.fullmatch(word.text) is not None
        value = self._scope.get(word.text)
        if value is None:
            self._offer(word.text, "ON")
        if value and not is_sure(value) and any(is_sure(item) for item in items(value)[1:]):
            return True
        return negated(decided(is_false, value or ""))

    def _offer(self, name: str, value: str) -> None:
        """A variable that the project does not set for itself is the user's to give."""
        settable = name.isidentifier() and name not in self._scope.variables
        if settable and is_sure(value) and not _OF_THE_MACHINE.fullmatch(name):
            self._recipe.offer(name, value)

    def _unary(self, test: str, operand: str) -> bool | None:
        if not is_sure(operand):
            return None
        match test:
            case "DEFINED":
                if operand.startswith("CACHE{"):
                    return is_set(self._scope.cache, operand[6:-1])
                return self._scope.has(operand)
            case "EXISTS" | "IS_DIRECTORY":
                # What is in the build's own folder is there only once that has run.
                is_built = lies_in(operand, self._scope["CMAKE_BINARY_DIR"])
                if operand and (is_built or not self._recipe.reaches(operand)):
                    return None
                stamps = self._recipe.stamps
                return stamps.exists(operand) if test == "EXISTS" else stamps.is_folder(operand)
            case "IS_ABSOLUTE":
                return os.path.isabs(operand)
            case "TARGET":
                # A package may have brought a target of such a name.
                known = self._has_target(operand) if not operand.startswith("CUDA::") else True
                return None if "::" in operand and not known else known
            case "COMMAND":
                return operand.lower() in self._commands or None
        return (test == "POLICY" and operand <= "CMP0128") or None

    def _value(self, word: Word) -> str:
        if word.quoted:
            return word.text
        values = ((option, self._scope.get(option)) for option in alternatives(word.text))
        return merged([option if value is None else value for option, value in values])

    def _binary(self, test: str, left: Word, right: Word) -> bool | None:
        first = self._value(left)
        if test == "IN_LIST":
            members = items(self._scope[right.text])
            truth = any_holds(decided(operator.eq, first, member) for member in members)
            if not truth:
                self._offer(right.text, ";".join([*members, first]))
            return truth
        second = right.text if test == "MATCHES" else self._value(right)
        if test == "STREQUAL" and not second and is_there(first):
            return False
        if test == "MATCHES" and is_sure(first + second):
            return matched(self._scope, re.search(regex(second), first))
        if test == "MATCHES":
            self._scope.variables.update({f"CMAKE_MATCH_{n}": UNKNOWN for n in range(10)})
            return decided(
                lambda text, pattern: bool(re.search(regex(pattern), text)), first, second
            )
        if test == "STREQUAL" and first != second and second and not left.quoted:
            self._offer(left.text, second)
        return decided(partial(compare, test), first, second) if test in _COMPARISONS else None
