"""What the counter of a host loop is known to be, in every turn or at the end. Like an index, it
is taken not to overflow."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from mapsmt.core.expressions import Binary, Call, Expr, IntType, Num
from mapsmt.frontend.cxx.host.terms import substitute
from mapsmt.frontend.cxx.syntax.arithmetic import ONE, ZERO, call, choice, exact, negation
from mapsmt.frontend.cxx.syntax.kinds import LITERALS, Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.uses import Uses

_DIRECTIONS = {"++": ">=", "x++": ">=", "+=": ">=", "--": "<=", "x--": "<=", "-=": "<="}
_HALVING = {">>=": 1, "/=": 2}
_SCALING = {"<<=": ">=", "*=": ">=", ">>=": "<=", "/=": "<="}


@dataclass(frozen=True, slots=True)
class Counter:
    name: Node
    """The variable, as the step names it."""
    direction: str
    doubles: bool
    """Whether each step multiplies or divides by a power of two."""

    def facts(
        self, now: Expr, first: Expr, known: tuple[Expr, ...], test: Node | None
    ) -> list[Expr]:
        if not self.doubles:
            return [exact(self.direction, now, first)]
        if not _is_power(first, known):
            return []
        onward = exact(self.direction, now, first)
        if self.direction == ">=" and not self._is_bounded_by(test):
            onward = exact("||", onward, exact("==", now, ZERO))
        return [onward, _power(now)]

    def _is_bounded_by(self, test: Node | None) -> bool:
        """A counter that doubled to 0 below a bound would stay there, and the loop never end."""
        test = test and test.bare
        if test is None or test.operator not in ("<", "<=", ">", ">=", "&&"):
            return False
        if test.operator == "&&":
            return any(map(self._is_bounded_by, test.operands))
        lesser = test.operands[test.operator in (">", ">=")]
        return any(
            n.kind == Kind.NAME and n.referenced is self.name.referenced for n in lesser.walk()
        )


def counter_of(step: Node | None) -> Counter | None:
    """For a step like `i++`, `i += 4` or `stride >>= 1`."""
    step = step and step.bare
    if step is None or step.is_broken or step.operator not in (*_DIRECTIONS, *_SCALING):
        return None
    name, *rest = step.operands
    literal = all(n.kind in LITERALS or n.cast for part in rest for n in part.walk())
    amount = rest[0].constant if rest else 1
    if name.bare.kind != Kind.NAME or name.type.category != "integer" or name.type.size < 4:
        return None
    if not literal or not isinstance(amount, int) or amount <= 0:
        return None
    if step.operator in _DIRECTIONS:
        # An unsigned counter that goes down is often meant to wrap.
        down = _DIRECTIONS[step.operator] == "<=" and not name.type.bits.signed
        return None if down else Counter(name.bare, _DIRECTIONS[step.operator], doubles=False)
    shifts = step.operator in ("<<=", ">>=")
    whole = shifts or amount.bit_count() == 1
    return Counter(name.bare, _SCALING[step.operator], doubles=True) if whole else None


def halved_by(parts: Sequence[Node | None], uses: Uses) -> Node | None:
    """The variable that these parts of a loop halve once in each turn, and change no further."""
    steps = [step for part in parts if part is not None for step in _in_sequence(part)]
    for step in steps:
        amount = _HALVING.get(step.operator) if step.is_expression else None
        counter = counter_of(step) if amount else None
        if counter is not None and step.operands[1].constant == amount:
            others = (uses.of(other).written for other in steps if other is not step)
            if not any(counter.name.referenced in written for written in others):
                return counter.name
    return None


def only_step(parts: Sequence[Node | None]) -> Node | None:
    """The expression that these parts of a loop consist of."""
    steps = [step for part in parts if part is not None for step in _in_sequence(part)]
    steps = [step for step in steps if step.kind != Kind.EMPTY]
    return steps[0] if len(steps) == 1 and steps[0].is_expression else None


def _in_sequence(code: Node) -> list[Node]:
    code = code.bare if code.is_expression else code
    if code.kind == Kind.COMPOUND or code.operator == ",":
        return [step for part in code.children for step in _in_sequence(part)]
    return [code]


def says_even(test: Expr, number: Expr) -> bool:
    rests = (exact("&", number, ONE), exact("%", number, Num(2)))
    return substitute(test, {}, plain=True) in [
        form
        for rest in rests
        for form in (exact("==", rest, ZERO), negation(exact("!=", rest, ZERO)))
    ]


def odd_part(number: Expr, bits: IntType, unknown: Callable[[int, int], Expr]) -> Expr:
    """What is left of a number once it is halved until it is odd: 1 just for a power of two."""
    if isinstance(number, Num) and number.value:
        return Num(number.value // (number.value & -number.value))
    part = choice(call("pow2", number), ONE, unknown(3, bits.high))
    return choice(exact("<", number, ZERO), unknown(bits.low, -1), part) if bits.signed else part


def _power(term: Expr) -> Expr:
    return exact("||", exact("==", term, ZERO), Call("pow2", (term,)))


def _is_power(term: Expr, known: tuple[Expr, ...]) -> bool:
    """Whether `term` is 0 or a power of two, given the conditions that are `known`."""
    match term:
        case Num(value):
            return value >= 0 and value.bit_count() <= 1
        case Binary("/", left, Num(by)) if by > 0 and by.bit_count() == 1:
            return _is_power(left, known)
        case Binary(">>", left, Num()):
            return _is_power(left, known)
    return _power(term) in known
