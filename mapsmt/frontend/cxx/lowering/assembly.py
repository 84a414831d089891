"""An `asm` statement, and the prelude's `__mapsmt_ptx`, which is the same as a call."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from mapsmt.core.expressions import Expr, Var
from mapsmt.frontend.cxx.lowering import places
from mapsmt.frontend.cxx.lowering.context import Context
from mapsmt.frontend.cxx.lowering.use import Use
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.types import Type, UnsupportedError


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
    tied = {n: int(constraint) for n, (constraint, _) in enumerate(inputs) if constraint.isdigit()}
    for number, output in tied.items():
        results[output] = results[output][0], given[number][0]
    cx.here = span
    for (target, at), value in zip(targets, _run(cx, template, results, given, tied), strict=True):
        places.store(cx, target, value, at)


def call(use: Use) -> Expr | None:
    """The result, if there is one, is `%0`, and the arguments follow."""
    given = list(zip(use.values(1), (each.type for each in use.arguments[1:]), strict=True))
    results = [] if use.type.category == "void" else [(use.type, None)]
    return next(iter(_run(use.cx, use.text(), results, given, {})), None)


def _run(
    cx: Context,
    template: str,
    results: Sequence[tuple[Type, Expr | None]],
    given: Sequence[tuple[Expr, Type]],
    tied: Mapping[int, int],
) -> list[Expr]:
    """A `tied` input shares the register of an output."""
    # Most files have no assembly, and are read sooner without the parser.
    from mapsmt.frontend.cxx.lowering.ptx import program
    from mapsmt.frontend.cxx.lowering.ptx.machine import UNKNOWN, Machine

    machine, outputs = Machine(cx), [cx.fresh("register") for _ in results]
    for number, (of, first) in enumerate(results):
        cx.assign(outputs[number], first or cx.havoc(of.bits, UNKNOWN))
        machine.adopt(outputs[number], of.bits, str(number))
    for number, (value, of) in enumerate(given):
        name = str(len(results) + number)
        if number in tied:
            machine.adopt(outputs[tied[number]], results[tied[number]][0].bits, name)
        else:
            machine.registers[name] = value, of.bits
    program.run(machine, template)
    return list(map(Var, outputs))
