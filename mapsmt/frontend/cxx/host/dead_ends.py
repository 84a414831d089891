"""Finds the branches that only report an error, which are most of some functions."""

from __future__ import annotations

from collections.abc import Callable

from mapsmt.core import kernel as k
from mapsmt.frontend.cxx.host.statements import Call, Start, Throw, Try, Unread, walk
from mapsmt.frontend.cxx.syntax.nodes import Node


def is_dead_end(body: k.Body, leads: Callable[[Node], bool], ends: Callable[[Node], bool]) -> bool:
    """Whether it throws or `ends` the program on every path, with no launch before that."""
    for statement in body:
        if isinstance(statement, Throw):
            return True
        if isinstance(statement, k.Block | k.Loop) and is_dead_end(statement.body, leads, ends):
            return True
        if not all(_stays(each, statement, leads) for each in walk((statement,))):
            return False
        function = statement.function if isinstance(statement, Call) else None
        if isinstance(function, Node) and ends(function):
            return True
    return False


def _stays(statement: k.Statement, within: k.Statement, leads: Callable[[Node], bool]) -> bool:
    match statement:
        case k.Break(label):
            return any(isinstance(b, k.Block) and b.label == label for b in walk((within,)))
        case Call(function=Node() as function):
            return not leads(function)
        case Unread(functions=functions):
            return not functions
    return not isinstance(statement, Call | Start | Try)
