"""A cluster's barrier, and the shared memory of its other blocks.

In a kernel that reaches into another block, each shared array is one global array, which holds the
copies of all blocks a `COPY_STRIDE` apart.
"""

from __future__ import annotations

from dataclasses import replace

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Address, Expr, Num, Var
from mapsmt.core.signature import COPY_STRIDE, Scope, Space
from mapsmt.frontend.cxx.lowering.context import Context
from mapsmt.frontend.cxx.syntax.arithmetic import exact
from mapsmt.frontend.cxx.syntax.types import UnsupportedError

_HALF = "a cluster's barrier with something between its two halves"


def own_copy(cx: Context, shared: Address) -> Expr:
    if not cx.lessons.maps_shared:
        return shared
    array = cx.arrays[shared.array]
    cx.arrays[array.name] = replace(array, space=Space.GLOBAL, initial=b"", distributed=True)
    return exact("+", shared, exact("*", Var("slot.cluster"), Num(COPY_STRIDE)))


def in_block(cx: Context, pointer: Expr, rank: Expr) -> Expr:
    cx.lessons.maps_shared = True
    cx.note("what is mapped to another block of the cluster lies in the thread's own")
    cx.note("a block's shared memory is accessed only while that block runs")
    return exact("+", pointer, exact("*", exact("-", rank, Var("rank.cluster")), Num(COPY_STRIDE)))


def arrive(cx: Context) -> None:
    cx.emit(k.Unmodelled(_HALF, span=cx.here))


def wait(cx: Context) -> None:
    last = cx.out[-1] if cx.out else None
    if not (isinstance(last, k.Unmodelled) and last.reason == _HALF):
        raise UnsupportedError(_HALF)
    cx.out[-1] = k.Barrier(Scope.CLUSTER, span=cx.here)
    cx.mentioned.add("rank.cluster")
