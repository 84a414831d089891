"""The buffers in which a kernel may keep locks, flags or counters, and what it leaves there."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Expr, Num
from mapsmt.core.signature import Space
from mapsmt.frontend.cxx.lowering.context import Context

_ONE_WAY = ("add", "or", "max")
"""What these do to a location is not undone by doing it again."""


@dataclass(slots=True)
class Traffic:
    """What a kernel does to one array."""

    is_tested: bool = False
    """Whether it uses what an atomic or a volatile load finds there."""
    constants: set[bytes] = field(default_factory=set)
    """What it stores, where that is a number."""
    advances: bool = False
    """Whether it counts there, or sets bits."""
    may_restore: bool = False
    """Whether it writes there in any other way, which may put the first value back."""


def traffic_of(cx: Context, body: k.Body) -> dict[str, Traffic]:
    """By the name of each global array. An address that is not plain may lie in any."""
    found: defaultdict[str, Traffic] = defaultdict(Traffic)
    every = [name for name, array in cx.arrays.items() if array.space is Space.GLOBAL]
    for statement, address in _accesses(body):
        array = cx.base(address)
        for name in every if array is None else [array.name] * (array.space is Space.GLOBAL):
            _note(found[name], statement, is_sure=array is not None)
    return dict(found)


def _accesses(body: k.Body) -> Iterator[tuple[k.Statement, Expr]]:
    for statement in k.statements(body):
        match statement:
            case k.Store(k.Bytes(address)) | k.Atomic(_, k.Bytes(address)):
                yield statement, address
            case k.Load(_, k.Bytes(address, volatile=True)) | k.Fill(address) | k.Copy(address):
                yield statement, address


def _note(traffic: Traffic, statement: k.Statement, is_sure: bool) -> None:
    is_atomic = isinstance(statement, k.Atomic) and statement.target is not None
    traffic.is_tested |= is_atomic or isinstance(statement, k.Load)
    match statement:
        case k.Load() | k.Atomic(operator="load") | k.Atomic(_, _, "add" | "or", (Num(0),)):
            pass
        case k.Atomic(_, _, "cas", (expected, new)) if expected == new:
            pass
        case _ if not is_sure:
            traffic.may_restore = True
        case k.Store(k.Bytes(_, bits), Num(value)) | k.Atomic(
            _, k.Bytes(_, bits), "exch" | "store" | "cas", (*_, Num(value))
        ):
            traffic.constants.add((value % (1 << bits.bits)).to_bytes(bits.bits // 8, "little"))
        case k.Atomic(_, _, operator, (Num(value),)) if (
            operator in _ONE_WAY and 0 < value < 1 << 31
        ):
            traffic.advances = True
        case _:
            traffic.may_restore = True
