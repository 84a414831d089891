"""Asynchronous copies, barriers in memory, and those of a warp and a cluster."""

from __future__ import annotations

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Expr, Num, Var
from mapsmt.core.signals import Operation, Queue
from mapsmt.core.signature import Scope
from mapsmt.frontend.cxx.lowering.polls import POLL
from mapsmt.frontend.cxx.lowering.ptx.machine import PREDICATE, UNKNOWN, WIDE, WORD, Step
from mapsmt.frontend.cxx.syntax.arithmetic import ZERO, choice

_PROXIES = "the fences between proxies are where bulk copies need them"
_LEAST_BOX = 16
"""The bytes in a row of a box are a multiple of this."""


def copy(step: Step) -> None:
    """A fourth operand is the number of bytes to read, or a predicate that says to read none."""
    size = taken = step.value(2)
    if len(step.operands) > 3:
        ignores = step.machine.is_predicate(step.operands[3])
        taken = choice(step.value(3), ZERO, size) if ignores else step.value(3)
    step.cx.emit(k.AsyncCopy(step.address(0), step.address(1), size, taken, span=step.cx.here))


def bulk_copy(step: Step) -> None:
    cx, size, to, source = step.cx, step.cx.pin(step.value(2)), step.address(0), step.address(1)
    cx.note(_PROXIES)
    if step.has("bulk_group"):
        cx.emit(k.AsyncCopy(to, source, size, size, Queue.BULK, span=cx.here))
        return
    barrier = step.address(3)
    cx.emit(k.AsyncCopy(to, source, size, size, Queue.BARRIER, barrier, cx.here))
    cx.emit(k.Signal(Operation.SEND, barrier, size, span=cx.here))


def tensor_copy(step: Step) -> None:
    cx, least = step.cx, Num(_LEAST_BOX)
    cx.note(_PROXIES)
    cx.note("what tensor maps load and store in global memory races with nothing")
    if step.has("bulk_group"):
        cx.emit(k.AsyncCopy(None, step.address(1), least, least, Queue.BULK, None, cx.here, True))
    else:
        to, barrier = step.address(0), step.address(2)
        cx.emit(k.AsyncCopy(to, None, least, least, Queue.BARRIER, barrier, cx.here, True))


def _queue(step: Step) -> Queue:
    return Queue.BULK if step.has("bulk") else Queue.PLAIN


def commit(step: Step) -> None:
    step.cx.emit(k.Commit(_queue(step), step.cx.here))


def wait_for_groups(step: Step) -> None:
    if step.has("wait_all"):
        commit(step)
    spared = ZERO if step.has("wait_all") else step.value(0)
    step.cx.emit(k.Await(spared, _queue(step), step.has("read"), step.cx.here))


def _signal(step: Step, operation: Operation, barrier: Expr, amount: Expr = ZERO) -> None:
    step.cx.emit(k.Signal(operation, barrier, amount, span=step.cx.here))


def attach(step: Step) -> None:
    """With `noinc`, the end of the copies is the thread's arrival."""
    barrier = step.address(0)
    _signal(step, Operation.ATTACH, barrier)
    if step.has("noinc"):
        step.cx.note(
            "an arrival that copies make with `noinc` also orders the thread's own accesses"
        )
        _signal(step, Operation.ARRIVE, barrier, Num(1))


def set_up(step: Step, operation: str) -> None:
    _signal(step, Operation(operation), step.address(0), step.value(1))


def invalidate(step: Step) -> None:
    """It ends the barrier's life, so it races with any use that is not ordered with it."""
    cx = step.cx
    cx.emit(k.Store(k.Bytes(step.address(0), WIDE), cx.havoc(WIDE, UNKNOWN), cx.here))


def arrive(step: Step) -> None:
    cx, barrier, token = step.cx, step.address(1), step.cx.temporary("token")
    count = step.value(2) if len(step.operands) > 2 else Num(1)
    if step.has("expect_tx"):
        _signal(step, Operation.EXPECT, barrier, count)
        count = Num(1)
    cx.emit(k.Signal(Operation.ARRIVE, barrier, count, target=token, span=cx.here))
    step.give(Var(token), WIDE)


def poll(step: Step) -> None:
    """One that succeeds has waited. `polls.py` finds those that are tried until they do."""
    cx, barrier, amount = step.cx, step.address(1), step.value(2)
    wait = k.Signal(Operation.WAIT, barrier, amount, redeems=not step.has("parity"), span=cx.here)
    succeeds = cx.havoc(PREDICATE, POLL)
    cx.emit(k.If(succeeds, (wait,), (), cx.here))
    step.give(succeeds, PREDICATE)


def warp_barrier(step: Step) -> None:
    mask = step.value(0, WORD)
    lanes = None if mask == Num(WORD.high) else mask
    step.cx.emit(k.Barrier(Scope.WARP, mask=lanes, span=step.cx.here))
