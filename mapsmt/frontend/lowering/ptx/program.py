"""The instructions of one `asm` statement, with their guards and branches."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Num, Var
from mapsmt.frontend.dialects.instructions import INSTRUCTIONS
from mapsmt.frontend.lowering import clusters
from mapsmt.frontend.lowering.ptx import computing, memory, ordering
from mapsmt.frontend.lowering.ptx.grammar import Declaration, Instruction, Item, Label, parse
from mapsmt.frontend.lowering.ptx.machine import WIDE, Machine, Step, type_named
from mapsmt.frontend.syntax.types import UnsupportedError

_NOTIONS: dict[object, Callable[..., None]] = {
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
    "cluster arrival": ordering.cluster_arrival,
    "cluster wait": lambda step: clusters.wait(step.cx),
    "in block": memory.in_block,
    "commit": ordering.commit,
    "wait for groups": ordering.wait_for_groups,
    "attach": ordering.attach,
    "set up": ordering.set_up,
    "arrive": ordering.arrive,
    "poll": ordering.poll,
    "barrier": ordering.barrier,
    "vote": ordering.vote,
    "warp barrier": ordering.warp_barrier,
}


def run(machine: Machine, template: str) -> None:
    items = parse(template)
    names = [name for item in items if isinstance(item, Declaration) for name in item.names]
    labels = [item for item in items if isinstance(item, Label)]
    if len(set(labels)) < len(labels) or (labels and len(set(names)) < len(names)):
        raise UnsupportedError("inline assembly that gives one name to two things")
    _sequence(machine, items, {})


def _target(item: Item) -> str | None:
    is_branch = isinstance(item, Instruction) and item.words[0] == "bra" and item.operands
    label = item.operands[0] if is_branch else None  # type: ignore[union-attr]
    return label.name if isinstance(label, Var) else None


def _sequence(machine: Machine, items: Sequence[Item], exits: Mapping[str, str]) -> None:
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
            _item(machine, item, exits)


def _item(machine: Machine, item: Item, exits: Mapping[str, str]) -> None:
    if isinstance(item, Declaration):
        for name in item.names:
            machine.declare(name, type_named(item.type) or WIDE)
    elif isinstance(item, Instruction):
        guard = Num(1) if item.guard is None else machine.value(item.guard)
        machine.cx.branch(guard, lambda: _instruction(Step(machine, item), exits), lambda: None)


def _instruction(step: Step, exits: Mapping[str, str]) -> None:
    words, label = step.instruction.words, _target(step.instruction)
    if label is not None and label in exits:
        step.cx.emit(k.Break(exits[label], step.cx.here))
        return
    rows = (INSTRUCTIONS.get(words[:length]) for length in range(len(words), 0, -1))
    notion, *details = next(filter(None, rows), ("refuse",))
    if notion not in _NOTIONS:
        raise step.refusal()
    try:
        _NOTIONS[notion](step, *details)
    except (IndexError, KeyError):
        raise UnsupportedError(
            f"the instruction `{step.instruction}` with these operands"
        ) from None
