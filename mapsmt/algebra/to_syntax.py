"""From terms back to expressions, written as a person would. Sharing is kept."""

from __future__ import annotations

from mapsmt.algebra.linear import parts, plus, polynomial, scale
from mapsmt.algebra.rewriting import CALL
from mapsmt.algebra.terms import INF, POINTER, Op, Term
from mapsmt.core import expressions as e

_OPERATORS: dict[Op, e.BinaryOperator] = {
    Op.PRODUCT: "*",
    Op.QUOT: "/",
    Op.REM: "%",
    Op.BITAND: "&",
    Op.BITOR: "|",
    Op.BITXOR: "^",
    Op.AND: "&&",
    Op.OR: "||",
}


class Writer:
    """With `total`, a divisor that may be zero is written so that it stops no thread."""

    def __init__(self, total: bool) -> None:
        self._total = total
        self._done: dict[Term, e.Expr] = {}

    def __call__(self, term: Term) -> e.Expr:
        if term not in self._done:
            self._done[term] = self._write(term)
        return self._done[term]

    def _write(self, term: Term) -> e.Expr:
        op, data = term.op, term.data
        match op:
            case Op.CONST | Op.BOOL:
                return e.Num(int(data))
            case Op.VAR:
                return e.Address(term.name[1:]) if term.flags & POINTER else e.Var(term.name)
            case Op.SUM:
                return self._sum(term)
            case Op.LE:
                return self._at_most_zero(term.args[0])
            case Op.EQ:
                return self._compare("==", term.args[0])
            case Op.NOT if term.args[0].op is Op.EQ:
                return self._compare("!=", term.args[0].args[0])
        arguments = tuple([self(argument) for argument in term.args])
        match op:
            case Op.APP if term.name.endswith(CALL):
                return e.Call(term.name.removesuffix(CALL), arguments)
            case Op.APP:
                return e.Unknown(term.name[1:], arguments, _type(term))
            case Op.NOT:
                return e.Unary("!", *arguments)
            case Op.ITE:
                return e.Cond(*arguments)
            case Op.DIV | Op.MOD if term.args[0].low >= 0:
                return e.Binary("/" if op is Op.DIV else "%", arguments[0], e.Num(data))
            case Op.DIV | Op.MOD:
                return e.Call(f"floor{op.name.lower()}", (*arguments, e.Num(data)))
            case Op.UNSIGNED:
                return e.Call("unsigned", (*arguments, e.Num(data)))
            case Op.POW:
                exponent = arguments[0]
                if term.args[0].low < 0:
                    exponent = e.Call("max", (exponent, e.Num(0)))
                return e.Call("pow", (e.Num(data), exponent))
            case Op.MIN | Op.MAX:
                return e.Call(op.name.lower(), arguments)
            case Op.QUOT | Op.REM if self._total and term.args[1].low <= 0 <= term.args[1].high:
                return e.Call(op.name.lower(), arguments)
        return _chain(_OPERATORS[op], arguments)

    def _sum(self, term: Term) -> e.Expr:
        constant, coefficients = parts(term)
        signed = [
            (c > 0, self(m) if abs(c) == 1 else e.Binary("*", e.Num(abs(c)), self(m)))
            for m, c in coefficients.items()
        ]
        signed += [(constant > 0, e.Num(abs(constant)))] if constant else []
        (positive, first), *rest = sorted(signed, key=lambda pair: not pair[0])
        result = first if positive else e.Unary("-", first)
        for positive, operand in rest:
            result = e.Binary("+" if positive else "-", result, operand)
        return result

    def _at_most_zero(self, term: Term) -> e.Expr:
        constant, coefficients = parts(term)
        if all(c < 0 for c in coefficients.values()):
            return self._compare(">=", scale(term, -1))
        if constant > 0 or all(c > 0 for c in coefficients.values()):
            return self._compare("<", plus(term, -1))
        return self._compare("<=", term)

    def _compare(self, symbol: e.BinaryOperator, difference: Term) -> e.Expr:
        constant, coefficients = parts(difference)
        left = {m: c for m, c in coefficients.items() if c > 0}
        right = {m: -c for m, c in coefficients.items() if c < 0}
        on_left = max(constant, 0) if right else 0
        sides = polynomial(on_left, left), polynomial(on_left - constant, right)
        return e.Binary(symbol, self(sides[0]), self(sides[1]))


def _chain(symbol: e.BinaryOperator, operands: tuple[e.Expr, ...]) -> e.Expr:
    result = operands[0]
    for operand in operands[1:]:
        result = e.Binary(symbol, result, operand)
    return result


def _type(term: Term) -> e.IntType | None:
    """Unknowns range over a whole type, or over all integers."""
    if term.high == INF:
        return None
    return e.IntType(int(term.high - term.low).bit_length(), term.low < 0)
