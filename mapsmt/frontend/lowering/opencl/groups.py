"""What the work-items of a group do together: coordinates, barriers, reductions and copies."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Expr, IntType, Num, Var
from mapsmt.core.signature import Scope, Space
from mapsmt.frontend.lowering import places
from mapsmt.frontend.lowering.context import Context
from mapsmt.frontend.lowering.storage import Constant, Memory
from mapsmt.frontend.lowering.use import Use
from mapsmt.frontend.syntax.arithmetic import ONE, ZERO, call, choice, exact
from mapsmt.frontend.syntax.types import UnsupportedError

_FENCES = ((1, Space.SHARED), (2, Space.GLOBAL))
"""The bits of `CLK_LOCAL_MEM_FENCE` and `CLK_GLOBAL_MEM_FENCE`."""
_ALL = tuple(space for _, space in _FENCES)
_UNDER_WAY = "copies.count"


def _coordinate(use: Use, name: str, beyond: str) -> Expr:
    (axis,) = use.values()
    value: Expr = Num(int(beyond))
    for number, letter in enumerate("xyz"):
        if not isinstance(axis, Num) or axis.value == number:
            use.cx.mentioned.add(f"{name}.{letter}")
            value = choice(exact("==", axis, Num(number)), Var(f"{name}.{letter}"), value)
    return value


def _wait(
    cx: Context, scope: Scope, unordered: tuple[Space, ...], vote: k.Vote | None = None
) -> None:
    if scope is Scope.WARP:
        cx.note(f"a sub-group is {cx.warp} work-items with consecutive numbers")
    cx.emit(k.Barrier(scope, cx.warp, None, vote, cx.here, unordered))


def _barrier(use: Use, scope: str) -> None:
    cx, (flags, *_) = use.cx, use.values()

    def choose(rest: tuple[tuple[int, Space], ...], unordered: tuple[Space, ...]) -> None:
        if not rest:
            return _wait(cx, Scope(scope), unordered)
        (bit, space), later = rest[0], rest[1:]
        return cx.branch(
            exact("&", flags, Num(bit)),
            partial(choose, later, unordered),
            partial(choose, later, (*unordered, space)),
        )

    choose(_FENCES, ())


def _collective(use: Use, group: str, alike: str) -> Expr:
    """All must call it, but it orders no memory."""
    cx, operator = use.cx, {"work_group_all": "and", "work_group_any": "or"}.get(use.name)
    given = [cx.lanes(argument) for argument in use.arguments]
    if operator:
        vote = k.Vote(cx.temporary("vote"), "and" if operator == "and" else "or", given[0][0])
        _wait(cx, Scope.BLOCK, _ALL, vote)
        return Var(vote.target)
    if Scope(group) is Scope.BLOCK or Scope(alike) is Scope.WARP:
        _wait(cx, Scope(group), _ALL)
    return use.unknown(f"the result of `{use.name}`", Scope(alike))


def _uniform(use: Use, what: str) -> Expr:
    return use.cx.havoc(IntType(2, signed=False), what, Scope.GRID)


def _copying(cx: Context) -> Expr:
    """A wait orders the copies against all other accesses, and those not against one another. So
    the kernel is checked both ways: with the copies and waits that are barriers, and with neither.
    """
    if _copying not in cx.statics:
        with cx.nested(cx.prologue):
            bit = cx.havoc(IntType(1, signed=False), "whether copies are made", Scope.GRID, True)
            cx.assign(cx.claim(_UNDER_WAY), ZERO)
        cx.statics[_copying] = Constant(cx.frames[0].function.type, bit)
    return places.load(cx, cx.statics[_copying], cx.here)


def _copy(use: Use) -> Expr:
    """Who moves which elements is not specified, so any one work-item moves all. An event is 1
    until it is waited for, and a copy that is handed one joins it."""
    cx, (target, source, count, *strides, event) = use.cx, use.values()
    into, size = use.arguments[0].type.target, Num(use.arguments[0].type.target.size)
    last = exact("-", Var("count.thread"), ONE)
    mover = cx.havoc(IntType(16, signed=False), "the work-item that copies", Scope.BLOCK, True)
    moves = exact("&&", _copying(cx), exact("==", Var("rank.thread"), call("min", mover, last)))
    _wait(cx, Scope.BLOCK, _ALL)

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
    return ONE


def _await(use: Use) -> None:
    cx, count = use.cx, use.cx.value(use.arguments[0])
    first, copying = places.pinned(cx, cx.pointee(use.arguments[1])), _copying(cx)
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
    cx.branch(copying, partial(_wait, cx, Scope.BLOCK, ()), partial(_wait, cx, Scope.BLOCK, _ALL))


NOTIONS: dict[str, Callable[..., Expr | None]] = {
    "coordinate": _coordinate,
    "uniform": _uniform,
    "barrier": _barrier,
    "collective": _collective,
    "copy": _copy,
    "wait": _await,
}
