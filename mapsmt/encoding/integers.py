"""Pure terms in integer arithmetic: QF_NIA, or QF_LIA with each product an opaque variable."""

from __future__ import annotations

from collections.abc import Mapping

from mapsmt.algebra.linear import parts, polynomial
from mapsmt.algebra.terms import INF, Op, Term
from mapsmt.encoding.formula import Logic
from mapsmt.encoding.lowering import Lowering, is_flag

_MAX_PRODUCT_BOUND = 1 << 32


class Integers(Lowering):
    def __init__(self, comments: Mapping[Term, str], linear: bool) -> None:
        super().__init__(comments)
        self._linear = linear
        self._multiplies = False
        self._numbers: dict[Term, int] = {}

    @property
    def logic(self) -> Logic:
        return "QF_NIA" if self._multiplies else "QF_LIA"

    def _decoded(self, term: Term, value: int) -> int:
        return value

    def _numeral(self, value: int) -> int:
        return self.node("int", data=(value,))

    def _comparison(self, term: Term) -> int:
        constant, coefficients = parts(term.args[0])
        left = {m: c for m, c in coefficients.items() if c > 0}
        right = {m: -c for m, c in coefficients.items() if c < 0}
        on_left = max(constant, 0) if left and right else 0 if left else constant
        sides = polynomial(on_left, left), polynomial(on_left - constant, right)
        return self.node("=" if term.op is Op.EQ else "<=", *map(self._number, sides))

    def _number(self, term: Term) -> int:
        if term not in self._numbers:
            self._numbers[term] = self._lower(term)
        return self._numbers[term]

    def _lower(self, term: Term) -> int:
        match term.op:
            case Op.CONST:
                return self._numeral(term.data)
            case Op.VAR if is_flag(term):
                flag = self.symbol(term, term.name, "Bool")
                return self.node("ite", flag, self._numeral(1), self._numeral(0))
            case Op.VAR:
                return self._bounded(term, term.name, INF)
            case Op.PRODUCT if self._linear:
                for factor in term.args:
                    self._number(factor)  # so that a model has a value for it
                return self._bounded(term, "#product", _MAX_PRODUCT_BOUND)
            case Op.PRODUCT:
                self._multiplies = True
                return self.node("*", *[self._number(factor) for factor in term.args])
            case Op.SUM:
                constant, coefficients = parts(term)
                summands = [self._scaled(m, c) for m, c in coefficients.items()]
                summands += [self._numeral(constant)] if constant else []
                return self.node("+", *summands) if len(summands) > 1 else summands[0]
            case Op.ITE:
                test, then, otherwise = term.args
                return self.node(
                    "ite", self.truth(test), self._number(then), self._number(otherwise)
                )
        left, right = [self._number(operand) for operand in term.args]
        first, second = {Op.MIN: (left, right), Op.MAX: (right, left)}[term.op]
        return self.node("ite", self.node("<=", left, right), first, second)

    def _scaled(self, term: Term, factor: int) -> int:
        number = self._number(term)
        return number if factor == 1 else self.node("*", self._numeral(factor), number)

    def _bounded(self, term: Term, name: str, most: float) -> int:
        symbol = self.symbol(term, name, "Int")
        if abs(term.low) < most:
            self._bounds.append(self.node("<=", self._numeral(int(term.low)), symbol))
        if abs(term.high) < most:
            self._bounds.append(self.node("<=", symbol, self._numeral(int(term.high))))
        return symbol
