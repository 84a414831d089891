"""An `asm` statement, and the prelude's `__mapsmt_ptx`, which is the same as a call."""

from __future__ import annotations

from collections.abc import Sequence

from mapsmt.core.expressions import Expr
from mapsmt.frontend.lowering import places
from mapsmt.frontend.lowering.context import Context
from mapsmt.frontend.lowering.use import Use
from mapsmt.frontend.syntax.nodes import Node
from mapsmt.frontend.syntax.types import Type, UnsupportedError


def lower(cx: Context, node: Node) -> None:
    template, outputs, inputs = node.assembly()
    if node.has("Cursor_isGCCAssemblyHasGoto"):
        raise UnsupportedError("`asm goto`")
    if any("m" in constraint for constraint, _ in (*outputs, *inputs)):
        raise UnsupportedError("inline assembly with an operand in memory")
    span = cx.here
    targets = [(places.pinned(cx, cx.place(each)), cx.span(each)) for _, each in outputs]
    results = [
        (target.type, places.load(cx, target, at) if constraint.startswith("+") else None)
        for (constraint, _), (target, at) in zip(outputs, targets, strict=True)
    ]
    given = [(cx.pin(cx.value(operand)), operand.type) for _, operand in inputs]
    for (constraint, _), (value, _) in zip(inputs, given, strict=True):
        if constraint.isdigit():  # It shares the register of that output.
            results[int(constraint)] = results[int(constraint)][0], value
    cx.here = span
    for (target, at), value in zip(targets, _run(cx, template, results, given), strict=True):
        places.store(cx, target, value, at)


def call(use: Use) -> Expr | None:
    """The result, if there is one, is `%0`, and the arguments follow."""
    given = list(zip(use.values(1), (each.type for each in use.arguments[1:]), strict=True))
    results = [] if use.type.category == "void" else [(use.type, None)]
    return next(iter(_run(use.cx, use.text(), results, given)), None)


def _run(
    cx: Context,
    template: str,
    results: Sequence[tuple[Type, Expr | None]],
    given: Sequence[tuple[Expr, Type]],
) -> list[Expr]:
    # Most files have no assembly, and are read sooner without the parser.
    from mapsmt.frontend.lowering.ptx import program
    from mapsmt.frontend.lowering.ptx.machine import Machine

    machine = Machine(cx)
    for number, (value, of) in enumerate(given, len(results)):
        machine.registers[str(number)] = value, of.bits
    outputs: list[Expr] = [
        machine.declare(str(number), of.bits, first) for number, (of, first) in enumerate(results)
    ]
    program.run(machine, template)
    return outputs
