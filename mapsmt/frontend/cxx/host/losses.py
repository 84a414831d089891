"""What errors have cost the host code: the words that clang dropped, and the variables that those
may have changed."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator

from mapsmt.frontend.cxx.host.effects import is_automatic
from mapsmt.frontend.cxx.host.remnants import dropped_words
from mapsmt.frontend.cxx.host.spellings import QUERY
from mapsmt.frontend.cxx.syntax.faults import Faults
from mapsmt.frontend.cxx.syntax.kinds import Kind
from mapsmt.frontend.cxx.syntax.lambdas import direct_calls
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.positions import Position
from mapsmt.frontend.cxx.syntax.tree import WORD
from mapsmt.frontend.cxx.syntax.uses import Uses

_BEFORE_A_BLOCK = re.compile(r"\s*\{")
"""What follows a macro that is not known and may be a loop, as in `FOR_EACH(i, n) {`."""
_LOOPS = (Kind.FOR, Kind.WHILE, Kind.DO, Kind.RANGE_FOR)
_NAMING = (Kind.NAME, Kind.MEMBER, Kind.VARIABLE, Kind.PARAMETER, Kind.CAPTURE)


class Losses:
    def __init__(self, faults: Faults, kernels: Container[str]) -> None:
        self.faults, self.outline, self.tree, self.kernels = (
            faults,
            faults.outline,
            faults.tree,
            kernels,
        )
        self._lost: dict[Node, dict[str, Position]] = {}
        self._doubted: dict[Node, dict[Node, int]] = {}
        self._dropped = dropped_words(faults)

    def _words(self, code: Node, seen: set[int]) -> dict[str, Position]:
        start, end = code.extent
        text, found = self.tree.code(start.file), {}
        for word in WORD.finditer(text, start.offset, end.offset):
            if word.start() not in seen and word[0] not in found:
                statement = text[text.rfind(";", 0, word.start()) + 1 : word.start()]
                if word[0] not in self.kernels or not QUERY.search(statement):
                    found[word[0]] = word.start()
        return {
            word: self.tree.locate(start.file, at)
            if word in self.kernels
            else start._replace(offset=at)
            for word, at in found.items()
        }

    def lost_words(self, function: Node) -> dict[str, Position]:
        """The words of a function that no node stands for, since clang may have dropped code."""
        if self.faults.is_clean:
            return {}
        if function not in self._lost:
            # An instantiation drops nothing in silence, but what `if constexpr` rules out.
            pattern = function.template and (function.template.definition or function.template)
            if (
                pattern is not None
                and pattern is not function
                and _has_the_text_of(function, pattern)
            ):
                self._lost[function] = self.lost_words(pattern)
            else:
                self._lost[function] = self._words(function.body or function, set(_named(function)))
        return self._lost[function]

    def untrusted(self, function: Node) -> dict[Node, int]:
        if function not in self._doubted:
            self._doubted[function] = {} if self.faults.is_clean else self._untrusted(function)
        return self._doubted[function]

    def _untrusted(self, function: Node) -> dict[Node, int]:
        lost, doubts = self.lost_words(function), self.faults.doubts
        named = {n.referenced for n in function.walk() if n.kind == Kind.NAME and n.referenced}
        found = {each for each in named if each.name in lost and not each.type.is_const}
        found |= {each for each in named if each.kind == Kind.ENUMERATOR and doubts.has(each)}
        start, end = function.extent
        for error in self.faults.errors:
            file, _, _, at = error.position
            inside = file == start.file and start.offset <= at <= end.offset
            if inside and _BEFORE_A_BLOCK.match(self.tree.code(file), at) and error.is_syntax:
                return dict.fromkeys(found | Uses().of(function).written, 0)
        return {
            each: self._reach(function, lost[each.name]) if is_automatic(each) else 0
            for each in found
        }

    def _reach(self, function: Node, use: Position) -> int:
        """The first offset of the code that may run after a use of a local variable."""
        first = self.tree.code(use.file).rfind(";", 0, use.offset)
        at_once = set(direct_calls(function, by_name=False).values())
        for node in function.walk():
            if node.kind == Kind.LABEL or (node.kind == Kind.LAMBDA and node not in at_once):
                return 0
            if node.kind in _LOOPS and node.extent[1].offset >= first:
                first = min(first, node.extent[0].offset)
        return first

    def everywhere(self, functions: list[Node]) -> Iterator[tuple[str, Position]]:
        """The words that may stand for a call or a launch that clang dropped."""
        yield from self._dropped.items()
        for function in functions:
            yield from self.lost_words(function).items()
        whole = {function.position for function in self.outline.functions}
        broken = {function.position for function in self.outline.bodiless}
        for pattern in self.outline.patterns if not self.faults.is_clean else ():
            lost = pattern.position in broken or pattern.position not in whole
            if pattern.body and lost and self.faults.holds_error(pattern):
                yield from self._words(pattern.body, set()).items()


def _has_the_text_of(instance: Node, pattern: Node) -> bool:
    return bool(instance.body and pattern.body and instance.body.extent == pattern.body.extent)


def _named(code: Node) -> Iterator[int]:
    """Where nodes stand for names. Clang reads `missing::f(&n);` as a bad declaration of `n`."""
    for node in code.walk():
        if (
            node.kind == Kind.LAMBDA
            and node.body
            and node.body not in node.inside
            and node.operators
        ):
            yield from _named(node.body)
        elif node.kind in _NAMING and not (
            node.kind == Kind.VARIABLE and node.has("isInvalidDeclaration")
        ):
            yield node.position.offset
