"""Chooses arguments for a template that clang has not instantiated.

They come from the places that spell the template, whose own parameters are chosen in the same way.
What no such place gives comes from an assertion, or else is a usual type or value.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import islice, product
from typing import NamedTuple

from mapsmt.frontend.cxx.recovery import usual
from mapsmt.frontend.cxx.syntax.faults import Faults
from mapsmt.frontend.cxx.syntax.kinds import TEMPLATE_PARAMETERS, Kind
from mapsmt.frontend.cxx.syntax.nodes import Node

_MOST, _DEPTH = 8, 6
_NAME = re.compile(r"(?<![\w.])(::\s*)?([A-Za-z_]\w*)")
_OF_THE_LANGUAGE = re.compile(
    r"true|false|bool|char|short|int|long|float|double|void|(un)?signed|const|typename|sizeof"
    r"|std|cub|at|c10|size_t|u?int\d+_t|(__)?half2?|(__)?nv_\w+|(u?int|float|double)[234]"
)


class Choice(NamedTuple):
    arguments: tuple[str, ...]
    invented: tuple[str, ...] = ()
    """Like `WIDTH = 64`: the numbers that nothing in the text gives."""


def parameters_of(template: Node) -> list[Node]:
    return [child for child in template.children if child.kind in TEMPLATE_PARAMETERS]


class Arguments:
    def __init__(self, faults: Faults) -> None:
        self._faults, self._tree, self._outline = faults, faults.tree, faults.outline
        self._spelt: dict[Node, list[Choice]] = {}

    def users(self, template: Node) -> list[Node]:
        """The templates of functions and classes whose own text names this one."""
        owners = (self._owner(file, at.start()) for file, at in self._uses(template))
        return list(dict.fromkeys(each for each in owners if each and each is not template))

    def in_the_text(self, template: Node, depth: int = 0) -> list[Choice]:
        """Those that invent least, or nothing if no place spells the template."""
        if template not in self._spelt and depth < _DEPTH:
            self._spelt[template] = []  # It may be met again among its own users.
            found = list(dict.fromkeys(islice(self._from_uses(template, depth), 8 * _MOST)))
            least = min((len(each.invented) for each in found), default=0)
            self._spelt[template] = [each for each in found if len(each.invented) == least][:_MOST]
        return self._spelt.get(template, [])

    def usual(self, template: Node, of: str | None = None) -> list[Choice]:
        """`of` stands for all its types."""
        return list(self._completed(template, [], (), of))

    def _from_uses(self, template: Node, depth: int) -> Iterator[Choice]:
        for file, use in self._uses(template):
            owner, code = self._owner(file, use.start()), self._tree.code(file)
            if owner is template or not (given := _listed(code, use.end())):
                continue
            around = self._enclosing(file, use.start())
            before = code[around.extent[0].offset : use.start()] if around else ""
            outer = owner and (self.in_the_text(owner, depth + 1) or self.usual(owner))
            for choice in outer[:2] if outer else [Choice(())]:
                names = (each.name for each in parameters_of(owner)) if owner else ()
                known = dict(zip(names, choice.arguments, strict=False))
                resolved = [self._resolved(each, known, before) for each in given]
                yield from self._completed(template, resolved, choice.invented)

    def _resolved(
        self, text: str, known: Mapping[str, str], before: str, depth: int = 0
    ) -> str | None:
        """In terms that mean the same outside the function whose text so far is `before`."""
        parts, at = [], 0
        for name in _NAME.finditer(text):
            word, meant = name[2], known.get(name[2])
            if name[1]:
                continue
            if meant is None and depth < _DEPTH and (local := _definition(word, before)):
                meant = self._resolved(local, known, before, depth + 1)
                meant = meant and (f"({meant})" if re.search(r"[-+*/%?]", meant) else meant)
            elif meant is None and (word in self._global or _OF_THE_LANGUAGE.fullmatch(word)):
                meant = word
            if meant is None:
                return None
            parts += [text[at : name.start(2)], meant]
            at = name.end()
        return " ".join("".join([*parts, text[at:]]).split())

    def _completed(
        self, template: Node, given: list[str | None], invented: tuple[str, ...],
        of: str | None = None,
    ) -> Iterator[Choice]:  # fmt: skip
        parameters = parameters_of(template)
        given = given + [None] * (len(parameters) - len(given))
        while given and given[-1] is None and _may_be_left_out(parameters[len(given) - 1 :][:1]):
            given.pop()
        options: list[tuple[str, ...]] = []
        for parameter, own in zip([*parameters, *parameters[-1:] * 32], given, strict=False):
            found = (own,) if own else self._of_its_kind(parameter, template, of)
            if not found and parameter.kind == Kind.VALUE_PARAMETER:
                found = (str(usual.number(parameter.name, template.source)),)
                invented += (f"{parameter.name} = {found[0]}",)
            options.append(found)
        return (Choice(each, invented) for each in islice(product(*options), _MOST))

    def _of_its_kind(self, parameter: Node, template: Node, of: str | None) -> tuple[str, ...]:
        default = parameter.printed.partition("=")[2].strip()
        if default and (found := self._resolved(default, {}, "")):
            return (found,)
        if parameter.kind == Kind.TYPE_PARAMETER:
            return (of or usual.type_(parameter.name),)
        if parameter.kind != Kind.VALUE_PARAMETER:
            return ()
        if parameter.type.category == "bool":
            return "false", "true"
        if parameter.type.is_enumeration:
            members = (c for c in parameter.type.declaration.children if c.kind == Kind.ENUMERATOR)
            return tuple(f"{parameter.type.plain}::{each.name}" for each in members)
        return usual.asserted(parameter.name, template.source)

    # The text

    def _uses(self, template: Node) -> Iterator[tuple[str, re.Match[str]]]:
        """The nearest first, since the name may be that of other things too."""
        name, home = re.compile(rf"\b{re.escape(template.name)}\b\s*"), template.position
        for file in sorted(self._outline.files, key=lambda file: file != home.file):
            if template.name in self._tree.text(file):
                for use in name.finditer(self._tree.code(file)):
                    if (file, use.start()) != (home.file, home.offset):
                        yield file, use

    def _enclosing(self, file: str, offset: int) -> Node | None:
        return next(
            (f for start, end, f in self._bodies.get(file, ()) if start < offset < end), None
        )

    def _owner(self, file: str, offset: int) -> Node | None:
        function = self._enclosing(file, offset)
        if function is None or function.kind == Kind.FUNCTION_TEMPLATE:
            return function
        scope = function.parent
        return scope if scope is not None and scope.kind == Kind.CLASS_TEMPLATE else None

    @cached_property
    def _bodies(self) -> dict[str, list[tuple[int, int, Node]]]:
        found: dict[str, list[tuple[int, int, Node]]] = {}
        plain = (each for each in self._outline.functions if each.template is None)
        for function in (*self._outline.patterns, *plain):
            start, end = (function.body or function).extent
            if function.body is not None:
                found.setdefault(start.file, []).append((start.offset, end.offset, function))
        return found

    @cached_property
    def _global(self) -> set[str]:
        """The names that mean something outside functions."""
        declared = [each for each in self._outline.declarations if each.kind != Kind.FIELD]
        declared = [each for each in declared if each.kind not in TEMPLATE_PARAMETERS]
        declared += (c for each in declared[:] if each.kind == Kind.ENUM for c in each.children)
        names = {each.name for each in declared if not self._faults.doubts.has(each)}
        names.update(each.parent.name for each in declared if each.parent)
        return names | {macro.name for macro in self._tree.macros}


def _may_be_left_out(parameters: list[Node]) -> bool:
    return any("=" in each.printed or "..." in each.printed for each in parameters)


def _definition(word: str, before: str) -> str | None:
    found = re.findall(
        rf"\b(?:using|const(?:expr)?\b[\w\s:]*?)\s+{word}\s*=([^;]*);|\btypedef\b([^;]*)\b{word}\s*;",
        before if word in before else "",
    )
    return "".join(found[-1]) if found else None


def _listed(code: str, start: int) -> list[str]:
    """The arguments in the `<...>` that starts there."""
    if code[start : start + 1] != "<" or code[start : start + 2] == "<<":
        return []
    found, depth, first = list[str](), 0, start + 1
    for mark in re.compile(r"<<|[<>(),;{}]").finditer(code, start):
        depth += (mark[0] in ("<", "(")) - (mark[0] in (">", ")"))
        if mark[0] in (";", "{", "}"):
            break
        if depth == 0 or (depth == 1 and mark[0] == ","):
            found.append(code[first : mark.start()].replace("\\", " ").strip())
            first = mark.end()
        if depth == 0:
            return found * all(found)
    return []
