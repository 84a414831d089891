"""Replace what solvers lack, or what pySMT mistranslates, by new variables and their definitions.

Division gets a quotient and a remainder, constrained only where the divisor is not zero. Unknown
functions get "equal arguments, equal values". A definition may say too little but never too much,
and `exact` tells whether any did.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from typing import NamedTuple

from mapsmt.algebra.arithmetic import mod, mul
from mapsmt.algebra.linear import ONE, ZERO, add, combination, const, plus, scale, variable
from mapsmt.algebra.logic import FALSE, TRUE, all_of, and_, eq, implies, ite, le, lt, ne, not_, or_
from mapsmt.algebra.rewriting import CALL, rebuild
from mapsmt.algebra.terms import INF, POINTER, Bound, Op, Term, make, walk
from mapsmt.encoding.float_tests import float_test
from mapsmt.phases.pairs import mirror, side_of

_MAX_CASES = 66
_FEW_VALUES = 8
_MAX_SPLIT_BITS = 12
_MAX_CONGRUENT = 24
"""Past this many uses of one function, each is compared with its twin in the other thread only."""
_ALWAYS_CONGRUENT = ("pow()", "pow2()")
RELATIONS = ("reserves()", "distinct_at()", "sorted_at()")
"""The calls whose meaning lies in how two of them relate."""
_BIT_OPS = (Op.BITAND, Op.BITOR, Op.BITXOR)


def in_order(one: Term, other: Term) -> Term:
    """What two calls of `distinct_at`, or two of `sorted_at`, say together."""
    (table, i, a), (same, j, b) = one.args, other.args
    if one.name == "distinct_at()":
        return implies(and_(eq(table, same), eq(a, b)), eq(i, j))
    return implies(eq(table, same), and_(implies(le(i, j), le(a, b)), implies(le(j, i), le(b, a))))


class Division(NamedTuple):
    dividend: Term
    divisor: Term
    quotient: Term
    remainder: Term

    def rule(self) -> Term:
        """That these are the results of C's division, unless the divisor is zero."""
        dividend, divisor, quotient, remainder = self
        size = ite(le(ZERO, divisor), divisor, scale(divisor, -1))
        holds = and_(
            eq(dividend, add(mul(quotient, divisor), remainder)),
            implies(le(ZERO, dividend), and_(le(ZERO, remainder), lt(remainder, size))),
            implies(lt(dividend, ZERO), and_(le(remainder, ZERO), lt(scale(size, -1), remainder))),
        )
        return implies(ne(divisor, ZERO), holds)


class Purifier:
    """With `bits`, bit operations stay, and what has no bounds is taken to be below `cap`.

    With `deep`, calls are congruent too and floats are compared exactly, which draws in their
    arguments. With `split`, an operand that has few values is gone through case by case.
    """

    def __init__(self, bits: bool, cap: Bound, deep: bool, split: bool) -> None:
        self._bits, self._cap, self._deep, self._split = bits, cap, deep, split
        self.definitions: list[Term] = []
        self.divisions: list[Division] = []
        """Those whose divisor is no constant."""
        self.applications: dict[Term, Term] = {}
        """Each application, as it stood in the goal, and its variable."""
        self.exact = True
        self.bitwise = False
        """Whether some bit operation was left vague."""
        self.capped = False
        self._done: dict[Term, Term] = {}
        self._variables: dict[tuple[str, Term], Term] = {}
        self._domains: dict[Term, list[int]] = {}
        self._operations: dict[Term, Term] = {}
        self._mirror, self._other = mirror(), mirror(turns=False)
        self._numbers = itertools.count(1)

    def __call__(self, term: Term) -> Term:
        if term not in self._done:
            self._done[term] = self._pure(term)
        return self._done[term]

    def _pure(self, term: Term) -> Term:
        if term.op is Op.VAR:
            return self._capped(term.name, term) if term.high - term.low == INF else term
        if term.op is Op.APP:
            if term.name == "other()":
                return self(self._other(term.args[0]))
            result = self.applications[term] = self._fresh(term.name.strip("?()"), term, term)
            return result
        rebuilt = rebuild(term, [self(part) for part in term.args])
        if rebuilt is not term and rebuilt.op is not term.op:
            return self(rebuilt)
        return self._define(rebuilt)

    def _fresh(self, role: str, key: Term, like: Term) -> Term:
        """A variable with the bounds of `like`. Twins in the two threads differ in their side
        alone."""
        if (role, key) not in self._variables:
            image = self._mirror(key)  # It may simplify, and is then the twin of another term.
            twin = self._variables.get((role, image)) if self._mirror(image) is key else None
            if twin is not None and twin.op is Op.VAR and side_of(twin.name):
                made = self._mirror(twin)
            else:
                sides = {side_of(t.name) for t in walk(key) if t.op is Op.VAR} - {0}
                prefix = f"{sides.pop()}@" if len(sides) == 1 else ""
                made = self._capped(f"{prefix}#{role}.{next(self._numbers)}", like)
            self._variables[role, key] = made
        return self._variables[role, key]

    def _capped(self, name: str, like: Term) -> Term:
        low = min(-self._cap, like.high) if like.low == -INF else like.low
        high = max(self._cap, like.low) if like.high == INF else like.high
        self.capped |= (low, high) != (like.low, like.high)
        return variable(name, low, high, like.flags & POINTER if like.op is Op.VAR else 0)

    def _define(self, term: Term) -> Term:
        """`term` has pure arguments."""
        if term not in self._operations:
            self._operations[term] = self._operation(term)
        return self._operations[term]

    def _operation(self, term: Term) -> Term:
        op = term.op
        if op in (Op.DIV, Op.MOD):
            native = self._bits and term.data & (term.data - 1) == 0
            return term if native else self._floor_division(term)
        if op is Op.POW:
            return self._power(term)
        if op is Op.UNSIGNED:
            operand, modulus = term.args[0], 1 << term.data
            wrapped = plus(operand, modulus) if operand.low >= -modulus else mod(operand, modulus)
            return ite(lt(operand, ZERO), self(wrapped), operand)
        if op in (Op.QUOT, Op.REM):
            return self._by_values(term, 1) or self._division(term)
        if op in _BIT_OPS and not self._bits:
            return self._by_values(term, 0) or self._by_values(term, 1) or self._bit_operation(term)
        return term

    def domain(self, term: Term) -> list[int] | None:
        """Every value of a pure term, if they are few."""
        if term.high - term.low < _FEW_VALUES:
            return list(range(int(term.low), int(term.high) + 1))
        if term.op is Op.ITE and term not in self._domains:
            then = self.domain(term.args[1])
            otherwise = then and self.domain(term.args[2])
            values = sorted({*then, *otherwise}) if then and otherwise else []
            self._domains[term] = values if len(values) <= _MAX_CASES else []
        if term.op is Op.SUM and len(term.args) == 1:
            constant, (factor,) = term.data
            return [constant + factor * value for value in self.domain(term.args[0]) or ()] or None
        return self._domains.get(term) or None

    def _by_values(self, term: Term, position: int) -> Term | None:
        operand = term.args[position]
        values = self.domain(operand) if self._split and not operand.is_const else None
        if not values:
            return None
        arguments, result = list(term.args), None
        for value in reversed(values):
            arguments[position] = const(value)
            case = self(rebuild(term, arguments))
            result = case if result is None else ite(eq(operand, const(value)), case, result)
        return result

    def _floor_division(self, term: Term) -> Term:
        whole, part = (make(op, term.args, term.data) for op in (Op.DIV, Op.MOD))
        known = ("quotient", whole) in self._variables
        quotient, remainder = (
            self._fresh("quotient", whole, whole),
            self._fresh("remainder", whole, part),
        )
        if not known:
            self.definitions.append(eq(term.args[0], add(scale(quotient, term.data), remainder)))
        return quotient if term.op is Op.DIV else remainder

    def _division(self, term: Term) -> Term:
        dividend, divisor = term.args
        whole, part = (make(op, term.args) for op in (Op.QUOT, Op.REM))
        known = ("quotient", whole) in self._variables
        quotient, remainder = (
            self._fresh("quotient", whole, whole),
            self._fresh("remainder", whole, part),
        )
        if not known:
            self.divisions.append(Division(dividend, divisor, quotient, remainder))
            self.definitions.append(self.divisions[-1].rule())
        return quotient if term.op is Op.QUOT else remainder

    def _power(self, term: Term) -> Term:
        """A table of the first powers. Past it, only that they keep growing is known."""
        (exponent,), base = term.args, term.data
        first = int(min(max(exponent.low, 0), 300))
        last = int(min(exponent.high, first + _MAX_CASES - 2))
        # Under a cap, one value past the table stands for all, so that no exponent is ruled out.
        top = base ** (last + 1) if exponent.high > last and self._cap < INF else term.high
        result = self._fresh("power", term, variable("power", term.low, top))
        self.capped |= top != term.high
        for number in range(first, last + 1):
            applies = le(exponent, ZERO) if number == 0 else eq(exponent, const(number))
            self.definitions.append(implies(applies, eq(result, const(base**number))))
        if exponent.high <= last:
            self._domains[result] = [base**number for number in range(first, last + 1)]
            return result
        self.exact = False
        beyond = lt(const(last), exponent)
        self.definitions.append(implies(beyond, le(const(base ** (last + 1)), result)))
        for other, value in self._operations.items():
            if other.op is Op.POW and other.data == base and result.high == value.high == INF:
                for (low, x), (high, y) in itertools.permutations(
                    ((exponent, result), (other.args[0], value))
                ):
                    self.definitions.append(implies(le(low, high), le(x, y)))
                    grows = and_(lt(low, high), lt(ZERO, high))
                    self.definitions.append(implies(grows, le(scale(x, base), y)))
        return result

    def _bit_operation(self, term: Term) -> Term:
        left, right = term.args
        narrow = [t.high for t in term.args if t.low >= 0 and t.high < 1 << _MAX_SPLIT_BITS]
        if narrow:
            width = int(min(narrow)).bit_length()
            both = zip(self._bits_of(left, width), self._bits_of(right, width), strict=True)
            shared = combination(
                0, [(ite(and_(x, y), ONE, ZERO), 1 << i) for i, (x, y) in enumerate(both)]
            )
        else:
            shared = self._vague_conjunction(left, right)
        twice = {Op.BITAND: None, Op.BITOR: 1, Op.BITXOR: 2}[term.op]
        value = (
            shared if twice is None else combination(0, [(left, 1), (right, 1), (shared, -twice)])
        )
        result = self._fresh(term.op.name.lower(), term, term)
        self.definitions.append(eq(result, value))
        return result

    def _bits_of(self, term: Term, width: int) -> list[Term]:
        low = self(mod(term, 1 << width))
        known = ("bit0", low) in self._variables
        one_bit = variable("bit", 0, 1)
        count = int(low.high).bit_length()
        bits = [self._fresh(f"bit{i}", low, one_bit) for i in range(count)]
        if not known:
            self.definitions.append(
                eq(low, combination(0, [(b, 1 << i) for i, b in enumerate(bits)]))
            )
        return [eq(bit, ONE) for bit in bits] + [FALSE] * (width - count)

    def _vague_conjunction(self, left: Term, right: Term) -> Term:
        self.exact, self.bitwise = False, True
        whole = make(Op.BITAND, (left, right))
        result = self._fresh("mask", whole, whole)
        for operand in (left, right):
            self.definitions.append(
                implies(le(ZERO, operand), and_(le(ZERO, result), le(result, operand)))
            )
        return result

    def finish(self) -> None:
        """Relate the applications to one another, which may bring up more of them."""
        groups: dict[tuple[str, int], list[Term]] = defaultdict(list)
        position = 0
        while position < len(self.applications):
            for term in list(self.applications)[position:]:
                position += 1
                group = groups[term.name, len(term.args)]
                for earlier in self._related(term, group):
                    self._relate(term, earlier)
                group.append(term)
                if self._deep and (test := float_test(term.name.removesuffix(CALL), term.args)):
                    self.definitions.append(eq(self(term), self(ite(test, ONE, ZERO))))

    def _related(self, term: Term, earlier: list[Term]) -> list[Term]:
        is_call = term.name.endswith(CALL) and term.name not in (*_ALWAYS_CONGRUENT, *RELATIONS)
        if not is_call and len(earlier) < _MAX_CONGRUENT:
            return earlier
        if is_call and not self._deep:
            return []
        return [other for other in earlier if other is self._mirror(term)]

    def _relate(self, one: Term, other: Term) -> None:
        x, y = self.applications[one], self.applications[other]
        if one.name == "reserves()":
            (counter, start, size), (same, later, extent) = (
                [*map(self, t.args)] for t in (one, other)
            )
            distinct = self._distinct_draws(one.args[1], other.args[1])
            disjoint = or_(le(add(start, size), later), le(add(later, extent), start))
            holds = and_(eq(x, ONE), eq(y, ONE), eq(counter, same), distinct)
            self.definitions.append(implies(holds, disjoint))
        elif one.name in RELATIONS:
            holds = and_(eq(x, ONE), eq(y, ONE))
            self.definitions.append(implies(holds, self(in_order(one, other))))
        elif (alike := all_of(map(eq, one.args, other.args))) is not FALSE:
            self.definitions.append(implies(self(alike), eq(x, y)))

    def _distinct_draws(self, one: Term, other: Term) -> Term:
        """That two tickets come from two draws. The arguments of one say who drew it, and when.

        A thread may hold another's ticket, so it is not enough that they are on different sides.
        """
        if one.op is not Op.APP or other.op is not Op.APP:
            return FALSE
        if one.name != other.name or len(one.args) != len(other.args):
            return TRUE
        return not_(self(all_of(map(eq, one.args, other.args))))
