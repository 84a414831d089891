"""Which open launch sizes and parameters a fault needs, and the flags that would rule it out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from mapsmt.algebra.linear import ONE, ZERO, const
from mapsmt.algebra.logic import and_, eq, le, lt, ne
from mapsmt.algebra.terms import Op, Term, mentions, walk
from mapsmt.checking.oracle import Oracle
from mapsmt.checking.subject import Subject
from mapsmt.core.signature import Axis
from mapsmt.encoding.conflicts import Goal
from mapsmt.encoding.problem import Model

_MAX_PARAMETERS = 4
_PATIENCE = 0.5


class Hints:
    """`terms` are the guards and indices of the fault. A flag is said to rule it out only where the
    solver agrees."""

    def __init__(self, subject: Subject, oracle: Oracle, goal: Goal | None, model: Model) -> None:
        self._subject, self._oracle, self._goal, self._model = subject, oracle, goal, model

    def about(self, terms: Sequence[Term]) -> tuple[str, ...]:
        signature = self._subject.protocol.signature
        if not self._subject.machine:
            return ()
        sizes = {axis.size for axis in (*signature.threads, *signature.blocks)}
        used = [
            variable.name
            for variable in signature.parameters
            if variable.name not in sizes
            and not variable.float_bits
            and (term := self._subject.symbols[variable.name]).op is Op.VAR
            and any(mentions(part, [term]) for part in terms)
        ]
        return (
            *self._launch("blockDim", "--block-dim", signature.threads),
            *self._launch("gridDim", "--grid-dim", signature.blocks),
            *map(self._parameter, used[:_MAX_PARAMETERS]),
            *self._inputs(terms),
        )

    def _inputs(self, terms: Sequence[Term]) -> Iterator[str]:
        sources, signature = self._subject.inference.sources, self._subject.protocol.signature
        found = (sources.get(term.name[1:]) for term in walk(*terms) if term.op is Op.APP)
        arrays = (signature.array(source.array) for source in found if source and source.initial)
        if names := ", ".join(dict.fromkeys(f"`{array.label or array.name}`" for array in arrays)):
            yield f"this depends on the contents of {names}; `__requires` can state what they obey"

    def _rules_out(self, condition: Term) -> bool:
        if self._goal is None:
            return False
        narrower = replace(self._goal, condition=and_(self._goal.condition, condition))
        # What contradicts the kernel's assumptions rules out every run, and is no advice.
        possible = Goal(and_(self._subject.questions.consistency().condition, condition))
        return self._oracle.refutes(narrower, _PATIENCE) and not self._oracle.refutes(
            possible, _PATIENCE
        )

    def _launch(self, name: str, flag: str, axes: Sequence[Axis]) -> Iterator[str]:
        sizes = [self._subject.symbols[axis.size] for axis in axes]
        values = [self._model(size) for size in sizes]
        if not any(
            not size.is_const and value > 1 for size, value in zip(sizes, values, strict=True)
        ):
            return
        found = f"{name} is not fixed, and this is at {name} = ({', '.join(map(str, values))})"
        if name == "gridDim" and self._rules_out(and_(*[eq(size, ONE) for size in sizes])):
            yield f"{found}; {flag} 1 rules it out"
        elif self._rules_out(and_(*[eq(size, ONE) for size in sizes[1:]])):
            yield f"{found}; a {flag} with one dimension rules it out"
        else:
            yield f"{found}; state the launch with {flag}"

    def _parameter(self, name: str) -> str:
        term = self._subject.symbols[name]
        value = self._model(term)
        found = f"{name} is not fixed, and this is at {name} = {value}"
        candidates = [(f"{name} != {value}", ne(term, const(value)))]
        if value <= 0:
            candidates.insert(value == 0, (f"{name} > 0", lt(ZERO, term)))
        if value < 0:
            candidates.insert(0, (f"{name} >= 0", le(ZERO, term)))
        for text, condition in candidates:
            if self._rules_out(condition):
                return f"{found}; --assume '{text}' rules it out"
        return f"{found}; if that cannot be, say so with -p {name}=VALUE or --assume"
