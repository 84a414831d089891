"""AMD's built-ins and instructions that wait or fence. `bare_barriers` says what they order."""

from __future__ import annotations

import re

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Expr, IntType, Num, Var
from mapsmt.core.signals import Ordering
from mapsmt.core.signature import Scope, Space
from mapsmt.frontend.cxx.lowering.bare_barriers import SPACES
from mapsmt.frontend.cxx.lowering.context import Context
from mapsmt.frontend.cxx.lowering.use import Use
from mapsmt.frontend.cxx.syntax.kinds import Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.types import UnsupportedError

_SCOPES = {"": Scope.GRID, "agent": Scope.GRID, "workgroup": Scope.BLOCK, "wavefront": Scope.WARP}
_SPACES = {"local": Space.SHARED, "global": Space.GLOBAL}
_ORDERINGS = {1: Ordering.ACQUIRE, 2: Ordering.ACQUIRE, 3: Ordering.RELEASE}
"""By the values of `__ATOMIC_CONSUME` and the next two. The later ones do both."""
_COUNTERS = {"lgkmcnt": Space.SHARED, "vmcnt": Space.GLOBAL, "expcnt": None}
_COUNT = re.compile(rf"({'|'.join(_COUNTERS)})\s*\(([^()]*)\)")
_INSTRUCTION = re.compile(
    rf"s_barrier|s_(nop|sleep|setprio)\s+\w+|s_waitcnt(\s+0|([\s&,]*{_COUNT.pattern})+)"
)


def wave_barrier(cx: Context) -> None:
    """It is no instruction. It holds the lanes that are there, and waits for no other."""
    lanes, bits = cx.temporary("lanes"), IntType(cx.warp, signed=False)
    reason, active = "the lanes that reach a wave's barrier", k.Exchange("ballot", None, Num(1))
    cx.emit(k.Havoc(lanes, bits, reason, span=cx.here, exchange=active))
    cx.emit(k.Barrier(Scope.WARP, cx.warp, Var(lanes), None, cx.here, SPACES, converged=True))


def block_barrier(cx: Context) -> None:
    """Fences of a wave's scope pair through it too."""
    cx.emit(k.Barrier(span=cx.here, unordered=SPACES))
    wave_barrier(cx)


def fence(use: Use) -> None:
    order, (scope, *named) = use.arguments[0].constant, map(_text, use.arguments[1:])
    if scope.startswith("singlethread"):
        return
    if not isinstance(order, int) or not order or scope not in _SCOPES:
        raise UnsupportedError(f'this fence of the scope "{scope}"')
    unordered = tuple(space for name, space in _SPACES.items() if named and name not in named)
    ordering = _ORDERINGS.get(order, Ordering.ACQ_REL)
    use.cx.emit(k.Fence(use.cx.here, _SCOPES[scope], ordering, unordered))


def _text(argument: Node) -> str:
    literals = [node for node in argument.walk() if node.kind == Kind.STRING]
    if len(literals) != 1:
        raise UnsupportedError("a fence whose scope or memory is no plain string")
    return literals[0].string.decode(errors="replace")


def wait_for_counter(use: Use) -> None:
    """The arguments are a counter's name, and how many of its accesses may stay under way."""
    (left,) = use.values(1)
    _wait(use.cx, use.text(), left)


def _wait(cx: Context, counter: str, left: Expr | None) -> None:
    if space := _COUNTERS[counter]:
        # Global memory has caches, which a wait alone does not bring up to date.
        completes = space is Space.SHARED and left == Num(0)
        others = tuple(each for each in SPACES if each is not space)
        ordering = Ordering.RELEASE if completes else Ordering.RELAXED
        cx.emit(k.Fence(cx.here, Scope.THREAD, ordering, others))


def assembly(cx: Context, node: Node) -> None:
    template, outputs, inputs = node.assembly()
    lines = [text for line in template.splitlines() if (text := re.split(";|//", line)[0].strip())]
    for line in lines:
        if not _INSTRUCTION.fullmatch(line):
            raise UnsupportedError(f"the instruction `{line.split()[0]}`")
    if any("m" in constraint for constraint, _ in (*outputs, *inputs)):
        raise UnsupportedError("inline assembly with an operand in memory")
    span = cx.here
    for constraint, operand in outputs:
        if not constraint.startswith("+"):
            raise UnsupportedError("inline assembly that gives an output no value")
        cx.discard(operand)
    values = {f"${n}": cx.value(each) for n, (_, each) in enumerate(inputs, len(outputs))}
    cx.here, values["0"] = span, Num(0)
    for line in lines:
        if line == "s_barrier":
            block_barrier(cx)
        elif line.startswith("s_waitcnt"):
            for counter, left in _COUNT.findall(line) or [(each, "0") for each in _COUNTERS]:
                _wait(cx, counter, values.get(left.strip()))
