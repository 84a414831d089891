"""The declarations that an error has spoilt, and the code that may mean one of them.

Clang drops the use of a spoilt declaration in silence, so uses are looked for in the text. A word
is cleared only where a node shows that it means another declaration, from another scope.
"""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from mapsmt.frontend.cxx.syntax.kinds import FUNCTIONS, RECORDS, TEMPLATE_PARAMETERS, Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import LOST, Outline, is_kernel, runs_on_device
from mapsmt.frontend.cxx.syntax.positions import Position
from mapsmt.frontend.cxx.syntax.tree import WORD, Error

_SPECIALISED = re.compile(r"template\s*<\s*>[^;{}(<]*?(\w+)\s*<[^;{}(]*$")
_MAX_HEAD = 400
_CLASSES = (*RECORDS, Kind.CLASS_TEMPLATE, Kind.PARTIAL_SPECIALIZATION)
_REFERRING = (
    Kind.NAME,
    Kind.MEMBER,
    Kind.TYPE_REFERENCE,
    Kind.TEMPLATE_REFERENCE,
    Kind.CAPTURE,
    Kind.FIELD_REFERENCE,
)
_DECLARING = (
    Kind.VARIABLE,
    Kind.PARAMETER,
    Kind.FIELD,
    Kind.TYPEDEF,
    Kind.TYPE_ALIAS,
    *TEMPLATE_PARAMETERS,
)
_LAMBDA = r"\(lambda at [^)]*\)"
_MARKS = (LOST, "__MAPSMT_LOST", "__MAPSMT_LOST_TYPE", "__MAPSMT_LOST_WORD")


class Doubt(NamedTuple):
    declaration: Node | None
    """`None` where clang has kept nothing of it."""
    error: Error


def holds(node: Node, position: Position) -> bool:
    start, end = node.extent
    if node.kind in (Kind.VARIABLE, Kind.TYPEDEF, Kind.TYPE_ALIAS, Kind.FIELD):
        # The extent of a broken declaration may stop short of what broke it.
        return start.file == position.file and start.line <= position.line <= end.line
    return start.file == position.file and start.offset <= position.offset <= end.offset


class Places:
    """Errors, by their files and lines."""

    def __init__(self, errors: Sequence[Error]) -> None:
        self._order = {error: number for number, error in enumerate(errors)}
        self._sorted = sorted(self._order, key=lambda error: error.position[:2])
        self._keys = [error.position[:2] for error in self._sorted]

    def within(self, *nodes: Node) -> list[Error]:
        """In their first order."""
        found = set[Error]()
        for node in nodes if self._keys else ():
            start, end = node.extent
            first, last = (
                bisect_left(self._keys, start[:2]),
                bisect_right(self._keys, (start.file, end.line)),
            )
            found.update(each for each in self._sorted[first:last] if holds(node, each.position))
        return sorted(found, key=self._order.__getitem__)


class Doubts:
    def __init__(
        self, outline: Outline, errors: Sequence[Error], repaired: Sequence[Error]
    ) -> None:
        self.outline, self.tree, self.errors = outline, outline.tree, errors
        self.places = Places(errors)
        self._names: dict[str, list[Doubt]] = defaultdict(list)
        self._meanings: dict[Node, dict[tuple[int, str], list[Node]]] = {}
        self._expansions: dict[str, set[str]] = {}
        self._repaired = repaired

    def has(self, declaration: Node) -> bool:
        return any(_may_be(declaration, doubt) for doubt in self._all.get(declaration.name, ()))

    def is_macro(self, word: str) -> bool:
        return word in self._macros

    def named_in(self, code: Node, parts: Sequence[Node]) -> Iterator[tuple[str, int, Error]]:
        """Each word of the `parts` of `code` that may mean something in doubt, with its offset."""
        ranges = sorted((part.extent[0].offset, part.extent[1].offset) for part in parts)
        return self._uses(code, ranges) if self._all else iter(())

    def given_to(self, function: Node) -> Iterator[tuple[str, Error]]:
        """The types in doubt that an instantiation was given, which it does not spell out."""
        is_method = function.parent is not None and function.kind != Kind.FUNCTION
        owner = str(function.parent.type) if function.parent and is_method else ""
        given = function.printed_name if function.template and self._all else ""
        for word in WORD.findall(re.sub(_LAMBDA, "", f"{given.partition('<')[2]} {owner}")):
            for doubt in self._all.get(word, ()):
                if doubt.declaration is None or doubt.declaration.kind != Kind.VARIABLE:
                    yield word, doubt.error

    @cached_property
    def _all(self) -> dict[str, list[Doubt]]:
        """Doubt spreads from each declaration to those that name it outside their bodies."""
        for name, error in self._displaced() if self.errors else ():
            self._names[name].append(Doubt(None, error))
        for name in _MARKS if self._repaired else ():
            self._names[name].append(Doubt(None, self._repaired[0]))
        sound: dict[Node, set[str]] = {}
        for node in self.outline.declarations if self.errors or self._repaired else ():
            if not self._fails_alone(node) and _declared(node):
                if own := self._own_error(node):
                    self._add(node, own)
                else:
                    sound[node] = set()
        for node, words in sound.items() if self._names else ():
            code = self.tree.code(node.extent[0].file)
            for word in {w for start, end in _head(node) for w in WORD.findall(code, start, end)}:
                words |= self.expanded(word)
        fresh = set(self._names)
        while fresh:
            reached = [node for node, words in sound.items() if not words.isdisjoint(fresh)]
            fresh = set()
            for node in reached:
                for _, _, error in self._uses(node, _head(node)):
                    fresh.update(self._add(node, error))
                    del sound[node]
                    break
        return dict(self._names)

    def _add(self, node: Node, error: Error) -> list[str]:
        declared = _declared(node)
        for each in declared:
            self._names[each.name].append(Doubt(each, error))
        return [each.name for each in declared]

    @cached_property
    def _macros(self) -> dict[str, set[str]]:
        found: dict[str, set[str]] = defaultdict(set)
        for macro in self.tree.macros:
            start, end = macro.extent
            code = self.tree.code(start.file)[start.offset : end.offset]
            parameters = re.match(r"\w+\(([^)]*)\)", code)
            own = WORD.findall(parameters[1]) if parameters else []
            found[macro.name].update(word for word in WORD.findall(code) if word not in own)
        return found

    def expanded(self, word: str) -> set[str]:
        """The word, and those that it may bring in if it is a macro."""
        if word not in self._expansions:
            found = [word]
            for each in found:
                found += self._macros.get(each, set()).difference(found)
            self._expansions[word] = set(found)
        return self._expansions[word]

    def _uses(
        self, code: Node, ranges: Sequence[tuple[int, int]]
    ) -> Iterator[tuple[str, int, Error]]:
        text = self.tree.code(code.extent[0].file)
        for word in (w for start, end in ranges for w in WORD.finditer(text, start, end)):
            for name in sorted(self.expanded(word[0]) & self._names.keys()):
                # A node from the body of a macro stands where the macro is used.
                meant = self._meant(code).get((word.start(), name))
                before = text[max(0, word.start() - 2) : word.start()]
                is_member = name == word[0] and before.endswith((".", "->"))
                for doubt in self._names[name]:
                    if meant and not any(_may_be(each, doubt) for each in meant):
                        continue
                    if meant or not is_member or _may_be_a_member(doubt.declaration):
                        yield word[0], word.start(), doubt.error
                        break

    def _meant(self, code: Node) -> dict[tuple[int, str], list[Node]]:
        """What words mean, by offset and name. An instantiation lacks the branches that
        `if constexpr` drops, which its template has."""
        if code not in self._meanings:
            found = self._meanings[code] = defaultdict(list)
            pattern = code.template and (code.template.definition or code.template)
            for node in (n for whole in (code, pattern) if whole for n in whole.walk()):
                named = (
                    node
                    if node.kind in _DECLARING
                    else node.referenced
                    if node.kind in _REFERRING
                    else None
                )
                if named is not None and named.kind != Kind.OVERLOADS:
                    found[node.position.offset, named.name].append(named)
        return self._meanings[code]

    def _fails_alone(self, node: Node) -> bool:
        """Whether this is an instantiation that failed after the calls of it had been built."""
        late = node in self.outline.bodiless and node.template is not None
        return late and not re.search(r"\b(auto|constexpr)\b", node.source.partition("(")[0])

    def _own_error(self, node: Node) -> Error | None:
        inside = self.places.within(node)
        return next(
            (e for e in inside if not any(holds(p, e.position) for p in _inner(node))), None
        )

    def _displaced(self) -> Iterator[tuple[str, Error]]:
        """The names of sound declarations that clang uses in silence in place of a broken one."""
        functions = [node for node in self.outline.declarations if _is_function(node)]
        on_device = {f.name for f in functions if runs_on_device(f) and not is_kernel(f)}
        for function in functions:
            error = self._own_error(function) if function.has("isInvalidDeclaration") else None
            if error is None:
                continue
            # An unknown word before the name may be a macro for `__device__`.
            unmarked = error.position.offset < function.position.offset
            if function.parent is not None and _is_implicit_otherwise(function, function.parent):
                yield function.parent.name, error
            elif unmarked and function.kind != Kind.CONSTRUCTOR and function.name in on_device:
                yield function.name, error
        templates = on_device | {n.name for n in self.outline.declarations if n.kind in _CLASSES}
        for error in self.errors:
            file, _, _, offset = error.position
            before = self.tree.code(file)[max(0, offset - _MAX_HEAD) : offset]
            if (lost := _SPECIALISED.search(before)) and lost[1] in templates:
                yield lost[1], error


def _inner(node: Node) -> list[Node]:
    """The bodies and the methods of a declaration, whose errors are their own."""
    if node.kind in _CLASSES:
        return [
            child for child in node.children if _is_function(child) or child.kind == Kind.FRIEND
        ]
    return [node.body] if node.body is not None else []


def _head(node: Node) -> list[tuple[int, int]]:
    """The stretches of a declaration outside what is `_inner`."""
    found, at = [], node.extent[0].offset
    for part in _inner(node):
        found.append((at, part.extent[0].offset))
        at = max(at, part.extent[1].offset)
    return [*found, (at, node.extent[1].offset)]


def _may_be(meant: Node, doubt: Doubt) -> bool:
    """Whether the word that clang took for `meant` may stand for the declaration in doubt."""
    other, scope = doubt.declaration, meant.parent
    if meant.has("isInvalidDeclaration"):
        return True
    if meant.kind in (Kind.PARAMETER, Kind.FIELD, *TEMPLATE_PARAMETERS) or (
        scope and _is_function(scope)
    ):
        return False
    if other is None:
        return meant.kind != Kind.VARIABLE
    if _is_function(meant) and _is_function(other):
        # Overloads come from other namespaces too, and methods from other classes by these means.
        if not _may_be_a_member(meant) and not _may_be_a_member(other):
            return True
        borrowed = scope is not None and any(child.kind == Kind.USING for child in scope.children)
        if _may_be_a_member(meant) and (borrowed or meant.has("CXXMethod_isVirtual")):
            return True
    return _scope(meant) == _scope(other)


def _scope(declaration: Node) -> list[str]:
    found, scope = [], declaration.parent
    while scope is not None:
        found += [scope.name] if scope.name.isidentifier() else []
        scope = scope.parent
    return found


def _may_be_a_member(declaration: Node | None) -> bool:
    return declaration is None or (
        declaration.parent is not None and declaration.parent.kind in _CLASSES
    )


def _is_function(node: Node) -> bool:
    return node.kind in FUNCTIONS or node.kind == Kind.FUNCTION_TEMPLATE


def _is_implicit_otherwise(method: Node, owner: Node) -> bool:
    """Whether this may be a destructor or a copy, which clang supplies if the class has none."""
    if method.kind != Kind.CONSTRUCTOR and method.name != "operator=":
        return method.kind == Kind.DESTRUCTOR
    first = re.split("[,)]", method.source.partition("(")[2], maxsplit=1)[0]
    return owner.name in WORD.findall(first)


def _declared(node: Node) -> list[Node]:
    """What device code could name of a declaration."""
    if node.kind in (Kind.FIELD, Kind.CONSTRUCTOR, Kind.DESTRUCTOR, *TEMPLATE_PARAMETERS):
        return []  # these go by the name of their class
    uncallable = not runs_on_device(node) or node.marked(Kind.GLOBAL_ATTRIBUTE)
    if _is_function(node) and uncallable and "constexpr" not in node.source.partition("(")[0]:
        return []
    members = [c for c in node.children if c.kind == Kind.ENUMERATOR]
    return [each for each in (node, *members) if each.name.isidentifier()]
