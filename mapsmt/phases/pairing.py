"""A warp's barriers pair up wherever they stand, so one in each branch of a condition is one.
Those that are `aligned` do not."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from mapsmt.core.expressions import Num
from mapsmt.core.protocol import Sync
from mapsmt.core.signature import Scope
from mapsmt.phases.nodes import Barrier, Body, Branch, nodes


def paired(branch: Branch) -> Iterator[Branch | Barrier]:
    """`if c {A; sync; B} else {C; sync; D}` as `if c {A} else {C}; sync; if c {B} else {D}`. A test
    is a term, so it means the same both times."""
    while True:
        (i, one), (j, other) = _first_barrier(branch.then), _first_barrier(branch.otherwise)
        if one is None or other is None or one.statement != other.statement:
            yield branch
            return
        yield replace(branch, then=branch.then[:i], otherwise=branch.otherwise[:j])
        yield one
        branch = replace(branch, then=branch.then[i + 1 :], otherwise=branch.otherwise[j + 1 :])


def _first_barrier(body: Body) -> tuple[int, Branch | Barrier | None]:
    """The first barrier, if it is a warp's with a fixed mask and stands under no other test."""
    for position, node in enumerate(body):
        sync = node.statement
        if isinstance(node, Branch | Barrier) and isinstance(sync, Sync):
            fixed = sync.scope is Scope.WARP and isinstance(sync.mask, Num | None)
            return position, node if fixed and not sync.aligned else None
        if any(isinstance(inner, Barrier) for inner in nodes((node,))):
            break
    return 0, None
