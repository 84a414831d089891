"""From expressions to terms."""

from __future__ import annotations

from collections.abc import Callable

from mapsmt.algebra import arithmetic, logic, machine
from mapsmt.algebra.bit_counts import BIT_COUNTS
from mapsmt.algebra.linear import (
    ONE,
    ZERO,
    application,
    combination,
    const,
    plus,
    scale,
    variable,
)
from mapsmt.algebra.logic import TRUE
from mapsmt.algebra.rewriting import CALL, apply
from mapsmt.algebra.terms import DATA, INF, POINTER, Bound, Op, Term, make
from mapsmt.core import expressions as e
from mapsmt.core.functions import FUNCTIONS
from mapsmt.core.signature import Array, Space

_ARITHMETIC: dict[str, Callable[[Term, Term], Term]] = {
    "*": arithmetic.mul,
    "/": arithmetic.quot,
    "%": arithmetic.rem,
    "<<": arithmetic.shift_left,
    ">>": arithmetic.shift_right,
    "&": lambda a, b: arithmetic.bitwise(Op.BITAND, a, b),
    "|": lambda a, b: arithmetic.bitwise(Op.BITOR, a, b),
    "^": lambda a, b: arithmetic.bitwise(Op.BITXOR, a, b),
}
_COMPARISONS: dict[str, Callable[[Term, Term], Term]] = {
    "==": logic.eq,
    "!=": logic.ne,
    "<": logic.lt,
    "<=": logic.le,
    ">": lambda a, b: logic.lt(b, a),
    ">=": lambda a, b: logic.le(b, a),
}
_POWERS = 64
_MAX_CHAIN = 200


def _is_power_of_two(term: Term) -> Term:
    listed = logic.any_of(logic.eq(term, const(1 << bit)) for bit in range(_POWERS + 1))
    beyond = logic.and_(logic.lt(const(1 << _POWERS), term), logic.eq(call("pow2", [term]), ONE))
    return logic.ite(logic.or_(listed, beyond), ONE, ZERO)


# The functions that have a meaning here. One that returns None leaves the call uninterpreted.
_FUNCTIONS: dict[str, Callable[..., Term | None]] = {
    "min": logic.minimum,
    "max": logic.maximum,
    "quot": arithmetic.quot,
    "rem": arithmetic.rem,
    "floordiv": lambda a, b: arithmetic.div(a, b.data) if b.is_const and b.data > 0 else None,
    "floormod": lambda a, b: arithmetic.mod(a, b.data) if b.is_const and b.data > 0 else None,
    "pow": lambda a, b: arithmetic.power(a.data, b) if a.is_const and a.data > 1 else None,
    "unsigned": lambda a, b: machine.unsigned(a, b.data) if 0 < b.low == b.high <= 128 else None,
    "pow2": _is_power_of_two,
    **BIT_COUNTS,
}


def low_bound(low: int | None) -> Bound:
    return -INF if low is None else low


def high_bound(high: int | None) -> Bound:
    return INF if high is None else high


def call(name: str, arguments: list[Term]) -> Term:
    """A call of which only the range is known."""
    function = FUNCTIONS[name]
    return apply(arguments, (name + CALL, low_bound(function.low), high_bound(function.high), DATA))


def address(array: Array) -> Term:
    if array.is_null:  # It is no constant, so that a pointer keeps its array.
        return make(Op.VAR, (), (f"&{array.name}", 0, 0, POINTER))
    last = machine.SHARED_WINDOW if array.space is Space.SHARED else (1 << 63) - 1
    return variable(f"&{array.name}", 0 if array.nullable else 1, last, POINTER)


def typed(name: str, arguments: list[Term], kind: e.IntType | None, flags: int = DATA) -> Term:
    low, high = (kind.low, kind.high) if kind else (-INF, INF)
    return application(name, arguments, low, high, flags)


def wrapping(term: Term, conversion: e.Convert) -> Term:
    return machine.wrap(term, conversion.type)


def without_overflow(term: Term, conversion: e.Convert) -> Term:
    return term if conversion.undefined else wrapping(term, conversion)


class Translator:
    """Translates expressions under one meaning of their names."""

    def __init__(
        self,
        lookup: Callable[[str], Term],
        array: Callable[[str], Array],
        convert: Callable[[Term, e.Convert], Term] = without_overflow,
    ) -> None:
        self._lookup, self._array, self._convert = lookup, array, convert
        self._numbers: dict[int, Term] = {}
        self._truths: dict[int, Term] = {}
        self._defined: dict[int, Term] = {}
        self._seen: list[e.Expr] = []
        """Kept alive, since a new expression could else take the `id` of an old one."""
        self._divides = False

    def number(self, expression: e.Expr) -> Term:
        term = self._numbers.get(id(expression))
        if term is None:
            self._seen.append(expression)
            term = self._numbers[id(expression)] = self._number(expression)
        return term

    def _number(self, expression: e.Expr) -> Term:
        match expression:
            case e.Var(name):
                return self._lookup(name)
            case e.Num(value):
                return const(value)
            case e.Binary("+" | "-"):
                return self._sum(expression)
            case e.Binary(symbol, left, right) if symbol in _ARITHMETIC:
                a, b = self.number(left), self.number(right)
                self._divides |= symbol in ("/", "%") and b.low <= 0 <= b.high
                return _ARITHMETIC[symbol](a, b)
            case e.Convert(operand):
                return self._convert(self.number(operand), expression)
            case e.Address(array):
                return address(self._array(array))
            case e.Unary("-", operand):
                return scale(self.number(operand), -1)
            case e.Unary("~", operand):
                return plus(scale(self.number(operand), -1), -1)
            case e.Cond(test, then, otherwise):
                return logic.ite(self.truth(test), self.number(then), self.number(otherwise))
            case e.Call(name, arguments):
                terms = [self.number(argument) for argument in arguments]
                known = _FUNCTIONS[name](*terms) if name in _FUNCTIONS else None
                return known or call(name, terms)
            case e.Unknown(name, arguments, kind):
                return typed(f"?{name}", [self.number(a) for a in arguments], kind)
        return logic.ite(self.truth(expression), ONE, ZERO)

    def _sum(self, expression: e.Expr) -> Term:
        """A whole chain at once: to build each partial sum would take quadratic time."""
        summands: list[tuple[e.Expr, int]] = []
        while isinstance(expression, e.Binary) and expression.operator in ("+", "-"):
            if summands and (id(expression) in self._numbers or len(summands) > _MAX_CHAIN):
                break
            summands.append((expression.right, 1 if expression.operator == "+" else -1))
            expression = expression.left
        summands.append((expression, 1))
        return combination(0, [(self.number(part), sign) for part, sign in reversed(summands)])

    def truth(self, expression: e.Expr) -> Term:
        term = self._truths.get(id(expression))
        if term is None:
            self._seen.append(expression)
            term = self._truths[id(expression)] = self._truth(expression)
        return term

    def _truth(self, expression: e.Expr) -> Term:
        match expression:
            case e.Binary(symbol, left, right) if symbol in _COMPARISONS:
                return _COMPARISONS[symbol](self.number(left), self.number(right))
            case e.Binary("&&", left, right):
                return logic.and_(self.truth(left), self.truth(right))
            case e.Binary("||", left, right):
                return logic.or_(self.truth(left), self.truth(right))
            case e.Unary("!", operand):
                return logic.not_(self.truth(operand))
        return logic.not_(logic.is_zero(self.number(expression)))

    def defined(self, *expressions: e.Expr) -> Term:
        """That evaluating these, which have been translated already, divides by no zero."""
        if not self._divides:
            return TRUE
        for expression in expressions:
            if id(expression) not in self._defined:
                self._seen.append(expression)
                self._defined[id(expression)] = self._definedness(expression)
        return logic.all_of([self._defined[id(expression)] for expression in expressions])

    def _definedness(self, expression: e.Expr) -> Term:
        match expression:
            case e.Binary("/" | "%", left, right):
                return logic.and_(self.defined(left, right), logic.ne(self.number(right), ZERO))
            case e.Binary("&&" | "||" as symbol, left, right):
                skips = self.truth(left) if symbol == "||" else logic.not_(self.truth(left))
                return logic.and_(self.defined(left), logic.or_(skips, self.defined(right)))
            case e.Cond(test, then, otherwise):
                branch = logic.choose(self.truth(test), self.defined(then), self.defined(otherwise))
                return logic.and_(self.defined(test), branch)
        return self.defined(*e.operands(expression))
