"""Host functions that are followed for the sizes that they compute or test, as `ceil_div` is."""

from __future__ import annotations

from mapsmt.frontend.cxx.host.effects import Effects, assigns, has_effect
from mapsmt.frontend.cxx.host.evaluation import Evaluator
from mapsmt.frontend.cxx.syntax import classes
from mapsmt.frontend.cxx.syntax.kinds import CALLS, CONSTRUCTS, Kind
from mapsmt.frontend.cxx.syntax.nodes import Node

_MAX_LINES, _MAX_NODES = 25, 300
_LEAVING = (Kind.RETURN, Kind.GOTO, Kind.LAMBDA)


def is_small_function(function: Node) -> bool:
    start, end = function.extent
    if end.line - start.line > _MAX_LINES:
        return False
    return all(count < _MAX_NODES for count, _ in enumerate(function.walk()))


def is_guard(function: Node, effects: Effects) -> bool:
    """Whether a function may refuse its arguments, by a throw or by ending the program."""
    called = (node.target for node in function.walk() if node.kind in CALLS and node.target)
    return any(node.kind == Kind.THROW for node in function.walk()) or any(
        each.name == "__mapsmt_assert" or effects.never_returns(each) for each in called
    )


def filled_by_reference(values: Evaluator, function: Node, call: Node) -> dict[Node, Node]:
    """The caller's variable behind each reference parameter, as in `sizes(n, blocks, threads)`.

    It is copied in and out. That is right if the function can reach it by no other way, and runs to
    the end of its body.
    """
    if call.type.category != "void" or values.effects.has_error(function):
        return {}
    names = [part.referenced for each in call.arguments for part in each.walk()]
    filled = {}
    for parameter, argument in zip(function.arguments, call.arguments, strict=False):
        if parameter.type.category == "reference" and not values.is_own(argument):
            return {}  # It may be a view of a variable that is filled.
        variable = argument.referenced if argument.kind == Kind.NAME else None
        if (
            variable is not None
            and parameter.type.category == "reference"
            and parameter.type.target is argument.type
            and names.count(variable) == 1
            and not argument.type.is_const
        ):
            filled[parameter] = variable
    return {} if filled and any(node.kind in _LEAVING for node in function.walk()) else filled


def only_sets_members(constructor: Node) -> bool:
    """Whether a constructor does nothing but assign to members of its object, or copy to them."""
    start, end = constructor.extent
    if (
        end.line - start.line > _MAX_LINES
        or constructor.parent is None
        or constructor.parent.type.bases
    ):
        return False
    for node in constructor.walk():
        copies = (
            node.kind == Kind.OPERATOR_CALL
            and not node.is_broken
            and node.target is not None
            and classes.is_copier(node.target)
        )
        if copies or assigns(node):
            place = (node.arguments if copies else node.operands)[0].bare
            while place.kind == Kind.MEMBER and place.operand.type.category != "pointer":
                place = place.operand.bare
            if (
                place.kind != Kind.MEMBER
                or place.operand.bare.kind != Kind.THIS
                or (copies and not classes.copies_bytes(node.type))
            ):
                return False
        elif (
            has_effect(node)
            or node.kind in _LEAVING
            or (node.is_expression and node.is_broken)
            or (node.kind in CONSTRUCTS and any(each.type.is_address for each in node.arguments))
        ):
            return False
    return True
