"""Barriers and fences, by OpenCL C's "Synchronization Functions" and "Fences".

Each orders only the memory that its flags name, and only within its scope.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TypeAlias, TypeVar

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Expr, Num
from mapsmt.core.signals import Ordering
from mapsmt.core.signature import Scope, Space
from mapsmt.frontend.cxx.lowering.context import Context
from mapsmt.frontend.cxx.lowering.images import is_writable
from mapsmt.frontend.cxx.lowering.use import Use
from mapsmt.frontend.cxx.syntax.arithmetic import exact

T = TypeVar("T")
_Spaces: TypeAlias = tuple[Space, ...]

# The values of `cl_mem_fence_flags`, `memory_order` and `memory_scope` in clang's header.
_FLAGS = {Space.SHARED: 1, Space.GLOBAL: 2, Space.IMAGE: 4}
_ORDERS = {0: Ordering.RELAXED, 2: Ordering.ACQUIRE, 3: Ordering.RELEASE}
_SCOPES = {0: Scope.THREAD, 4: Scope.WARP, 1: Scope.BLOCK}


def spaces(cx: Context) -> _Spaces:
    """The kinds of memory that the kernel can write."""
    has_images = any(is_writable(each.type) for each in cx.frames[0].function.arguments)
    return tuple(space for space in _FLAGS if has_images or space is not Space.IMAGE)


def sub_group_size(cx: Context) -> Expr:
    cx.note(f"a sub-group is {cx.warp} work-items with consecutive numbers")
    return Num(cx.warp)


def wait(cx: Context, group: Scope, unordered: _Spaces, vote: k.Vote | None = None) -> None:
    """All the work-items of the group must come to this very call."""
    if group is Scope.WARP:
        sub_group_size(cx)
    cx.emit(k.Barrier(group, cx.warp, None, vote, cx.here, unordered, aligned=group is Scope.WARP))


def _by_flags(
    cx: Context, flags: Expr, then: Callable[[_Spaces], None], among: Sequence[Space]
) -> None:
    """Lower `then` for each set of memories that `flags` may leave out."""

    def choose(rest: Sequence[Space], left_out: _Spaces) -> None:
        if not rest:
            return then(left_out)
        return cx.branch(
            exact("&", flags, Num(_FLAGS[rest[0]])),
            partial(choose, rest[1:], left_out),
            partial(choose, rest[1:], (*left_out, rest[0])),
        )

    choose(among, ())


def _by_value(
    cx: Context, value: Expr, meanings: Mapping[int, T], other: T, then: Callable[[T], None]
) -> None:
    if not meanings:
        return then(other)
    (number, meaning), *rest = meanings.items()
    later = partial(_by_value, cx, value, dict(rest), other, then)
    return cx.branch(exact("==", value, Num(number)), partial(then, meaning), later)


def _fence(cx: Context, ordering: Ordering, scope: Scope, left_out: _Spaces) -> None:
    """No fence orders an image among work-items."""
    unordered = tuple(space for space in left_out if space is not Space.IMAGE)
    if ordering and scope is not Scope.THREAD and len(unordered) < 2:
        if scope is Scope.WARP:
            sub_group_size(cx)
        cx.emit(k.Fence(cx.here, scope, ordering, unordered))


def _call_of_fence(use: Use, direction: str) -> None:
    """The older functions take flags alone, and have the scope of the work-group."""
    cx, (flags, *given) = use.cx, use.values()
    older = {"read_": 2, "write_": 3}.get(direction, 4)
    order, scope = given or (Num(older), Num(1))

    def emit(ordering: Ordering, among: Scope) -> None:
        _by_flags(cx, flags, partial(_fence, cx, ordering, among), (Space.SHARED, Space.GLOBAL))

    def scoped(ordering: Ordering) -> None:
        _by_value(cx, scope, _SCOPES, Scope.GRID, partial(emit, ordering))

    _by_value(cx, order, _ORDERS, Ordering.ACQ_REL, scoped)


def _barrier(use: Use, of: str) -> None:
    """It stands between a release and an acquire, which add something if their scope is wider than
    the group. A work-group's barrier orders local memory under any scope."""
    cx, (flags, *given), group = use.cx, use.values(), Scope(of)

    def emit(scope: Scope, left_out: _Spaces) -> None:
        excess = list(Scope).index(scope) - list(Scope).index(group)
        if excess > 0:
            _fence(cx, Ordering.RELEASE, scope, left_out)
        beyond = (s for s in spaces(cx) if s in left_out or s is not Space.SHARED)
        wait(cx, group, tuple(beyond) if excess < 0 else left_out)
        if excess < 0 and scope is Scope.WARP:
            wait(cx, scope, left_out)
        if excess > 0:
            _fence(cx, Ordering.ACQUIRE, scope, left_out)

    def scoped(scope: Scope) -> None:
        _by_flags(cx, flags, partial(emit, scope), spaces(cx))

    if given:
        _by_value(cx, given[0], _SCOPES, Scope.GRID, scoped)
    else:
        scoped(group)


NOTIONS: dict[str, Callable[..., Expr | None]] = {
    "barrier": _barrier,
    "fence": _call_of_fence,
    "sub-group size": lambda use: sub_group_size(use.cx),
}
