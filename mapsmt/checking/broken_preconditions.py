"""Which recorded preconditions a launch contradicts by values that the host code gives.

A precondition is a claim about the values that come from out of sight. So it stands if some such
values meet it, in each case that the code itself chooses: each arm of a choice, each value of a
loop's counter or of a table, each thread. Dropping one too many is sound: it only admits more runs.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial, reduce

from mapsmt.algebra.from_syntax import Translator
from mapsmt.algebra.logic import and_
from mapsmt.algebra.symbols import Symbols
from mapsmt.checking.oracle import Oracle
from mapsmt.checking.search import Outcome, Search
from mapsmt.core.expressions import Binary, Cond, Expr, Num, Unary, Var, names, subexpressions
from mapsmt.core.kernel import Kernel
from mapsmt.core.limits import Deadline
from mapsmt.core.options import Options
from mapsmt.core.signature import Assumption, Signature
from mapsmt.encoding.conflicts import Goal
from mapsmt.solving.answer import Solver

_ORDINARY = 4
"""With `pitch = width / 2`, only an empty row meets `pitch >= width`. Sizes start from here."""


def without_broken(
    kernel: Kernel, recorded: Collection[str], options: Options, solver: Solver
) -> tuple[Kernel, tuple[str, ...]]:
    """`kernel` without the `recorded` assumptions that its launch breaks, and their texts."""
    signature = kernel.signature
    claims = [each for each in signature.assumptions if each.text in recorded]
    facts = tuple(each for each in signature.assumptions if each.text not in recorded)
    broken = Launch(replace(signature, assumptions=facts), options, solver).breaks(claims)
    kept = tuple(each for each in signature.assumptions if each.text not in broken)
    return replace(kernel, signature=replace(signature, assumptions=kept)), broken


class Launch:
    def __init__(
        self, signature: Signature, options: Options, solver: Solver, budget: Deadline | None = None
    ) -> None:
        self._signature, self._options, self._solver = signature, options, solver
        self._oracle = Oracle(solver, options, budget or Deadline(options.time_limit), machine=True)
        self._symbols = Symbols(signature)
        self._names = set(self._symbols.terms)
        self._translator = Translator(self._symbols.__getitem__, signature.array)
        self._facts = [each.condition for each in signature.assumptions]

    def breaks(self, claims: Sequence[Assumption]) -> tuple[str, ...]:
        left = [each for each in claims if self._names.issuperset(names(each.condition))]
        cases = [case for case in self._cases(left) if self._refutes(case, left)] if left else []
        cases = [case for case in cases if not self._refutes(case, [])]
        alone = [each for each in left if any(self._refutes(case, [each]) for case in cases)]
        cores = [[each] for each in alone]
        left = [each for each in left if each not in alone]
        for case in cases:
            while left and self._refutes(case, left):
                cores.append(self._core(case, left))
                left = [each for each in left if each not in cores[-1]]
        if any(map(self._contradict_each_other, cores)):
            return ()  # That is an error in the settings, which the check reports.
        return tuple(dict.fromkeys(each.text for core in cores for each in core))

    def _refutes(self, case: Sequence[Expr], claims: Sequence[Assumption]) -> bool:
        return self._ask(*case, *(each.condition for each in claims)).refuted

    def _core(self, case: Sequence[Expr], claims: list[Assumption]) -> list[Assumption]:
        """Claims that cannot hold together in this case, of which none is to spare."""
        core = claims
        for claim in claims:
            if self._refutes(case, rest := [each for each in core if each is not claim]):
                core = rest
        return core

    def _contradict_each_other(self, claims: Sequence[Assumption]) -> bool:
        free = tuple(replace(each, low=-(2**63), high=2**64) for each in self._signature.parameters)
        anyhow = replace(self._signature, parameters=free, assumptions=())
        return Launch(anyhow, self._options, self._solver)._refutes((), claims)

    def _cases(self, claims: Sequence[Assumption]) -> Iterator[Sequence[Expr]]:
        yield ()
        for claim in claims:
            sources = [self._sources(name) for name in names(claim.condition)]
            bearing = set[str]().union(*sources)
            for fact in (fact for fact in self._facts if bearing.intersection(names(fact))):
                for choice in (e for e in subexpressions(fact) if isinstance(e, Cond)):
                    yield (choice.test,)
                    yield (Unary("!", choice.test),)
            for name in sorted(bearing):
                if sum(name in each for each in sources) > 1:
                    yield (Binary(">=", Var(name), Num(_ORDINARY)),)
            if values := self._breaking_values(claim, bearing):
                yield values

    def _sources(self, name: str) -> set[str]:
        """`name`, and what the launch computes it from."""
        for fact in self._facts:
            if isinstance(fact, Binary) and fact.operator == "==" and fact.left == Var(name):
                return {name, *names(fact.right)}
        return {name}

    def _breaking_values(self, claim: Assumption, bearing: set[str]) -> list[Expr]:
        """Values of counters, entries of tables and coordinates at which `claim` can fail."""
        signature, chosen, taken = self._signature, [], []
        for variable in signature.parameters:
            if variable.name in bearing and variable.takes:
                tests = (_is_in(variable.name, *each) for each in variable.takes)
                taken.append(reduce(partial(Binary, "||"), tests))
                chosen.append(variable.name)
        for axis in (*signature.threads, *signature.blocks):
            size = self._symbols[axis.size]
            if axis.index in bearing and size.low == size.high:
                chosen.append(axis.index)
        model = self._ask(*taken, Unary("!", claim.condition)).model if chosen else None
        return [Binary("==", Var(n), Num(model(self._symbols[n]))) for n in chosen if model]

    def _ask(self, *conditions: Expr) -> Outcome:
        truth = self._translator.truth
        whole = and_(*self._symbols.conditions, *map(truth, (*self._facts, *conditions)))
        return Search(self._oracle, Goal(whole), lambda _: False, shrink=False).run()


def _is_in(name: str, first: int, step: int) -> Expr:
    gone = Binary("-", Var(name), Num(first))
    if not step:
        return Binary("==", gone, Num(0))
    is_onward = Binary(">=" if step > 0 else "<=", gone, Num(0))
    return Binary("&&", is_onward, Binary("==", Binary("%", gone, Num(abs(step))), Num(0)))
