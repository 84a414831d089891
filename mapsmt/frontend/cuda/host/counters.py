"""What the counter of a host `for` is known to be in every turn. Like an index, it is taken not to
overflow."""

from __future__ import annotations

from dataclasses import dataclass

from mapsmt.core.expressions import Binary, Call, Expr, Num
from mapsmt.frontend.cuda.arithmetic import ZERO, exact
from mapsmt.frontend.cuda.syntax.kinds import LITERALS, Kind
from mapsmt.frontend.cuda.syntax.nodes import Node

_DIRECTIONS = {"++": ">=", "x++": ">=", "+=": ">=", "--": "<=", "x--": "<=", "-=": "<="}
_SCALING = {"<<=": ">=", "*=": ">=", ">>=": "<=", "/=": "<="}


@dataclass(frozen=True, slots=True)
class Counter:
    name: Node
    """The variable, as the step names it."""
    direction: str
    doubles: bool
    """Whether each step multiplies or divides by a power of two."""

    def facts(self, now: Expr, first: Expr, known: tuple[Expr, ...]) -> list[Expr]:
        if self.doubles and not _is_power(first, known):
            return []
        return [exact(self.direction, now, first), *([_power(now)] if self.doubles else [])]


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
