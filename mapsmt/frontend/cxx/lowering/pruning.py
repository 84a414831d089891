"""Removes the assignments whose values nothing reads. Every access and barrier stays."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from mapsmt.core import kernel as k
from mapsmt.core.expressions import names
from mapsmt.frontend.cxx.lowering import named_barriers, polls


def read_names(body: k.Body) -> set[str]:
    return set(
        names(*(part for statement in k.statements(body) for part in k.expressions(statement)))
    )


def prune(body: k.Body) -> k.Body:
    return polls.settled(_pruned(named_barriers.placed(body, _pruned)))


def _pruned(body: k.Body) -> k.Body:
    return _prune(body, set(), {})


def _prune(body: k.Body, live: set[str], at_exit: dict[str, frozenset[str]]) -> k.Body:
    """`live` comes in as the variables read after `body`, and leaves as those read from it on."""
    kept = [new for statement in reversed(body) for new in _keep(statement, live, at_exit)]
    return tuple(reversed(kept))


def _keep(
    statement: k.Statement, live: set[str], at_exit: dict[str, frozenset[str]]
) -> Iterator[k.Statement]:
    match statement:
        case k.Assign(target) | k.Havoc(target) if target not in live:
            return
        case k.Atomic(target) if target not in live:
            statement = replace(statement, target=None)
        case k.Assign(target) | k.Havoc(target) | k.Load(target) | k.Atomic(str(target)):
            live.discard(target)
        case k.Signal(target=str(target)):
            live.discard(target)
        case k.Break(label):
            live.clear()
            live.update(at_exit[label])
        case k.Block(label, body):
            at_exit[label] = frozenset(live)
            statement = replace(statement, body=_prune(body, live, at_exit))
        case k.If(_, then, otherwise):
            other = set(live)
            then, otherwise = _prune(then, live, at_exit), _prune(otherwise, other, at_exit)
            live.update(other)
            if not then and not otherwise:
                return
            statement = replace(statement, then=then, otherwise=otherwise)
        case k.Loop(body=body) | k.For(body=body):
            # What the next turn reads is what a turn reads before it assigns it.
            after = set(live) if isinstance(statement, k.For) else set()
            live.intersection_update(after)
            live.update(_exposed(body, at_exit))
            statement = replace(statement, body=_prune(body, live, at_exit))
            live.update(after)
    live.update(names(*k.expressions(statement)))
    yield statement


def _exposed(body: k.Body, at_exit: dict[str, frozenset[str]]) -> set[str]:
    live: set[str] = set()
    _reads(body, live, dict(at_exit))
    return live


def _reads(body: k.Body, live: set[str], at_exit: dict[str, frozenset[str]]) -> None:
    """As `_prune`, but counting every statement, which makes one pass over a loop enough."""
    for statement in reversed(body):
        match statement:
            case k.Assign(target) | k.Havoc(target) | k.Load(target) | k.Atomic(str(target)):
                live.discard(target)
            case k.Break(label):
                live.clear()
                live.update(at_exit[label])
            case k.Block(label, inner):
                at_exit[label] = frozenset(live)
                _reads(inner, live, at_exit)
            case k.If(_, then, otherwise):
                other = set(live)
                _reads(then, live, at_exit)
                _reads(otherwise, other, at_exit)
                live.update(other)
            case k.Loop(body=inner) | k.For(body=inner):
                live.update(_exposed(inner, at_exit))
        live.update(names(*k.expressions(statement)))
