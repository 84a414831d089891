"""The places between a program's statements in the source, and the program with more put there."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

from mapsmt.core import kernel, protocol
from mapsmt.core.extents import FunctionExtent, Point, StatementExtent
from mapsmt.core.span import CallSite, Span
from mapsmt.core.unit import Program

Statement: TypeAlias = kernel.Statement | protocol.Statement
_BODIES = ("then", "otherwise", "body")
_LOOPS = (kernel.For, kernel.Loop, protocol.For, protocol.While)
_FAR: Point = (1 << 62, 0)
_EXIT = "the edited kernel"
"""A label that no name of the source can be."""


class Place(NamedTuple):
    """One side of a statement in the text. It stands for every inlined copy of its function."""

    file: str
    statement: StatementExtent
    after: bool

    @property
    def span(self) -> Span:
        return Span(self.file, *(self.after and self.statement.end) or self.statement.start)


class Depth(NamedTuple):
    """How many calls, loops and statements lie around a place."""

    calls: int
    loops: int
    statements: int


_Copy: TypeAlias = tuple[tuple[CallSite, ...], str, StatementExtent]
"""A statement of the text, as inlined by these calls."""


class Placement:
    def __init__(self, program: Program) -> None:
        self._program = program
        extents = (
            program.extents if isinstance(program, kernel.Kernel) and program.language else None
        )
        self._functions = (_as_one_function(program),) if extents is None else extents
        self._around: dict[tuple[str, int, int], list[StatementExtent]] = {}

    def function(self, file: str, point: Point) -> FunctionExtent | None:
        """The innermost one, as a lambda lies in another."""
        around = (f for f in self._functions if f.file == file and f.start <= point < f.end)
        return max(around, key=lambda function: function.start, default=None)

    def beside(self, lines: Collection[tuple[str, int]]) -> dict[Place, Depth]:
        """Both sides of the statements on `lines`, and of all that hold or call those. Any other
        place orders the same accesses as one of these."""
        found: dict[Place, Depth] = {}

        def visit(body: Sequence[Statement], loops: dict[_Copy, int], depth: int) -> None:
            for statement in body:
                copies = self._copies(statement.span)
                own = dict.fromkeys(copies, depth) | loops
                if (statement.span.file, statement.span.line) in lines:
                    for nesting, copy in enumerate(copies):
                        for place in _sides(copy):
                            here = Depth(len(copy[0]), own[copy], nesting)
                            found[place] = max(here, found.get(place, here))
                for inner in _bodies(statement).values():
                    visit(inner, own, depth + isinstance(statement, _LOOPS))

        visit(self._program.body, {}, 0)
        return found

    def with_more(self, more: Callable[[Place], Sequence[Statement]]) -> Program:
        """`more` is asked anew for each copy of a place, since statements are sites."""
        program = self._program
        # A work-item that returns has gone past the barriers, which wait for it in vain.
        jumps = isinstance(program, kernel.Kernel) and program.language == "opencl"

        def rewritten(body: Sequence[Any], outer: Collection[_Copy]) -> tuple[Any, ...]:
            result: list[Statement] = []
            entered, begun = list[_Copy](), set(outer)
            for statement in body:
                copies = self._copies(statement.span) if statement.span.line else entered
                result += behind(copy for copy in reversed(entered) if copy not in copies)
                entered = [c for c in copies if c in entered or c not in begun]
                for copy in (each for each in entered if each not in begun):
                    result += more(Place(copy[1], copy[2], after=False))
                begun.update(entered)
                if bodies := _bodies(statement):
                    around = {*outer, *copies}
                    inner = {name: rewritten(each, around) for name, each in bodies.items()}
                    statement = replace(statement, **inner)
                elif jumps and isinstance(statement, kernel.Return) and not statement.traps:
                    statement = kernel.Break(_EXIT, statement.span)
                result.append(statement)
            return (*result, *behind(reversed(entered)))

        def behind(copies: Iterator[_Copy]) -> list[Statement]:
            return [new for _, file, extent in copies for new in more(Place(file, extent, True))]

        body = rewritten(program.body, ())
        return _with_body(program, (kernel.Block(_EXIT, body),) if jumps else body)

    def _copies(self, span: Span) -> list[_Copy]:
        """The statements of the text that `span` lies in, through its calls, outermost first."""
        stops: list[Span | CallSite] = [*span.calls, span]
        return [
            (span.calls[:depth], stop.file, extent)
            for depth, stop in enumerate(stops)
            for extent in self._statements(stop.file, stop.line, stop.column)
        ]

    def _statements(self, file: str, line: int, column: int) -> list[StatementExtent]:
        key, point = (file, line, column), (line, column)
        if key not in self._around:
            function = self.function(file, point)
            extents = function.statements if function else ()
            self._around[key] = [each for each in extents if each.start <= point < each.limit]
        return self._around[key]


def mapped(body: Sequence[Any], into: Callable[[Any], Sequence[Statement]]) -> tuple[Any, ...]:
    """`body`, with what each statement at any depth turns `into`."""
    result: list[Statement] = []
    for statement in body:
        inner: dict[str, Any] = {n: mapped(each, into) for n, each in _bodies(statement).items()}
        result += into(replace(statement, **inner) if inner else statement)
    return tuple(result)


def without(program: Program, drops: Callable[[Statement], bool]) -> Program:
    return _with_body(program, mapped(program.body, lambda each: [] if drops(each) else [each]))


def statements_of(program: Program) -> Iterator[Statement]:
    if isinstance(program, kernel.Kernel):
        return kernel.statements(program.body)
    return protocol.statements(program.body)


def _with_body(program: Program, body: Any) -> Program:
    return replace(program, body=body)


def _sides(copy: _Copy) -> Iterator[Place]:
    _, file, extent = copy
    if extent.end or not extent.unbraced:
        yield Place(file, extent, after=False)
    if extent.end:
        yield Place(file, extent, after=True)


def _bodies(statement: Statement) -> dict[str, Sequence[Statement]]:
    return {name: inner for name in _BODIES if (inner := getattr(statement, name, None))}


def _as_one_function(program: Program) -> FunctionExtent:
    """In the text languages, each statement is one of the text, and every body has braces."""

    def extents(body: Sequence[Statement], limit: Point) -> Iterator[StatementExtent]:
        placed = [statement for statement in body if statement.span.line]
        starts = [(statement.span.line, statement.span.column) for statement in placed]
        for statement, start in zip(placed, starts, strict=True):
            until = min((later for later in starts if later > start), default=limit)
            yield StatementExtent(start, None, until)
            yield from extents([s for inner in _bodies(statement).values() for s in inner], until)

    statements = tuple(dict.fromkeys(extents(program.body, _FAR)))
    return FunctionExtent(program.name, program.span.file, (0, 0), _FAR, statements)
