"""The brackets, lists and statements of C++ text that need not compile."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from mapsmt.frontend.cxx.syntax.tree import DIRECTIVE

_ARGUMENTS = re.compile(r"(?<=\w)[ ]?<(?![<=])(?:[\w\s:,*+/-]|&(?!&))*>(?!=)")
_DEFAULT = re.compile(r"\bdefault[ \t]*:(?!:)")
"""The cases before it may be macros, which end in no `;`."""
_MACRO_HEAD = re.compile(r"\s*#\s*define\s+\w+(\([^)]*\))?")
_CONTROL = re.compile(r"\b(if|constexpr|while|for|switch|catch)\s*$")
_PREFIX = re.compile(r"(?:\s*(?:(?:else|do|return|throw)\b|case\b(?:[^:]|::)*?:(?!:)))*\s*")
_QUALIFIERS = r"(?:(?:const|constexpr|static|volatile|typename)\s+)*"
_DECLARATION = re.compile(
    rf"{_QUALIFIERS}(?!(?:delete|new|using|typedef|goto)\b)((?:(?:unsigned|long|short)\s+)*[\w:]+(?:\([^;]*?\))?)"
    r"(?:[\s*&]|\bconst\b)*(?<=[\s*&])[A-Za-z_]\w*\s*(?=[=({\[:]|$)"
)
_ASSIGNS = re.compile(r"(?<![=!<>])=(?!=)|(?<!:):(?!:)|[({\[?]")
_PAIRS = {"(": ")", "[": "]", "{": "}"}


class Item(NamedTuple):
    """A statement, or an entry of a list in brackets."""

    start: int
    end: int
    value: int
    """Where its initialiser or the right side of its assignment starts; with none, `end`."""
    declared: tuple[int, int] | None
    """Where the type is, if it declares a variable."""
    is_selector: bool


class Statements:
    """`code` has no comments or strings. Every offset is one of `code`."""

    def __init__(self, code: str) -> None:
        self.code = code

    @cached_property
    def _masked(self) -> str:
        """Template arguments are part of their name, and a launch's chevrons are brackets."""
        code, count = self.code, 1
        while count:
            code, count = _ARGUMENTS.subn(lambda found: "_" * len(found[0]), code)
        code = _DEFAULT.sub(lambda found: ";".rjust(len(found[0])), code)
        return code.replace("<<<", "(  ").replace(">>>", "  )")

    @cached_property
    def _plain(self) -> str:
        return DIRECTIVE.sub(lambda found: " " * len(found[0]), self._masked)

    def around(self, at: int) -> str:
        """The masked text in which `at` lies: the body of one macro, or all but the directives."""
        for found in DIRECTIVE.finditer(self._masked) if self._plain[at : at + 1] == " " else ():
            if found.start() <= at < found.end() and (head := _MACRO_HEAD.match(found[0])):
                start = found.start() + head.end()
                return ";" * start + self._masked[start : found.end()].replace("\\", " ") + ";"
        return self._plain

    @staticmethod
    def name_start(code: str, at: int) -> int:
        while at and (code[at - 1].isalnum() or code[at - 1] in "_:"):
            at -= 1
        return at + (code[at : at + 1] == ":" and code[at : at + 2] != "::")

    def name_at(self, at: int) -> tuple[int, int]:
        """The qualified name around `at`, with its template arguments."""
        code = self.around(at)
        name = re.compile(r"(?:\w|::)*").match(code, start := self.name_start(code, at))
        return start, name.end() if name else start

    def chain_start(self, at: int) -> int:
        """Where `a.b->c` starts, given where `c` does."""
        chain = re.search(r"(?:[\w:]+(?:\.|->))*$", self.around(at)[max(0, at - 200) : at])
        return at - len(chain[0]) if chain else at

    def closing(self, at: int, opening: int) -> int:
        return _scan(self.around(at), opening + 1, 1, "") if opening >= 0 else -1

    def begins_statement(self, at: int) -> bool:
        before = self.around(at)[max(0, at - 200) : at]
        return bool(re.search(rf"(?:[;{{}}]|\bfor\s*\()\s*{_QUALIFIERS}$", before))

    def items(self, at: int) -> Iterator[Item]:
        """The items around `at`, from the innermost up to its statement."""
        code, left, right = self.around(at), at - 1, at + (self.around(at)[at : at + 1] in ")]")
        right = at if right > at else right
        while True:
            left, right = _scan(code, left, -1, ",;"), _scan(code, right, 1, ",;")
            opening = _scan(code, left, -1, ";")
            closing = _scan(code, right, 1, ";")
            control = (
                _CONTROL.search(code, max(0, opening - 20), max(0, opening))
                if code[opening] == "("
                else None
            )
            is_statement = code[opening] in ";})" or code[closing] == ";"
            prefix = _PREFIX.match(code, left + 1, right)
            start, end = prefix.end() if prefix else left + 1, len(code[:right].rstrip())
            if start <= at < max(end, at + (at == right)):
                yield _item(
                    code,
                    start,
                    end,
                    is_statement or bool(control),
                    bool(control and control[1] == "switch"),
                )
            if is_statement or control or opening <= 0:
                return
            left, right = opening - 1, closing + 1


def _item(code: str, start: int, end: int, may_declare: bool, is_selector: bool) -> Item:
    declaration = _DECLARATION.match(code[:end], start) if may_declare else None
    assigns = _ASSIGNS.search(code, declaration.end() if declaration else start, end)
    value = assigns.end() if assigns and assigns[0] in "=:" and may_declare else end
    return Item(
        start,
        end,
        start if is_selector else value,
        declaration.span(1) if declaration else None,
        is_selector,
    )


def _scan(code: str, at: int, step: int, stops: str) -> int:
    """The next stop or unmatched bracket. Going left, so is the end of a block or condition."""
    entering = _PAIRS.keys() if step > 0 else _PAIRS.values()
    leaving = _PAIRS.values() if step > 0 else _PAIRS.keys()
    while 0 < at < len(code) - 1 and code[at] not in stops and code[at] not in leaving:
        if code[at] in entering:
            other = _scan(code, at + step, step, "")
            if step < 0 and stops and _ends_a_statement(code, other, at):
                break
            at = other
        at += step
    return max(0, min(at, len(code) - 1))


def _ends_a_statement(code: str, opening: int, closing: int) -> bool:
    if code[closing] == ")":
        return bool(_CONTROL.search(code, max(0, opening - 20), opening))
    follows = code[closing + 1 : closing + 200].lstrip()[:1]
    return code[closing] == "}" and (follows.isalpha() or follows in ("_", "*", "{"))
