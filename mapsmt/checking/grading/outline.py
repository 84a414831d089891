"""A kernel's accesses, for reading off what its callers are meant to do.

Nothing is proved from an outline, so it may be rough: nothing wraps, and of many accesses it keeps
a sample.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from mapsmt.algebra.linear import factors, monomial, parts, plus, polynomial, scale
from mapsmt.algebra.rewriting import Rewriter
from mapsmt.algebra.terms import BLOCK, DATA, THREAD, Op, Term, walk
from mapsmt.checking.subject import Subject
from mapsmt.core.limits import Deadline
from mapsmt.core.protocol import Mode
from mapsmt.core.signature import Variable
from mapsmt.encoding.chains import with_remainders
from mapsmt.phases.paths import Occurrence, Paths

VARYING = THREAD | BLOCK | DATA
_WORDS = (1 << 32, 1 << 64)
_OPENED = (1 << 31) - 1
_MOST_THREADS = 1024
_MAX_OCCURRENCES = 48


class Limit(NamedTuple):
    """That `counter`, which varies, stays below `bound`."""

    counter: Term
    bound: Term


class Outline:
    def __init__(self, subject: Subject, deadline: Deadline) -> None:
        self.subject, symbols, axes = subject, subject.symbols, subject.program.signature
        self.threads = {symbols[axis.index]: symbols[axis.size] for axis in axes.threads}
        self.blocks = {symbols[axis.index]: symbols[axis.size] for axis in axes.blocks}
        sizes = {axis.size for axis in (*axes.threads, *axes.blocks)}
        self._numbers = {each.name for each in axes.parameters if not each.float_bits} - sizes
        self.floats = {each.name: each.float_bits for each in axes.parameters if each.float_bits}
        self._plain = Rewriter(lambda term: with_remainders(_unwrapped(term)))
        found: dict[str, list[Occurrence]] = {}
        for each in Paths(subject.questions.flow, lambda _: False, deadline).after(None):
            found.setdefault(each.touch.statement.array, []).append(each)
        self.accesses = {array: self._sample(own) for array, own in found.items()}

    def _sample(self, found: list[Occurrence]) -> list[Occurrence]:
        places = {(o.touch.statement.span, o.touch.statement.mode): o for o in reversed(found)}
        kept = dict.fromkeys([*found[:: 1 + len(found) // _MAX_OCCURRENCES], *places.values()])
        return [each._replace(value=None).mapped(self._plain) for each in kept]

    @property
    def everywhere(self) -> list[Occurrence]:
        return [each for own in self.accesses.values() for each in own]

    def parameters(self, *terms: Term) -> list[Term]:
        """The numbers that the terms compute with: no flag, float, address or launch size."""
        variables = (term for term in arithmetic(*terms) if term.op is Op.VAR)
        return [
            each for each in variables if each.name in self._numbers and each.high > each.low + 1
        ]


def in_own_terms(subject: Subject, deadline: Deadline) -> Outline:
    """With the kernel's parameters as naturals, whatever its launch puts into them."""
    signature = subject.program.signature
    threads = {axis.size for axis in signature.threads}
    sizes = threads | {axis.size for axis in signature.blocks}

    def opened(variable: Variable) -> Variable:
        if variable.name in sizes:
            most = _MOST_THREADS if variable.name in threads else _OPENED
            return variable if variable.high in (1, None) else replace(variable, low=1, high=most)
        is_flag = (variable.low, variable.high) == (0, 1)
        if variable.float_bits or is_flag or (variable.high or 0) < 0:
            return variable
        return replace(variable, low=0, high=max(variable.high or 0, _OPENED))

    parameters = tuple(map(opened, signature.parameters))
    bare = replace(signature, parameters=parameters, assumptions=(), promises=())
    program = replace(subject.program, signature=bare)
    return Outline(Subject(program, replace(subject.options, arith="int"), deadline), deadline)


def arithmetic(*terms: Term) -> Iterator[Term]:
    """The parts of numbers, but for the tests that choose between them."""
    return walk(*terms, enter=lambda term: term.op < Op.BOOL)


def indices(accesses: Iterable[Occurrence]) -> list[Term]:
    return [index for each in accesses for index in each.indices]


def writes(accesses: Iterable[Occurrence]) -> list[Occurrence]:
    return [each for each in accesses if each.touch.statement.mode is not Mode.READ]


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
    for test in (test for test in tests if test.op is Op.LE):
        for side in sides:
            constant, coefficients = parts(scale(test.args[0], side))
            counter = {m: c for m, c in coefficients.items() if m.flags & VARYING}
            bound = polynomial(0, {m: -c for m, c in coefficients.items() if m not in counter})
            if any(c > 0 for c in counter.values()):
                exceeds = bound.is_const or constant < 0
                end = plus(bound, 1 - constant) if exceeds else bound
                for each in end.args if end.op is Op.MIN else (end,):
                    if each.high > 0:
                        yield Limit(polynomial(0, counter), each)


def _unwrapped(term: Term) -> Term:
    wraps = term.op is Op.UNSIGNED or (term.op is Op.MOD and term.data in _WORDS)
    return term.args[0] if wraps else term
