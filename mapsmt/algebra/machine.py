"""C++'s integer conversions, and the assumption that indices fit their types.

Unsigned arithmetic is a ring, so the wrapping of a whole polynomial can wait until its end. There,
a value that is built from open launch sizes and parameters is assumed not to grow past its type,
though it still wraps below zero. Everything else wraps exactly: narrow types, data, and values that
overflow even when all that is open is small, as hashes do.
"""

from __future__ import annotations

import math

from mapsmt.algebra.arithmetic import mod, replace_factors, unwrap
from mapsmt.algebra.linear import add, const, parts, plus, polynomial, sub
from mapsmt.algebra.logic import all_of, lt
from mapsmt.algebra.terms import (
    BLOCK,
    DATA,
    HEAD,
    INF,
    NONLINEAR,
    OPEN,
    POINTER,
    SETTING,
    THREAD,
    Op,
    Range,
    Term,
    bounds,
    make,
    walk,
)
from mapsmt.core.expressions import IntType

_OF_PARAMETERS = (Op.DIV, Op.MOD, Op.BITAND, Op.BITOR, Op.BITXOR)
SHARED_WINDOW = 1 << 24
"""No shared array starts beyond this address, so that 32 bits hold a pointer into one."""
_SMALL = 16
_SMALL_PRODUCT = 1 << 16
_INDEX_BITS = 24
"""Types from this width on hold indices; 24 is that of `__mul24`."""


class ExactType(IntType):
    """A type whose conversions assume nothing, as `--arith bv` asks."""


class SignedResult(IntType):
    """The type of signed arithmetic, which is assumed to fit unless stated sizes overflow it."""


def overflows_as_stated(term: Term, kind: IntType) -> bool:
    """Whether the part of `term` that hangs on nothing open may lie outside the type."""
    if fits(term, kind) or term.flags & (HEAD | POINTER):
        return False
    constant, coefficients = parts(term)
    stated = {m: c for m, c in coefficients.items() if not m.flags & (OPEN | DATA | SETTING)}
    return not fits(polynomial(constant, stated), kind)


def fits(term: Term, kind: IntType) -> bool:
    return kind.low <= term.low and term.high <= kind.high


def wrap(term: Term, kind: IntType) -> Term:
    """The exact conversion."""
    return term if fits(term, kind) else plus(mod(plus(term, -kind.low), 1 << kind.bits), kind.low)


def unsigned(term: Term, bits: int) -> Term:
    if term.low >= 0 or term.high < 0:
        return term if term.low >= 0 else mod(term, 1 << bits)
    return make(Op.UNSIGNED, (term,), bits)


def convert(term: Term, kind: IntType) -> Term:
    """The conversion, under the assumption that indices fit."""
    if term.flags & POINTER and kind.bits == 64:
        return term
    if fits(term, kind):
        return term
    if term.flags & POINTER and kind.bits == 32 and (base := _shared_base(term)):
        return add(base, convert(sub(term, base), type(kind)(32, True)))
    if isinstance(kind, SignedResult) and not term.flags & HEAD:
        return wrap(term, kind) if overflows_as_stated(term, kind) else term
    bare = unwrap(term, 1 << kind.bits)
    if fits(bare, kind):
        return bare
    if bare.flags & HEAD:
        return make(Op.CONVERT, (bare,), kind)
    if not kind.signed and -kind.high <= bare.low and bare.high <= kind.high:
        return unsigned(bare, kind.bits)
    # A lone parameter, or some of its bits, is converted exactly, for the sake of tests such as
    # `(int)n < 0`.
    whole = bare.op is Op.VAR or (bare.op in _OF_PARAMETERS and not bare.flags & (THREAD | BLOCK))
    lone = whole and bare.high != INF and kind.bits >= 32
    if kind.bits < _INDEX_BITS or lone or not _assumed_to_fit(bare, kind):
        return wrap(bare, kind)
    return bare if kind.signed else unsigned(bare, kind.bits)


def _shared_base(pointer: Term) -> Term | None:
    bases = {m: c for m, c in parts(pointer)[1].items() if m.flags & POINTER}
    if list(bases.values()) != [1]:
        return None
    (base,) = bases
    arrays = walk(base, enter=lambda part: bool(part.flags & POINTER))
    shared = all(a.high <= SHARED_WINDOW for a in arrays if a.op is Op.VAR and a.flags & POINTER)
    return base if shared else None


def _assumed_to_fit(term: Term, kind: IntType) -> bool:
    flags = term.flags
    if isinstance(kind, ExactType) or flags & DATA or (flags & SETTING and not flags & NONLINEAR):
        return False
    low, high = _modest(term)
    return bool(flags & (OPEN | SETTING)) and -kind.high <= low and high <= kind.high


def _modest(term: Term) -> Range:
    """The range of `term` when everything open is small."""
    if not term.flags & (OPEN | SETTING | NONLINEAR) or term.op >= Op.BOOL:
        return term.low, term.high
    if term.modest is None:
        if term.op is Op.PRODUCT:
            term.modest = _modest_product([_modest(factor) for factor in term.args])
        elif term.op in (Op.VAR, Op.APP) and not term.flags & (OPEN | SETTING):
            term.modest = term.low, term.high
        elif term.op in (Op.VAR, Op.APP):
            nearest = min(max(term.low, 0), term.high)
            term.modest = max(term.low, nearest - _SMALL), min(term.high, nearest + _SMALL)
        elif term.op is Op.UNSIGNED:
            term.modest = 0, max(_modest(term.args[0])[1], 0)
        else:
            term.modest = bounds(term.op, term.data, [_modest(part) for part in term.args])
    return term.modest


def _modest_product(ranges: list[Range]) -> Range:
    """No launch is large along all its axes at once, so many factors do not make a hash."""
    low, high = bounds(Op.PRODUCT, None, ranges)
    most = max(_SMALL_PRODUCT, _SMALL * max(abs(end) for extent in ranges for end in extent))
    return min(max(low, -most), high), max(min(high, most), low)


def as_index(term: Term) -> Term:
    """Drop the wrapping that an index of open sizes and parameters is assumed not to need."""

    def assumed_idle(factor: Term, _: int) -> bool:
        if factor.op not in (Op.UNSIGNED, Op.MOD) or factor.flags & (DATA | HEAD):
            return False
        operand = factor.args[0]
        if not operand.flags & OPEN:
            return False
        if factor.op is Op.UNSIGNED:
            return True
        constant, coefficients = parts(operand)
        lone = [(m.op, c) for m, c in coefficients.items()] == [(Op.VAR, 1)]
        whole_word = factor.data in (1 << 32, 1 << 64)
        return lone and whole_word and constant in (0, factor.data // 2)

    return replace_factors(term, assumed_idle)


def launch_fits(index: Term) -> Term:
    """The assumption, for an index that data makes wrap exactly, on its part from the launch.

    Without it, `out[*start + i]` would race at 2**32 threads.
    """
    bounded = []
    for wrapped in parts(index)[1]:
        if wrapped.op is Op.MOD and wrapped.data == 1 << 32 and wrapped.flags & (DATA | SETTING):
            coefficients = parts(wrapped.args[0])[1]
            unit = math.gcd(*coefficients.values())  # `(i + delta) * 64` says nothing of `i * 64`.
            launched = {
                m: c // unit
                for m, c in coefficients.items()
                if m.flags & (THREAD | BLOCK) and not m.flags & (DATA | SETTING)
            }
            part = polynomial(0, launched)
            if part.low >= 0 and _assumed_to_fit(part, IntType(32, signed=False)):
                bounded.append(lt(part, const(wrapped.data)))
    return all_of(bounded)
