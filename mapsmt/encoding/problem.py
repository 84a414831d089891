"""A goal, made ready for solvers, and the way back from a model of it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from enum import Enum, auto

from mapsmt.algebra.linear import const
from mapsmt.algebra.logic import TRUE
from mapsmt.algebra.rewriting import CALL, rebuild
from mapsmt.algebra.terms import INF, Bound, Op, Term
from mapsmt.core.work import Cost, spend
from mapsmt.encoding.bitvectors import BitVectors
from mapsmt.encoding.chains import chained
from mapsmt.encoding.conflicts import Goal
from mapsmt.encoding.digits import Digits
from mapsmt.encoding.formula import Formula
from mapsmt.encoding.integers import Integers
from mapsmt.encoding.laps import in_laps
from mapsmt.encoding.lowering import Lowering
from mapsmt.encoding.products import Lemmas, products_in
from mapsmt.encoding.purification import Purifier
from mapsmt.encoding.quantifiers import Instances
from mapsmt.phases.pairs import mirror

CAP = 1 << 64
"""In bit-vectors, a value that has no bounds is taken to be below this in magnitude."""


class Encoding(Enum):
    LINEAR = auto()  # products are opaque, so a model may be none of the goal
    NONLINEAR = auto()
    BITS = auto()


def nearest_zero(term: Term) -> int:
    return int(min(max(term.low, 0), term.high))


class Model:
    """Values for the goal's variables and functions. What the solver left open is near zero."""

    def __init__(self, values: Mapping[Term, int], applications: Mapping[Term, Term]) -> None:
        self._names = {term.name: value for term, value in values.items() if term.op is Op.VAR}
        self._applications = applications
        self._done: dict[Term, Term] = {}
        self.tables: dict[str, dict[tuple[int, ...], int]] = {}
        for application in applications:
            self(application)

    def __call__(self, term: Term) -> int:
        """The value of a term with no quantifier; a truth value is 0 or 1."""
        return int(self._constant(term).data)

    def decides(self, variable: Term) -> bool:
        return variable.name in self._names

    def _constant(self, term: Term) -> Term:
        if term not in self._done:
            self._done[term] = self._evaluate(term)
        return self._done[term]

    def _evaluate(self, term: Term) -> Term:
        if term.op is Op.VAR:
            return const(self._names.get(term.name, nearest_zero(term)))
        if term.op is Op.APP and term.name == "other()":
            return self._constant(mirror(turns=False)(term.args[0]))
        arguments = [self._constant(part) for part in term.args]
        if term.op is not Op.APP:
            result = rebuild(term, arguments)
            return (
                result
                if not result.args
                else TRUE
                if result.op > Op.BOOL
                else const(nearest_zero(result))
            )
        table, key = self.tables.setdefault(term.name, {}), tuple(a.data for a in arguments)
        if term in self._applications:
            value = self(self._applications[term])
            table.setdefault(key, value)
            return const(value)
        computed = rebuild(term, arguments) if term.name.endswith(CALL) else term
        return computed if computed.is_const else const(table.get(key, nearest_zero(term)))


class Problem:
    """With `raw`, nothing is added that merely helps a solver; with `strides`, all that may; with
    `digits`, only what `digits.py` states. With `laps`, turns are taken apart as `laps.py` says."""

    def __init__(
        self,
        goal: Goal,
        instances: Instances,
        bits: bool,
        deep: bool = False,
        raw: bool = False,
        strides: bool = False,
        laps: bool = False,
        digits: bool = False,
    ) -> None:
        cap: Bound = CAP if bits else INF
        self.purifier = purify = Purifier(bits, cap, deep, split=not raw)
        self.ground = instances.ground(goal.condition)
        terms = (
            [self.ground]
            if bits or raw
            else chained(in_laps(self.ground) if laps else self.ground, goal.seeds)
        )
        condition, *seeds = map(purify, terms)
        purify.finish()
        self.conditions = [condition, *purify.definitions]
        lemmas = Lemmas(purify.domain)
        self.lemmas: list[Term] = []
        if digits:
            self.lemmas, lemmas.exact = (
                Digits().about(self.conditions, seeds, purify.divisions),
                False,
            )
        elif not (bits or raw):
            self.lemmas = lemmas.about(self.conditions, seeds, purify.divisions, strides)
        spend(Cost.ENCODE, len(self.conditions) + len(self.lemmas))
        self.is_linear = not products_in(*self.conditions) or (bool(self.lemmas) and lemmas.exact)
        self._comments = goal.comments
        self._lowerings: dict[Encoding, Lowering] = {}

    def _lowering(self, encoding: Encoding) -> Lowering:
        if encoding not in self._lowerings:
            self._lowerings[encoding] = (
                BitVectors(self._comments)
                if encoding is Encoding.BITS
                else Integers(self._comments, linear=encoding is Encoding.LINEAR)
            )
        return self._lowerings[encoding]

    def formula(self, encoding: Encoding, extra: Iterable[Term] = ()) -> Formula:
        return self._lowering(encoding).formula([*self.conditions, *self.lemmas, *extra])

    def values(self, encoding: Encoding, model: Mapping[str, int]) -> dict[Term, int]:
        return self._lowering(encoding).values(model)

    def model(self, values: Mapping[Term, int]) -> Model:
        return Model(values, self.purifier.applications)
