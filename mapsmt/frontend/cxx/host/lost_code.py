"""What errors have cost the host code: the words that no node stands for, as clang has dropped the
code around them. Whatever they name may have been changed, called or launched there."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Container, Iterable, Iterator
from typing import NamedTuple

from mapsmt.frontend.cxx.host.remnants import dropped_words
from mapsmt.frontend.cxx.syntax.faults import Faults
from mapsmt.frontend.cxx.syntax.kinds import Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.positions import Position
from mapsmt.frontend.cxx.syntax.prelude import is_prelude
from mapsmt.frontend.cxx.syntax.tree import WORD

QUERY = re.compile(r"(cuda|hip)(FuncSet|FuncGet|Occupancy)")
"""Functions of the runtime that take a kernel and do not run it."""
_BEFORE_A_BLOCK = re.compile(r"\s*\{")
_ASSIGNED = re.compile(r"(?:\s*(?:\[[^\]]*\]|(?:\.|->)\s*\w+))*\s*=(?!=)")
_ADDRESSED = re.compile(r"[(,)]\s*&[\s(]*$")
_NAMING = (Kind.NAME, Kind.MEMBER, Kind.VARIABLE, Kind.PARAMETER, Kind.CAPTURE)


class Word(NamedTuple):
    offset: int
    text: str
    is_target: bool = False
    """Whether it is assigned, or has its address taken."""


class Losses(NamedTuple):
    """Of one function."""

    file: str = ""
    words: tuple[Word, ...] = ()
    faults: tuple[int, ...] = ()
    """The offsets of errors, and of the names that an error has put in doubt."""
    blocks: frozenset[int] = frozenset()
    """The blocks after a macro that is not known and may be a loop, as in `FOR_EACH(i, n) {`."""

    def between(self, start: int, end: int) -> tuple[Word, ...] | None:
        """The words that are lost in a stretch of the text, if it has a fault."""
        if bisect_left(self.faults, start) == bisect_left(self.faults, end):
            return None
        return self.words[bisect_left(self.words, (start,)) : bisect_left(self.words, (end,))]


class LostCode:
    def __init__(self, faults: Faults) -> None:
        self._faults, self._outline, self._tree = faults, faults.outline, faults.tree
        self._known: dict[Node, Losses] = {}
        self._dropped = dropped_words(faults)

    def of(self, function: Node) -> Losses:
        if self._faults.is_clean or is_prelude(function.position.file):
            return Losses()
        if function not in self._known:
            self._known[function] = self._find(function)
        return self._known[function]

    def _find(self, function: Node) -> Losses:
        if not self._faults.holds_error(function):
            return Losses()
        # An instantiation drops nothing in silence, but what `if constexpr` rules out.
        pattern = function.template and (function.template.definition or function.template)
        if pattern and pattern is not function and _has_the_text_of(function, pattern):
            return self.of(pattern)
        body = function.body or function
        file, nodes = body.extent[0].file, list(_nodes(function))
        invalid = {n for n in nodes if n.kind in _NAMING[2:4] and n.has("isInvalidDeclaration")}
        # Clang reads `missing::f(&n);` as a bad declaration of `n`.
        named = {n.position.offset for n in nodes if n.kind in _NAMING and n not in invalid}
        words = [word for word in self._words(body) if word.offset not in named]
        errors = self._faults.doubts.places.within(body)
        doubted = [at for _, at, _ in self._faults.doubts.named_in(function, [body])]
        spoilt = {each.name for each in invalid}
        faults = {*(e.position.offset for e in errors), *doubted}
        faults.update(word.offset for word in words if word.text in spoilt)
        brought = (
            Word(word.offset, inner)
            for word in words
            if word.offset in faults
            for inner in sorted(self._faults.doubts.expanded(word.text) - {word.text})
        )
        code = self._tree.code(file)
        blocks = (_BEFORE_A_BLOCK.match(code, e.position.offset) for e in errors if e.is_syntax)
        starts = frozenset(found.end() - 1 for found in blocks if found)
        return Losses(file, tuple(sorted([*words, *brought])), tuple(sorted(faults)), starts)

    def _words(self, code: Node) -> Iterator[Word]:
        start, end = code.extent
        text = self._tree.code(start.file)
        for word in WORD.finditer(text, start.offset, end.offset):
            at = word.start()
            is_target = _ASSIGNED.match(text, word.end()) or _ADDRESSED.search(text, at - 20, at)
            yield Word(at, word[0], bool(is_target))

    def uses(self, functions: Iterable[Node], names: Container[str]) -> dict[str, Position]:
        """Those of the names that may stand for a call, a launch or a write that clang dropped."""
        found = {name: at for name, at in self._dropped.items() if name in names}
        lost = [(losses.file, losses.words) for losses in map(self.of, functions)]
        whole = {function.position for function in self._outline.functions}
        broken = {function.position for function in self._outline.bodiless}
        for pattern in self._outline.patterns if not self._faults.is_clean else ():
            is_lost = pattern.position in broken or pattern.position not in whole
            if pattern.body and is_lost and self._faults.holds_error(pattern):
                lost.append((pattern.body.extent[0].file, tuple(self._words(pattern.body))))
        for file, words in dict.fromkeys(lost):
            for at, name, _ in words:
                if name in names and name not in found:
                    text = self._tree.code(file)
                    if not QUERY.search(text, text.rfind(";", 0, at) + 1, at):
                        found[name] = self._tree.locate(file, at)
        return found


def _has_the_text_of(instance: Node, pattern: Node) -> bool:
    return bool(instance.body and pattern.body and instance.body.extent == pattern.body.extent)


def _nodes(code: Node) -> Iterator[Node]:
    for node in code.walk():
        yield node
        if node.kind == Kind.LAMBDA and node.body and node.body not in node.inside:
            yield from _nodes(node.body) if node.operators else ()
