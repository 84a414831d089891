"""Instructions on registers alone. Those that make addresses and predicates are followed."""

from __future__ import annotations

from collections.abc import Callable

from mapsmt.core.expressions import Expr, IntType, Num, Unary
from mapsmt.frontend.lowering.ptx.grammar import Bracketed
from mapsmt.frontend.lowering.ptx.machine import LANE, PREDICATE, WORD, Step
from mapsmt.frontend.syntax.arithmetic import call, choice, exact, negation, wrap

_OPERATORS = {"add": "+", "sub": "-", "mul": "*", "and": "&", "or": "|", "xor": "^"}
_ON_PREDICATES = {"and": "&&", "or": "||", "xor": "!="}
_COMPARISONS = {
    "eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">=",
    "lo": "<", "ls": "<=", "hi": ">", "hs": ">=",
}  # fmt: skip
_PLAIN = frozenset({"lo", "wide", "to", "shared", "shared::cta", "global", "local", "const"})
"""The modifiers that leave an operation what it seems."""


def _binary(step: Step, bits: IntType) -> Expr:
    opcode = step.instruction.words[0]
    symbol = (_ON_PREDICATES if bits == PREDICATE else _OPERATORS)[opcode]
    return exact(symbol, step.value(1, bits), step.value(2, bits))


def _shift(step: Step, bits: IntType) -> Expr:
    distance = call("min", step.value(2, WORD), Num(bits.bits))
    return exact(
        "<<" if step.instruction.words[0] == "shl" else ">>", step.value(1, bits), distance
    )


_VALUES: dict[str, Callable[[Step, IntType], Expr]] = {
    **dict.fromkeys(("mov", "cvt", "cvta"), lambda step, bits: step.value(1, bits)),
    **dict.fromkeys(_OPERATORS, _binary),
    **dict.fromkeys(("shl", "shr"), _shift),
    "mad": lambda s, bits: exact("+", exact("*", s.value(1, bits), s.value(2, bits)), s.value(3)),
    "min": lambda step, bits: call("min", step.value(1, bits), step.value(2, bits)),
    "max": lambda step, bits: call("max", step.value(1, bits), step.value(2, bits)),
    "neg": lambda step, bits: exact("-", Num(0), step.value(1, bits)),
    "not": lambda s, bits: negation(s.value(1)) if bits == PREDICATE else Unary("~", s.value(1)),
    "selp": lambda step, bits: choice(step.value(3), step.value(1, bits), step.value(2, bits)),
}


def compute(step: Step) -> None:
    words, operands, types = step.instruction.words, step.operands, step.types
    if any(isinstance(operand, Bracketed) for operand in operands):
        raise step.refusal()
    if not operands:
        return
    others = len(words) - 1 - len(types) - sum(word in _PLAIN for word in words)
    packed = any(word.endswith("x2") for word in words)
    followed = types and not (
        step.on_floats or packed or any(isinstance(o, tuple) for o in operands)
    )
    if followed and words[0] == "setp" and words[1] in _COMPARISONS and len(operands) == 3:
        sides = (step.value(position, types[0]) for position in (1, 2))
        step.give(exact(_COMPARISONS[words[1]], *sides), PREDICATE)
    elif followed and words[0] in _VALUES and not others:
        result = IntType(types[0].bits * (1 + step.has("wide")), types[0].signed)
        step.give(wrap(_VALUES[words[0]](step, types[-1]), result), result)
    else:
        step.give(None)


def elect(step: Step) -> None:
    results, mask = step.operands[0], step.value(1, WORD)
    if not isinstance(results, tuple):
        raise step.refusal()
    step.cx.note("`elect.sync` picks the lowest lane of its mask")
    leader = exact("-", call("ffs32", mask), Num(1))
    step.machine.write(results[0], wrap(leader, WORD), WORD)
    step.machine.write(results[1], exact("==", LANE, leader), PREDICATE)
