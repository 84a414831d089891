"""What AMD's barriers order. They only make threads wait, so that is up to the fences around them.

An access precedes another thread's if a release follows the first, an acquire precedes the second,
and a barrier lies between the two fences. For each barrier and each space of memory, that holds of
all the accesses around it, or of none, or else the barrier is not modelled.

A fence of a thread's scope stands for `s_waitcnt`, and goes no further than here. It releases if
it completes all the thread's accesses, and then it needs no acquire.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Set
from dataclasses import replace
from typing import NamedTuple

import networkx as nx

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Address, Expr, IntType, Var, subexpressions
from mapsmt.core.signals import Ordering
from mapsmt.core.signature import Scope, Space
from mapsmt.frontend.cxx.lowering.context import Context

SPACES = (Space.SHARED, Space.GLOBAL)
_WIDENING = (Scope.WARP, Scope.BLOCK, Scope.CLUSTER, Scope.GRID)
_ANYWHERE = Address("")
_WAITS = "the compiler moves no access of shared memory across `s_waitcnt` and the barrier after it"
_PARTLY = "a barrier whose fences or waits order only some of the accesses around it"

_Sites = set[k.Statement]
_Edges = Mapping[k.Statement, Iterable[k.Statement]]


class _Reading(NamedTuple):
    """Of the bare barriers of one scope, for one space."""

    whole: _Sites
    partial: _Sites
    needed: _Sites
    """Those that order something."""


def settled(cx: Context, body: k.Body) -> k.Body:
    everything = list(k.statements(body))
    bare = [each for each in everything if isinstance(each, k.Barrier) and each.unordered]
    new: dict[k.Statement, k.Body] = {each: () for each in everything if _is_wait(each)}
    if bare:
        flow = _Flow(cx, body, everything)
        for scope in (Scope.BLOCK, Scope.WARP):
            own = [each for each in bare if each.scope is scope]
            readings = {space: flow.read(set(own), scope, space) for space in SPACES}
            new.update((each, tuple(_replacement(each, readings))) for each in own)
    return _rewritten(body, new) if new else body


def _is_wait(statement: k.Statement) -> bool:
    return isinstance(statement, k.Fence) and statement.scope is Scope.THREAD


def _replacement(barrier: k.Barrier, readings: Mapping[Space, _Reading]) -> Iterator[k.Statement]:
    if any(barrier in each.partial for each in readings.values()):
        yield k.Unmodelled(_PARTLY, span=barrier.span)
    if barrier.scope is Scope.BLOCK or any(barrier in each.needed for each in readings.values()):
        # Where it is not modelled, it raises no alarm: the kernel is not proved in any case.
        idle = (
            s for s, r in readings.items() if barrier not in r.whole and barrier not in r.partial
        )
        yield replace(barrier, unordered=tuple(idle))


def _rewritten(body: k.Body, new: Mapping[k.Statement, k.Body]) -> k.Body:
    def one(statement: k.Statement) -> k.Body:
        match statement:
            case k.If(_, then, otherwise):
                then, otherwise = _rewritten(then, new), _rewritten(otherwise, new)
                return (replace(statement, then=then, otherwise=otherwise),)
            case k.Loop(body=inner) | k.For(body=inner) | k.Block(body=inner):
                return (replace(statement, body=_rewritten(inner, new)),)
        return new.get(statement, (statement,))

    return tuple(each for statement in body for each in one(statement))


class _Flow:
    """The control-flow graph. It has every path that a thread can take, and may have more."""

    def __init__(self, cx: Context, body: k.Body, everything: list[k.Statement]) -> None:
        self._cx, self._touches = cx, _touches(cx, everything)
        self._graph: nx.DiGraph[k.Statement] = nx.DiGraph()
        self._graph.add_nodes_from(everything)
        self._link(body, None, {})
        self._atomics = {each for each in everything if isinstance(each, k.Atomic)}
        self._fences = [each for each in everything if isinstance(each, k.Fence)]
        self._barriers = [e for e in everything if isinstance(e, k.Barrier) and not e.unordered]
        self._settled: dict[Space, _Sites] = {space: set() for space in SPACES}
        """The bare barriers of wider scopes that order the space."""

    def _link(
        self, body: k.Body, after: k.Statement | None, exits: Mapping[str, k.Statement | None]
    ) -> k.Statement | None:
        """Gives the statement at which `body` starts."""
        for statement in reversed(body):
            match statement:
                case k.If(_, then, otherwise):
                    targets = [self._link(arm, after, exits) for arm in (then, otherwise)]
                case k.Loop(body=inner):
                    targets = [self._link(inner, statement, exits)]
                case k.For(body=inner):
                    targets = [self._link(inner, statement, exits), after]
                case k.Block(label, inner):
                    targets = [self._link(inner, after, {**exits, label: after})]
                case k.Break(label):
                    targets = [exits[label]]
                case _:
                    targets = [] if isinstance(statement, k.Return) else [after]
            self._graph.add_edges_from((statement, each) for each in targets if each)
            after = statement
        return after

    def read(self, bare: _Sites, scope: Scope, space: Space) -> _Reading:
        """Call it for the wider scope first."""
        forwards, backwards, touches = self._graph.succ, self._graph.pred, self._touches[space]
        wide = _WIDENING[_WIDENING.index(scope) :]
        # Any other barrier has both fences in it. One that holds the whole scope ends a phase.
        others = [each for each in self._barriers if each.scope in wide]
        ends = self._settled[space] | {each for each in others if self._holds_all(each)}
        fences = [each for each in self._fences if space not in each.unordered]

        def having(kind: Ordering, scopes: Iterable[Scope]) -> _Sites:
            return {each for each in fences if each.scope in scopes and kind in each.ordering}

        releases: _Sites = {*having(Ordering.RELEASE, wide), *others}
        acquires: _Sites = {*having(Ordering.ACQUIRE, wide), *others}
        waits = having(Ordering.RELAXED, [Scope.THREAD])
        drains = having(Ordering.RELEASE, [Scope.THREAD])

        fenced = (
            bare
            - _reached(forwards, touches, ends | releases)
            - _reached(backwards, touches, ends | acquires)
        )
        drained = bare & _reached(forwards, drains, ends)
        drained -= _reached(forwards, touches, ends | drains)
        whole = fenced | drained
        # An atomic may bring in what other threads have done to any memory.
        deeds = touches | self._atomics

        def ordering_some(stops: _Sites) -> _Sites:
            before, after = (_reached(way, deeds, stops) for way in (forwards, backwards))
            released = _reached(forwards, before & releases - stops, stops)
            acquired = _reached(backwards, after & acquires - stops, stops)
            return bare & (released & acquired | _reached(forwards, before & waits, stops) & after)

        needed = ordering_some(ends)
        if needed & drained - fenced:
            self._cx.note(_WAITS)
        self._settled[space] = self._settled[space] | whole
        return _Reading(whole, ordering_some(ends | whole) - whole, needed)

    def _holds_all(self, barrier: k.Barrier) -> bool:
        is_whole_wave = barrier.mask is None and barrier.width >= self._cx.warp
        return barrier.scope is not Scope.WARP or is_whole_wave


def _reached(edges: _Edges, sources: _Sites, stops: _Sites) -> _Sites:
    """The statements that one or more steps lead to, on paths that may end at a stop."""
    found: set[k.Statement] = set()
    pending = list(sources)
    while pending:
        new = set(edges[pending.pop()]) - found
        found |= new
        pending += (each for each in new if each not in stops)
    return found


def _touches(cx: Context, everything: list[k.Statement]) -> dict[Space, set[k.Statement]]:
    """The statements that may access each space, but for reads of what nobody writes."""
    arrays = _Targets(cx, everything)
    accesses = [
        (statement, arrays.of(address), writes)
        for statement in everything
        for address, writes in _accesses(statement)
    ]
    written = {name for _, names, writes in accesses if writes for name in names}
    return {
        space: {
            statement
            for statement, names, _ in accesses
            if any(cx.arrays[name].space is space for name in names & written)
        }
        for space in SPACES
    }


def _accesses(statement: k.Statement) -> Iterator[tuple[Expr, bool]]:
    """Each address, and whether what is there may change."""
    match statement:
        case k.Load(place=place) | k.Store(place=place) | k.Atomic(place=place):
            address = Address(place.array) if isinstance(place, k.Cell) else place.address
            yield address, not isinstance(statement, k.Load) or k.is_volatile(statement)
        case k.Fill(destination):
            yield destination, True
        case k.Copy(destination, source) | k.AsyncCopy(destination, source):
            ends = ((destination, True), (source, False))
            yield from ((address, writes) for address, writes in ends if address is not None)


class _Targets:
    """The arrays that an address may lie in, by all the assignments to its variables."""

    def __init__(self, cx: Context, everything: list[k.Statement]) -> None:
        self._cx = cx
        flows: nx.DiGraph[Expr] = nx.DiGraph()
        flows.add_nodes_from([_ANYWHERE, *map(Address, cx.arrays)])
        for statement in everything:
            match statement:
                case k.Assign(target, value):
                    flows.add_edges_from((each, Var(target)) for each in _leaves(value))
                case k.Load(target, k.Bytes(pointer=True)) | k.Havoc(target, IntType(64)):
                    flows.add_edge(_ANYWHERE, Var(target))
                case k.Atomic(str(target), k.Bytes(type=IntType(64))):
                    flows.add_edge(_ANYWHERE, Var(target))
        self._unknown = nx.descendants(flows, _ANYWHERE)
        self._holders = {
            name: {Address(name), *nx.descendants(flows, Address(name))} for name in cx.arrays
        }

    def of(self, address: Expr) -> Set[str]:
        if array := self._cx.base(address):
            return {array.name}
        leaves = _leaves(address)
        names = {name for name, holders in self._holders.items() if leaves & holders}
        is_sure = names and not (leaves & self._unknown or self._cx.addresses_as_numbers)
        return names if is_sure else self._cx.arrays.keys()


def _leaves(value: Expr) -> set[Expr]:
    return {each for each in subexpressions(value) if isinstance(each, Var | Address)}
