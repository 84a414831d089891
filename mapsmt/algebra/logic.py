"""Truth values, and the choice between two integers.

Operands keep their order, so a test that guards a division stays in front of it.
"""

from __future__ import annotations

import math
from collections.abc import Iterable

from mapsmt.algebra.linear import add, parts, polynomial, scale, sub
from mapsmt.algebra.terms import Op, Term, make, mentions

TRUE = make(Op.BOOL, (), True)
FALSE = make(Op.BOOL, (), False)
_MAX_FLATTENED = 12
"""A longer conjunction stays one operand, so that guards along a path share their prefixes."""
_MAX_CASES = 8


def truth(value: bool) -> Term:
    return TRUE if value else FALSE


def le(left: Term, right: Term) -> Term:
    return nonpositive(sub(left, right))


def lt(left: Term, right: Term) -> Term:
    return nonpositive(scale(sub(left, right), 1, 1))


def eq(left: Term, right: Term) -> Term:
    return is_zero(sub(left, right))


def ne(left: Term, right: Term) -> Term:
    return not_(eq(left, right))


def nonpositive(term: Term) -> Term:
    if term.high <= 0 or term.low > 0:
        return truth(term.high <= 0)
    constant, coefficients = parts(term)
    if len(coefficients) == 1 and (cases := _by_cases(Op.LE, constant, coefficients)):
        return cases
    divisor = math.gcd(*coefficients.values())
    if divisor > 1:
        term = polynomial(
            -(-constant // divisor), {m: c // divisor for m, c in coefficients.items()}
        )
    return make(Op.LE, (term,))


def is_zero(term: Term) -> Term:
    if term.high < 0 or term.low > 0 or term.is_const:
        return truth(term.is_const and term.data == 0)
    constant, coefficients = parts(term)
    divisor = math.gcd(*coefficients.values())
    if constant % divisor:
        return FALSE
    if len(coefficients) == 1 and (cases := _by_cases(Op.EQ, constant, coefficients)):
        return cases
    if next(iter(coefficients.values())) < 0:
        divisor = -divisor
    if divisor != 1:
        term = polynomial(constant // divisor, {m: c // divisor for m, c in coefficients.items()})
    return make(Op.EQ, (term,))


def _by_cases(op: Op, constant: int, coefficients: dict[Term, int]) -> Term | None:
    """Push a comparison into a choice among constants: C's tests come as such choices."""
    ((term, coefficient),) = coefficients.items()
    if not is_table(term):
        return None
    compare = nonpositive if op is Op.LE else is_zero
    test, then, otherwise = term.args
    yes, no = (compare(scale(branch, coefficient, constant)) for branch in (then, otherwise))
    return choose(test, yes, no)


def is_table(term: Term) -> bool:
    """Whether `term` is a choice among a few constants."""
    pending, cases = [term], 0
    while pending and cases <= _MAX_CASES:
        part = pending.pop()
        if part.op is Op.ITE:
            pending += part.args[1:]
            cases += 1
        elif not part.is_const:
            return False
    return 0 < cases <= _MAX_CASES


def not_(term: Term) -> Term:
    if term.negation is None:
        if term.op is Op.BOOL:
            term.negation = truth(not term.data)
        elif term.op is Op.NOT:
            term.negation = term.args[0]
        elif term.op is Op.LE:
            term.negation = make(Op.LE, (scale(term.args[0], -1, 1),))
        else:
            term.negation = make(Op.NOT, (term,))
    return term.negation


def _connect(op: Op, terms: Iterable[Term], neutral: Term, absorbing: Term) -> list[Term] | None:
    operands: dict[Term, None] = {}
    wholes: set[Term] = set()
    for term in terms:
        if wholes and not_(term) in wholes:
            return None
        wholes.add(term)
        flat = term.op is op and len(term.args) <= _MAX_FLATTENED
        for operand in term.args if flat else (term,):
            if operand is absorbing or (operands and not_(operand) in operands):
                return None
            if operand is not neutral:
                operands[operand] = None
    return list(operands)


def all_of(terms: Iterable[Term]) -> Term:
    operands = _connect(Op.AND, terms, TRUE, FALSE)
    if not operands:
        return truth(operands is not None)
    return operands[0] if len(operands) == 1 else make(Op.AND, tuple(operands))


def any_of(terms: Iterable[Term]) -> Term:
    operands = _connect(Op.OR, terms, FALSE, TRUE)
    if not operands:
        return truth(operands is None)
    if len(operands) == 2:
        first, second = (t.args if t.op is Op.AND else (t,) for t in operands)
        if shared := common_prefix(first, second):
            return and_(*first[:shared], or_(all_of(first[shared:]), all_of(second[shared:])))
    return operands[0] if len(operands) == 1 else make(Op.OR, tuple(operands))


def common_prefix(first: tuple[Term, ...], second: tuple[Term, ...]) -> int:
    pairs = enumerate(zip(first, second, strict=False))
    return next((i for i, (a, b) in pairs if a is not b), min(len(first), len(second)))


def and_(*terms: Term) -> Term:
    return all_of(terms)


def or_(*terms: Term) -> Term:
    return any_of(terms)


def implies(premise: Term, conclusion: Term) -> Term:
    return or_(not_(premise), conclusion)


def choose(test: Term, then: Term, otherwise: Term) -> Term:
    """`test ? then : otherwise`, for truth values."""
    if then is otherwise:
        return then
    if then is TRUE or otherwise is TRUE:
        return or_(test, otherwise) if then is TRUE else or_(not_(test), then)
    return or_(and_(test, then), and_(not_(test), otherwise))


def conjuncts(*terms: Term) -> list[Term]:
    """The conjunction of `terms`, taken apart as far as it goes."""
    found: dict[Term, None] = {}
    seen: set[Term] = set()
    pending = list(reversed(terms))
    while pending:
        term = pending.pop()
        if term in seen or term is TRUE:
            continue
        seen.add(term)
        if term.op is Op.AND:
            pending += reversed(term.args)
        elif term.op is Op.NOT and term.args[0].op is Op.OR:
            pending += [not_(operand) for operand in reversed(term.args[0].args)]
        else:
            found[term] = None
    return list(found)


def forall(variable: Term, low: Term, high: Term, body: Term) -> Term:
    """It may stand only where making it true makes the whole formula more true."""
    empty = le(high, low)
    if empty is TRUE or not mentions(body, [variable]):
        return or_(empty, body)
    return make(Op.FORALL, (variable, low, high, body))


def fact(condition: Term, about: str) -> Term:
    """A condition that only pins down the function `about`; it stands where `forall` may."""
    return condition if condition is TRUE else make(Op.FACT, (condition,), about)


def minimum(left: Term, right: Term) -> Term:
    return _extreme(Op.MIN, left, right)


def maximum(left: Term, right: Term) -> Term:
    return _extreme(Op.MAX, left, right)


def _extreme(op: Op, left: Term, right: Term) -> Term:
    difference = sub(left, right)
    if difference.high <= 0 or difference.low >= 0:
        return left if (difference.high <= 0) == (op is Op.MIN) else right
    return make(op, (left, right) if left.order <= right.order else (right, left))


def ite(test: Term, then: Term, otherwise: Term) -> Term:
    if test.op is Op.BOOL or then is otherwise:
        return otherwise if test is FALSE else then
    if test.op is Op.NOT:
        return ite(test.args[0], otherwise, then)
    if then.op is Op.ITE and then.args[0] is test:
        return ite(test, then.args[1], otherwise)
    if otherwise.op is Op.ITE and otherwise.args[0] is test:
        return ite(test, then, otherwise.args[2])
    if test.op is Op.LE and test.mask == then.mask | otherwise.mask:
        if test is le(then, otherwise) or test is lt(then, otherwise):
            return minimum(then, otherwise)
        if test is le(otherwise, then) or test is lt(otherwise, then):
            return maximum(then, otherwise)
    # What both branches share stays outside, where a loop's step or a pointer's array is looked
    # for.
    (a, xs), (b, ys) = parts(then), parts(otherwise)
    shared = {monomial: c for monomial, c in xs.items() if ys.get(monomial) == c}
    if not shared:
        return make(Op.ITE, (test, then, otherwise))
    inner_then = polynomial(a, {m: c for m, c in xs.items() if m not in shared})
    inner_otherwise = polynomial(b, {m: c for m, c in ys.items() if m not in shared})
    return add(ite(test, inner_then, inner_otherwise), polynomial(0, shared))
