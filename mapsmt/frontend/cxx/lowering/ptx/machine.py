"""The registers of one `asm` statement, and one instruction as its handler sees it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from mapsmt.core.expressions import Binary, Expr, IntType, Num, Unary, Var
from mapsmt.core.signature import WARP_SIZE
from mapsmt.frontend.cxx.lowering.context import Context
from mapsmt.frontend.cxx.lowering.ptx.grammar import Bracketed, Instruction, Operand
from mapsmt.frontend.cxx.syntax.arithmetic import exact, narrow, negation, wrap
from mapsmt.frontend.cxx.syntax.types import UnsupportedError

PREDICATE = IntType(1, signed=False)
WORD = IntType(32, signed=False)
WIDE = IntType(64, signed=False)
LANE = exact("%", Var("rank.thread"), Num(WARP_SIZE))
SINK = Var("_")
UNKNOWN = "the result of inline assembly"
_LANE_BIT = exact("<<", Num(1), LANE)
_AXES = {"tid": "threadIdx", "ntid": "blockDim", "ctaid": "blockIdx", "nctaid": "gridDim"}
_SPECIAL: dict[str, Expr] = {
    "%laneid": LANE,
    "%lanemask_eq": _LANE_BIT,
    "%lanemask_lt": exact("-", _LANE_BIT, Num(1)),
    "%lanemask_le": exact("-", exact("*", _LANE_BIT, Num(2)), Num(1)),
    "%lanemask_ge": exact("-", Num(1 << WARP_SIZE), _LANE_BIT),
    "%lanemask_gt": exact("-", Num(1 << WARP_SIZE), exact("*", _LANE_BIT, Num(2))),
    "%cluster_ctarank": Var("rank.cluster"),
    "WARP_SZ": Num(WARP_SIZE),
    **{f"%{own}.{axis}": Var(f"{name}.{axis}") for own, name in _AXES.items() for axis in "xyz"},
}
_TYPE = re.compile(r"([sub]|b?f|tf)(8|16|32|64|128)(x2)?")


def type_named(word: str) -> IntType | None:
    if found := _TYPE.fullmatch(word):
        return IntType(int(found[2]) * (2 if found[3] else 1), found[1] == "s")
    return PREDICATE if word == "pred" else None


class Machine:
    """An operand of the statement is the register whose name is its number. A name that is no
    register, such as `%clock` or a variable's, has a value that is not modelled."""

    def __init__(self, cx: Context) -> None:
        self.cx = cx
        self.registers: dict[str, tuple[Expr, IntType]] = {}
        self._variables: dict[str, str] = {}
        """Those of the registers that may be written."""

    def adopt(self, variable: str, bits: IntType, name: str | None = None) -> str:
        """Make `variable` a register, and give its name."""
        name = name or f"#{variable}"
        self.registers[name], self._variables[name] = (Var(variable), bits), variable
        return name

    def is_predicate(self, operand: Operand) -> bool:
        match operand:
            case Unary("!", inner):
                return self.is_predicate(inner)
            case Var(name) if name in self.registers:
                return self.registers[name][1] == PREDICATE and name.startswith("#")
        return False

    def value(self, operand: Operand, bits: IntType | None = None) -> Expr:
        match operand:
            case Var(name):
                if name in _SPECIAL:
                    value, own = wrap(_SPECIAL[name], WORD), WORD
                else:
                    known = self.registers.get(name)
                    value, own = known or (self.cx.havoc(bits or WIDE, UNKNOWN), bits or WIDE)
                return narrow(value, own, bits) if bits else value
            case Num() if bits == PREDICATE:
                return exact("!=", operand, Num(0))
            case Binary(symbol, left, right):
                value = exact(symbol, self.value(left), self.value(right))
            case Unary("!", inner):
                return negation(self.value(inner))
            case Unary(sign, inner):
                value = Unary(sign, self.value(inner))
            case Num():
                value = operand
            case _:
                raise UnsupportedError("an operand of inline assembly that is not a number")
        return wrap(value, bits) if bits else value

    def address(self, operand: Operand) -> Expr:
        if not isinstance(operand, Bracketed):
            raise UnsupportedError("an operand of inline assembly that is not an address")
        return self.cx.pin(self.value(operand.parts[0]))

    def write(self, operand: Operand, value: Expr | None, bits: IntType = WIDE) -> None:
        """`value` lies within `bits`. `None` is not modelled, and nor is a write to a part of a
        register, such as `r.h0`."""
        if isinstance(operand, tuple):
            for each in operand:
                self.write(each, None)
        elif operand != SINK:
            name, _, part = operand.name.partition(".") if isinstance(operand, Var) else ("",) * 3
            if name not in self._variables:
                raise UnsupportedError(
                    "inline assembly that writes to an input, or to a register that it does not"
                    " declare"
                )
            own = self.registers[name][1]
            if value is None or part:
                value, bits = self.cx.havoc(own, UNKNOWN), own
            self.cx.assign(self._variables[name], narrow(value, bits, own))


@dataclass(frozen=True, slots=True)
class Step:
    machine: Machine
    instruction: Instruction

    @property
    def cx(self) -> Context:
        return self.machine.cx

    @property
    def operands(self) -> Sequence[Operand]:
        """Without a cache policy, which comes last."""
        operands = self.instruction.operands
        return operands[:-1] if self.has("L2::cache_hint") else operands

    @property
    def types(self) -> list[IntType]:
        return [bits for word in self.instruction.words[1:] if (bits := type_named(word))]

    @property
    def on_floats(self) -> bool:
        return any("f" in word and type_named(word) for word in self.instruction.words[1:])

    def has(self, *words: str) -> bool:
        return any(word in self.instruction.words[1:] for word in words)

    def which(self, words: Iterable[str]) -> str | None:
        return next(filter(self.has, words), None)

    def elements(self, operand: Operand) -> tuple[Operand, ...]:
        """As many as the instruction's `.v2`, `.v4` or `.v8` says."""
        found = operand if isinstance(operand, tuple) else (operand,)
        if len(found) != int((self.which(("v2", "v4", "v8")) or "v1")[1:]):
            raise self.misuse()
        return found

    def value(self, position: int, bits: IntType | None = None) -> Expr:
        return self.machine.value(self.operands[position], bits)

    def address(self, position: int) -> Expr:
        return self.machine.address(self.operands[position])

    def give(self, value: Expr | None, bits: IntType = WIDE) -> None:
        self.machine.write(self.operands[0], value, bits)

    def refusal(self) -> UnsupportedError:
        return UnsupportedError(f"the instruction `{self.instruction}`")

    def misuse(self) -> UnsupportedError:
        return UnsupportedError(f"the instruction `{self.instruction}` with these operands")
