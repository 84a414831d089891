"""The operators of the kernel language, on terms that may hold addresses."""

from __future__ import annotations

from collections.abc import Callable

from mapsmt.core.expressions import (
    Address,
    Binary,
    Call,
    Cond,
    Convert,
    Expr,
    IntType,
    Num,
    Unary,
    Var,
    names,
    subexpressions,
)
from mapsmt.core.functions import FUNCTIONS
from mapsmt.core.signature import ANONYMOUS
from mapsmt.frontend.cxx.host.terms import connected
from mapsmt.frontend.cxx.host.unknowns import OFFSET, Unknowns
from mapsmt.frontend.cxx.syntax import arithmetic
from mapsmt.frontend.cxx.syntax.arithmetic import ONE, ZERO, choice, exact, negation

_COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")


class Operators:
    def __init__(self, unknowns: Unknowns) -> None:
        self._unknowns = unknowns
        self._opaque: dict[Expr, Var] = {}
        self.gaps: list[int] = []
        """The distance between the operands of each comparison that came out as a constant."""
        self.equalities: dict[Expr, tuple[Expr, Expr]] = {}
        """The flags that say whether two pointers are equal."""

    def apply(self, expression: Expr, value: Callable[[Expr], Expr]) -> Expr:
        """`value` gives those of the operands."""
        match expression:
            case Binary(op, left, right):
                return self.binary(op, value(left), value(right))
            case Convert(operand, bits, undefined):
                own = value(operand)
                return arithmetic.wrap(own, bits, undefined or self._is_an_extent(own, bits))
            case Unary("!", operand):
                return negation(value(operand))
            case Unary(op, operand):
                own = value(operand)
                return Num(-own.value) if op == "-" and isinstance(own, Num) else Unary(op, own)
            case Cond(test, then, otherwise):
                return choice(value(test), value(then), value(otherwise))
            case Call(name, arguments):
                return self._call(name, *map(value, arguments))
        return self._unknowns.between(ANONYMOUS, None, None)

    def _is_an_extent(self, term: Expr, bits: IntType) -> bool:
        """What is worked out from the shapes of tensors alone is taken to fit 32 bits."""
        symbols = self._unknowns.symbols
        own = [symbols[name] for name in names(term)] if bits.bits == 32 else []
        sized = (each.is_extent or each.variable.high == 1 for each in own)
        return any(each.is_extent for each in own) and all(sized) and not _may_be_negative(term)

    def settled(self, term: Expr) -> Expr:
        """A term that is already over symbols, with its operators applied."""
        return term if isinstance(term, Num | Var | Address) else self.apply(term, self.settled)

    def _call(self, name: str, *arguments: Expr) -> Expr:
        """Floats are followed only as constants."""
        result, function = arithmetic.call(name, *arguments), FUNCTIONS[name]
        is_of_floats = function.takes is not None or name.startswith("int_to_")
        if isinstance(result, Num) or not (is_of_floats or self._unknowns.mentioned(*arguments)):
            return result
        return self._named(result, function.low, function.high)

    def _named(self, term: Expr, low: int | None, high: int | None) -> Var:
        if term not in self._opaque:
            self._opaque[term] = self._unknowns.between(ANONYMOUS, low, high)
        return self._opaque[term]

    def binary(self, op: str, left: Expr, right: Expr) -> Expr:
        if op in _COMPARISONS:
            return self._comparison(op, left, right)
        if op in ("&&", "||"):
            return connected(op, left, right)
        if op == "+" and isinstance(right, Num):
            is_address = bool(self._unknowns.mentioned(left))
            return arithmetic.plus(left, right.value) if is_address else exact(op, left, right)
        result = exact(op, left, right)
        if op in ("-", "%", "&") and self._unknowns.mentioned(left):
            if (number := self._unknowns.without_address(result)) is not None:
                return number
            if op == "-" and self._unknowns.mentioned(right):
                if (distance := self._distance(left, right)) is None:
                    distance = self._named(result, OFFSET.low, OFFSET.high)
                    self._unknowns.distances[distance] = left, right
                return distance
        return result

    def _distance(self, left: Expr, right: Expr) -> Expr | None:
        """Between pointers into one region."""
        (_, region, offset), *more = self._unknowns.targets(left)
        (_, other, other_offset), *others = self._unknowns.targets(right)
        if more or others or region is None or region is not other:
            return None
        known = self._unknowns.difference(offset, other_offset)
        return exact("-", offset, other_offset) if known is None else Num(known)

    def _comparison(self, op: str, left: Expr, right: Expr) -> Expr:
        if isinstance(left, Num) and isinstance(right, Num):
            self.gaps.append(abs(left.value - right.value))
        elif right == ZERO and op in ("==", "!=") and self._is_a_test(left):
            return left if op == "!=" else negation(left)
        elif self._unknowns.mentioned(left) or self._unknowns.mentioned(right):
            return self._of_pointers(op, left, right)
        return exact(op, left, right)

    def _of_pointers(self, op: str, left: Expr, right: Expr) -> Expr:
        if op == "!=":
            return negation(self._of_pointers("==", left, right))
        if isinstance(left, Cond):
            sides = (self._comparison(op, side, right) for side in (left.then, left.otherwise))
            return choice(left.test, *sides)
        if (distance := self._distance(left, right)) is not None:
            return self._comparison(op, distance, ZERO)
        regions = [each.region for side in (left, right) for each in self._unknowns.targets(side)]
        if op == "==" and len(regions) == 2 and all(r is None or r.is_definite for r in regions):
            return ZERO
        flag = self._named(exact(op, left, right), 0, 1)
        if op == "==":
            self.equalities[flag] = left, right
        return flag

    def _is_a_test(self, term: Expr) -> bool:
        match term:
            case Var(name):
                own = self._unknowns.symbols[name].variable
                return (own.low, own.high) == (0, 1)
            case Cond(_, then, otherwise):
                return self._is_a_test(then) and self._is_a_test(otherwise)
            case Binary(op) | Unary(op):
                return op in (*_COMPARISONS, "&&", "||", "!")
        return term in (ZERO, ONE)


def _may_be_negative(term: Expr) -> bool:
    return any(
        isinstance(each, Unary)
        or (isinstance(each, Num) and each.value < 0)
        or (isinstance(each, Binary) and each.operator == "-" and not isinstance(each.right, Num))
        for each in subexpressions(term)
    )
