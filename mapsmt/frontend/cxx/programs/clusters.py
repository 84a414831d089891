"""The size of a kernel's clusters, and a block's place in its own.

The sizes are parameters of the signature. `__cluster_dims__` or the user gives them; a kernel that
uses clusters and has neither is not modelled, since its launch may choose any.
"""

from __future__ import annotations

from collections.abc import Container
from dataclasses import replace

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Expr, Var
from mapsmt.core.signature import CLUSTER_SIZES, Assumption, Signature, Variable
from mapsmt.core.span import Span
from mapsmt.frontend.cxx.lowering.entry import Lowered
from mapsmt.frontend.cxx.programs.launch_facts import product_of
from mapsmt.frontend.cxx.syntax.arithmetic import ZERO, exact

_MAX_SIZE = 16
_NAMES = {*CLUSTER_SIZES, "rank.cluster", "slot.cluster"}


def are_used(lowered: Lowered) -> bool:
    return not _NAMES.isdisjoint(lowered.mentioned)


def sizes(lowered: Lowered, set_by_user: Container[str]) -> list[Variable]:
    given = (*(lowered.cluster or ()), 1, 1, 1)
    return [
        Variable(name, 1, _MAX_SIZE) if name in set_by_user else Variable(name, size, size)
        for name, size in zip(CLUSTER_SIZES, given, strict=False)
    ]


def with_axes(lowered: Lowered, set_by_user: Container[str]) -> Lowered:
    """An axis along which a cluster has several blocks counts as mentioned."""
    wide = (f"blockIdx.{size.name[-1]}" for size in sizes(lowered, set_by_user) if size.high != 1)
    return replace(lowered, mentioned={*lowered.mentioned, *wide, "rank.block"})


def within(signature: Signature, own: list[Variable]) -> Signature:
    whole = (
        Assumption(
            exact("==", exact("%", Var(axis.size), Var(size.name)), ZERO),
            f"{axis.size} is a multiple of {size.name}",
        )
        for axis, size in zip(signature.blocks, own, strict=True)
        if size.high != 1
    )
    return replace(
        signature,
        parameters=(*signature.parameters, *own),
        assumptions=(*signature.assumptions, *whole),
    )


def prologue(signature: Signature, is_known: bool, span: Span) -> k.Body:
    """Assigns the block's rank in its cluster, and a slot: those of a cluster are consecutive."""
    single = {variable.name for variable in signature.parameters if variable.high == 1}
    rank: Expr = ZERO
    number: Expr = ZERO
    for axis, name in reversed(list(zip(signature.blocks, CLUSTER_SIZES, strict=True))):
        if axis.size not in single:
            index, size = Var(axis.index), Var(name)
            rank = exact("+", exact("*", rank, size), exact("%", index, size))
            number = exact("*", number, exact("/", Var(axis.size), size))
            number = exact("+", number, exact("/", index, size))
    slot = exact("+", exact("*", number, product_of([Var(name) for name in CLUSTER_SIZES])), rank)
    reason = "a cluster whose size is not in sight (give it with `-p clusterDim.x=N`)"
    gap = () if is_known else (k.Unmodelled(reason, span=span), k.Return(span))
    return *gap, k.Assign("rank.cluster", rank), k.Assign("slot.cluster", slot)
