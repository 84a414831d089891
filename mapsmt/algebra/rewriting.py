"""Substitution. Terms are built anew, so they simplify as their parts become known."""

from __future__ import annotations

import functools
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from mapsmt.algebra import arithmetic, logic, machine
from mapsmt.algebra.linear import combination, const
from mapsmt.algebra.terms import Op, Term, make
from mapsmt.core.functions import FUNCTIONS

CALL = "()"
"""Ends the name of an application that is a call of a function in `FUNCTIONS`."""


def apply(arguments: Sequence[Term], data: tuple[str, Any, Any, int]) -> Term:
    name = data[0]
    if name.endswith(CALL) and all(argument.is_const for argument in arguments):
        try:
            return const(FUNCTIONS[name.removesuffix(CALL)].compute(*[a.data for a in arguments]))
        except ArithmeticError:
            pass  # The value is not certain, so it stays an unknown.
    return make(Op.APP, tuple(arguments), data)


_BUILDERS: dict[Op, Callable[[Sequence[Term], Any], Term]] = {
    Op.APP: apply,
    Op.SUM: lambda a, data: combination(data[0], zip(a, data[1], strict=True)),
    Op.PRODUCT: lambda a, _: functools.reduce(arithmetic.mul, a),
    Op.DIV: lambda a, data: arithmetic.div(a[0], data),
    Op.MOD: lambda a, data: arithmetic.mod(a[0], data),
    Op.QUOT: lambda a, _: arithmetic.quot(*a),
    Op.REM: lambda a, _: arithmetic.rem(*a),
    Op.POW: lambda a, data: arithmetic.power(data, a[0]),
    Op.BITAND: lambda a, _: arithmetic.bitwise(Op.BITAND, *a),
    Op.BITOR: lambda a, _: arithmetic.bitwise(Op.BITOR, *a),
    Op.BITXOR: lambda a, _: arithmetic.bitwise(Op.BITXOR, *a),
    Op.MIN: lambda a, _: logic.minimum(*a),
    Op.MAX: lambda a, _: logic.maximum(*a),
    Op.UNSIGNED: lambda a, data: machine.unsigned(a[0], data),
    Op.CONVERT: lambda a, data: machine.convert(a[0], data),
    Op.ITE: lambda a, _: logic.ite(*a),
    Op.LE: lambda a, _: logic.nonpositive(*a),
    Op.EQ: lambda a, _: logic.is_zero(*a),
    Op.NOT: lambda a, _: logic.not_(*a),
    Op.AND: lambda a, _: logic.all_of(a),
    Op.OR: lambda a, _: logic.any_of(a),
    Op.FORALL: lambda a, _: logic.forall(*a),
    Op.FACT: lambda a, data: logic.fact(a[0], data),
}


def rebuild(term: Term, arguments: Sequence[Term]) -> Term:
    """`term` with other arguments."""
    if tuple(arguments) == term.args:
        return term
    return _BUILDERS[term.op](arguments, term.data)


class Substitution:
    """Replaces terms by terms, all at once. It remembers its work from one call to the next."""

    def __init__(self, mapping: Mapping[Term, Term]) -> None:
        self._done = {old: new for old, new in mapping.items() if not old.is_const}
        self._mask = 0
        for old in self._done:
            self._mask |= old.mask

    def __call__(self, term: Term) -> Term:
        if not term.mask & self._mask:
            return term
        result = self._done.get(term)
        if result is None:
            result = self._done[term] = rebuild(term, [self(part) for part in term.args])
        return result


def substitute(term: Term, mapping: Mapping[Term, Term]) -> Term:
    return Substitution(mapping)(term)


class Rewriter:
    """Applies `rule` to each term that has one of `flags`, after its arguments."""

    def __init__(self, rule: Callable[[Term], Term], flags: int = 0) -> None:
        self._rule, self._flags = rule, flags
        self._done: dict[Term, Term] = {}

    def __call__(self, term: Term) -> Term:
        if self._flags and not term.flags & self._flags:
            return term
        result = self._done.get(term)
        if result is None:
            rebuilt = rebuild(term, [self(part) for part in term.args])
            result = self._done[term] = self._rule(rebuilt)
        return result
