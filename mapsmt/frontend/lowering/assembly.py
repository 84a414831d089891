"""Inline PTX. Instructions that work on registers alone give values that are not modelled."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Expr, Num, Var
from mapsmt.core.signature import WARP_SIZE
from mapsmt.frontend.lowering import (
    expressions,
    places,
)
from mapsmt.frontend.lowering.context import Context
from mapsmt.frontend.syntax.arithmetic import exact, wrap
from mapsmt.frontend.syntax.nodes import Node
from mapsmt.frontend.syntax.types import UnsupportedError

_ON_REGISTERS = frozenset(
    """abs activemask add addc and bfe bfi bfind bmsk brev clz cnot copysign cos cvt div dp2a dp4a
    ex2 fma fns lg2 lop3 mad mad24 madc match max min mma mov movmatrix mul mul24 nanosleep neg not
    or popc prmt rcp redux rem rsqrt sad selp set setp shf shfl shl shr sin slct sqrt sub subc szext
    tanh testp vabsdiff vabsdiff2 vabsdiff4 vadd vadd2 vadd4 vavrg2 vavrg4 vmad vmax vmax2 vmax4
    vmin vmin2 vmin4 vote vset vset2 vset4 vshl vshr vsub vsub2 vsub4 xor""".split()  # noqa: SIM905
)
_HINTS = ("prefetch", "prefetchu", "griddepcontrol", "pmevent", "setmaxnreg")
"""Instructions that neither access memory nor order the threads of one grid."""
_LANE = exact("%", Var("rank.thread"), Num(WARP_SIZE))
_LANE_BIT = exact("<<", Num(1), _LANE)
_SPECIAL: dict[str, Expr] = {
    "laneid": _LANE,
    "lanemask_eq": _LANE_BIT,
    "lanemask_lt": exact("-", _LANE_BIT, Num(1)),
    **{
        f"{register}.{axis}": Var(f"{name}.{axis}")
        for register, name in {
            "tid": "threadIdx", "ntid": "blockDim", "ctaid": "blockIdx", "nctaid": "gridDim"
        }.items()
        for axis in "xyz"
    },
}  # fmt: skip
_MOVE = re.compile(r"mov\.[usb]32\s+[%$]0\s*,\s*[%$]+([\w.]+)")
_WHOLE: dict[str, Callable[..., k.Statement]] = {
    r"bar(rier)?(\.cta)?\.sync(\.aligned)?\s+0": k.Barrier,
    r"membar\.\w+|fence(\.(sc|acq_rel))?\.(cta|gpu|sys)": k.Fence,
    "exit": k.Return,
    "trap": partial(k.Return, traps=True),
}


def _instructions(template: str) -> list[str]:
    code = re.sub(r"//[^\n]*|/\*.*?\*/", " ", template, flags=re.DOTALL)
    parts = (part.strip(" \t\n{}") for part in code.split(";"))
    return [part for part in parts if part and not part.startswith(".reg")]


def _is_harmless(instruction: str) -> bool:
    opcode = re.match(r"(?:@!?[%\w]+\s+)?(\w+)", instruction)
    name = opcode[1] if opcode else ""
    return name in _HINTS or (name in _ON_REGISTERS and "[" not in instruction)


def lower(cx: Context, node: Node) -> None:
    template, outputs, inputs = node.assembly()
    instructions = _instructions(template)
    only = instructions[0] if len(instructions) == 1 else ""
    for pattern, statement in _WHOLE.items():
        if re.fullmatch(pattern, only) and not outputs and not inputs:
            cx.emit(statement(span=cx.here))
            return
    in_memory = any("m" in constraint for constraint, _ in (*outputs, *inputs))
    if (
        in_memory
        or node.has("Cursor_isGCCAssemblyHasGoto")
        or not all(map(_is_harmless, instructions))
    ):
        raise UnsupportedError("inline assembly that may touch memory")
    for _, operand in inputs:
        expressions.value(cx, operand)
    moved = _MOVE.fullmatch(only)
    for constraint, operand in outputs:
        target, span = expressions.place(cx, operand), cx.span(operand)
        if constraint.startswith("+"):
            places.load(cx, target, span)
        if moved is not None and moved[1] in _SPECIAL:
            result = wrap(_SPECIAL[moved[1]], target.type.bits)
        else:
            result = cx.havoc(target.type.bits, "the result of inline assembly")
        places.store(cx, target, result, span)
