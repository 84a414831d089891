"""Which uses of PTX's numbered barriers are the block's barrier, and which are split barriers.

A use that all threads make together is `__syncthreads`, which is cheap to check. Any other is an
arrival and a wait, and so is each use that it may meet. The block's barrier stands for number 0,
and `encoding/handshakes.py` proves that the two kinds do not overlap there.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Expr, Num, Var, names
from mapsmt.core.signals import Operation
from mapsmt.core.signature import WARP_SIZE, Scope
from mapsmt.frontend.cxx.syntax.arithmetic import ONE, ZERO, exact, negation

_WARPS = exact("/", exact("+", Var("count.thread"), Num(WARP_SIZE - 1)), Num(WARP_SIZE))
WHOLE_BLOCK = exact("*", _WARPS, Num(WARP_SIZE))
"""The count of a use that gives none."""
_OF_A_THREAD = ("rank.thread", "threadIdx.x", "threadIdx.y", "threadIdx.z")
_MIXED = "a barrier at which some threads reduce while others do not"


@dataclass(frozen=True, slots=True, eq=False)
class NamedUse(k.Signal):
    """One instruction, until `placed` has seen the whole kernel."""

    waits: bool = True
    vote: k.Vote | None = None

    @property
    def is_counted(self) -> bool:
        return self.amount is not WHOLE_BLOCK

    @property
    def is_syncthreads(self) -> bool:
        """Whether all threads of the block must come to this one instruction."""
        return self.aligned and not self.is_counted

    def may_be_on(self, number: Expr) -> bool:
        return exact("==", self.barrier, number) != ZERO


def placed(body: k.Body, pruned: Callable[[k.Body], k.Body]) -> k.Body:
    """`pruned` drops dead assignments, such as the first and arbitrary value of a register."""
    if not any(isinstance(statement, NamedUse) for statement in k.statements(body)):
        return body
    return _Placing(_Unevenness(pruned(body))).body(body, ())


def _uses(body: k.Body) -> Iterator[NamedUse]:
    for statement in k.statements(body):
        if isinstance(statement, NamedUse):
            yield statement
        elif isinstance(statement, k.Barrier) and statement.scope is Scope.BLOCK:
            yield _as_use(statement)


def _as_use(barrier: k.Barrier) -> NamedUse:
    span, vote = barrier.span, barrier.vote
    return NamedUse(Operation.JOIN, ZERO, WHOLE_BLOCK, True, span=span, aligned=True, vote=vote)


def _arrivals(arm: k.Body) -> tuple[NamedUse, ...]:
    """Those that stand in for a `__syncthreads` of the threads which do not take this arm."""
    uses = list(_uses(arm))
    return () if any(u.is_syncthreads for u in uses) else tuple(u for u in uses if not u.waits)


class _Unevenness:
    """The variables that may differ between the threads of a block, and for each use the
    statements around it at which they may part. A thread that returns has arrived everywhere."""

    def __init__(self, body: k.Body) -> None:
        self._varying, self._left = set(_OF_A_THREAD), set[str]()
        self.around: dict[NamedUse, tuple[object, ...]] = {}
        known = -1
        while known < (known := len(self._varying) + len(self._left)):
            self._visit(body, (), {})

    def varies(self, *expressions: Expr) -> bool:
        return not self._varying.isdisjoint(names(*expressions))

    def _visit(self, body: k.Body, around: tuple[object, ...], depths: dict[str, int]) -> None:
        for statement in body:
            uneven = self.varies(*k.expressions(statement))
            match statement:
                case k.If(_, then, otherwise):
                    for side, arm in enumerate((then, otherwise)):
                        self._visit(arm, (*around, (statement, side)) if uneven else around, depths)
                case k.Block(label, inner):
                    inside = (*around, statement) if label in self._left else around
                    self._visit(inner, inside, {**depths, label: len(inside)})
                case k.For(variable, body=inner):
                    self._varying.update([variable] * uneven)
                    self._visit(inner, (*around, statement) if uneven else around, depths)
                case k.Loop(inner):
                    self._visit(inner, around, depths)
                case k.Break(label) if len(around) > depths[label]:
                    self._left.add(label)
                case NamedUse(vote=vote):
                    self.around[statement] = around
                    if vote and (around or uneven):
                        self._varying.add(vote.target)
                case k.Assign(target) | k.Havoc(target, scope=Scope.BLOCK | Scope.GRID):
                    self._varying.update([target] * bool(around or uneven))
                case k.Havoc(target) | k.Load(target) | k.Atomic(str(target)):
                    self._varying.add(target)
                case k.Signal(target=str(target)):
                    self._varying.add(target)


class _Placing:
    def __init__(self, unevenness: _Unevenness) -> None:
        self._around = unevenness.around
        self._apart = dict.fromkeys(
            use
            for use, around in self._around.items()
            if not use.waits
            or unevenness.varies(use.barrier, use.amount)
            or (around and not use.is_syncthreads)
        )
        """The uses that threads may make without the rest of their block."""

    def body(self, body: k.Body, opposite: tuple[NamedUse, ...]) -> k.Body:
        """`opposite` are the arrivals that other threads may make instead of running `body`."""
        result: list[k.Statement] = []
        for statement in body:
            match statement:
                case NamedUse():
                    result += self._use(statement, opposite)
                case k.Barrier(Scope.BLOCK) if opposite:
                    result += self._use(_as_use(statement), opposite)
                case k.If(_, then, otherwise):
                    first = self.body(then, opposite + _arrivals(otherwise))
                    second = self.body(otherwise, opposite + _arrivals(then))
                    result.append(replace(statement, then=first, otherwise=second))
                    for arm in (then, otherwise):
                        if arm and isinstance(arm[-1], k.Return | k.Break):
                            opposite += _arrivals(arm)
                case k.For(body=inner) | k.Loop(body=inner) | k.Block(body=inner):
                    result.append(replace(statement, body=self.body(inner, opposite)))
                case _:
                    result.append(statement)
        return tuple(result)

    def _use(self, use: NamedUse, opposite: tuple[NamedUse, ...]) -> k.Body:
        whole = (k.Barrier(vote=use.vote, span=use.span),)
        test = self._is_whole(use, opposite)
        if isinstance(test, Num):
            return whole if test.value else self._split(use)
        return (k.If(test, whole, self._split(use), use.span),)

    def _is_whole(self, use: NamedUse, opposite: tuple[NamedUse, ...]) -> Expr:
        if use in self._apart:
            return ZERO
        tests = [exact("==", use.amount, WHOLE_BLOCK) if use.is_counted else ONE]
        if not any(each.may_be_on(use.barrier) or each.may_be_on(ZERO) for each in self._apart):
            return tests[0]
        tests.append(exact("==", use.barrier, ZERO))
        for other in opposite if use.is_syncthreads else self._apart:
            if other.may_be_on(ZERO):  # With fewer threads than the block's, it is another phase.
                is_fixed = isinstance(other.amount, Num)
                tests.append(exact("!=", other.amount, WHOLE_BLOCK) if is_fixed else ZERO)
        both, left = functools.partial(exact, "&&"), [t for t in dict.fromkeys(tests) if t != ONE]
        return ZERO if ZERO in left else functools.reduce(both, left or [ONE])

    def _split(self, use: NamedUse) -> k.Body:
        number, span, vote = use.barrier, use.span, use.vote
        join = k.Signal(Operation.JOIN, number, use.amount, True, span=span, aligned=use.aligned)
        stay = k.Signal(Operation.STAY, number, named=True, span=span)
        if vote is None:
            return (join, stay) if use.waits else (join,)
        around = self._around.get(use)
        others = (each for each in self._around if not each.vote and each.may_be_on(number))
        if any(self._around[each] != around for each in others):  # They may fall in one phase.
            return k.Unmodelled(_MIXED, span=span), k.Assign(vote.target, ZERO, span)
        counted = negation(vote.predicate) if vote.operator == "and" else vote.predicate
        count = Var(vote.target)
        result = {"and": negation(count), "or": exact("!=", count, ZERO), "count": count}
        stay = replace(stay, amount=counted, target=vote.target)
        return join, stay, k.Assign(vote.target, result[vote.operator], span)
