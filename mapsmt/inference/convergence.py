"""The tiles of a wave that come to a barrier together, if it waits for no lane that does not."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from mapsmt.algebra.linear import const, content
from mapsmt.algebra.logic import conjuncts
from mapsmt.algebra.rewriting import substitute
from mapsmt.algebra.symbols import Symbols
from mapsmt.algebra.terms import Term, mentions
from mapsmt.core.kernel import Barrier
from mapsmt.inference.meetings import same_in_warp

_SAMPLE = 128


def as_tile(symbols: Symbols, barrier: Barrier, path: Sequence[Term]) -> Barrier:
    """The barrier of the widest tiles whose lanes seem to agree on `path`. That they do is proved
    later, as of any tile's barrier. Lanes of two tiles may meet too, which then goes unused."""
    if not barrier.converged:
        return barrier
    first, *others = symbols.signature.threads
    x, width = symbols[first.index], barrier.width
    for test in conjuncts(*path):
        if same_in_warp(symbols, test):
            continue
        if not all(symbols[axis.index].is_const for axis in others):  # a tile lies within a row
            width = math.gcd(width, content(symbols[first.size]))
        if not x.is_const and mentions(test, [x]):
            cases = [substitute(test, {x: const(n)}) for n in range(int(min(x.high + 1, _SAMPLE)))]
            changes = (n for n in range(1, len(cases)) if cases[n] is not cases[n - 1])
            width = math.gcd(width, *changes)
    return replace(barrier, width=width, mask=None, aligned=True) if width > 1 else barrier
