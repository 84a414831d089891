"""Asynchronous copies, and barriers of all kinds."""

from __future__ import annotations

from typing import Literal

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Expr, Num, Var
from mapsmt.core.signals import Operation, Queue
from mapsmt.core.signature import WARP_SIZE, Scope
from mapsmt.frontend.lowering import clusters
from mapsmt.frontend.lowering.polls import POLL
from mapsmt.frontend.lowering.ptx.machine import PREDICATE, WIDE, WORD, Step
from mapsmt.frontend.syntax.arithmetic import ZERO, choice, exact

_THREADS = Var("count.thread")
_WHOLE_WARPS = exact(
    "*", exact("/", exact("+", _THREADS, Num(WARP_SIZE - 1)), Num(WARP_SIZE)), Num(WARP_SIZE)
)
_PROXIES = "the fences between proxies are where bulk copies need them"
_LEAST_BOX = 16
"""The bytes in a row of a box are a multiple of this."""
_VOTES: dict[str, Literal["and", "or", "count"]] = {"and": "and", "or": "or", "popc": "count"}


def copy(step: Step) -> None:
    size = taken = step.value(2)
    if len(step.operands) > 3:
        limit = step.operands[3]
        register = step.machine.registers.get(limit.name) if isinstance(limit, Var) else None
        skips = register is not None and register[1] == PREDICATE
        taken = choice(step.value(3), ZERO, size) if skips else step.value(3)
    step.cx.emit(k.AsyncCopy(step.address(0), step.address(1), size, taken, span=step.cx.here))


def bulk_copy(step: Step) -> None:
    if step.has("multicast::cluster", "cp_mask"):
        raise step.refusal()
    cx, size, to, source = step.cx, step.cx.pin(step.value(2)), step.address(0), step.address(1)
    cx.note(_PROXIES)
    if step.has("bulk_group"):
        cx.emit(k.AsyncCopy(to, source, size, size, Queue.BULK, span=cx.here))
        return
    barrier = step.address(3)
    cx.emit(k.AsyncCopy(to, source, size, size, Queue.BARRIER, barrier, cx.here))
    cx.emit(k.Signal(Operation.SEND, barrier, size, span=cx.here))


def tensor_copy(step: Step) -> None:
    if step.has("multicast::cluster", "cta_group::2"):
        raise step.refusal()
    cx, least = step.cx, Num(_LEAST_BOX)
    cx.note(_PROXIES)
    cx.note("what tensor maps load and store in global memory races with nothing")
    if step.has("bulk_group"):
        cx.emit(k.AsyncCopy(None, step.address(1), least, least, Queue.BULK, None, cx.here, True))
    else:
        to, barrier = step.address(0), step.address(2)
        cx.emit(k.AsyncCopy(to, None, least, least, Queue.BARRIER, barrier, cx.here, True))


def cluster_arrival(step: Step) -> None:
    if step.has("relaxed"):
        raise step.refusal()
    clusters.arrive(step.cx)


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


def arrive(step: Step) -> None:
    if step.has("relaxed"):
        raise step.refusal()
    cx, barrier, token = step.cx, step.address(1), step.cx.temporary("token")
    count = step.value(2) if len(step.operands) > 2 else Num(1)
    if step.has("expect_tx"):
        _signal(step, Operation.EXPECT, barrier, count)
        count = Num(1)
    cx.emit(k.Signal(Operation.ARRIVE, barrier, count, target=token, span=cx.here))
    step.give(Var(token), WIDE)


def poll(step: Step) -> None:
    """One that succeeds has waited. `polls.py` finds those that are tried until they do."""
    if step.has("relaxed"):
        raise step.refusal()
    cx, barrier, amount = step.cx, step.address(1), step.value(2)
    wait = k.Signal(Operation.WAIT, barrier, amount, redeems=not step.has("parity"), span=cx.here)
    succeeds = cx.havoc(PREDICATE, POLL)
    cx.emit(k.If(succeeds, (wait,), (), cx.here))
    step.give(succeeds, PREDICATE)


def barrier(step: Step) -> None:
    """Number 0 is the one of `__syncthreads`."""
    cx, name = step.cx, step.cx.pin(step.value(0))
    counted = len(step.operands) > 1
    count = step.value(1) if counted else _WHOLE_WARPS

    def named() -> None:
        cx.emit(k.Signal(Operation.JOIN, name, count, named=True, span=cx.here))
        if step.has("sync"):
            cx.emit(k.Signal(Operation.STAY, name, named=True, span=cx.here))

    whole = exact("==", name, ZERO) if step.has("sync") else ZERO
    if counted and whole != ZERO:
        whole = exact("&&", whole, exact("==", count, _WHOLE_WARPS))
    cx.branch(whole, lambda: cx.emit(k.Barrier(span=cx.here)), named)


def vote(step: Step) -> None:
    operator = next((own for word, own in _VOTES.items() if step.has(word)), None)
    if operator is None or len(step.operands) != 3 or step.value(1) != ZERO:
        raise step.refusal()
    ballot = k.Vote(step.cx.temporary("vote"), operator, step.value(2))
    step.cx.emit(k.Barrier(vote=ballot, span=step.cx.here))
    step.give(Var(ballot.target), WORD if operator == "count" else PREDICATE)


def warp_barrier(step: Step) -> None:
    mask = step.value(0, WORD)
    lanes = None if mask == Num(WORD.high) else mask
    step.cx.emit(k.Barrier(Scope.WARP, mask=lanes, span=step.cx.here))
