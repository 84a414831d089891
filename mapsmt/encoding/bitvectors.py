"""Pure, bounded terms in QF_BV.

Each term is signed, and as wide as its bounds ask for, so nothing overflows and the formula means
just what the terms do. Where only the low bits of a sum or a product are used, only those are
built.
"""

from __future__ import annotations

import functools
from collections.abc import Mapping

from mapsmt.algebra.linear import const, parts, polynomial
from mapsmt.algebra.terms import INF, Op, Term
from mapsmt.core.errors import LimitError
from mapsmt.encoding.formula import Logic
from mapsmt.encoding.lowering import Lowering, is_flag

_RING = {Op.PRODUCT: "bvmul", Op.BITAND: "bvand", Op.BITOR: "bvor", Op.BITXOR: "bvxor"}


def width_of(*terms: Term) -> int:
    widest = max(max(-term.low - 1, term.high) for term in terms)
    if widest == INF:
        raise LimitError("a value is too large for bit-vectors")
    return int(max(widest, 0)).bit_length() + 1


class BitVectors(Lowering):
    def __init__(self, comments: Mapping[Term, str]) -> None:
        super().__init__(comments)
        self._vectors: dict[tuple[Term, int], int] = {}

    @property
    def logic(self) -> Logic:
        return "QF_BV"

    def _decoded(self, term: Term, value: int) -> int:
        width = width_of(term)
        return value - (1 << width) if value >> (width - 1) else value

    def _comparison(self, term: Term) -> int:
        constant, coefficients = parts(term.args[0])
        left = polynomial(max(constant, 0), {m: c for m, c in coefficients.items() if c > 0})
        right = polynomial(max(-constant, 0), {m: -c for m, c in coefficients.items() if c < 0})
        return self._compare("=" if term.op is Op.EQ else "bvsle", left, right)

    def _compare(self, operator: str, left: Term, right: Term) -> int:
        width = width_of(left, right)
        return self.node(operator, self._bits(left, width), self._bits(right, width))

    def _bits(self, term: Term, width: int) -> int:
        """The value of `term` modulo 2**width."""
        if (term, width) not in self._vectors:
            self._vectors[term, width] = self._lower(term, width)
        return self._vectors[term, width]

    def _lower(self, term: Term, width: int) -> int:
        if term.is_const:
            return self.node("bv", data=(term.data % (1 << width), width))
        own = width_of(term) if term.high - term.low < INF else width
        if own < width:
            return self.node("sign_extend", self._bits(term, own), data=(width - own,))
        match term.op:
            case Op.VAR if own > width:
                return self.node("extract", self._bits(term, own), data=(width - 1, 0))
            case Op.VAR:
                return self._variable(term, width)
            case Op.SUM:
                constant, coefficients = parts(term)
                summands = [self._scaled(m, c, width) for m, c in coefficients.items()]
                summands += [self._bits(const(constant), width)] if constant else []
                return self._fold("bvadd", summands)
            case Op.DIV:
                shift = term.data.bit_length() - 1
                whole = self._bits(term.args[0], width + shift)
                return self.node("extract", whole, data=(width + shift - 1, shift))
            case Op.MOD:
                kept = min(term.data.bit_length() - 1, width)
                low = self._bits(term.args[0], kept)
                return low if kept == width else self.node("zero_extend", low, data=(width - kept,))
            case Op.ITE:
                test, branches = self.truth(term.args[0]), term.args[1:]
            case Op.MIN | Op.MAX:
                test = self._compare("bvsle", *term.args)
                branches = term.args if term.op is Op.MIN else term.args[::-1]
            case _:
                return self._fold(_RING[term.op], [self._bits(part, width) for part in term.args])
        return self.node("ite", test, *[self._bits(branch, width) for branch in branches])

    def _fold(self, operator: str, operands: list[int]) -> int:
        return functools.reduce(lambda left, right: self.node(operator, left, right), operands)

    def _scaled(self, term: Term, factor: int, width: int) -> int:
        bits = self._bits(term, width)
        return bits if factor == 1 else self.node("bvmul", self._bits(const(factor), width), bits)

    def _variable(self, term: Term, width: int) -> int:
        if is_flag(term):
            one, zero = (self._bits(const(value), width) for value in (1, 0))
            return self.node("ite", self.symbol(term, term.name, "Bool"), one, zero)
        symbol = self.symbol(term, term.name, width)
        low, high = (self._bits(const(int(bound)), width) for bound in (term.low, term.high))
        self._bounds += [self.node("bvsle", low, symbol), self.node("bvsle", symbol, high)]
        return symbol
