"""The extents of a function's statements: the places where text can be put between them."""

from __future__ import annotations

import re
from collections.abc import Iterator

from mapsmt.core.extents import FunctionExtent, Point, StatementExtent
from mapsmt.frontend.cxx.syntax.kinds import FUNCTIONS, Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import runs_on_device, runs_on_host
from mapsmt.frontend.cxx.syntax.prelude import is_prelude

_LABELS = (Kind.LABEL, Kind.CASE, Kind.DEFAULT)
_JUMPS = (Kind.RETURN, Kind.BREAK, Kind.CONTINUE, Kind.GOTO)
_CONSTANT = re.compile(r"\bconst(?:expr|eval)\b")


def extent_of(function: Node) -> FunctionExtent | None:
    """`None` for a function of the prelude."""
    if function.body is None or is_prelude(function.position.file):
        return None
    (first, last), head = function.body.extent, function.extent[0]
    start, end = (first.line, first.column), (last.line, last.column)
    walk = _Walk(first.file)
    if not _CONSTANT.search(function.tree.text(first.file), head.offset, function.position.offset):
        walk.inside(function.body, start, end)
    statements = tuple(walk.found)
    return FunctionExtent(function.name, first.file, start, end, statements, _on_host(function))


def _on_host(function: Node) -> bool:
    """A lambda, or a method of a local class, that names no side runs where its function does."""
    scope: Node | None = function
    while scope is not None:
        if scope.kind in FUNCTIONS and runs_on_device(scope):
            return runs_on_host(scope)
        scope = scope.parent
    return True


class _Walk:
    """A statement that a macro makes starts at the macro's name. So one that starts no later than
    what holds it, or before the end of an earlier one, has no place of its own in the text."""

    def __init__(self, file: str) -> None:
        self._file = file
        self.found: list[StatementExtent] = []
        self._finished: list[tuple[int, Point]] = []
        """The numbers and the ends of the statements that have ended since the last began."""

    def inside(self, node: Node, start: Point, limit: Point) -> None:
        parts = [part for part in _parts(node) if part.extent[0].file == self._file]
        starts = [_start(part) for part in parts]
        for number, (part, own) in enumerate(zip(parts, starts, strict=True)):
            if _is_body(node, part):
                until = next((later for later in starts[number:] if later > own), limit)
                self._statement(part, start, until, node.kind != Kind.COMPOUND)

    def _statement(self, node: Node, outer: Point, limit: Point, unbraced: bool) -> None:
        is_placed = not (unbraced and node.kind in (Kind.COMPOUND, *_LABELS))
        while node.kind in _LABELS:
            outer, node = _start(node), node.children[-1]
        start, last = _start(node), node.extent[1]
        if node.kind == Kind.EMPTY:
            return
        is_placed &= self._follows_all(start) and start > outer
        number, end = len(self.found), (last.line, last.column)
        if is_placed:
            goes_on = last.file == self._file and (unbraced or node.kind not in _JUMPS)
            self.found.append(StatementExtent(start, end if goes_on else None, limit, unbraced))
        while node.kind == Kind.ATTRIBUTED:
            node = node.children[-1]
        self.inside(node, _start(node), limit)
        if is_placed:
            self._finished.append((number, end))

    def _follows_all(self, start: Point) -> bool:
        """Otherwise a macro goes on past a statement, which then has no end in the text."""
        self._finished = [(number, end) for number, end in self._finished if start < end]
        for number, _ in self._finished:
            self.found[number] = self.found[number]._replace(end=None)
        return not self._finished


def _start(node: Node) -> Point:
    return node.extent[0].line, node.extent[0].column


def _parts(node: Node) -> Iterator[Node]:
    """The statements directly inside, and the test that follows the body of a `do`."""
    match node.kind:
        case Kind.COMPOUND | Kind.DO:
            yield from node.children
        case Kind.IF:
            yield from filter(None, node.parts[-2:])
        case Kind.FOR | Kind.WHILE | Kind.RANGE_FOR | Kind.SWITCH:
            yield from filter(None, node.parts[-1:])


def _is_body(node: Node, part: Node) -> bool:
    return node.kind != Kind.DO or part is node.children[0]
