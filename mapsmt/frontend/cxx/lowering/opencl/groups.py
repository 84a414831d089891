"""What the work-items of a group do together: coordinates, reductions and copies.

`wait_group_events` puts a copy before what any work-item does next, and orders nothing else. No
barrier does just that, so each copy is checked both ways: made, with a wait that is a barrier; and
left out, with a wait that orders nothing. A race shows when just the copies in it are made.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Expr, IntType, Num, Var
from mapsmt.core.signature import Scope
from mapsmt.frontend.cxx.lowering import places
from mapsmt.frontend.cxx.lowering.context import Context
from mapsmt.frontend.cxx.lowering.opencl.ordering import spaces, wait
from mapsmt.frontend.cxx.lowering.storage import Constant, Memory
from mapsmt.frontend.cxx.lowering.use import Use
from mapsmt.frontend.cxx.syntax.arithmetic import ONE, ZERO, call, choice, exact
from mapsmt.frontend.cxx.syntax.types import UnsupportedError

_UNDER_WAY, _MADE = "copies.count", "copies.made"
"""Variables: the events that are not yet waited for, and whether a copy of theirs was made."""


def _coordinate(use: Use, name: str, beyond: str) -> Expr:
    (axis,) = use.values()
    value: Expr = Num(int(beyond))
    for number, letter in enumerate("xyz"):
        if not isinstance(axis, Num) or axis.value == number:
            use.cx.mentioned.add(f"{name}.{letter}")
            value = choice(exact("==", axis, Num(number)), Var(f"{name}.{letter}"), value)
    return value


def _collective(use: Use, group: str, alike: str) -> Expr:
    """All of `group` must call it, but it orders no memory."""
    cx, operator = use.cx, {"work_group_all": "and", "work_group_any": "or"}.get(use.name)
    given = [cx.lanes(argument) for argument in use.arguments]
    if operator:
        vote = k.Vote(cx.temporary("vote"), "and" if operator == "and" else "or", given[0][0])
        wait(cx, Scope.BLOCK, spaces(cx), vote)
        return Var(vote.target)
    if Scope(group) is not Scope.THREAD:
        wait(cx, Scope(group), spaces(cx))
    return use.unknown(f"the result of `{use.name}`", Scope(alike))


def _uniform(use: Use, what: str) -> Expr:
    return use.cx.havoc(IntType(2, signed=False), what, Scope.GRID)


def _count_copies(cx: Context) -> None:
    if _count_copies not in cx.statics:
        cx.statics[_count_copies] = Constant(cx.frames[0].function.type, ZERO)
        with cx.nested(cx.prologue):
            cx.assign(cx.claim(_UNDER_WAY), ZERO)
            cx.assign(cx.claim(_MADE), ZERO)


def _copy(use: Use) -> Expr:
    """Who moves which elements is not specified, so any one work-item moves all. An event is 1
    until it is waited for, and a copy that is handed one joins it."""
    cx, (target, source, count, *strides, event) = use.cx, use.values()
    into, size = use.arguments[0].type.target, Num(use.arguments[0].type.target.size)
    last = exact("-", Var("count.thread"), ONE)
    mover = cx.havoc(IntType(16, signed=False), "the work-item that copies", Scope.BLOCK, True)
    skipped = cx.havoc(IntType(1, signed=False), "whether a copy is left out", Scope.GRID, True)
    made = exact("==", skipped, ZERO)
    moves = exact("&&", made, exact("==", Var("rank.thread"), call("min", mover, last)))
    _count_copies(cx)
    wait(cx, Scope.BLOCK, spaces(cx))

    def move() -> None:
        if not strides:
            whole = exact("*", count, size)
            return cx.emit(k.AsyncCopy(target, source, whole, whole, span=cx.here))
        turn = cx.temporary("element")
        near = exact("*", Var(turn), size)
        far = exact("*", near, strides[0])
        offsets = (near, far) if into.space == "local" else (far, near)
        to, at = (exact("+", *pair) for pair in zip((target, source), offsets, strict=True))
        one = k.AsyncCopy(to, at, size, size, span=cx.here)
        return cx.emit(k.For(turn, ZERO, count, (one,), span=cx.here))

    cx.branch(moves, move, lambda: None)
    cx.assign(_UNDER_WAY, exact("+", Var(_UNDER_WAY), exact("==", event, ZERO)))
    cx.assign(_MADE, exact("||", Var(_MADE), made))
    return ONE


def _await(use: Use) -> None:
    cx, count = use.cx, use.cx.value(use.arguments[0])
    first = places.pinned(cx, cx.pointee(use.arguments[1]))
    _count_copies(cx)
    if not isinstance(count, Num):
        raise UnsupportedError("a wait for a number of events that is not a constant")
    for number in range(count.value):
        event = places.part(first, first.type, number * first.type.size)
        cx.assign(_UNDER_WAY, exact("-", Var(_UNDER_WAY), places.load(cx, event, cx.here)))
        if not isinstance(event, Memory) or cx.is_private(event.address):
            places.store(cx, event, ZERO, cx.here)
    some = k.Unmodelled("a wait for only some of the copies that are under way", span=cx.here)
    cx.branch(Var(_UNDER_WAY), partial(cx.emit, some), lambda: None)
    cx.emit(k.Commit(span=cx.here))
    cx.emit(k.Await(ZERO, span=cx.here))
    cx.branch(Var(_MADE), *(partial(wait, cx, Scope.BLOCK, each) for each in ((), spaces(cx))))
    cx.assign(_MADE, ZERO)


NOTIONS: dict[str, Callable[..., Expr | None]] = {
    "coordinate": _coordinate,
    "uniform": _uniform,
    "collective": _collective,
    "copy": _copy,
    "wait": _await,
}
