"""The instructions of one `asm` statement, with their guards and branches."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Num, Var
from mapsmt.frontend.cxx.dialects.instructions import INSTRUCTIONS
from mapsmt.frontend.cxx.lowering import clusters
from mapsmt.frontend.cxx.lowering.ptx import barriers, computing, memory, ordering, scopes
from mapsmt.frontend.cxx.lowering.ptx.grammar import Instruction, Label, parse
from mapsmt.frontend.cxx.lowering.ptx.machine import PREDICATE, Machine, Step, type_named
from mapsmt.frontend.cxx.syntax.types import UnsupportedError

_JUMP = re.compile(r"\b(bra|brx|ret)\b")
_NOTIONS: dict[str, Callable[..., None]] = {
    "compute": computing.compute,
    "elect": computing.elect,
    "ignore": lambda _: None,
    "fence": memory.fence,
    "stop": lambda step, traps: step.cx.emit(k.Return(step.cx.here, traps)),
    "load": memory.load,
    "store": memory.store,
    "atomic": memory.atomic,
    "matrices": memory.matrices,
    "copy": ordering.copy,
    "bulk copy": ordering.bulk_copy,
    "tensor copy": ordering.tensor_copy,
    "cluster arrival": lambda step: clusters.arrive(step.cx),
    "cluster wait": lambda step: clusters.wait(step.cx),
    "in block": memory.in_block,
    "commit": ordering.commit,
    "wait for groups": ordering.wait_for_groups,
    "attach": ordering.attach,
    "set up": ordering.set_up,
    "arrive": ordering.arrive,
    "poll": ordering.poll,
    "invalidate": ordering.invalidate,
    "barrier": barriers.barrier,
    "vote": computing.vote,
    "warp barrier": ordering.warp_barrier,
}


def run(machine: Machine, template: str) -> None:
    try:
        _sequence(machine, scopes.resolved(machine, parse(template)), {})
    except UnsupportedError:  # No proof of a race may rest on what the text might have changed.
        scopes.forget(machine.cx)
        if _JUMP.search(template):
            skips = machine.cx.havoc(PREDICATE, "where inline assembly jumps to")
            machine.cx.emit(k.If(skips, (k.Return(machine.cx.here),), (), machine.cx.here))
        raise


def _target(item: Instruction | Label) -> str | None:
    is_branch = isinstance(item, Instruction) and item.words[0] == "bra" and item.operands
    label = item.operands[0] if is_branch else None  # type: ignore[union-attr]
    return label.name if isinstance(label, Var) else None


def _sequence(
    machine: Machine, items: Sequence[Instruction | Label], exits: Mapping[str, str]
) -> None:
    """A branch forwards leaves a block, and one backwards ends the turn of a loop."""
    cx, targets = machine.cx, list(map(_target, items))
    labels = [(at, item.name) for at, item in enumerate(items) if isinstance(item, Label)]
    if ahead := [(at, name) for at, name in labels if name in targets[:at]]:
        (at, name), block = ahead[-1], cx.fresh("skip")
        with cx.nested() as body:
            _sequence(machine, items[:at], {**exits, name: block})
        cx.emit(k.Block(block, tuple(body), cx.here))
        _sequence(machine, items[at:], exits)
    elif behind := [(at, name) for at, name in labels if name in targets[at:]]:
        (at, name), turn, out = behind[0], cx.fresh("again"), cx.fresh("done")
        end = len(items) - targets[::-1].index(name)
        _sequence(machine, items[:at], exits)
        with cx.nested() as body:
            _sequence(machine, items[at + 1 : end], {**exits, name: turn})
        once = k.Block(turn, (*body, k.Break(out, cx.here)), cx.here)
        cx.emit(k.Block(out, (k.Loop((once,), cx.here),), cx.here))
        _sequence(machine, items[end:], exits)
    else:
        for item in items:
            if isinstance(item, Instruction):
                guard = Num(1) if item.guard is None else machine.value(item.guard)
                cx.branch(guard, partial(_instruction, Step(machine, item), exits), lambda: None)


def _instruction(step: Step, exits: Mapping[str, str]) -> None:
    words, label = step.instruction.words, _target(step.instruction)
    if label is not None and label in exits:
        step.cx.emit(k.Break(exits[label], step.cx.here))
        return
    length = next((n for n in range(len(words), 0, -1) if words[:n] in INSTRUCTIONS), 0)
    if not length:
        raise step.refusal()
    notion, known, details = INSTRUCTIONS[words[:length]]
    if known is not None and not all(word in known or type_named(word) for word in words[length:]):
        raise step.refusal()
    try:
        _NOTIONS[notion](step, *details)
    except (IndexError, KeyError):
        raise step.misuse() from None
