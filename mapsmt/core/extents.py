"""Where the statements of a program stand in its source, so that one can be put between them."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

Point: TypeAlias = tuple[int, int]
"""A line and a column."""


class StatementExtent(NamedTuple):
    """A statement that begins in the text. Those that one use of a macro makes count as one."""

    start: Point
    end: Point | None
    """Just past its last token, which may leave out a semicolon. `None` if it is not known."""
    limit: Point
    """Where the next part of the function begins. All of the statement lies before that."""
    unbraced: bool = False
    """Whether it is the whole body of a branch or a loop."""


class FunctionExtent(NamedTuple):
    name: str
    file: str
    start: Point
    end: Point
    statements: tuple[StatementExtent, ...]
    """In the order of the text, each before those inside it."""
    on_host: bool = False
    """Whether the host's compiler reads it too."""
