"""A kernel's accesses as its launch has them, for reading off what its callers are meant to do.

What the host code computes is written out here, so only values from out of sight are parameters.
Nothing is proved from an outline, so it may be rough: nothing wraps, and of many accesses it keeps
a sample.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from mapsmt.algebra.linear import (
    content,
    factors,
    monomial,
    parts,
    plus,
    polynomial,
    scale,
    variable,
)
from mapsmt.algebra.rewriting import Rewriter, Substitution
from mapsmt.algebra.terms import BLOCK, DATA, INF, THREAD, Op, Term, walk
from mapsmt.checking.subject import Subject
from mapsmt.core.limits import Deadline
from mapsmt.core.protocol import Mode
from mapsmt.core.signature import HOST
from mapsmt.encoding.chains import with_remainders
from mapsmt.phases.paths import Occurrence, Paths

VARYING = THREAD | BLOCK | DATA
_WORDS = (1 << 32, 1 << 64)
_MAX_OCCURRENCES = 48


class Limit(NamedTuple):
    """That `counter`, which varies, stays below `bound`."""

    counter: Term
    bound: Term


class Outline:
    def __init__(self, subject: Subject, deadline: Deadline) -> None:
        self.subject, symbols, signature = subject, subject.symbols, subject.program.signature
        self.threads = {symbols[axis.index]: symbols[axis.size] for axis in signature.threads}
        self.blocks = {symbols[axis.index]: symbols[axis.size] for axis in signature.blocks}
        launch = {axis.size for axis in (*signature.threads, *signature.blocks)}
        own = [each.name for each in signature.parameters if not each.float_bits]
        self.passed = {n: symbols[n] for n in own if n not in launch and not n.startswith(HOST)}
        """The kernel's integer arguments."""
        untaken = {each.name for each in signature.parameters if not each.takes}
        self._open = untaken.intersection(own) - launch
        names = [*(n for n in own if n in launch), *reversed(self.passed)]
        self.named = Substitution({symbols[name]: variable(name, 0, INF) for name in names})
        """Puts back the kernel's names for what the host code computes, as sizes."""
        found: dict[str, list[Occurrence]] = defaultdict(list)
        for each in Paths(subject.questions.flow, lambda _: False, deadline).after(None):
            found[each.touch.statement.array].append(each)
        plain = Rewriter(lambda term: with_remainders(_unwrapped(term)))
        self.uses = {array: Use(self, _sample(own, plain)) for array, own in found.items()}
        self.sizes: dict[Term, set[Term]] = {}
        """The parameters that bound something, with the coordinates and iterations in that."""
        for counter, bound in (limit for use in self.uses.values() for limit in use.limits):
            for size in self.parameters(bound):
                self.sizes.setdefault(size, set()).update(coordinates(counter))

    def parameters(self, *terms: Term) -> list[Term]:
        """The numbers that the terms compute with: no flag, float, address or launch size."""
        found = (term for term in arithmetic(*terms) if term.op is Op.VAR)
        return [each for each in found if each.name in self._open and each.high > each.low + 1]


class Use:
    """The accesses to one array, and the parameters that say where its cells lie."""

    def __init__(self, outline: Outline, accesses: list[Occurrence]) -> None:
        self.outline, self.accesses, self.indices = outline, accesses, indices(accesses)
        self.writes = [o for o in accesses if o.touch.statement.mode is not Mode.READ]
        self.reads = [o for o in accesses if o.touch.statement.mode is not Mode.WRITE]
        guards = (*outline.subject.symbols.conditions, *(each.guard for each in accesses))
        terms = list(walk(*guards, *self.indices))
        self.limits = list(limits(terms, sides=(1, -1)))
        """Each test, clamp and division that sets something varying against a size."""
        for term in (t for t in terms if t.op in (Op.QUOT, Op.REM, Op.MIN) and t.flags & VARYING):
            self.limits += (Limit(term, part) for part in term.args if not part.flags & VARYING)
        self.involved = outline.parameters(*self.indices, *(bound for _, bound in self.limits))
        self.weights: dict[Term, set[Term]] = {}
        """The parameters that multiply something varying, with the coordinates in that."""
        for varying, weight in (split(t) for t in arithmetic(*self.indices) if t.op is Op.PRODUCT):
            for each in outline.parameters(weight) if varying.flags & VARYING else ():
                self.weights.setdefault(each, set()).update(coordinates(varying))

    @property
    def strides(self) -> list[Term]:
        """The parameters of the indices that bound nothing: strides, margins and offsets."""
        return [p for p in self.outline.parameters(*self.indices) if p not in self.outline.sizes]

    @property
    def widths(self) -> list[Term]:
        """The sizes that may be too small for what another value puts into a row. `height` in
        `image[y * height + x]` is none: it is the wrong extent, and a greater one is no excuse."""
        sizes, placing = self.outline.sizes, coordinates(*self.indices)
        divisions = [t for t in arithmetic(*self.indices) if t.flags & VARYING]
        quotients, remainders = (
            self.outline.parameters(*(t.args[1] for t in divisions if t.op is op))
            for op in (Op.QUOT, Op.REM)
        )
        bounded = {each: sizes[each] & placing for each in self.weights if each in sizes}
        rows = [each for each, own in bounded.items() if not (own and own <= self.weights[each])]
        found = dict.fromkeys(rows if self.reads else rows + remainders)
        return [each for each in found if each not in quotients]

    def has_any_value(self, size: Term) -> bool:
        """Whether it is tested element by element, so that it is not meant to be a multiple."""
        own = (counter for counter, bound in self.limits if size in parts(bound)[1])
        return any(content(each) == 1 and each.op not in (Op.QUOT, Op.REM) for each in own)


def arithmetic(*terms: Term) -> Iterator[Term]:
    """The parts of numbers, but for the tests that choose between them."""
    return walk(*terms, enter=lambda term: term.op < Op.BOOL)


def indices(accesses: Iterable[Occurrence]) -> list[Term]:
    return [index for each in accesses for index in each.indices]


def coordinates(*terms: Term) -> set[Term]:
    return {part for part in walk(*terms) if part.op is Op.VAR and part.flags & (THREAD | BLOCK)}


def split(product: Term) -> tuple[Term, Term]:
    """The factors that vary, and the others."""
    own = factors(product)
    varying = (factor for factor in own if factor.flags & VARYING)
    return monomial(varying), monomial(factor for factor in own if not factor.flags & VARYING)


def limits(tests: Iterable[Term], sides: Iterable[int] = (1,)) -> Iterator[Limit]:
    """Those among `tests`; with the side -1, those among their negations.

    `i <= n` counts as `i < n`, since a caller who packs rows of `n` is a careful one.
    """
    for difference in (scale(t.args[0], side) for t in tests if t.op is Op.LE for side in sides):
        constant, coefficients = parts(difference)
        counter = {m: c for m, c in coefficients.items() if m.flags & VARYING}
        bound = polynomial(0, {m: -c for m, c in coefficients.items() if m not in counter})
        end = plus(bound, 1 - constant) if bound.is_const or constant < 0 else bound
        for each in end.args if end.op is Op.MIN else (end,):
            if each.high > 0 and any(c > 0 for c in counter.values()):
                yield Limit(polynomial(0, counter), each)


def _sample(found: list[Occurrence], plain: Rewriter) -> list[Occurrence]:
    places = {(o.touch.statement.span, o.touch.statement.mode): o for o in reversed(found)}
    kept = dict.fromkeys([*found[:: 1 + len(found) // _MAX_OCCURRENCES], *places.values()])
    return [each._replace(value=None).mapped(plain) for each in kept]


def _unwrapped(term: Term) -> Term:
    wraps = term.op is Op.UNSIGNED or (term.op is Op.MOD and term.data in _WORDS)
    return term.args[0] if wraps else term
