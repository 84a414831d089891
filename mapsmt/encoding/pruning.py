"""Settle pairs of accesses by range and residue, with no solver.

Two indices that meet give one linear equation over bounded atoms. Where the atoms with small
coefficients cannot add up to a step of the others, the equation splits, as a number does into its
digits. A pair is settled when a digit cannot be met, or when the digits make the two threads one.
Everything here may fail to settle a pair, but never settles one that can meet.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from mapsmt.algebra.arithmetic import div
from mapsmt.algebra.linear import add as add_terms
from mapsmt.algebra.linear import parts, polynomial, scale, variable
from mapsmt.algebra.logic import FALSE
from mapsmt.algebra.ranges import implied_ranges
from mapsmt.algebra.rewriting import substitute
from mapsmt.algebra.terms import INF, THREAD, Bound, Op, Range, Term, range_given
from mapsmt.phases.pairs import Pair

Known: TypeAlias = dict[Term, Range]


class Footprint(NamedTuple):
    """Up to `size` locations from `indices` on, touched by a thread of which `known` holds."""

    indices: tuple[Term, ...]
    size: Bound
    known: Known

    def range_of(self, term: Term) -> Range:
        if not self.known or term.op is Op.VAR:
            return self.known.get(term) or (term.low, term.high)
        return range_given(term, self.known)


class _Digit(NamedTuple):
    coefficient: int
    low: Bound
    high: Bound
    atom: Term | None


def _in_order(footprints: Sequence[Footprint], positions: Iterable[int]) -> list[tuple[Range, int]]:
    def extent(position: int) -> Range:
        indices, size, _ = footprint = footprints[position]
        low, high = footprint.range_of(indices[-1]) if indices else (0, 0)
        return low, high + size

    return sorted((extent(position), position) for position in positions)


def neighbours(
    footprints: Sequence[Footprint], positions: Iterable[int]
) -> Iterator[tuple[int, int]]:
    """The pairs whose ranges overlap, each once, and each footprint with itself."""
    active: list[tuple[Bound, int]] = []
    for (low, high), position in _in_order(footprints, positions):
        active = [(end, earlier) for end, earlier in active if end > low] + [(high, position)]
        yield from ((earlier, position) for _, earlier in active)


def clusters(footprints: Sequence[Footprint]) -> Iterator[list[int]]:
    """The positions of the footprints, in groups whose ranges do not overlap one another."""
    group: list[int] = []
    end = -INF
    for (low, high), position in _in_order(footprints, range(len(footprints))):
        if group and low >= end:
            yield sorted(group)
            group = []
        group.append(position)
        end = max(end, high)
    if group:
        yield sorted(group)


def envelope(footprints: Sequence[Footprint]) -> Footprint:
    """One footprint that covers them all: what their indices share, plus any multiple of a
    stride."""
    indices = []
    for dimension, terms in enumerate(zip(*(f.indices for f in footprints), strict=True)):
        (constant, first), *others = map(parts, dict.fromkeys(terms))
        shared = {m: c for m, c in first.items() if all(o.get(m) == c for _, o in others)}
        stride = math.gcd(*(c for m, c in first.items() if m not in shared))
        for own_constant, coefficients in others:
            differing = (c for m, c in coefficients.items() if m not in shared)
            stride = math.gcd(stride, own_constant - constant, *differing)
        anything = scale(variable(f"#any{dimension}", flags=THREAD), stride)
        indices.append(add_terms(polynomial(constant, shared), anything))
    return Footprint(tuple(indices), max(footprint.size for footprint in footprints), {})


def footprint(indices: tuple[Term, ...], size: Term, *conditions: Term) -> Footprint | None:
    """`None` if the conditions cannot hold."""
    known = implied_ranges(conditions)
    return None if known is None else Footprint(indices, size.high, known)


class Pruner:
    def __init__(self, pair: Pair) -> None:
        self._pair = pair
        self._coincide: dict[frozenset[Term], bool] = {}

    def apart(self, a: Footprint, b: Footprint) -> bool:
        """Whether no two threads of the pair's level can meet at these."""
        equal = {
            atom
            for atom, (low, high) in a.known.items()
            if low == high and b.known.get(atom) == (low, high)
        }
        windows: list[Range] = [(0, 0)] * (len(a.indices) - 1) + [(1 - b.size, a.size - 1)]
        equations = list(zip(a.indices, b.indices, windows, strict=False))
        revealed: set[Term] = set()
        while equations:
            if not self._solve(a, b, *equations.pop(), equal):
                return True
            while wholes := [whole for whole in _wholes(equal) if whole not in revealed]:
                revealed.update(wholes)
                equations += [(whole, whole, (0, 0)) for whole in wholes if whole.op is Op.SUM]
                equal.update(wholes)
        return self._one_thread(frozenset(atom for atom in equal if atom.op is Op.VAR))

    def _solve(
        self, a: Footprint, b: Footprint, left: Term, right: Term, window: Range, equal: set[Term]
    ) -> bool:
        """Whether `left + window == right` may hold. Adds the atoms that it makes equal."""
        (constant, ours), (other_constant, theirs) = parts(left), parts(right)
        digits = [_Digit(1, *window, None)]
        for atom in ours | theirs:
            one, two = ours.get(atom, 0), -theirs.get(atom, 0)
            (low, high), (other_low, other_high) = a.range_of(atom), b.range_of(atom)
            if atom.flags & self._pair.private and atom not in equal:
                digits += [_Digit(one, low, high, atom), _Digit(two, other_low, other_high, atom)]
            elif max(low, other_low) > min(high, other_high):
                return False
            else:
                digits.append(_Digit(one + two, max(low, other_low), min(high, other_high), None))
        constant += sum(d.coefficient * int(d.low) for d in digits if d.low == d.high)
        digits = [d for d in digits if d.coefficient and d.low != d.high]
        digits.sort(key=lambda digit: abs(digit.coefficient))
        return _split(constant - other_constant, digits, equal)

    def _one_thread(self, equal: frozenset[Term]) -> bool:
        if equal not in self._coincide:
            merged = {self._pair.second(atom): self._pair.first(atom) for atom in equal}
            self._coincide[equal] = substitute(self._pair.distinct, merged) is FALSE
        return self._coincide[equal]


def _wholes(equal: set[Term]) -> list[Term]:
    """The terms whose quotient and remainder are both among `equal`."""
    remainders = sorted((atom for atom in equal if atom.op is Op.MOD), key=lambda atom: atom.order)
    return [atom.args[0] for atom in remainders if div(atom.args[0], atom.data) in equal]


def _split(constant: int, digits: list[_Digit], equal: set[Term]) -> bool:
    """Whether `constant` and the digits may add up to 0."""
    steps = list(itertools.accumulate((d.coefficient for d in reversed(digits)), math.gcd))[::-1]
    low: Bound = constant
    high: Bound = constant
    for position, (digit, step) in enumerate(zip(digits, map(abs, steps), strict=True)):
        if low != -INF and high != INF:
            least, most = -(-int(low) // step), int(high) // step
            if least > most:
                return False
            if least == most and position:
                carry = least * step
                lower = _split(constant - carry, digits[:position], equal)
                return lower and _split(carry, digits[position:], equal)
        ends = digit.coefficient * digit.low, digit.coefficient * digit.high
        low, high = low + min(ends), high + max(ends)
    if len(digits) == 2 and constant == 0:
        one, two = digits
        if one.atom and one.atom is two.atom and one.coefficient == -two.coefficient:
            equal.add(one.atom)
    return low <= 0 <= high
