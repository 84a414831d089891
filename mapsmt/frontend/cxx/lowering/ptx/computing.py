"""Instructions on registers alone. Those that make addresses and predicates are followed."""

from __future__ import annotations

from collections.abc import Callable

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Expr, IntType, Num, Unary, Var
from mapsmt.core.signature import Scope
from mapsmt.frontend.cxx.lowering.ptx.grammar import Bracketed, Operand
from mapsmt.frontend.cxx.lowering.ptx.machine import LANE, PREDICATE, UNKNOWN, WORD, Step
from mapsmt.frontend.cxx.syntax.arithmetic import call, choice, exact, negation, wrap

_OPERATORS = {"add": "+", "sub": "-", "mul": "*", "and": "&", "or": "|", "xor": "^"}
_ON_PREDICATES = {"and": "&&", "or": "||", "xor": "!="}
_COMPARISONS = {
    "eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">=",
    "lo": "<", "ls": "<=", "hi": ">", "hs": ">=",
}  # fmt: skip
_PLAIN = frozenset({"lo", "wide", "cc", "to", "shared", "shared::cta", "global", "local", "const"})
"""The qualifiers that leave a result what it seems. With any other, it is not modelled."""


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
    numbers = types and not (step.on_floats or packed)
    several = any(isinstance(operand, tuple) for operand in operands)
    if numbers and words[0] == "setp":
        _compare(step, types[0])
    elif numbers and words[0] == "mov" and several:
        _move(step, types[0])
    elif numbers and words[0] in _VALUES and not (others or several):
        result = IntType(types[0].bits * (1 + step.has("wide")), types[0].signed)
        step.give(wrap(_VALUES[words[0]](step, types[-1]), result), result)
    else:
        step.give(None)


def _compare(step: Step, bits: IntType) -> None:
    """`p|q` get the comparison and its negation, each combined with the last operand."""
    symbol = _COMPARISONS[step.which(_COMPARISONS) or ""]
    holds = exact(symbol, step.value(1, bits), step.value(2, bits))
    results = [holds, negation(holds)]
    if combination := step.which(_ON_PREDICATES):
        other = step.value(3, PREDICATE)
        results = [exact(_ON_PREDICATES[combination], result, other) for result in results]
    targets = _listed(step.operands[0])
    _give_all(step, targets, results[: len(targets)], PREDICATE)


def _move(step: Step, bits: IntType) -> None:
    """A vector is moved whole, or packed into a wider register or out of one, lowest part first."""
    machine, (targets, sources) = step.machine, map(_listed, step.operands[:2])
    if step.has("v2", "v4"):
        _give_all(step, targets, [machine.value(source, bits) for source in sources], bits)
        return
    given, taken = (IntType(bits.bits // len(each), False) for each in (sources, targets))
    whole: Expr = Num(0)
    for at, source in enumerate(sources):
        whole = exact(
            "+", whole, exact("*", machine.value(source, given), Num(1 << at * given.bits))
        )
    parts = [wrap(exact(">>", whole, Num(at * taken.bits)), taken) for at in range(len(targets))]
    _give_all(step, targets, parts, taken)


def _listed(operand: Operand) -> tuple[Operand, ...]:
    return operand if isinstance(operand, tuple) else (operand,)


def _give_all(step: Step, targets: tuple[Operand, ...], values: list[Expr], bits: IntType) -> None:
    """All are computed before any is written."""
    if len(targets) != len(values):
        raise step.misuse()
    for target, value in zip(targets, list(map(step.cx.pin, values)), strict=True):
        step.machine.write(target, value, bits)


def vote(step: Step) -> None:
    cx, operator = step.cx, step.which(("all", "any", "uni", "ballot"))
    if operator is None:
        raise step.refusal()
    mask = cx.pin(step.value(2, WORD)) if step.has("sync") else None
    exchange = k.Exchange(operator, mask, cx.pin(step.value(1, PREDICATE)))
    scope = Scope.WARP if mask == Num(WORD.high) else Scope.THREAD
    name, bits = cx.temporary(), WORD if operator == "ballot" else PREDICATE
    cx.emit(k.Havoc(name, bits, UNKNOWN, scope, span=cx.here, exchange=exchange))
    step.give(Var(name), bits)


def elect(step: Step) -> None:
    results, mask = step.operands[0], step.value(1, WORD)
    if not isinstance(results, tuple):
        raise step.refusal()
    step.cx.note("`elect.sync` picks the lowest lane of its mask")
    leader = step.cx.pin(exact("-", call("ffs32", mask), Num(1)))
    step.machine.write(results[0], wrap(leader, WORD), WORD)
    step.machine.write(results[1], exact("==", LANE, leader), PREDICATE)
