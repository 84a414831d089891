"""Which register or label a name in inline PTX means.

The compiler pastes the `asm` statements of a kernel into one text, so a brace or a register that
one of them leaves open is in scope in those that follow. A register is in scope from its
declaration on, and a label in the whole of its braces.
"""

from __future__ import annotations

import itertools
import re
import weakref
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from mapsmt.core.expressions import Binary, Expr, IntType, Num, Unary, Var
from mapsmt.core.span import Span
from mapsmt.frontend.cxx.lowering.context import Context
from mapsmt.frontend.cxx.lowering.ptx.grammar import (
    Brace,
    Bracketed,
    Declaration,
    Instruction,
    Item,
    Label,
    Operand,
)
from mapsmt.frontend.cxx.lowering.ptx.machine import UNKNOWN, WIDE, Machine, type_named
from mapsmt.frontend.cxx.syntax.types import UnsupportedError

_LANES = {letter: lane for letters in ("xyzw", "rgba") for lane, letter in enumerate(letters)}
_NUMBERED = re.compile(r"(.*?)(\d+)")


@dataclass(slots=True, eq=False)
class _Registers:
    """One name of a declaration. Each register of it gets a variable when it is first named."""

    stem: str
    count: int | None
    bits: IntType
    lanes: int
    call: Span
    variables: dict[tuple[int, int], str] = field(default_factory=dict)

    def number_of(self, name: str) -> int | None:
        if self.count is None:
            return 0 if name == self.stem else None
        found = _NUMBERED.fullmatch(name)
        is_own = found and found[1] == self.stem and int(found[2]) < self.count
        return int(found[2]) if found and is_own else None


_OPEN: weakref.WeakKeyDictionary[Context, list[list[_Registers]]] = weakref.WeakKeyDictionary()
"""The scopes that each kernel's statements so far have left open, outermost first."""


def resolved(machine: Machine, items: Sequence[Item]) -> list[Instruction | Label]:
    """Each declared register becomes one of `machine`, and each label gets a name of its own."""
    names, result = _Names(machine), list[Instruction | Label]()
    for item in _with_distinct_labels(items):
        match item:
            case Brace(opens):
                names.enter() if opens else names.leave()
            case Declaration():
                names.declare(item)
            case Instruction(words, operands, guard) if words[0] != "bra":
                operands = tuple(map(names.operand, operands))
                result.append(Instruction(words, operands, guard and names.scalar(guard)))
            case Instruction(guard=guard):
                result.append(replace(item, guard=guard and names.scalar(guard)))
            case Label():
                result.append(item)
    return result


def forget(cx: Context) -> None:
    """Give each register in scope a value that is not modelled."""
    for registers in itertools.chain.from_iterable(_OPEN.get(cx, ())):
        for variable in registers.variables.values():
            cx.assign(variable, cx.havoc(registers.bits, UNKNOWN))


def _with_distinct_labels(items: Sequence[Item]) -> list[Item]:
    around, places = [0], []
    for position, item in enumerate(items, 1):
        if isinstance(item, Brace):
            around = [*around, position] if item.opens else around[:-1] or [position]
        places.append(around)
    pairs = list(zip(items, places, strict=True))
    labels = [f"{item.name} {at[-1]}" for item, at in pairs if isinstance(item, Label)]
    if len(set(labels)) < len(labels):
        raise UnsupportedError("inline assembly that gives one name to two labels")

    def renamed(item: Item, at: list[int]) -> Item:
        match item:
            case Label(name):
                return Label(f"{name} {at[-1]}")
            case Instruction(("bra", *_), (Var(name),)):
                seen = [label for scope in at if (label := f"{name} {scope}") in labels]
                if not seen:
                    raise UnsupportedError("a branch to a label of another `asm` statement")
                return replace(item, operands=(Var(seen[-1]),))
        return item

    return [renamed(item, at) for item, at in pairs]


class _Names:
    def __init__(self, machine: Machine) -> None:
        self._machine, self._cx = machine, machine.cx
        self._scopes = _OPEN.setdefault(machine.cx, [[]])
        self._new: list[_Registers] = []

    def enter(self) -> None:
        self._scopes.append([])

    def leave(self) -> None:
        if len(self._scopes) == 1:
            raise UnsupportedError("inline assembly that closes a brace which is not open")
        self._scopes.pop()

    def declare(self, declaration: Declaration) -> None:
        bits, call = type_named(declaration.type) or WIDE, self._cx.frame.site
        for stem, count in declaration.names:
            self._new.append(_Registers(stem, count, bits, declaration.lanes, call))
            self._scopes[-1].append(self._new[-1])

    def _find(self, name: str) -> tuple[_Registers, int] | None:
        """A scope that declares a name twice assembles only if a call was not inlined. So the
        register of a call that is under way comes before that of one which has returned."""
        calls = [frame.site for frame in self._cx.frames]
        for scope in reversed(self._scopes):
            found = [(each, n) for each in scope if (n := each.number_of(name)) is not None]
            if found:
                return ([one for one in found if one[0].call in calls] or found)[-1]
        return None

    def _register(self, registers: _Registers, number: int, lane: int) -> str:
        cx, bits = self._cx, registers.bits
        if (number, lane) not in registers.variables:
            variable = registers.variables[number, lane] = cx.fresh("register")
            with cx.nested(cx.prologue):  # A later statement may read it, wherever this one stands.
                cx.assign(variable, cx.havoc(bits, UNKNOWN))
            if registers in self._new:  # So that no loop carries it from turn to turn.
                cx.assign(variable, cx.havoc(bits, UNKNOWN))
        return self._machine.adopt(registers.variables[number, lane], bits)

    def operand(self, operand: Operand) -> Operand:
        match operand:
            case tuple():
                return tuple(map(self.operand, operand))
            case Bracketed(parts):
                return Bracketed(tuple(map(self.operand, parts)))
            case Var(name) if (found := self._find(name)) and found[0].lanes:
                return tuple(Var(self._register(*found, lane)) for lane in range(found[0].lanes))
            case Var("%tid" | "%ntid" | "%ctaid" | "%nctaid" as name) if not self._find(name):
                return (*(Var(f"{name}.{axis}") for axis in "xyz"), Num(0))
        return self.scalar(operand)

    def scalar(self, operand: Expr) -> Expr:
        match operand:
            case Unary(sign, inner):
                return Unary(sign, self.scalar(inner))
            case Binary(symbol, left, right):
                return Binary(symbol, self.scalar(left), self.scalar(right))
            case Var(text):
                name, dot, part = text.partition(".")
                if (found := self._find(name)) is None:
                    return operand
                if not found[0].lanes:
                    return Var(self._register(*found, 0) + dot + part)
                if _LANES.get(part, found[0].lanes) >= found[0].lanes:
                    raise UnsupportedError(f"`{text}` as a number in inline assembly")
                return Var(self._register(*found, _LANES[part]))
        return operand
