"""A kernel's accesses in its own terms, whatever a launch puts into them.

It only suggests preconditions, so it may be rough: sizes are naturals here, and nothing wraps.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from mapsmt.algebra.from_syntax import Translator
from mapsmt.algebra.linear import ZERO, const, factors, parts, polynomial, scale
from mapsmt.algebra.logic import conjuncts
from mapsmt.algebra.rewriting import Rewriter
from mapsmt.algebra.terms import BLOCK, DATA, THREAD, Op, Term, walk
from mapsmt.checking.subject import Subject
from mapsmt.core.expressions import Binary, Var, names
from mapsmt.core.limits import Deadline
from mapsmt.core.signature import Signature, Variable
from mapsmt.encoding.chains import with_remainders
from mapsmt.phases.paths import Occurrence, Paths

VARYING = THREAD | BLOCK | DATA
_WORDS = (1 << 32, 1 << 64)
_OPENED = (1 << 31) - 1
_MOST_THREADS = 1024
_MAX_OCCURRENCES = 96


class Limit(NamedTuple):
    """That `counter`, which varies, stays below `bound`, but for constants and offsets."""

    counter: Term
    bound: Term
    has_offset: bool = False


class Outline:
    def __init__(self, subject: Subject, deadline: Deadline) -> None:
        program = subject.program
        self.launched = program.signature
        bare = replace(program, signature=_bare(program.signature))
        self.subject = Subject(bare, replace(subject.options, arith="int"), deadline)
        symbols, axes = self.subject.symbols, program.signature
        self.threads = {symbols[a.index]: symbols[a.size] for a in axes.threads}
        self.blocks = {symbols[a.index]: symbols[a.size] for a in axes.blocks}
        self.launch_sizes = {*self.threads.values(), *self.blocks.values()}
        self.parameters = {
            term
            for variable in program.signature.parameters
            if not variable.float_bits and (term := symbols[variable.name]).op is Op.VAR
        } - self.launch_sizes
        self._plain = Rewriter(lambda term: with_remainders(_unwrapped(term)))
        paths = Paths(self.subject.questions.flow, lambda _: False, deadline)
        self._accesses: dict[str, list[Occurrence]] = {}
        for occurrence in paths.after(None):
            self._accesses.setdefault(occurrence.touch.statement.array, []).append(occurrence)
        for array, found in self._accesses.items():
            sample = found[:: 1 + len(found) // _MAX_OCCURRENCES]
            own = dict.fromkeys([*sample, *_first_at_each_place(found)])
            self._accesses[array] = [o._replace(value=None).mapped(self._plain) for o in own]

    def accesses(self, array: str | None = None) -> list[Occurrence]:
        if array is None:
            return [occurrence for found in self._accesses.values() for occurrence in found]
        return self._accesses.get(array, [])

    def parameters_in(self, *terms: Term) -> list[Term]:
        return [term for term in walk(*terms) if term in self.parameters]

    @cached_property
    def definitions(self) -> dict[Term, Term]:
        """What the host computes launch sizes and parameters from."""
        symbols, found = self.subject.symbols, {}
        translator = Translator(symbols.__getitem__, self.launched.array, lambda term, _: term)
        for assumption in self.launched.assumptions:
            match assumption.condition:
                case Binary("==", Var(name), value) if "@" not in "".join((name, *names(value))):
                    if symbols[name].op is Op.VAR:
                        found[symbols[name]] = self._plain(translator.number(value))
        return found

    def is_free(self, size: Term) -> bool:
        """Whether nothing in sight fixes this size of a block, or ties it to the problem."""
        if size.op is not Op.VAR or size in self.definitions:
            return False
        ties = (
            value for name, value in self.definitions.items() if name not in self.blocks.values()
        )
        declared = next(v for v in self.launched.parameters if v.name == size.name)
        return declared.low != declared.high and size not in walk(*ties)


def limits(guard: Term, everywhere: bool = False) -> Iterator[Limit]:
    """Those that `guard` implies; or with `everywhere`, that it tests, whichever way."""
    for test in walk(guard) if everywhere else conjuncts(guard):
        if test.op is Op.LE:
            for side in (1, -1) if everywhere else (1,):
                constant, coefficients = parts(scale(test.args[0], side))
                counter = {m: c for m, c in coefficients.items() if m.flags & VARYING and c > 0}
                bound = {m: -c for m, c in coefficients.items() if c < 0}
                if counter and any(not m.flags & VARYING for m in bound):  # as in `i - q*n < n`
                    counter |= {m: -bound.pop(m) for m in list(bound) if _is_multiple(m)}
                if counter and not any(m.flags & VARYING for m in bound):
                    end = polynomial(0, bound) if bound else const(1 - constant)
                    offset = any(c > 0 and m not in counter for m, c in coefficients.items())
                    for each in _least_of(end):
                        yield Limit(polynomial(0, counter), each, offset)


def _is_multiple(term: Term) -> bool:
    """Whether it is a size times something that varies."""
    return {bool(factor.flags & VARYING) for factor in factors(term)} == {False, True}


def _least_of(bound: Term) -> list[Term]:
    """What is below the least of several is below each."""
    each = bound.args if bound.op is Op.MIN else (bound,)
    return [term for term in each if term.high > 0 and term is not ZERO]


def _first_at_each_place(occurrences: list[Occurrence]) -> list[Occurrence]:
    places = {(o.touch.statement.span, o.touch.statement.mode): o for o in reversed(occurrences)}
    return list(places.values())


def _unwrapped(term: Term) -> Term:
    wraps = term.op is Op.UNSIGNED or (term.op is Op.MOD and term.data in _WORDS)
    return term.args[0] if wraps else term


def _bare(signature: Signature) -> Signature:
    threads = {axis.size for axis in signature.threads}
    sizes = threads | {axis.size for axis in signature.blocks}

    def opened(variable: Variable) -> Variable:
        if variable.name in sizes:
            most = _MOST_THREADS if variable.name in threads else _OPENED
            return variable if variable.high in (1, None) else replace(variable, low=1, high=most)
        if variable.float_bits or (variable.high is not None and variable.high < 0):
            return variable
        return replace(variable, low=0, high=max(variable.high or 0, _OPENED))

    parameters = tuple(map(opened, signature.parameters))
    return replace(signature, parameters=parameters, assumptions=(), promises=())
