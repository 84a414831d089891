"""The meaning of `popc`, `clz`, `ffs` and `brev`, spelt out bit by bit.

That is done only for bounded values that hold no data, such as a thread's number. On data the range
of the result is mostly all that matters, and the bits would cost the solver much.
"""

from __future__ import annotations

import functools
from collections.abc import Callable

from mapsmt.algebra.arithmetic import div, mod
from mapsmt.algebra.linear import ONE, ZERO, combination, const
from mapsmt.algebra.logic import eq, ite, le
from mapsmt.algebra.terms import DATA, Term

_WIDTHS = (32, 64)


def _ones(term: Term, bits: list[Term], width: int) -> Term:
    return combination(0, [(bit, 1) for bit in bits])


def _reversed(term: Term, bits: list[Term], width: int) -> Term:
    return combination(0, [(bit, 1 << width - 1 - i) for i, bit in enumerate(bits)])


def _leading_zeros(term: Term, bits: list[Term], width: int) -> Term:
    result = const(width)
    for i in range(len(bits)):
        result = ite(le(const(1 << i), term), const(width - 1 - i), result)
    return result


def _first_set(term: Term, bits: list[Term], width: int) -> Term:
    result = ZERO
    for i, bit in reversed(list(enumerate(bits))):
        result = ite(eq(bit, ONE), const(i + 1), result)
    return result


def _spelt(rule: Callable[[Term, list[Term], int], Term], width: int, term: Term) -> Term | None:
    if term.flags & DATA or term.low < 0 or term.high >= 1 << width:
        return None
    bits = [mod(div(term, 1 << i), 2) for i in range(int(term.high).bit_length())]
    return rule(term, bits, width)


_RULES = {"popc": _ones, "brev": _reversed, "clz": _leading_zeros, "ffs": _first_set}
BIT_COUNTS: dict[str, Callable[[Term], Term | None]] = {
    f"{name}{width}": functools.partial(_spelt, rule, width)
    for name, rule in _RULES.items()
    for width in _WIDTHS
}
