"""Proves the two milder grades, by checking the kernel again.

A check that fails gives a witness. That may be evidence, or else it says which conditions to add.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Collection, Sequence
from dataclasses import replace

from mapsmt.checking.examination import Examination
from mapsmt.checking.findings import Focus, RaceKey
from mapsmt.checking.grading.cases import Cases
from mapsmt.checking.grading.conditions import Chosen, Kind, under
from mapsmt.checking.grading.evidence import Harm
from mapsmt.checking.grading.fairness import is_fair
from mapsmt.checking.oracle import Oracle
from mapsmt.checking.subject import Subject
from mapsmt.core import protocol
from mapsmt.core.expressions import Expr, Unknown, subexpressions
from mapsmt.core.report import Verdict
from mapsmt.core.unit import Program

_ROUNDS = 5
_FOR_TRIMMING = 0.02
"""Of the time limit."""


class Prover:
    def __init__(self, subject: Subject, cases: Cases, oracle: Oracle) -> None:
        self._subject, self._cases, self._oracle = subject, cases, oracle
        self._options = replace(subject.options, max_findings=1)

    def check(
        self, program: Program, focus: Focus, tolerant: bool, brief: bool = False
    ) -> Examination:
        self._oracle.deadline.check()
        return Examination(
            program, self._options, self._oracle, False, None, tolerant, focus, brief
        )

    def same_value(self, array: str) -> None:
        """Rows that overlap are a matter for `unless`, whatever is stored in them. Another odd
        witness often stores equal values by chance, so it gets only a short try."""
        cases, of_rows = self._cases, (Kind.SIGN, Kind.SIZE, Kind.STRIDE)
        while keys := [
            key
            for key in cases.open(array)
            if cases[key].latest.harm < Harm.SHOWN
            if not any(each.kind in of_rows for each in cases[key].latest.broken)
        ]:
            brief = all(cases[key].latest.needs for key in keys)
            proof = self.check(self._subject.program, cases.focus(keys), True, brief)
            if proof.findings.verdict is Verdict.RACE_FREE and proof.subject:
                self._offer(keys, Chosen(), proof.subject, Chosen())
            cases.learn(proof.findings)
            if not any(map(proof.findings.is_proven, keys)):
                return

    def conditional(self, array: str, known: Collection[str]) -> None:
        """The conditions whose texts are `known` have served before, and are tried first."""
        cases, callers = self._cases, self._cases.evidence(array).callers
        chosen = start = Chosen(each for each in callers.own if each.text in known)
        tried = set[object]()
        for _ in range(_ROUNDS):
            latest = {key: cases[key].latest for key in cases.open(array)}
            keys = tuple(key for key, each in latest.items() if each.broken or not each.needs)
            if tried or not start:
                chosen = chosen.union(*(callers.enough_for(latest[key].broken) for key in keys))
            tolerant = not all(latest[key].needs for key in keys)
            if not (chosen and keys) or (chosen, keys, tolerant) in tried:
                return
            tried.add((chosen, keys, tolerant))
            proof = self.check(under(self._subject.program, chosen), cases.focus(keys), tolerant)
            if proof.findings.verdict is Verdict.RACE_FREE and proof.subject:
                self._offer(keys, chosen, proof.subject, start)
                return
            cases.learn(proof.findings)

    def _offer(
        self, keys: Sequence[RaceKey], chosen: Chosen, proof: Subject, start: Chosen
    ) -> None:
        """Without each condition that a short proof can do without, while the budget lasts."""
        cases, budget, focus = self._cases, self._oracle.deadline, self._cases.focus(keys)
        signs = [each for each in chosen if each.kind is Kind.SIGN]
        groups = [signs, *([each] for each in sorted(chosen, reverse=True))] * (chosen != start)
        with budget.lent(_FOR_TRIMMING * self._options.time_limit):
            for group in groups:
                if (rest := chosen.difference(group)) and rest != chosen and budget.remaining() > 0:
                    program = under(self._subject.program, rest)
                    found = self.check(program, focus, proof.tolerant, brief=True).findings
                    chosen = rest if found.verdict is Verdict.RACE_FREE else chosen
        if not chosen or (
            all(each.is_offered for each in chosen)
            and cases.evidence(keys[0][0]).callers.is_contradicted(*sorted(chosen)) is False
            and is_fair(self._subject, self._oracle, chosen | cases.preconditions, keys)
        ):
            for key in keys:
                cases[key].proof, cases[key].is_dependent = chosen, _is_dependent(proof, key)


def _is_dependent(subject: Subject, key: RaceKey) -> bool:
    """Inference describes loads from memory that gets written only up to the first race that
    changes a value. What depends on no such load is described throughout."""
    accesses, inference = subject.accesses(key), subject.inference
    roots: list[object] = [access.value for access in accesses]
    if subject.barrier_blame or any(access.blame for access in accesses):
        roots += (part for access in accesses for part in (*access.indices, access.size))
        found = protocol.statements(subject.protocol.body)
        control = (each for each in found if not isinstance(each, protocol.Access))
        roots += (getattr(s, field.name) for s in control for field in dataclasses.fields(s))
    parts = subexpressions(*(root for root in roots if isinstance(root, Expr)))
    sources = [inference.sources.get(part.name) for part in parts if isinstance(part, Unknown)]
    written = inference.written
    inputs = (s and s.initial and written is not None and s.array not in written for s in sources)
    return subject.has_data and not all(inputs)
