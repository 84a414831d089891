"""Splits a launch where a condition decides whether two of its pointers are one buffer."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from mapsmt.core.expressions import Address, Binary, Cond, Expr, Num
from mapsmt.frontend.cxx.host.state import Launch
from mapsmt.frontend.cxx.host.terms import based, rules_out
from mapsmt.frontend.cxx.syntax import arithmetic

_MAX_TESTS = 4


def by_buffers(launch: Launch, depth: int = _MAX_TESTS) -> Iterator[Launch]:
    """`k(out, in)` after `out = in_place ? in : spare` is two launches."""
    terms = [launch.arguments[number][offset] for number, offset in launch.pointers]
    bases = [set(bases_of(term)) for term in terms]
    counts = Counter(base for own in bases for base in own)
    tests = (
        base.test
        for term, own in zip(terms, bases, strict=True)
        if isinstance(base := based(term)[0], Cond)
        if any(counts[each] > 1 or isinstance(each, Address) or each in launch.held for each in own)
    )
    test = next(tests, None)
    if test is None or not depth:
        yield launch
        return
    for holds, condition in ((True, test), (False, arithmetic.negation(test))):
        opposite = arithmetic.negation(test) if holds else test
        if opposite not in launch.conditions and not rules_out(launch.conditions, condition):
            arguments = tuple(
                {at: _given(v, test, holds) for at, v in a.items()} for a in launch.arguments
            )
            yield from by_buffers(
                replace(launch, arguments=arguments, conditions=(*launch.conditions, condition)),
                depth - 1,
            )


def bases_of(pointer: Expr) -> Iterator[Expr]:
    base = based(pointer)[0]
    if isinstance(base, Cond):
        yield from (*bases_of(base.then), *bases_of(base.otherwise))
    elif not isinstance(base, Num):
        yield base


def _given(term: Expr, test: Expr, holds: bool) -> Expr:
    match term:
        case Cond(own, then, otherwise) if own == test:
            return _given(then if holds else otherwise, test, holds)
        case Binary("+" | "-" as op, left, right):
            return arithmetic.exact(op, _given(left, test, holds), right)
    return term
