"""Which of a caller's values say where an array's cells lie, as opposed to data, flags and sizes.

It is read off the kernel as its launch has it, so what the host code fixes is not among them.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from mapsmt.algebra.linear import content, parts
from mapsmt.algebra.terms import DATA, INF, Bound, Op, Term, walk
from mapsmt.checking.grading.outline import (
    VARYING,
    Limit,
    Outline,
    arithmetic,
    coordinates,
    indices,
    limits,
    split,
    writes,
)
from mapsmt.phases.paths import Occurrence


def tested(outline: Outline, accesses: Sequence[Occurrence]) -> list[Limit]:
    """Each test, clamp and division that sets something varying against a size."""
    terms = list(walk(*outline.subject.symbols.conditions, *(o.guard for o in accesses)))
    terms += walk(*indices(accesses))
    found = list(limits(terms, sides=(1, -1)))
    for term in (t for t in terms if t.op in (Op.QUOT, Op.REM, Op.MIN) and t.flags & VARYING):
        found += [Limit(term, part) for part in term.args if not part.flags & VARYING]
    return list(dict.fromkeys(found))


def bounded_by(outline: Outline) -> dict[Term, set[Term]]:
    """The sizes of the problem, each with the coordinates and iterations that it bounds."""
    sizes: dict[Term, set[Term]] = defaultdict(set)
    for counter, bound in tested(outline, outline.everywhere):
        for size in outline.parameters(bound):
            sizes[size] |= coordinates(counter)
    return dict(sizes)


class Roles:
    def __init__(self, outline: Outline, sizes: dict[Term, set[Term]], array: str) -> None:
        self.outline, self._sizes = outline, sizes
        self.accesses = outline.accesses.get(array, [])
        self.limits = tested(outline, self.accesses)
        self._indices = indices(self.accesses)
        placing = (index for index in indices(writes(self.accesses)) if index.flags & DATA)
        reading = [each for each in self.accesses if each.touch.statement.mode.value != "write"]
        self.updates = not set(placing).isdisjoint(indices(reading))
        """Whether data picks a cell that is then read and written, as in a histogram."""
        stored = {o.indices for o in self.accesses if o.touch.statement.mode.value == "write"}
        self.reads_back = any(each.indices in stored for each in reading)
        self.parameters = outline.parameters(*self._indices)
        self.involved = outline.parameters(*self._indices, *(bound for _, bound in self.limits))

    @cached_property
    def strides(self) -> list[Term]:
        """The parameters of the indices that bound nothing: strides, margins and offsets."""
        return [each for each in self.parameters if each not in self._sizes]

    @cached_property
    def weights(self) -> dict[Term, set[Term]]:
        """The parameters that multiply something varying, with the coordinates of that."""
        found: dict[Term, set[Term]] = defaultdict(set)
        for term in arithmetic(*self._indices):
            if term.op is Op.PRODUCT and term.flags & VARYING:
                varying, weight = split(term)
                for each in self.outline.parameters(weight):
                    found[each] |= coordinates(varying)
        return found

    @cached_property
    def counts(self) -> list[Term]:
        """The parameters for which 0 is odd: all but offsets."""
        ends = (m for _, bound in self.limits for m, c in parts(bound)[1].items() if c > 0)
        return [*self.weights, *self.outline.parameters(*ends)]

    @cached_property
    def scales(self) -> list[str]:
        """The floats that go into the place of a plain store."""
        found = arithmetic(*indices(() if self.updates else writes(self.accesses)))
        return [t.name for t in found if t.op is Op.VAR and t.name in self.outline.floats]

    def is_wrong_extent(self, size: Term) -> bool:
        """As `height` is in `image[y * height + x]`. That a wide enough one helps is no excuse."""
        own = self._sizes.get(size, set()) & coordinates(*self._indices)
        return bool(own) and own <= self.weights.get(size, set())

    @cached_property
    def widths(self) -> list[Term]:
        """The sizes that may be too small for what another value puts into a row."""
        varying = [term for term in arithmetic(*self._indices) if term.flags & VARYING]
        quotients, remainders = (
            self.outline.parameters(*(term.args[1] for term in varying if term.op is op))
            for op in (Op.QUOT, Op.REM)
        )
        rows = [each for each in self.weights if not self.is_wrong_extent(each)]
        stores = all(each.touch.statement.mode.value == "write" for each in self.accesses)
        found = dict.fromkeys(rows + remainders if stores else rows)
        return [each for each in found if each in self._sizes and each not in quotients]

    def weighs(self, index: Term) -> bool:
        """Whether a parameter multiplies some of it."""
        return any(self.outline.parameters(split(each)[1]) for each in parts(index)[1])

    def has_any_value(self, size: Term) -> bool:
        """Whether it is tested element by element, so that it is not meant to be a multiple."""
        own = (counter for counter, bound in self.limits if size in parts(bound)[1])
        return any(content(each) == 1 and each.op not in (Op.QUOT, Op.REM) for each in own)

    def covered(self, size: Term) -> Bound:
        """The greatest value of a size that the launch has threads and iterations for."""
        own = (counter.high + 1 for counter, bound in self.limits if bound is size)
        return max(own, default=INF)
